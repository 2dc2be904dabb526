// The rays of a map: its waves, its routes, and what each landing counts for.

import { modesOf, type RadioWave } from '../../base/results.ts';
import { AzimuthalMap } from '../../earth/azimuthal.ts';
import { type Geodetic, latDegOf, lonDegOf, Point } from '../../earth/earth.ts';
import { bearingDeg } from '../../earth/track.ts';
import type { TubePlan } from '../../fan/landings.ts';
import { DensitySample } from '../../medium/density.ts';
import { medianLostDb } from '../../radio/monthly.ts';
import type { Radio } from '../../radio/radio.ts';
import { Arrival } from '../../ray/arrival.ts';
import { defaultCeilingKm, floorKmOf } from '../../ray/bounds.ts';
import type { Run } from '../../run/run.ts';
import { loadRadio } from '../../scenario/load-radio.ts';
import { expandSeries, momentsOf, timeMsOf } from '../../scenario/series.ts';
import { terminalsOf } from '../../scenario/terminals.ts';

/** So many heights find a layer's critical frequency to a percent or two. */
const COLUMN_LEVELS = 24;

export interface MapPlan extends TubePlan {
  readonly azimuthal: AzimuthalMap;
  readonly rangeKm: number;
  readonly waves: readonly RadioWave[];
  readonly route: 'short' | 'long' | 'both';
  readonly isMonthly: boolean;
  readonly timeMs: number | undefined;
  /** With the receiving antenna at a place. One with no bearing of its own points at the transmitter. */
  radioAt(place: Geodetic): Radio;
  /** The highest plasma frequency above a place on the map. */
  criticalMHzAt(eastKm: number, northKm: number): number;
}

export async function planMap(run: Run, hops: number, rangeKm: number): Promise<MapPlan> {
  const { scenario } = run;
  const medium = await run.onlyMedium();
  const { earth, density } = medium;
  const { tx, rx } = terminalsOf(scenario, medium);
  const { maxHopKm, ceilingKm = defaultCeilingKm(medium, false), route = 'short' } = scenario;
  const [frequencyMHz] = expandSeries(scenario.frequencyMHz ?? [], 'frequencyMHz');
  const waves = modesOf(scenario).map((mode) => ({ mode, frequencyMHz }));
  const isMonthly = scenario.statistics === 'monthly';
  const azimuthal = new AzimuthalMap(tx, earth.meanRadiusKm);
  const radioIn = await loadRadio(scenario, run, hops > 1);
  const sender = [tx, rx?.bearingDeg ?? 0] as const;
  const radio = radioIn(medium, sender);
  const radioAt = (place: Geodetic): Radio =>
    radio.rx.isIsotropic ? radio : radioIn(medium, sender, [place, bearingDeg(earth, place, tx)]);
  const takenAnywhere = radio.rx.isIsotropic ? radio.rx.receives(waves[0], 90, 0) : undefined;
  const [arrival, point, sample] = [new Arrival(earth), new Point(), new DensitySample()];
  return {
    medium,
    azimuthal,
    rangeKm,
    waves,
    route,
    isMonthly,
    radio,
    radioAt,
    timeMs: timeMsOf(scenario, medium, momentsOf(scenario)[0]),
    settings: { tx, hops, ceilingKm, maxHopKm, integrator: run.options.integrator },
    reachKm: route === 'short' ? rangeKm : 2 * Math.PI * earth.meanRadiusKm,
    countedDb: isMonthly ? medianLostDb : (absorptionDb, groundLossDb) => absorptionDb + groundLossDb,
    takenOf(wave, state) {
      if (takenAnywhere !== undefined) return takenAnywhere;
      const { point: at, elevationDeg, azimuthDeg } = arrival.read(state);
      const place = { latDeg: latDegOf(at), lonDeg: lonDegOf(at), heightKm: 0 };
      return radioAt(place).rx.receives(wave, elevationDeg, azimuthDeg);
    },
    criticalMHzAt(eastKm, northKm) {
      const place = { ...azimuthal.placeAt(eastKm, northKm), heightKm: 0 };
      const profile = density.profileAt?.(place.latDeg, place.lonDeg);
      let mostMHz2 = 0;
      for (let level = 0; level < COLUMN_LEVELS; level++) {
        place.heightKm = density.crestKm - (level / COLUMN_LEVELS) * (density.crestKm - floorKmOf(medium));
        if (!profile) density.evaluate(earth.pointAt(place, point), sample);
        mostMHz2 = Math.max(mostMHz2, profile?.(place.heightKm) ?? sample.plasmaMHz2);
      }
      return Math.sqrt(mostMHz2);
    },
  };
}
