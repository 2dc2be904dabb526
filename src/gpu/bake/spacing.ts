import { clamp } from '../../base/vector.ts';
import type { Medium } from '../../medium/medium.ts';
import type { Box, Chart, Origin } from './chart.ts';
import { MARGIN_NODES } from './density-cells.ts';
import { type Axis, type Lattice, type LatticeShape, roughness, sampleLattice } from './lattice.ts';
import { Reach } from './reach.ts';

/** Along the two ground axes, and in height. */
export type SpacingKm = readonly [number, number, number];

/** The part of a medium that lattices are laid in. */
export interface Slab {
  readonly medium: Medium;
  readonly origin: Origin;
  readonly chart: Chart;
  readonly baseKm: number;
  readonly ceilingKm: number;
}

/** Fourth differences that a lattice may have along each axis. A volume pays for fineness twice over. */
const ROUGHNESS = { profile: [1, 1, 2e-4], slice: [4e-4, 1, 2e-4], volume: [1.5e-3, 1.5e-3, 1e-3] } as const;
const FINEST_KM = { profile: [1, 1, 0.25], slice: [1.5, 1, 0.5], volume: [6, 6, 1] } as const;
const COARSEST_GROUND_KM = 80;
/** The probes reach this far from the transmitter, whatever the fan. */
const PROBE_KM = 2000;
/** Rows and columns in a probe. The fraction keeps the columns from falling in step with a wave. */
const PROBE_ROWS = 16;
const PROBE_COLUMNS = 13.37;

/** A lattice over a box. It has one node along any axis that the chart lacks, and along all but `onlyAxis`. */
export function shapeOver(
  { origin, chart, baseKm, ceilingKm }: Slab,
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
  const heights = Math.max(Math.ceil((ceilingKm - baseKm) / spacingKm[2]), 4) + MARGIN_NODES + 2;
  return { ground: [axisOf(0), axisOf(1)], baseKm, heightStepKm: spacingKm[2], heights };
}

const groundAxes = ({ kind }: Chart): number => ({ profile: 0, slice: 1, volume: 2 })[kind];

/** Samples more and more finely along some axes, until no lattice is more than `slack` times too rough along them. */
export function refine(
  { kind }: Chart,
  startKm: SpacingKm,
  axes: readonly number[],
  slack: number,
  sample: (spacingKm: SpacingKm) => Lattice[],
): { lattices: Lattice[]; spacingKm: SpacingKm } {
  for (let spacingKm = startKm; ; ) {
    const lattices = sample(spacingKm);
    const finer = (axis: number): number => {
      const excess = axes.includes(axis)
        ? Math.max(...lattices.map((lattice) => roughness(lattice, axis))) / ROUGHNESS[kind][axis]
        : 0;
      const factor = excess > slack ? clamp(0.9 * excess ** -0.25, 0.25, 0.8) : 1;
      return Math.max(spacingKm[axis] * factor, Math.min(FINEST_KM[kind][axis], spacingKm[axis]));
    };
    const nextKm: SpacingKm = [finer(0), finer(1), finer(2)];
    if (nextKm.every((km, axis) => km === spacingKm[axis])) return { lattices, spacingKm };
    spacingKm = nextKm;
  }
}

/**
 * The spacing that a medium needs around the transmitter, from a few rows and columns through it, and those columns.
 * They are the same for every fan, so a ray's result does not depend on its company.
 */
export function probeSpacing(slab: Slab): { spacingKm: SpacingKm; columns: Lattice[] } {
  const { medium, origin, chart, baseKm, ceilingKm } = slab;
  const box = chart.boxOf(Reach.everywhere(PROBE_KM).directions(origin));
  const axes = groundAxes(chart) === 2 ? [0, 1] : [0];
  const sections = (spacingKm: SpacingKm): Lattice[] =>
    axes.map((axis) => sampleLattice(medium, chart, shapeOver(slab, box, spacingKm, axis)));
  const rowKm = (Math.min(ceilingKm, medium.density.crestKm + 50) - baseKm) / PROBE_ROWS;
  const ground = refine(
    chart,
    [COARSEST_GROUND_KM, COARSEST_GROUND_KM, Math.max(rowKm, (ceilingKm - baseKm) / 100)],
    axes,
    1,
    sections,
  );
  const columnKm = (origin.radiusKm * (box[1][0] - box[0][0])) / PROBE_COLUMNS || 1;
  const hasThinLayer = medium.density.seams.some(({ toKm }) => toKm > baseKm && toKm < ceilingKm);
  const height = refine(chart, [columnKm, columnKm, hasThinLayer ? 1 : 5], [2], 1, sections);
  return { spacingKm: [ground.spacingKm[0], ground.spacingKm[1], height.spacingKm[2]], columns: height.lattices };
}
