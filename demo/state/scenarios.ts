import { MS_PER_DAY } from '../../src/base/constants.ts';
import { MODES, type Mode, modesIn } from '../../src/base/results.ts';
import { placeOfLocator } from '../../src/earth/locator.ts';
import { isoTime } from '../../src/formats/date.ts';
import type { DensitySpec, Place, Scenario, Series, WaveSpec } from '../../src/scenario/schema.ts';
import type { Work } from './state.ts';

export const HOUR_MS = 3_600_000;
const BACKSCATTER_FREQUENCIES = 80;

export const layersOf = ({ density }: Scenario): DensitySpec[] => [density].flat();
export const wavesOf = ({ disturbances = [] }: Scenario): WaveSpec[] =>
  disturbances.filter((each) => each.model === 'wave');

export function setTime(scenario: Scenario, timeMs: number): void {
  scenario.time = isoTime(timeMs);
  delete scenario.elapsedS;
}

export const midnightMsOf = (timeMs: number): number => MS_PER_DAY * Math.floor(timeMs / MS_PER_DAY);

export const thisMinuteMs = (): number => 60_000 * Math.floor(Date.now() / 60_000);

/** Undefined for a geomagnetic place, which only a worker can tell. */
export function geographic(place: Place | undefined): { latDeg: number; lonDeg: number } | undefined {
  if (place === undefined || 'geomagColatDeg' in place) return undefined;
  return 'locator' in place ? placeOfLocator(place.locator) : place;
}

export const mapModes = ({ mapMode }: Work): Mode[] => MODES.filter((mode) => mapMode.includes(mode));

/** `count` values with both ends, whichever is given first. */
function spread(a: number, b: number, count: number): Series {
  const [from, to] = [Math.min(a, b), Math.max(a, b)];
  return from === to ? from : { from, to, step: (to - from) / (count - 1) };
}

export function fanScenario({ scenario, frequencyMHz, azimuthDeg, lowDeg, highDeg, rays }: Work): Scenario {
  const elevationDeg = spread(lowDeg, highDeg, Math.round(rays / modesIn(scenario).length));
  return { ...scenario, frequencyMHz, elevationDeg, azimuthDeg };
}

function scanScenario(work: Work): Scenario {
  return {
    ...work.scenario,
    modes: mapModes(work).slice(0, 1),
    hops: 1,
    frequencyMHz: spread(work.scanFromMHz, work.scanToMHz, work.mapSide),
    elevationDeg: spread(work.lowDeg, work.highDeg, work.mapSide),
    azimuthDeg: work.azimuthDeg,
  };
}

/** Every direction above the horizon, since a fan that stopped short of the zenith would show a false skip zone. */
function coverageScenario(work: Work): Scenario {
  const { scenario, frequencyMHz, mapSide } = work;
  const azimuths = mapSide / 2;
  return {
    ...scenario,
    modes: mapModes(work),
    frequencyMHz,
    elevationDeg: spread(1, 90, mapSide / 2 + 1),
    azimuthDeg: spread(0, 360 - 360 / azimuths, azimuths),
  };
}

function backscatterScenario({ scenario, scanFromMHz, scanToMHz, azimuthDeg }: Work): Scenario {
  const frequencyMHz = spread(scanFromMHz, scanToMHz, BACKSCATTER_FREQUENCIES);
  return { backscatter: {}, ...scenario, frequencyMHz, azimuthDeg };
}

/** What the command of the current view's name runs to the result that the view shows. */
export function scenarioOfView(work: Work): Scenario {
  if (work.view === 'ionogram') return work.scenario;
  if (work.view === 'backscatter') return backscatterScenario(work);
  if (work.view === 'scan') return scanScenario(work);
  return work.view === 'coverage' ? coverageScenario(work) : fanScenario(work);
}
