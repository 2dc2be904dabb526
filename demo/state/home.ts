import type { Place, Scenario } from '../../src/scenario/schema.ts';
import { OPENING } from './opening.ts';
import { geographic, HOUR_MS, setTime, thisMinuteMs, WHOLE_EARTH_KM } from './scenarios.ts';
import { BANDS_MHZ, type Work } from './state.ts';

const USUAL_HOME = { locator: 'JO22' } as const;
/** 20 m is open between these hours of the sun, and 40 m at the others. */
const DAY_HOURS = [8, 17] as const;
/** Roughly the least ratio of signal to noise, in 2,500 Hz, at which each mode is copied. */
export const NEEDED_SNR_DB = { FT8: -20, CW: 0, SSB: 10 } as const;

/** The month's median through IRI. */
export function takeClimatology(scenario: Scenario): void {
  if (scenario.time === undefined) setTime(scenario, thisMinuteMs());
  scenario.density = { model: 'iri', maps: 'built-in' };
  scenario.collisions = { model: 'atmosphere' };
  scenario.statistics = 'monthly';
  delete scenario.disturbances;
  delete scenario.fit;
}

/** An amateur's station at this minute, and where in the world it is heard. */
export function homeWork(tx: Place = USUAL_HOME): Work {
  const sunHour = (Date.now() / HOUR_MS + (geographic(tx)?.lonDeg ?? 0) / 15) % 24;
  const scenario: Scenario = {
    density: [],
    tx,
    powerW: 100,
    antennas: { tx: { model: 'monopole' } },
    requiredSnrDb: NEEDED_SNR_DB.FT8,
    coverage: { rangeKm: WHOLE_EARTH_KM },
  };
  takeClimatology(scenario);
  return {
    ...OPENING,
    scenario,
    view: 'coverage',
    frequencyMHz: BANDS_MHZ[sunHour > DAY_HOURS[0] && sunHour < DAY_HOURS[1] ? 20 : 40],
    lowDeg: 3,
    highDeg: 60,
    scanToMHz: 30,
    mapQuantity: 'snrDb',
    mapMode: 'OX',
    mapSide: 256,
  };
}
