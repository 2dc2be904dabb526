// What soundings multiply IRI's foF2 and hmF2 by: the exponential of a sum of smooth bumps, one on each station.

import type { Row } from '../../base/columns.ts';
import type { Vec3 } from '../../base/vector.ts';

/**
 * A day's departure from IRI is mostly regional, and partly a station's own. Each part falls to a half at about a quarter of its
 * reach, and to nothing at the whole. `studies/soundings.ts` tests these against stations that are left out.
 */
const DEPARTURE = { regionalKm: 8000, localKm: 2000, localShare: 0.2 } as const;
const EARTH_RADIUS_KM = 6371;

/** Wendland's function (1995). It is a correlation in up to three dimensions, and has four continuous derivatives. */
export function wendland(share: number): number {
  const left = share < 1 ? 1 - share : 0;
  const left3 = left * left * left;
  return left3 * left3 * (1 + share * (6 + (35 / 3) * share));
}

export const chordKm = (a: Vec3, b: Vec3): number =>
  EARTH_RADIUS_KM * Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

/** Between the departures at two places, which are given by their verticals. */
export function correlationOf(a: Vec3, b: Vec3): number {
  const { regionalKm, localKm, localShare } = DEPARTURE;
  const apartKm = chordKm(a, b);
  return (1 - localShare) * wendland(apartKm / regionalKm) + localShare * wendland(apartKm / localKm);
}

export class PeakCorrection {
  private readonly stations: readonly Vec3[];
  private readonly foF2Weights: Float64Array;
  private readonly hmF2Weights: Float64Array;

  /** The stations' verticals, and the heights of their bumps. */
  constructor(stations: readonly Vec3[], foF2Weights: Float64Array, hmF2Weights: Float64Array) {
    this.stations = stations;
    this.foF2Weights = foF2Weights;
    this.hmF2Weights = hmF2Weights;
  }

  at(up: Vec3): Row<'foF2Ratio' | 'hmF2Ratio'> {
    let foF2Log = 0;
    let hmF2Log = 0;
    for (let i = 0; i < this.stations.length; i++) {
      const correlation = correlationOf(up, this.stations[i]);
      foF2Log += correlation * this.foF2Weights[i];
      hmF2Log += correlation * this.hmF2Weights[i];
    }
    return { foF2Ratio: Math.exp(foF2Log), hmF2Ratio: Math.exp(hmF2Log) };
  }
}
