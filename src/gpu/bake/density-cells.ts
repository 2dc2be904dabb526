import type { Lattice } from './lattice.ts';

/** Nodes that `packDensity` needs beyond the ends of the range that the shader may use. */
export const MARGIN_NODES = 3;

/** Four floats to a texel, x fastest. */
export interface Texels {
  readonly size: readonly [number, number, number];
  readonly data: Float32Array;
}

/**
 * B-spline coefficients from node values, by the first terms of the series 1 − δ²/6 + δ⁴/30. Unlike a full solve
 * it is local, so a coefficient is the same however much of the medium was baked.
 */
function sharpen(from: Float32Array, stride: number): Float32Array {
  const to = new Float32Array(from.length);
  for (let at = 2 * stride; at < from.length - 2 * stride; at++) {
    to[at] =
      (46 * from[at] - 9 * (from[at - stride] + from[at + stride]) + from[at - 2 * stride] + from[at + 2 * stride]) /
      30;
  }
  return to;
}

/** Each texel holds a height cell's four coefficients. Each column ends with the distance beyond the grid's sides. */
export function packDensity({ ground, heights, valuesMHz2, beyondKm }: Lattice): Texels {
  const [across, along] = [ground[0].count, ground[1].count];
  let values = valuesMHz2;
  if (across > 1) values = sharpen(values, heights);
  if (along > 1) values = sharpen(values, heights * across);
  const [trimAcross, trimAlong] = [across > 1 ? 2 : 0, along > 1 ? 2 : 0];
  const cells = heights - 1 - MARGIN_NODES;
  const size = [cells + 1, across - 2 * trimAcross, along - 2 * trimAlong] as const;
  const data = new Float32Array(4 * size[0] * size[1] * size[2]);
  const column = new Float64Array(heights + MARGIN_NODES);
  let to = 0;
  for (let j = trimAlong; j < along - trimAlong; j++) {
    for (let i = trimAcross; i < across - trimAcross; i++, to += 4) {
      const index = j * across + i;
      for (let k = 0; k < heights; k++) column[k + MARGIN_NODES] = values[index * heights + k];
      // Below the base the profile goes on as a cubic, so that a sharp edge makes no ripple.
      for (let k = MARGIN_NODES - 1; k >= 0; k--)
        column[k] = 4 * (column[k + 1] + column[k + 3]) - 6 * column[k + 2] - column[k + 4];
      for (let k = 0; k < cells + 3; k++) {
        column[k] = (46 * column[k + 2] - 9 * (column[k + 1] + column[k + 3]) + column[k] + column[k + 4]) / 30;
      }
      for (let cell = 0; cell < cells; cell++) for (let term = 0; term < 4; term++) data[to++] = column[cell + term];
      if (beyondKm === undefined) continue;
      data[to] = beyondKm[index];
      if (across > 1) data[to + 1] = (beyondKm[index + 1] - beyondKm[index - 1]) / 2;
      if (along > 1) data[to + 2] = (beyondKm[index + across] - beyondKm[index - across]) / 2;
    }
  }
  return { size, data };
}
