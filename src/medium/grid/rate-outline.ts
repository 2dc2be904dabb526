// Where a grid changes with time. A layer that is about to grow bends no ray yet, but already shifts its frequency.

import { max } from 'd3-array';
import type { Seam } from '../density.ts';

/** Rays' steps resolve a change that is thicker than this, between the heights at which it has this share of its greatest. */
const THIN = { km: 80, share: 0.01 } as const;

/** The fastest change at each height, which is the last axis. */
export function greatestRates(heights: number, rates: ArrayLike<number>): Float64Array {
  const greatest = new Float64Array(heights);
  for (let start = 0; start < rates.length; start += heights)
    for (let k = 0; k < heights; k++) greatest[k] = Math.max(greatest[k], Math.abs(rates[start + k]));
  return greatest;
}

export function seamsOfRate(heightsKm: Float64Array, greatest: Float64Array): Seam[] {
  const least = THIN.share * (max(greatest) ?? 0);
  const seams: Seam[] = [];
  for (let k = 0; k < heightsKm.length; k++) {
    if (!(greatest[k] > least)) continue;
    const fromKm = heightsKm[Math.max(k - 1, 0)];
    while (greatest[k] > least) k++;
    const toKm = heightsKm[Math.min(k, heightsKm.length - 1)];
    if (toKm - fromKm < THIN.km) seams.push({ fromKm, toKm, isOfRate: true });
  }
  return seams;
}
