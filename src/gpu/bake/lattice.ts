import { Point } from '../../earth/earth.ts';
import { DensitySample } from '../../medium/density.ts';
import type { Medium } from '../../medium/medium.ts';
import type { Chart } from './chart.ts';

/** Nodes at whole multiples of a spacing, so that two lattices of one medium agree wherever both have nodes. */
export interface Axis {
  readonly spacing: number;
  readonly first: number;
  readonly count: number;
}

export interface LatticeShape {
  readonly ground: readonly [Axis, Axis];
  /** Heights are `baseKm` plus whole multiples of `heightStepKm`. */
  readonly baseKm: number;
  readonly heightStepKm: number;
  readonly heights: number;
}

/** Plasma frequency squared at each node: height fastest, then the first ground axis, then the second. */
export interface Lattice extends LatticeShape {
  readonly valuesMHz2: Float32Array;
  /** For each column, the distance beyond the density's sides, if it has any. */
  readonly beyondKm: Float32Array | undefined;
}

/** A weak layer is judged against this level, since no useful frequency is lower. */
const WEAKEST_MHZ2 = 2;

export function sampleLattice({ earth, density }: Medium, chart: Chart, shape: LatticeShape): Lattice {
  const { ground, baseKm, heightStepKm, heights } = shape;
  const columns = ground[0].count * ground[1].count;
  const valuesMHz2 = new Float32Array(columns * heights);
  const sides = density.extent?.beyondKm;
  const beyondKm = sides && new Float32Array(columns);
  const point = new Point();
  const sample = new DensitySample();
  for (let column = 0; column < columns; column++) {
    const first = (ground[0].first + (column % ground[0].count)) * ground[0].spacing;
    const second = (ground[1].first + Math.floor(column / ground[0].count)) * ground[1].spacing;
    const [x, y, z] = chart.direction(first, second);
    // A hair above the base, where a sharp edge has its inner value.
    const baseRadiusKm = earth.pointToward(x, y, z, baseKm + 1e-6, point).radiusKm;
    for (let k = 0; k < heights; k++) {
      const radiusKm = baseRadiusKm + k * heightStepKm;
      point.x = x * radiusKm;
      point.y = y * radiusKm;
      point.z = z * radiusKm;
      earth.complete(point);
      density.evaluate(point, sample);
      // Denormal numbers slow a processor's arithmetic a hundredfold.
      valuesMHz2[column * heights + k] = sample.plasmaMHz2 < 1e-15 ? 0 : sample.plasmaMHz2;
      if (sides && beyondKm && k === heights >> 1) beyondKm[column] = sides(point);
    }
  }
  return { ...shape, valuesMHz2, beyondKm };
}

/**
 * RMS fourth difference along a ground axis (0, 1) or height (2), relative to the densest plasma at or below each
 * node. A cubic spline's error is about 1/384 of it.
 */
export function roughness({ valuesMHz2: v, ground, heights }: Lattice, axis: number): number {
  const stride = [heights, heights * ground[0].count, 1][axis];
  let sum = 0;
  let nodes = 0;
  for (let start = 0; start < v.length; start += heights) {
    const index = axis < 2 ? Math.floor(start / stride) % ground[axis].count : 0;
    if (axis < 2 && (index < 2 || index >= ground[axis].count - 2)) continue;
    let levelMHz2 = WEAKEST_MHZ2;
    for (let at = start + 2; at < start + heights - 2; at++, nodes++) {
      levelMHz2 = Math.max(levelMHz2, v[at]);
      const outer = v[at - 2 * stride] + v[at + 2 * stride];
      const difference = (outer - 4 * (v[at - stride] + v[at + stride]) + 6 * v[at]) / levelMHz2;
      sum += difference * difference;
    }
  }
  return Math.sqrt(sum / Math.max(nodes, 1));
}
