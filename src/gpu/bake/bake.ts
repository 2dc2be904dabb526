import type { Vec3 } from '../../base/vector.ts';
import type { Geodetic } from '../../earth/earth.ts';
import { type FieldModel, gyroMHzAt } from '../../medium/field.ts';
import type { Medium } from '../../medium/medium.ts';
import { floorKmOf } from '../../ray/bounds.ts';
import { KernelError, type TextureLimits } from '../kernel.ts';
import { type Chart, chartFor, type Origin, originOf } from './chart.ts';
import { packDensity, type Texels } from './density-cells.ts';
import { type FieldNodes, fieldNodeCount, packField } from './field-nodes.ts';
import { type Lattice, type LatticeShape, sampleLattice } from './lattice.ts';
import type { Reach } from './reach.ts';
import { probeSpacing, refine, type Slab, type SpacingKm, shapeOver } from './spacing.ts';
import { StepPlan } from './step-plan.ts';

export interface BakeRequest {
  readonly medium: Medium;
  readonly tx: Geodetic;
  readonly ceilingKm: number;
  readonly reach: Reach;
  /** About how many rays will use the textures. Far regions are not baked for a few. */
  readonly rays?: number;
}

/** A medium as textures, so that a kernel knows no models. */
export interface BakedMedium {
  readonly medium: Medium;
  readonly tx: Geodetic;
  readonly origin: Origin;
  readonly chart: Chart;
  readonly shape: LatticeShape;
  readonly density: Texels;
  /** Absent for no field and for a dipole. */
  readonly field: FieldNodes | undefined;
  readonly collisions: Texels | undefined;
  /** Rays go straight below the floor, and have escaped at the ceiling. */
  readonly floorKm: number;
  readonly ceilingKm: number;
  readonly steps: StepPlan;
  /** The longest step that the structure along the ground allows, and the gyrofrequency above the transmitter. */
  readonly groundStepKm: number;
  readonly gyroMHz: number;
}

/** Lattice cells along the ground that one step may cross. */
const CELLS_PER_STEP = { profile: Infinity, slice: 4, volume: 3 } as const;
/** Plasma this thin delays a 3 MHz ray by under a metre, so the kernel need not step through it. */
const NEGLIGIBLE_MHZ2 = 1e-3;
/** The region overrules the probes only where it holds something this many times rougher, or denser. */
const SURPRISE = 10;
/** Baking these many texels takes as long as one ray on the CPU, and as one node of the field. */
const TEXELS_PER_RAY = 400;
const TEXELS_PER_FIELD_NODE = 25;
const LEAST_BUDGET_TEXELS = 4e6;

const needsLattice = (field: FieldModel | undefined): field is FieldModel =>
  field !== undefined && field.dipoleMHzKm3 === undefined;

export function bakeMedium(request: BakeRequest, limits: TextureLimits): BakedMedium {
  const { medium, tx } = request;
  const { field, collisions } = medium;
  const origin = originOf(medium.earth, tx);
  const chart = chartFor(medium.density.symmetry, origin);
  const baseKm = floorKmOf(medium);
  const ceilingKm = Math.max(request.ceilingKm, baseKm + 1, tx.heightKm + 1);
  const slab: Slab = { medium, origin, chart, baseKm, ceilingKm };
  const probed = probeSpacing(slab);
  let region: Vec3[] = [];
  const { lattices, spacingKm } = refine(chart, probed.spacingKm, [0, 1, 2], SURPRISE, (trialKm) => {
    region = regionWithin(slab, request, trialKm, limits);
    return [sampleLattice(medium, chart, shapeOver(slab, chart.boxOf(region), trialKm))];
  });
  const [lattice] = lattices;
  const { valuesMHz2: _values, beyondKm: _beyond, ...shape } = lattice;
  const startsKm = probed.columns.map((columns) => firstPlasmaKm(columns, NEGLIGIBLE_MHZ2));
  // Collisions absorb even in thin plasma.
  const floorKm = collisions
    ? baseKm
    : Math.min(...startsKm, firstPlasmaKm(lattice, SURPRISE * NEGLIGIBLE_MHZ2), ceilingKm - 1);
  return {
    medium,
    tx,
    origin,
    chart,
    shape,
    density: packDensity(lattice),
    field: needsLattice(field) ? packField(field, origin, region, floorKm, ceilingKm) : undefined,
    collisions: collisions && packCollisions(medium, shape),
    floorKm,
    ceilingKm,
    steps: new StepPlan(spacingKm[2] === probed.spacingKm[2] ? probed.columns : lattices),
    groundStepKm: Math.min(spacingKm[0], spacingKm[1]) * CELLS_PER_STEP[chart.kind],
    gyroMHz: gyroMHzAt(field, medium.earth.pointAt({ ...tx, heightKm: floorKm })),
  };
}

/** The reach, shrunk toward the transmitter until its textures fit and are worth baking. Rays beyond go to the CPU. */
function regionWithin(
  slab: Slab,
  { reach, rays = Infinity }: BakeRequest,
  spacingKm: SpacingKm,
  limits: TextureLimits,
): Vec3[] {
  const { medium, origin, chart, baseKm, ceilingKm } = slab;
  const side = chart.kind === 'volume' ? limits.side3d : limits.side2d;
  const budgetTexels = Math.max(rays * TEXELS_PER_RAY, LEAST_BUDGET_TEXELS);
  for (let share = 1; share > 0.01; share *= 0.85) {
    const region = reach.directions(origin, share);
    const { heights, ground } = shapeOver(slab, chart.boxOf(region), spacingKm);
    const texels = heights * ground[0].count * ground[1].count;
    const fieldNodes = needsLattice(medium.field) ? fieldNodeCount(origin, region, baseKm, ceilingKm) : 0;
    const fits = Math.max(heights, ground[0].count, ground[1].count) <= side && texels <= limits.texels;
    if (fits && (texels + TEXELS_PER_FIELD_NODE * fieldNodes <= budgetTexels || share < 0.1)) return region;
  }
  throw new KernelError(
    `the medium up to ${ceilingKm} km needs a larger texture than this device has (${side} texels a side)`,
  );
}

/** The height of the last level below which no node exceeds a threshold. */
function firstPlasmaKm({ valuesMHz2, heights, baseKm, heightStepKm }: Lattice, thresholdMHz2: number): number {
  let first = heights;
  for (let start = 0; start < valuesMHz2.length; start += heights) {
    for (let k = 0; k < first; k++) if (valuesMHz2[start + k] > thresholdMHz2) first = k;
  }
  return baseKm + Math.max(first - 1, 0) * heightStepKm;
}

function packCollisions({ collisions }: Medium, { baseKm, heightStepKm, heights }: LatticeShape): Texels {
  const logAt = (k: number): number => Math.log((collisions?.perSecond(baseKm + k * heightStepKm) ?? 0) + 1e-10);
  const data = new Float32Array(4 * heights);
  for (let k = 0; k < heights; k++) data.set([logAt(k), logAt(k + 1) - logAt(k)], 4 * k);
  return { size: [heights, 1, 1], data };
}
