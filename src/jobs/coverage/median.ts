// The month's median at one of a map's places, by the terms of a link (`src/jobs/signal/median.ts`).

import { max } from 'd3-array';
import { RAD_PER_DEG } from '../../base/constants.ts';
import { bearingDeg, Track } from '../../earth/track.ts';
import type { HopFluxes } from '../../fan/tubes.ts';
import { type Circuit, circuitOf } from '../../radio/circuit.ts';
import { medianOf } from '../../radio/monthly.ts';
import type { MapPlan } from './plan.ts';
import type { SkipLadder } from './skips.ts';

/** One route to a place. The long one leaves the other way. */
export interface Way {
  readonly bearingDeg: number;
  readonly rangeKm: number;
  readonly isLong: boolean;
}

export interface Median {
  /** As in `Fluxes`, of all hop counts together. */
  readonly arriving: number;
  readonly taken: number;
  readonly circuit: Circuit;
  readonly mufMHz: number | undefined;
}

const circuitAlong = ({ medium, settings, timeMs }: MapPlan, way: Omit<Way, 'isLong'>): Circuit =>
  circuitOf(new Track(medium.earth, settings.tx, way.bearingDeg), way.rangeKm, timeMs, medium);

/** The short way to a place on the map. */
export const circuitTo = (plan: MapPlan, eastKm: number, northKm: number): Circuit =>
  circuitAlong(plan, { bearingDeg: Math.atan2(eastKm, northKm) / RAD_PER_DEG, rangeKm: Math.hypot(eastKm, northKm) });

export function medianAt(
  plan: MapPlan,
  ladder: SkipLadder,
  traced: HopFluxes,
  [place, offsetKm]: readonly [number, readonly [number, number]],
  way: Way,
): Median {
  const { waves, settings, medium } = plan;
  const [{ frequencyMHz }] = waves;
  const circuit = circuitAlong(plan, way);
  const skips = ladder.at(way.bearingDeg, way.rangeKm);
  const fluxes = traced.plain.map((ofHops) => ofHops[place] / waves.length);
  const { keptShares, scatterFluxes } = medianOf(circuit, plan.radio.ground, { frequencyMHz, fluxes, skips });
  let [arriving, taken] = [0, 0];
  for (const [hop, share] of keptShares.entries()) {
    arriving += share * traced.arriving[hop][place];
    taken += share * traced.taken[hop][place];
  }
  const rx = { ...plan.azimuthal.placeAt(...offsetKm), heightKm: 0 };
  const radio = plan.radioAt(rx);
  const backDeg = bearingDeg(medium.earth, rx, settings.tx) + (way.isLong ? 180 : 0);
  for (const [i, { elevationDeg }] of skips.entries()) {
    for (const wave of scatterFluxes[i] > 0 ? waves : []) {
      const flux = scatterFluxes[i] * radio.tx.sends(wave, elevationDeg, way.bearingDeg);
      arriving += flux;
      taken += flux * radio.rx.receives(wave, elevationDeg, backDeg);
    }
  }
  return { arriving, taken, circuit, mufMHz: max(skips, (skip) => skip.mufMHz) };
}
