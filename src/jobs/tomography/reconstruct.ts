import { groups, range, sum } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import type { DensityGrid } from '../../base/grid.ts';
import type { Host, Warn } from '../../base/host.ts';
import { Pacer, type WorkOptions } from '../../base/pacer.ts';
import { Point } from '../../earth/earth.ts';
import { counted } from '../../formats/messages.ts';
import { type BeaconRay, radPerContentM2, readPhases } from '../../formats/phases.ts';
import type { Medium } from '../../medium/medium.ts';
import type { Scenario } from '../../scenario/schema.ts';
import { Mesh, requestedAxes, type TomographySpec } from './mesh.ts';
import { type Bundle, buildOperator, type Equation } from './operator.ts';
import { type Run, type Runs, splitRuns } from './runs.ts';
import { elevationDeg } from './simulate.ts';
import { METHODS, type Problem } from './solvers.ts';
import { dotRow } from './sparse.ts';

export interface ReconstructOptions extends WorkOptions {
  /** Reads `tomography.file`. */
  host?: Host;
  /** In place of that file, which then only names them in messages. */
  phases?: readonly BeaconRay[];
  onWarning?: Warn;
}

/** How the reconstruction explains one unbroken run. */
export interface RunFit {
  readonly station: string;
  readonly rays: readonly BeaconRay[];
  /** The phases that the reconstruction gives, with the run's constant fitted. */
  readonly fitted: readonly { readonly timeS: number; readonly phaseRad: number }[];
  readonly residualRad: number;
}

export interface TomographySummary {
  readonly method: TomographySpec['method'];
  readonly stations: number;
  readonly rays: number;
  readonly runs: number;
  readonly gaps: number;
  readonly cycleSlips: number;
  readonly noiseRad: number;
  /** What the first guess was multiplied by before the first iteration. */
  readonly firstGuessScale: number;
  readonly iterations: number;
  readonly stoppedBy: 'residual' | 'noise' | 'stalled' | 'iterations';
  /** Root mean square misfit of neighbours' phase differences, over that of the differences: at the start and the end. */
  readonly firstResidual: number;
  readonly residual: number;
  /** The misfit itself. */
  readonly residualRad: number;
}

export interface Reconstruction {
  readonly grid: DensityGrid;
  /** For each of the grid's nodes, how many stations have a ray through it. */
  readonly coverage: Float64Array;
  /** Each station's place on the grid's first axis. */
  readonly stations: readonly { readonly name: string; readonly alongDeg: number }[];
  readonly runs: readonly RunFit[];
  readonly summary: TomographySummary;
}

const LEAST_RAYS = 30;
const STOP_RESIDUAL = 0.005;
/** So many iterations have stalled if together they do not lower the residual to the next share. */
const STALL_ITERATIONS = 10;
const STALL_SHARE = 0.97;
const OPERATOR_SHARE = 0.3;

function usableRuns({ earth }: Medium, rays: readonly BeaconRay[], file: string, warn: Warn): Runs {
  const isHidden = (ray: BeaconRay): boolean => elevationDeg(earth, ray.receiver, ray.satellite) < 0;
  const visible = rays.filter((ray) => !isHidden(ray));
  if (visible.length < rays.length) {
    warn(`${file}: left out ${counted(rays.length - visible.length, 'row')} with the satellite below the horizon`);
  }
  const found = splitRuns(visible, file);
  const count = sum(found.runs, (run) => run.length);
  if (count < LEAST_RAYS) {
    const have = `${counted(count, 'ray')} in unbroken runs of six or more, of ${counted(rays.length, 'row')}`;
    throw new InputError(`${file}: too few rays: it has ${have}; a reconstruction needs ${LEAST_RAYS} or more`);
  }
  if (new Set(found.runs.map(([{ receiver }]) => `${receiver.latDeg} ${receiver.lonDeg}`)).size < 2) {
    throw new InputError(
      `${file}: its usable rays all reach a single station, so none cross; a reconstruction needs two or more stations, some hundreds of km apart`,
    );
  }
  if (found.gaps + found.slips > 0) {
    warn(`${file}: ${counted(found.gaps, 'gap')} and ${counted(found.slips, 'cycle slip')} each start a new run`);
  }
  const unused = visible.filter((ray) => !Number.isNaN(ray.phaseRad)).length - count;
  if (unused > 0) warn(`${file}: left out ${counted(unused, 'row')} repeated or in runs of fewer than six`);
  return found;
}

/** The factor on the first guess that fits the differences best. */
function bestScale(neighbours: readonly Equation[], guess: Float64Array, file: string, warn: Warn): number {
  const predicted = neighbours.map((equation) => dotRow(equation, guess));
  const power = sum(predicted, (phaseRad) => phaseRad ** 2);
  if (!(power > 0)) throw new InputError('density: the first guess has no plasma along the rays');
  const scale = sum(neighbours, ({ phaseRad }, i) => phaseRad * predicted[i]) / power;
  if (!(scale > 0)) {
    throw new InputError(
      `${file}: the phases do not rise toward the horizon as the electron content does; if they count the other way, change their sign`,
    );
  }
  if (scale < 0.1 || scale > 10) {
    warn(
      `${file}: the phases ask for ${scale.toPrecision(2)} times the first guess; check their unit and frequencyMHz`,
    );
  }
  return scale;
}

async function iterate(
  problem: Problem,
  spec: TomographySpec,
  pacer: Pacer,
): Promise<
  { densities: Float64Array } & Pick<
    TomographySummary,
    'iterations' | 'stoppedBy' | 'firstResidual' | 'residual' | 'residualRad'
  >
> {
  const { equations, noiseRad } = problem;
  const neighbours = equations.filter(({ level }) => level === 0);
  const signalRad = Math.sqrt(sum(neighbours, ({ phaseRad }) => phaseRad ** 2) / neighbours.length);
  const judge = (densities: Float64Array): { residual: number; isWithinNoise: boolean } => {
    let [near, all] = [0, 0];
    for (const equation of equations) {
      const square = (dotRow(equation, densities) - equation.phaseRad) ** 2;
      if (equation.level === 0) near += square;
      all += square / equation.variance;
    }
    return {
      residual: Math.sqrt(near / neighbours.length) / signalRad,
      isWithinNoise: all <= equations.length * noiseRad ** 2,
    };
  };
  const method = METHODS[spec.method];
  const most = spec.iterations ?? method.iterations;
  const step = method.create(problem);
  const isAutomatic = spec.stopResidual === undefined;
  const firstResidual = judge(problem.start).residual;
  let best = { residual: firstResidual, iterations: 0 };
  for (let iterations = 1; ; iterations++) {
    const densities = step();
    const { residual, isWithinNoise } = judge(densities);
    if (residual < STALL_SHARE * best.residual) best = { residual, iterations };
    const reasons = {
      residual: residual <= (spec.stopResidual ?? STOP_RESIDUAL),
      noise: isAutomatic && isWithinNoise,
      stalled: isAutomatic && iterations - best.iterations >= STALL_ITERATIONS,
      iterations: iterations >= most,
    };
    const stoppedBy = (['residual', 'noise', 'stalled', 'iterations'] as const).find((reason) => reasons[reason]);
    if (stoppedBy)
      return { densities, iterations, stoppedBy, firstResidual, residual, residualRad: residual * signalRad };
    await pacer.yieldIfDue(OPERATOR_SHARE + ((1 - OPERATOR_SHARE) * iterations) / most);
  }
}

function fitOf(rays: Run, bundles: readonly Bundle[], densities: Float64Array): RunFit {
  const misfits = bundles.map((bundle) => bundle.phaseRad - dotRow(bundle, densities));
  const constantRad = sum(misfits) / misfits.length;
  return {
    station: rays[0].station,
    rays,
    fitted: bundles.map(({ timeS, phaseRad }, i) => ({ timeS, phaseRad: phaseRad - misfits[i] + constantRad })),
    residualRad: Math.sqrt(sum(misfits, (misfit) => (misfit - constantRad) ** 2) / misfits.length),
  };
}

/** `stations` holds the bundles of each. */
function coverageOf(mesh: Mesh, stations: readonly (readonly Bundle[])[]): Float64Array {
  const counts = new Float64Array(mesh.size);
  const lastSeenBy = new Int32Array(mesh.size).fill(-1);
  for (const [station, bundles] of stations.entries()) {
    for (const { nodes } of bundles) {
      for (const node of nodes) {
        if (lastSeenBy[node] !== station) counts[node]++;
        lastSeenBy[node] = station;
      }
    }
  }
  return mesh.cropped(counts);
}

/**
 * A height–latitude grid of electron density from beacon phases, by the phase-difference method.
 * The medium's density is the first guess; `solvers.ts` gives the update rules.
 */
export async function reconstruct(
  medium: Medium,
  { tomography: spec }: Pick<Scenario, 'tomography'>,
  options: ReconstructOptions = {},
): Promise<Reconstruction> {
  if (!spec) throw new InputError('tomography: is missing; it gives the file of phases, the method and the grid');
  const { host, onWarning: warn = (): void => {} } = options;
  const {
    file,
    frequencyMHz,
    method,
    smoothing = METHODS[method].smoothing,
    relaxation = METHODS[method].relaxation,
  } = spec;
  const axes = requestedAxes(spec);
  const phases = options.phases ?? (host && (await readPhases(await host.readFile(file), file, frequencyMHz, warn)));
  if (!phases) throw new InputError(`${file}: give the option "host" to read it, or the option "phases"`);
  const { runs, gaps, slips, noiseRad } = usableRuns(medium, phases, file, warn);
  const rays = runs.flat();
  const mesh = new Mesh(medium, axes, rays);
  const pacer = new Pacer(options);
  const radPerKmM3 = 1000 * radPerContentM2(frequencyMHz);
  const { bundles, equations } = await buildOperator(mesh, runs, radPerKmM3, (share) =>
    pacer.yieldIfDue(OPERATOR_SHARE * share),
  );
  const byStation = groups(range(runs.length), (run) => runs[run][0].station);
  const stations = byStation.map(([name, [run]]) => ({
    name,
    alongDeg: mesh.alongDeg(medium.earth.pointAt(runs[run][0].receiver, new Point())),
  }));
  const coverage = coverageOf(
    mesh,
    byStation.map(([, own]) => own.flatMap((run) => bundles[run])),
  );
  if (equations.length === 0 || !coverage.some((count) => count > 1)) {
    const places = stations.map(({ alongDeg }) => alongDeg).sort((a, b) => a - b);
    const span = `${places[0].toFixed(1)}° to ${places[places.length - 1].toFixed(1)}°`;
    throw new InputError(
      `tomography.${axes[0].name}: no two stations' rays cross within this grid; the stations lie from ${span}`,
    );
  }

  const guess = mesh.sample(medium, rays);
  const firstGuessScale = bestScale(
    equations.filter(({ level }) => level === 0),
    guess,
    file,
    warn,
  );
  const start = guess.map((densityM3) => densityM3 * firstGuessScale);
  const { densities, ...outcome } = await iterate(
    { mesh, equations, start, noiseRad, relaxation, smoothing },
    spec,
    pacer,
  );
  await pacer.yieldIfDue(1);
  const counts = { stations: stations.length, rays: rays.length, runs: runs.length, gaps, cycleSlips: slips };
  return {
    grid: { axes, densityM3: mesh.cropped(densities) },
    coverage,
    stations,
    runs: runs.map((run, i) => fitOf(run, bundles[i], densities)),
    summary: { method, ...counts, noiseRad, firstGuessScale, ...outcome },
  };
}
