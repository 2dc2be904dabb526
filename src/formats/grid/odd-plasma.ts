// Noise in a measured density acts as a mirror. It shows as plasma where no ionosphere has so much.

import { max, maxIndex } from 'd3-array';
import type { DensityGrid } from '../../base/grid.ts';
import type { Warn } from '../../base/host.ts';
import type { ReadSpec } from './dataset.ts';

/** The most plasma that a D region has: 1e9 m⁻³ up to the first height, and ten times more for each step above it. */
const D_REGION = { fromKm: 55, toKm: 80, kmPerDecade: 12, densityM3: 1e9 } as const;
const CUT_KM = 90;
/** The F layer peaks below this, but in the greatest storms. */
const HIGHEST_PEAK_KM = 750;

export function warnOfOddPlasma({ axes, densityM3 }: DensityGrid, { file, floorKm = 0 }: ReadSpec, warn: Warn): void {
  const heightsKm = axes[axes.length - 1].values;
  const mostM3 = new Float64Array(heightsKm.length);
  for (let start = 0; start < densityM3.length; start += mostM3.length)
    for (let k = 0; k < mostM3.length; k++) if (densityM3[start + k] > mostM3[k]) mostM3[k] = densityM3[start + k];
  const found = (k: number): string => `${file}: ${mostM3[k].toExponential(1)} m-3 at ${heightsKm[k].toFixed(0)} km`;
  const low = heightsKm.findIndex(
    (km, k) =>
      km >= floorKm &&
      km <= D_REGION.toKm &&
      mostM3[k] > D_REGION.densityM3 * 10 ** (Math.max(km - D_REGION.fromKm, 0) / D_REGION.kmPerDecade),
  );
  const peak = maxIndex(mostM3);
  // A layer that peaks below the cut is all that the file is for, and no noise under a profile.
  if (low >= 0 && heightsKm[peak] > CUT_KM)
    warn(
      `${found(low)} is more than an ionosphere has so low, and rays may turn there; if it is noise, cut it off with "floorKm": ${CUT_KM} beside "file"`,
    );
  if (heightsKm[peak] > HIGHEST_PEAK_KM && max(mostM3.filter((_, k) => heightsKm[k] < HIGHEST_PEAK_KM)))
    warn(
      `${found(peak)} is its greatest density, above any F layer; if it is noise, keep rays from it with "ceilingKm": 500`,
    );
}
