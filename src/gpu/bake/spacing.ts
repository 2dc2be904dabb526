import { RAD_PER_DEG } from '../../base/constants.ts';
import { clamp } from '../../base/vector.ts';
import type { Geodetic } from '../../earth/earth.ts';
import type { DensityLattice } from '../../medium/density.ts';
import { nodeAt } from '../../medium/height-scale.ts';
import type { Medium } from '../../medium/medium.ts';
import type { Box, Chart, Origin } from './chart.ts';
import { MARGIN_NODES } from './density-cells.ts';
import { type Axis, type Lattice, type LatticeShape, roughness, sampleLattice } from './lattice.ts';
import { Reach } from './reach.ts';

/** Along the two ground axes, and in height at the base. */
export type SpacingKm = readonly [number, number, number];

/** The part of a medium that lattices are laid in. */
export interface Slab {
  readonly medium: Medium;
  readonly origin: Origin;
  readonly chart: Chart;
  readonly baseKm: number;
  readonly ceilingKm: number;
  readonly stretchPerKm: number;
  /** How much further apart the nodes may be than a fan needs. */
  readonly coarsening: number;
}

/** Fourth differences that a lattice may have along each axis. A volume pays for fineness twice over. */
const ROUGHNESS = { profile: [1, 1, 2e-4], slice: [4e-4, 1, 2e-4], volume: [1.5e-3, 1.5e-3, 1e-3] } as const;
const FINEST_KM = { profile: [1, 1, 0.25], slice: [1.5, 1, 0.5], volume: [6, 6, 0.5] } as const;
const COARSEST_GROUND_KM = 80;
/** Where the search for the spacing in height starts. A thin layer could lie unseen between coarser nodes. */
const COARSEST_STEP_KM = 5;
const THIN_LAYER_STEP_KM = 1;
/** Under a thin low layer, nodes are twice as far apart 120 km above the base, and four times at 300 km. */
const STRETCH_PER_KM = 1 / 300;
/** The probes reach this far from the transmitter, whatever the fan. */
const PROBE_KM = 2000;
/** Rows and columns in a probe. The fraction keeps the columns from falling in step with a wave. */
const PROBE_ROWS = 16;
const PROBE_COLUMNS = 13.37;
/** Roughness falls as the spacing's fourth power. A refinement aims a little finer than that, within these factors. */
const REFINEMENT = { safety: 0.9, least: 0.25, most: 0.8 } as const;

/** A lattice over a box. It has one node along any axis that the chart lacks, and along all but `onlyAxis`. */
export function shapeOver(
  { origin, chart, baseKm, ceilingKm, stretchPerKm }: Slab,
  [low, high]: Box,
  spacingKm: SpacingKm,
  onlyAxis?: number,
): LatticeShape {
  const axisOf = (i: number): Axis => {
    const spacing = spacingKm[i] / origin.radiusKm;
    const first = Math.floor(low[i] / spacing) - MARGIN_NODES;
    const count = Math.ceil(high[i] / spacing) + MARGIN_NODES + 2 - first;
    return i < groundAxes(chart) && i === (onlyAxis ?? i) ? { spacing, first, count } : { spacing, first: 0, count: 1 };
  };
  const heights = { baseKm, baseStepKm: spacingKm[2], stretchPerKm };
  const levels = Math.max(Math.ceil(nodeAt(heights, ceilingKm)), 4) + MARGIN_NODES + 2;
  return { ground: [axisOf(0), axisOf(1)], heights, levels };
}

const groundAxes = ({ kind }: Chart): number => ({ profile: 0, slice: 1, volume: 2 })[kind];

/** Samples more and more finely along some axes, until no lattice is more than `slack` times too rough along them. */
export function refine(
  { chart: { kind }, coarsening }: Slab,
  startKm: SpacingKm,
  axes: readonly number[],
  slack: number,
  sample: (spacingKm: SpacingKm) => Lattice[],
): { lattices: Lattice[]; spacingKm: SpacingKm } {
  const { safety, least, most } = REFINEMENT;
  for (let spacingKm = startKm; ; ) {
    const lattices = sample(spacingKm);
    const finer = (axis: number): number => {
      const excess = axes.includes(axis)
        ? Math.max(...lattices.map((lattice) => roughness(lattice, axis))) / (ROUGHNESS[kind][axis] * coarsening ** 4)
        : 0;
      const factor = excess > slack ? clamp(safety * excess ** -0.25, least, most) : 1;
      return Math.max(spacingKm[axis] * factor, Math.min(FINEST_KM[kind][axis] * coarsening, spacingKm[axis]));
    };
    const nextKm: SpacingKm = [finer(0), finer(1), finer(2)];
    if (nextKm.every((km, axis) => km === spacingKm[axis])) return { lattices, spacingKm };
    spacingKm = nextKm;
  }
}

/** How finely a medium is sampled, and some of its columns at that fineness. */
export interface Spacing {
  readonly slab: Slab;
  readonly spacingKm: SpacingKm;
  readonly columns: Lattice[];
}

/**
 * The spacing that a medium needs around the transmitter, from a few rows and columns through it. They are the same for
 * every fan, so a ray's result does not depend on its company.
 */
export function probeSpacing(even: Slab): Spacing {
  const { medium, origin, chart, baseKm, ceilingKm } = even;
  const box = chart.boxOf(Reach.everywhere(PROBE_KM).directions(origin));
  const axes = groundAxes(chart) === 2 ? [0, 1] : [0];
  const sectionsOf = (slab: Slab) => (spacingKm: SpacingKm) =>
    axes.map((axis) => sampleLattice(medium, chart, shapeOver(slab, box, spacingKm, axis)));
  const rowKm = (Math.min(ceilingKm, medium.density.crestKm + 50) - baseKm) / PROBE_ROWS;
  const coarsestKm = [COARSEST_GROUND_KM, COARSEST_GROUND_KM, Math.max(rowKm, (ceilingKm - baseKm) / 100)] as const;
  const [firstKm, secondKm] = refine(even, coarsestKm, axes, 1, sectionsOf(even)).spacingKm;
  const columnKm = (origin.radiusKm * (box[1][0] - box[0][0])) / PROBE_COLUMNS || 1;
  const hasThinLayer = medium.density.seams.some(({ toKm }) => toKm > baseKm && toKm < ceilingKm);
  const inHeight = (slab: Slab, startKm: number): Spacing => {
    const { lattices, spacingKm } = refine(slab, [columnKm, columnKm, startKm], [2], 1, sectionsOf(slab));
    return { slab, spacingKm: [firstKm, secondKm, spacingKm[2]], columns: lattices };
  };
  const evenly = inHeight(even, hasThinLayer ? THIN_LAYER_STEP_KM : COARSEST_STEP_KM);
  // Only a volume has so many columns that fewer nodes in each repay a second probe.
  if (chart.kind !== 'volume' || hasThinLayer) return evenly;
  const stretched = inHeight({ ...even, stretchPerKm: STRETCH_PER_KM }, evenly.spacingKm[2]);
  return stretched.columns[0].levels < evenly.columns[0].levels ? stretched : evenly;
}

/** The spacing of a model's own lattice, and the column above the transmitter. */
export function ownSpacing(even: Slab, { heights }: DensityLattice, tx: Geodetic, strideDeg: number): Spacing {
  const slab = { ...even, ...heights };
  const strideKm = strideDeg * RAD_PER_DEG * slab.origin.radiusKm;
  const spacingKm = [strideKm, strideKm, heights.baseStepKm] as const;
  const above = { spacing: RAD_PER_DEG, first: 0, count: 1 };
  const { levels } = shapeOver(slab, slab.chart.boxOf([slab.origin.outward]), spacingKm);
  const shape = { ground: [above, { ...above, first: Math.round(tx.latDeg) }] as const, heights, levels };
  return { slab, spacingKm, columns: [sampleLattice(slab.medium, slab.chart, shape)] };
}
