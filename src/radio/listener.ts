// What a receiver makes of a signal: the noise about it, their ratio, and over a month that ratio's spread.

import type { Circuit } from './circuit.ts';
import { Lightning, type LightningAt } from './lightning.ts';
import { type Noise, noiseOf } from './noise.ts';
import { decilesOf, reliabilityOf } from './reliability.ts';

export interface Station {
  readonly powerW?: number | undefined;
  readonly noise?: Noise | undefined;
  readonly statistics?: 'none' | 'monthly' | undefined;
  readonly requiredSnrDb?: number | undefined;
}

/** The deciles are for the month's median alone, and `reliability` also needs `requiredSnrDb`. */
export interface Reception {
  noiseDbW: number;
  snrDb: number | null;
  snrLowerDb?: number | null;
  snrUpperDb?: number | null;
  reliability?: number;
}

/** ITU-R P.842 takes wider deciles for a path that reaches this geomagnetic latitude, this far from both its ends. */
const AURORAL = { latDeg: 60, fromEndKm: 1000 } as const;

export const isAuroral = ({ waypoints, rangeKm }: Circuit): boolean =>
  waypoints.some(
    (at) => at.geomagLatDeg >= AURORAL.latDeg && Math.min(at.rangeKm, rangeKm - at.rangeKm) >= AURORAL.fromEndKm,
  );

/** A station's receiver at one moment. With no time there is no lightning. */
export class Listener {
  private readonly station: Station;
  private readonly lightning: Lightning | undefined;
  private readonly efficiency: (frequencyMHz: number) => number;

  constructor(station: Station, timeMs: number | undefined, efficiency: (frequencyMHz: number) => number) {
    this.station = station;
    this.lightning = timeMs === undefined ? undefined : new Lightning(timeMs);
    this.efficiency = efficiency;
  }

  /** `criticalMHz` is that overhead. The path and its median MUF matter only to the month's spread. */
  hears(
    at: LightningAt & { criticalMHz: number },
    receivedDbW: number | null,
    path?: { readonly isAuroral: boolean; readonly mufMHz: number | null | undefined },
  ): Reception {
    const { frequencyMHz, criticalMHz } = at;
    const { noise = {}, statistics, requiredSnrDb } = this.station;
    const around = { criticalMHz, efficiency: this.efficiency(frequencyMHz), lightning: this.lightning?.at(at) };
    const level = noiseOf(noise, frequencyMHz, around);
    const snrDb = receivedDbW === null ? null : receivedDbW - level.medianDbW;
    const heard = { noiseDbW: level.medianDbW, snrDb };
    if (statistics !== 'monthly' || path === undefined) return heard;
    const isAsked = requiredSnrDb !== undefined;
    if (snrDb === null) return { ...heard, snrLowerDb: null, snrUpperDb: null, ...(isAsked && { reliability: 0 }) };
    const deciles = decilesOf({ ...path, snrDb, frequencyMHz, mufMHz: path.mufMHz ?? frequencyMHz }, level);
    return { ...heard, ...deciles, ...(isAsked && { reliability: reliabilityOf(snrDb, deciles, requiredSnrDb) }) };
  }
}
