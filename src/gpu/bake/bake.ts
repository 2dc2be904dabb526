import { KernelError } from '../../base/errors.ts';
import type { Vec3 } from '../../base/vector.ts';
import type { Geodetic } from '../../earth/earth.ts';
import type { DensityLattice } from '../../medium/density.ts';
import type { FieldModel } from '../../medium/field.ts';
import { heightKmAt } from '../../medium/height-scale.ts';
import { type KernelParts, kernelPartsOf } from '../../medium/kernel-parts.ts';
import type { Medium } from '../../medium/medium.ts';
import { floorKmOf } from '../../ray/bounds.ts';
import { type Chart, chartFor, type Origin, originOf, sliceChart, zeroLonDegOf } from './chart.ts';
import { stepForColumnsKm } from './column-steps.ts';
import { nodeCount, packDensity, textureSize } from './density-cells.ts';
import { type FieldNodes, fieldBox, type LatticeField, packField } from './field-nodes.ts';
import { type HeightNodes, packHeightNodes } from './height-nodes.ts';
import { type Lattice, type LatticeShape, sampleLattice } from './lattice.ts';
import { type LatticeRow, packOwnLattice, packThinnedLattice } from './own-lattice.ts';
import type { Reach } from './reach.ts';
import { ownSpacing, probeSpacing, refine, type Slab, type Spacing, type SpacingKm, shapeOver } from './spacing.ts';
import type { Texels } from './texels.ts';
import { packWaves } from './wave-rows.ts';

export interface TextureLimits {
  /** The longest side of a two-dimensional and of a three-dimensional texture. */
  readonly side2d: number;
  readonly side3d: number;
  readonly texels: number;
  /** A volume with more nodes is stored without repeating its coefficients. */
  readonly compactFromNodes: number;
}

export interface BakeRequest {
  readonly medium: Medium;
  readonly tx: Geodetic;
  readonly ceilingKm: number;
  readonly reach: Reach;
  /** About how many hops will use the textures. Far regions are not baked for a few. */
  readonly hops?: number;
  /** For rays that the CPU will refine, of which only the way matters. A sampled lattice then errs ten times as much. */
  readonly isRough?: boolean;
  /** The pole of a great circle through `tx`. Only the density above that circle is baked, as a slice. */
  readonly planePole?: Vec3;
  /** A model's own lattice is baked at every so many degrees only. */
  readonly strideDeg?: number;
}

/** The part of a baked medium that changes as its waves move. */
interface Moment {
  readonly medium: Medium;
  readonly parts: KernelParts;
  readonly waveRows: Texels;
}

/** A medium as textures, so that a kernel knows no models but waves and sporadic E. */
export interface BakedMedium extends Moment {
  readonly tx: Geodetic;
  readonly origin: Origin;
  readonly chart: Chart;
  readonly shape: LatticeShape;
  readonly density: Texels;
  /** False where the textures cover less than the reach that was asked for. */
  readonly coversReach: boolean;
  /** The columns of a model's own lattice that `density` is made of. */
  readonly ownRows: readonly LatticeRow[];
  /** Absent for no field and for a dipole. */
  readonly field: FieldNodes | undefined;
  readonly heightNodes: HeightNodes;
  /** Rays go straight below the floor, and have escaped at the ceiling. */
  readonly floorKm: number;
  readonly ceilingKm: number;
  /** The longest step that the background's structure along the ground allows. */
  readonly maxStepKm: number;
  /** The fixed step that the background's layers ask for. */
  readonly layersStepKm: number;
  /** The textures' own relative error, which no step's error shows. */
  readonly latticeError: number;
  /** Whether rays start below the floor, and the plasma fades to nothing there. */
  readonly hasSoftFloor: boolean;
  /** Whether rays that go beyond a grid's sides are marked. */
  readonly marksSides: boolean;
  readonly isRough: boolean;
  /** The nodes and the floor with which rays are absorbed. A rough bake's own leave collisions out, to take fewer steps. */
  readonly absorbing: Pick<BakedMedium, 'heightNodes' | 'floorKm'>;
}

/** Lattice cells along the ground that one step may cross. */
const CELLS_PER_STEP = { profile: Infinity, slice: 4, volume: 3 } as const;
/** Longer steps would save little, even in a duct. */
const MAX_STEP_KM = 80;
/** A model's own lattice has the same layers everywhere. This step lands half of the rays through IRI within 6 to 13 m. */
const OWN_LATTICE_STEP_KM = 10;
/** A sampled lattice errs by about the first. With a model's own, the field's error is what remains. */
const LATTICE_ERROR = { sampled: 2e-5, own: 2e-6 } as const;
/** A rough lattice has its nodes this much further apart. */
const ROUGH_COARSENING = 1.7;
/** Plasma this thin delays a 3 MHz ray by under a metre, so the kernel need not step through it. */
const NEGLIGIBLE_MHZ2 = 1e-3;
/** The region overrules the probes only where it holds something this many times rougher, or denser. */
const SURPRISE = 10;
/** Baking these many nodes takes as long as the CPU takes for the share of a hop that would leave the region. */
const NODES_PER_HOP = 400;
const LEAST_BUDGET_NODES = 4e6;
/** IRI over the whole globe has 17 million. Sampling more would take too long, and 12 bytes for each. */
const MAX_NODES = 24e6;
/** A region that is too large is shrunk by this factor at a time; for the budget's sake, not below the next share. */
const SHRINKING = 0.85;
const LEAST_SHARE = { worthBaking: 0.1, fitting: 0.01 } as const;

/** A spline reads columns up to two whole degrees away along each axis, and the field's nodes lie nearer. */
const STENCIL_KM = 315;

const needsLattice = (field: FieldModel | undefined): field is LatticeField => field?.expandMirrored !== undefined;

interface BakedDensity extends Spacing, Pick<BakedMedium, 'density' | 'ownRows' | 'coversReach'> {
  readonly region: readonly Vec3[];
  readonly shape: LatticeShape;
  /** No plasma that bends a ray lies below this. */
  readonly plasmaKm: number;
}

export function momentOf(medium: Medium): Moment {
  const parts = kernelPartsOf(medium.density);
  return { medium, parts, waveRows: packWaves(parts.waves) };
}

export function bakeMedium(request: BakeRequest, limits: TextureLimits): BakedMedium {
  const { medium, tx, isRough = false } = request;
  const { earth, field, collisions } = medium;
  const origin = originOf(earth, tx);
  const moment = momentOf(medium);
  const { background, layers, lattice } = moment.parts;
  const own = request.planePole ? undefined : lattice;
  const chart = request.planePole
    ? sliceChart(earth, origin, request.planePole, true)
    : chartFor(earth, background, tx);
  const baseKm = floorKmOf(medium);
  const ceilingKm = Math.max(request.ceilingKm, baseKm + 1, tx.heightKm + 1);
  const slab: Slab = {
    medium: { ...medium, density: background },
    origin,
    chart,
    baseKm,
    ceilingKm,
    stretchPerKm: 0,
    coarsening: isRough ? ROUGH_COARSENING : 1,
  };
  const isWanted = own ? request.reach.widened(origin, STENCIL_KM) : (): boolean => true;
  const { region, plasmaKm, spacingKm, columns, ...baked } = bakeDensity(slab, own, isWanted, request, limits);
  const bendingKm = Math.min(plasmaKm, ceilingKm - 1, ...layers.map((layer) => layer.floorKm));
  // Collisions absorb even in thin plasma.
  const absorbing = { heightNodes: packHeightNodes(columns, collisions), floorKm: collisions ? baseKm : bendingKm };
  const { heightNodes, floorKm } =
    isRough && collisions ? { heightNodes: packHeightNodes(columns, undefined), floorKm: bendingKm } : absorbing;
  return {
    ...moment,
    tx,
    origin,
    chart,
    shape: baked.shape,
    density: baked.density,
    coversReach: baked.coversReach,
    ownRows: baked.ownRows,
    field: needsLattice(field)
      ? packField(field, earth, fieldBox(earth, region, ceilingKm), [absorbing.floorKm, ceilingKm], isWanted)
      : undefined,
    heightNodes,
    floorKm,
    absorbing,
    isRough,
    ceilingKm,
    maxStepKm: Math.min(Math.min(spacingKm[0], spacingKm[1]) * CELLS_PER_STEP[chart.kind], MAX_STEP_KM),
    layersStepKm: own ? OWN_LATTICE_STEP_KM : stepForColumnsKm(columns, background.crestKm),
    hasSoftFloor: floorKm === own?.heights.baseKm && tx.heightKm < floorKm && layers.length === 0,
    marksSides: !isRough && Boolean(medium.density.extent?.sides.length),
    latticeError: own ? LATTICE_ERROR.own : LATTICE_ERROR.sampled,
  };
}

function bakeDensity(
  even: Slab,
  own: DensityLattice | undefined,
  isWanted: (up: Vec3) => boolean,
  request: BakeRequest,
  limits: TextureLimits,
): BakedDensity {
  const { medium, chart, baseKm } = even;
  const { strideDeg = 1 } = request;
  const probed = own ? ownSpacing(even, own, request.tx, strideDeg) : probeSpacing(even);
  const { slab } = probed;
  let [region, coversReach]: [Vec3[], boolean] = [[], true];
  const shapeAt = (spacingKm: SpacingKm): LatticeShape => {
    ({ region, coversReach } = regionWithin(slab, request, spacingKm, limits));
    return shapeWithin(slab, region, spacingKm, limits);
  };
  if (own) {
    const shape = shapeAt(probed.spacingKm);
    const texture =
      strideDeg === 1
        ? packOwnLattice(own, shape, zeroLonDegOf(chart), isWanted)
        : packThinnedLattice(own, shape, zeroLonDegOf(chart), strideDeg);
    return { ...probed, ...texture, region, coversReach, shape, plasmaKm: baseKm };
  }
  const { lattices, spacingKm } = refine(slab, probed.spacingKm, [0, 1, 2], SURPRISE, (trialKm) => [
    sampleLattice(medium, chart, shapeAt(trialKm)),
  ]);
  const [lattice] = lattices;
  const { valuesMHz2: _values, beyondSidesKm: _sides, ...shape } = lattice;
  const startsKm = probed.columns.map((columns) => firstPlasmaKm(columns, NEGLIGIBLE_MHZ2));
  return {
    slab,
    spacingKm,
    columns: spacingKm[2] === probed.spacingKm[2] ? probed.columns : lattices,
    region,
    coversReach,
    shape,
    density: packDensity(lattice),
    ownRows: [],
    plasmaKm: Math.min(...startsKm, firstPlasmaKm(lattice, SURPRISE * NEGLIGIBLE_MHZ2)),
  };
}

function shapeWithin(slab: Slab, region: readonly Vec3[], spacingKm: SpacingKm, limits: TextureLimits): LatticeShape {
  const shape = shapeOver(slab, slab.chart.boxOf(region), spacingKm);
  return { ...shape, isCompact: slab.chart.kind === 'volume' && nodeCount(shape) > limits.compactFromNodes };
}

/** The reach, shrunk toward the transmitter until its textures fit and are worth baking. Rays beyond go to the CPU. */
function regionWithin(
  slab: Slab,
  request: BakeRequest,
  spacingKm: SpacingKm,
  limits: TextureLimits,
): Pick<BakedDensity, 'coversReach'> & { region: Vec3[] } {
  const { medium, origin, chart, ceilingKm } = slab;
  const { reach, hops = Infinity } = request;
  const side = chart.kind === 'volume' ? limits.side3d : limits.side2d;
  const budgetNodes = Math.max(hops * NODES_PER_HOP, LEAST_BUDGET_NODES);
  const texelsOf = (size: readonly number[]): number => size[0] * size[1] * size[2];
  for (let share = 1; share > LEAST_SHARE.fitting; share *= SHRINKING) {
    const region = reach.directions(origin, share);
    if (chart.kind === 'slice' && reach.passesOver(origin, chart.pole, share)) region.push(chart.pole);
    const shape = shapeWithin(slab, region, spacingKm, limits);
    const size = textureSize(shape);
    const fieldSize = needsLattice(medium.field) ? fieldBox(medium.earth, region, ceilingKm).size : [0, 0, 0];
    const fits =
      Math.max(...size) <= side &&
      Math.max(...fieldSize) <= limits.side3d &&
      texelsOf(size) + texelsOf(fieldSize) <= limits.texels &&
      nodeCount(shape) <= MAX_NODES;
    if (fits && (nodeCount(shape) <= budgetNodes || share < LEAST_SHARE.worthBaking))
      return { region, coversReach: share === 1 };
  }
  throw new KernelError(
    `the medium up to ${ceilingKm} km needs a larger texture than this device has (${side} texels a side)`,
  );
}

/** The height of the last level below which no node exceeds a threshold. */
function firstPlasmaKm({ valuesMHz2, heights, levels }: Lattice, thresholdMHz2: number): number {
  let first = levels;
  for (let start = 0; start < valuesMHz2.length; start += levels) {
    for (let k = 0; k < first; k++) if (valuesMHz2[start + k] > thresholdMHz2) first = k;
  }
  return heightKmAt(heights, Math.max(first - 1, 0));
}
