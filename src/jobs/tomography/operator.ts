import { bisectRight, mean } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import { addScaled, clamp, length, type Vec3 } from '../../base/vector.ts';
import { Point } from '../../earth/earth.ts';
import type { BeaconRay } from '../../formats/phases.ts';
import type { Mesh } from './mesh.ts';
import { addRayWeights } from './ray-weights.ts';
import type { Run } from './runs.ts';
import { RowBuilder, type SparseRow } from './sparse.ts';

/** The mean of some neighbouring rays of a run. Its row times the densities is its phase, but for the run's constant. */
export interface Bundle extends SparseRow {
  readonly rays: number;
  readonly timeS: number;
  readonly phaseRad: number;
}

/** One bundle less its neighbour, from which the constant has dropped out. */
export interface Equation extends SparseRow {
  readonly phaseRad: number;
  /** Of `phaseRad`, in units of one phase's variance. */
  readonly variance: number;
  /** 0 between the narrowest bundles, and one more for each doubling. */
  readonly level: number;
}

export interface Operator {
  /** The narrowest bundles of each run. */
  readonly bundles: readonly (readonly Bundle[])[];
  readonly equations: readonly Equation[];
}

const MAX_WEIGHTS = 4e7;
const F_REGION_KM = 350;
const KM_PER_DEG = 117;
/** Rays closer than this share of a cell, in the F region, tell the mesh the same thing. */
const BUNDLE_CELLS = 0.5;

/** Where a ray crosses the F region, roughly, and the width there of the mesh's cells. */
function crossing(mesh: Mesh, { receiver, satellite }: BeaconRay): { position: Vec3; cellKm: number } {
  const { earth, columnsDeg } = mesh;
  const from = earth.position(receiver);
  const position = addScaled(
    from,
    addScaled(earth.position(satellite), from, -1),
    Math.min(1, F_REGION_KM / satellite.heightKm),
  );
  const column = clamp(
    bisectRight(columnsDeg, mesh.alongDeg(earth.locate(...position, new Point()))),
    1,
    columnsDeg.length - 1,
  );
  return { position, cellKm: KM_PER_DEG * (columnsDeg[column] - columnsDeg[column - 1]) };
}

function groupsOf(mesh: Mesh, run: Run): BeaconRay[][] {
  const groups: BeaconRay[][] = [];
  let first: Vec3 | undefined;
  for (const ray of run) {
    const { position, cellKm } = crossing(mesh, ray);
    if (!first || length(addScaled(position, first, -1)) > BUNDLE_CELLS * cellKm) {
      groups.push([]);
      first = position;
    }
    groups[groups.length - 1].push(ray);
  }
  return groups;
}

function merged(a: Bundle, b: Bundle, builder: RowBuilder): Bundle {
  const rays = a.rays + b.rays;
  const [timeS, phaseRad] = (['timeS', 'phaseRad'] as const).map((key) => (a[key] * a.rays + b[key] * b.rays) / rays);
  return {
    ...builder
      .addRow(a, a.rays)
      .addRow(b, b.rays)
      .take(1 / rays),
    rays,
    timeS,
    phaseRad,
  };
}

/**
 * The phase-difference equations. Neighbouring bundles are subtracted, then merged in pairs and subtracted again, and
 * so on: the wider differences hold nothing new, but without them large structures take thousands of iterations.
 */
export async function buildOperator(
  mesh: Mesh,
  runs: readonly Run[],
  radPerKmM3: number,
  pace: (fraction: number) => Promise<void>,
): Promise<Operator> {
  const builder = new RowBuilder(mesh.size);
  const total = runs.reduce((sum, run) => sum + run.length, 0);
  const equations: Equation[] = [];
  const bundles: Bundle[][] = [];
  let [done, weights] = [0, 0];
  const counted = <Row extends SparseRow>(row: Row): Row => {
    weights += row.nodes.length;
    if (weights <= MAX_WEIGHTS) return row;
    throw new InputError(
      `tomography: the operator has more than the limit of ${MAX_WEIGHTS} weights; take a coarser grid`,
    );
  };
  for (const run of runs) {
    let tier: Bundle[] = [];
    for (const rays of groupsOf(mesh, run)) {
      for (const ray of rays) addRayWeights(mesh, ray, builder);
      const [timeS, phaseRad] = (['timeS', 'phaseRad'] as const).map((key) => mean(rays, (ray) => ray[key]) ?? 0);
      tier.push(counted({ ...builder.take(radPerKmM3 / rays.length), rays: rays.length, timeS, phaseRad }));
      done += rays.length;
      await pace(done / total);
    }
    bundles.push(tier);
    for (let level = 0; tier.length > 1; level++) {
      const wider: Bundle[] = [];
      for (const [i, b] of tier.entries()) {
        const a = tier[i - 1];
        if (i % 2 === 1) wider.push(merged(a, b, builder));
        else if (i === tier.length - 1) wider.push(b);
        if (i === 0) continue;
        const row = builder.addRow(b, 1).addRow(a, -1).take();
        equations.push(
          counted({ ...row, phaseRad: b.phaseRad - a.phaseRad, variance: 1 / a.rays + 1 / b.rays, level }),
        );
      }
      tier = wider;
    }
  }
  return { bundles, equations };
}
