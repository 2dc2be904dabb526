// The places of the page's map, which are closest together near the transmitter.

import { bisectRight } from 'd3-array';
import { clamp } from '../base/vector.ts';

/** Places on rings about the transmitter. They run outward along each bearing, and the bearings evenly clockwise from north. */
export interface PolarGrid {
  readonly bearings: number;
  readonly rangesKm: readonly number[];
}

/** The first ring lies just off the transmitter, so that each of its places has a bearing. */
const FIRST_KM = 0.1;

/** `stepKmAt` gives the distance from each ring to the next. The last lies at `rangeKm`. */
export function polarGrid(bearings: number, rangeKm: number, stepKmAt: (km: number) => number): PolarGrid {
  const rangesKm = [];
  for (let km = FIRST_KM; km < rangeKm - stepKmAt(km) / 2; km += stepKmAt(km)) rangesKm.push(km);
  return { bearings, rangesKm: [...rangesKm, rangeKm] };
}

/** East and north of each place. */
export function polarOffsetsKm({ bearings, rangesKm }: PolarGrid): Float64Array {
  return new Float64Array(2 * bearings * rangesKm.length).map((_, at) => {
    const place = at >> 1;
    const bearingRad = (2 * Math.PI * Math.floor(place / rangesKm.length)) / bearings;
    return rangesKm[place % rangesKm.length] * (at % 2 === 0 ? Math.sin(bearingRad) : Math.cos(bearingRad));
  });
}

/** Between the four nearest places, or at the nearest if one of them has no finite value. It is NaN beyond the last ring. */
export function polarValue(
  { bearings, rangesKm }: PolarGrid,
  values: Float32Array,
  eastKm: number,
  northKm: number,
): number {
  const rings = rangesKm.length;
  const rangeKm = Math.sqrt(eastKm * eastKm + northKm * northKm);
  if (rangeKm > rangesKm[rings - 1]) return Number.NaN;
  const ring = clamp(bisectRight(rangesKm, rangeKm) - 1, 0, rings - 2);
  const outward = Math.max(rangeKm - rangesKm[ring], 0) / (rangesKm[ring + 1] - rangesKm[ring]);
  const steps = bearings * (1 + Math.atan2(eastKm, northKm) / (2 * Math.PI));
  const round = steps % 1;
  const left = (Math.floor(steps) % bearings) * rings + ring;
  const right = (Math.floor(steps + 1) % bearings) * rings + ring;
  const value =
    (1 - round) * (values[left] + outward * (values[left + 1] - values[left])) +
    round * (values[right] + outward * (values[right + 1] - values[right]));
  return Number.isFinite(value) ? value : values[(round < 0.5 ? left : right) + Math.round(outward)];
}
