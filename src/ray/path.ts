// A ray's path, from the numbers that a tracer records to the lists that a user gets.

import { POINT_ON_RAY_KEYS, type RayPath } from '../base/results.ts';
import { latDegOf, lonDegOf, Point } from '../earth/earth.ts';
import { DensitySample } from '../medium/density.ts';
import type { Medium } from '../medium/medium.ts';
import { floorKmOf } from './bounds.ts';

/** A recorded point has x, y and z, and then these. */
const RECORDED = { groupPathKm: 3, phasePathKm: 4, absorptionDb: 5, refractiveIndex: 6 } as const;
export const RECORDED_NUMBERS = 7;
const MAX_GAP_KM = 30;
/** A kernel's point on the floor may be this far from it. */
const ON_FLOOR_KM = 0.06;

/** Points are put in wherever two are far apart. */
export function pathOf(medium: Medium, recorded: readonly number[]): RayPath {
  const path = Object.fromEntries(POINT_ON_RAY_KEYS.map((key) => [key, [] as number[]])) as Required<RayPath>;
  const [point, sample, floorKm] = [new Point(), new DensitySample(), floorKmOf(medium)];
  for (let to = 0; to < recorded.length; to += RECORDED_NUMBERS) {
    const from = Math.max(to - RECORDED_NUMBERS, 0);
    const gapKm = Math.hypot(...[0, 1, 2].map((axis) => recorded[to + axis] - recorded[from + axis]));
    const parts = Math.max(Math.ceil(gapKm / MAX_GAP_KM), 1);
    for (let part = 1; part <= parts; part++) {
      const between = (at: number): number =>
        recorded[from + at] + (part / parts) * (recorded[to + at] - recorded[from + at]);
      medium.earth.locate(between(0), between(1), between(2), point);
      // A point on the floor counts as below it, as the ray may be refracted there.
      const isInPlasma = point.heightKm > floorKm + ON_FLOOR_KM;
      if (isInPlasma) medium.density.evaluate(point, sample);
      path.latDeg.push(latDegOf(point));
      path.lonDeg.push(lonDegOf(point));
      path.heightKm.push(point.heightKm);
      path.groupPathKm.push(between(RECORDED.groupPathKm));
      path.phasePathKm.push(between(RECORDED.phasePathKm));
      path.plasmaMHz.push(isInPlasma ? Math.sqrt(sample.plasmaMHz2) : 0);
      path.refractiveIndex.push(isInPlasma ? between(RECORDED.refractiveIndex) : 1);
      path.absorptionDb.push(Math.max(between(RECORDED.absorptionDb), 0));
    }
  }
  return path;
}
