import type { RayColumns } from '../../base/results.ts';
import { Reach } from '../../gpu/bake/reach.ts';
import { defaultCeilingKm } from '../../ray/bounds.ts';
import type { Scenario } from '../../scenario/schema.ts';
import { Run } from '../run.ts';
import { transmitterOf } from '../terminals.ts';
import { loadDevice } from '../textures.ts';
import type { ChunkConsumer, ResultHeader } from '../types.ts';
import { FAN_RAYS, type FanSettings } from './cpu-rays.ts';
import { launchesOf } from './launches.ts';
import { type FanJob, traceOnCpu, traceOnKernel, tracingOf } from './trace-fan.ts';

/** A ray that leaves its region is ducted far. So many take the CPU as long as a model's lattice of the globe takes to bake. */
const DUCTED_RAYS_PER_GLOBE = 600;
/** Beyond this share of the globe, the rest costs less than the chance of tracing a fan twice. */
const MOST_OF_GLOBE = 0.6;

export async function runFan(run: Run, consume: ChunkConsumer): Promise<void> {
  const { scenario, options } = run;
  const launches = launchesOf(scenario);
  const medium = await run.onlyMedium();
  const paths = options.paths ?? false;
  let raysDone = 0;
  let leftGrid = 0;
  const tx = transmitterOf(scenario, medium);
  const hops = scenario.hops ?? 1;
  const ceilingKm = scenario.ceilingKm ?? defaultCeilingKm(medium, paths);
  const settings: FanSettings = {
    tx,
    hops,
    ceilingKm,
    paths,
    maxHopKm: scenario.maxHopKm,
    integrator: options.integrator,
  };
  const job: FanJob = {
    medium,
    settings,
    launches,
    onCpu: run.onCpu(FAN_RAYS, medium, settings),
    pacer: run.pacer,
    async consume(chunk: RayColumns, done: number): Promise<void> {
      for (let row = 0; row < chunk.length; row++) if (chunk.leftGrid[row] && chunk.fate[row] === 0) leftGrid++;
      // What the consumer does with the rows is no part of tracing.
      const sinceMs = performance.now();
      await consume(chunk);
      run.traceMs -= performance.now() - sinceMs;
      raysDone = done;
      options.onProgress?.({ stage: 'trace', fraction: done / launches.count });
    },
  };
  // After a back end fails, the next goes on from the first ray that is not yet delivered.
  await run.onBackend(async (kernel) => {
    if (kernel && paths && !kernel.tracesPaths) run.noteCpuInstead('it records no paths');
    if (kernel === undefined || (paths && !kernel.tracesPaths))
      return run.timed('traceMs', () => traceOnCpu(job, raysDone, run.threads));
    const traceWithin = async (reach: Reach, worthHops: number, mostLeaving: number): Promise<boolean> => {
      const device = await loadDevice(
        run,
        kernel,
        { medium, tx, ceilingKm, reach, hops: worthHops },
        tracingOf(settings),
      );
      return run.timed('traceMs', () => traceOnKernel(job, raysDone, device, mostLeaving));
    };
    const { meanRadiusKm } = medium.earth;
    const [needed, globe] = [launches.reach(hops, ceilingKm, meanRadiusKm), Reach.everywhere(Math.PI * meanRadiusKm)];
    const hasLattice = medium.density.lattice !== undefined;
    const reach = hasLattice && needed.shareOfGlobe(meanRadiusKm) > MOST_OF_GLOBE ? globe : needed;
    if (await traceWithin(reach, launches.count * hops, hasLattice ? DUCTED_RAYS_PER_GLOBE : Infinity)) return;
    await traceWithin(globe, Infinity, Infinity);
  });
  if (leftGrid > 0)
    run.warn(`${leftGrid} of the landings come from rays that went beyond the density grid; "leftGrid" marks them`);
}

/** A piece of a larger job: the run's fan, with some keys changed. */
export async function runPiece(run: Run, keys: Partial<Scenario>, consume: ChunkConsumer): Promise<ResultHeader> {
  const piece = new Run({ ...run.scenario, ...keys }, run.options, run.resources);
  await runFan(piece, consume);
  return piece.header();
}
