import type { RayColumns } from '../../base/results.ts';
import type { BakeRequest } from '../../gpu/bake/bake.ts';
import { Reach } from '../../gpu/bake/reach.ts';
import type { FanKernel } from '../../gpu/kernel.ts';
import type { Medium } from '../../medium/medium.ts';
import { defaultCeilingKm } from '../../ray/bounds.ts';
import type { Scenario } from '../../scenario/schema.ts';
import type { Run } from '../run.ts';
import { transmitterOf } from '../terminals.ts';
import { loadDevice } from '../textures.ts';
import type { ChunkConsumer, RunOptions } from '../types.ts';
import { FAN_RAYS } from './cpu-rays.ts';
import { launchesOf } from './launches.ts';
import { type FanJob, type FanPlan, sendTo, traceOnCpu, traceOnKernel, tracingOf } from './trace-fan.ts';

/** A ray that leaves its region is ducted far. So many take the CPU half as long as a model's lattice of the globe takes to bake. */
const DUCTED_RAYS_PER_GLOBE = 300;
/** Beyond this share of the globe, the rest costs less than the chance of tracing a fan twice. */
const MOST_OF_GLOBE = 0.6;

function landingsBeyondGrid({ length, leftGrid, fate }: RayColumns): number {
  let count = 0;
  for (let row = 0; row < length; row++) if (fate[row] === 0) count += leftGrid[row];
  return count;
}

export function planFan(scenario: Scenario, options: RunOptions, medium: Medium): FanPlan {
  const launches = launchesOf(scenario);
  const { hops = 1, maxHopKm } = scenario;
  const { paths = false, integrator } = options;
  const ceilingKm = scenario.ceilingKm ?? defaultCeilingKm(medium, paths);
  return {
    medium,
    launches,
    bakedForHops: launches.count * hops,
    settings: { tx: transmitterOf(scenario, medium), hops, ceilingKm, paths, maxHopKm, integrator },
  };
}

const globeOf = ({ earth }: Medium): Reach => Reach.everywhere(Math.PI * earth.meanRadiusKm);

/** What is baked for a fan. */
export function requestOf({
  medium,
  launches,
  bakedForHops,
  reach,
  settings: { tx, hops, ceilingKm },
}: FanPlan): BakeRequest {
  const { meanRadiusKm } = medium.earth;
  const needed = reach ?? launches.reach(hops, ceilingKm, meanRadiusKm);
  const isGlobal = !reach && medium.density.lattice && needed.shareOfGlobe(meanRadiusKm) > MOST_OF_GLOBE;
  return { medium, tx, ceilingKm, reach: isGlobal ? globeOf(medium) : needed, hops: bakedForHops };
}

/** Gives the work for `Run.onBackend`. After a back end fails, the next goes on from the first ray not yet delivered. */
export function fanWork(
  run: Run,
  plan: FanPlan,
  consume: ChunkConsumer,
  onProgress = (fraction: number): void => run.options.onProgress?.({ stage: 'trace', fraction }),
): (kernel: FanKernel | undefined) => Promise<void> {
  const { medium, launches, settings } = plan;
  let raysDone = 0;
  const job: FanJob = {
    ...plan,
    onCpu: run.onCpu(FAN_RAYS, medium, settings),
    async consume(chunk: RayColumns, done: number): Promise<void> {
      // What the consumer does with the rows is no part of tracing.
      const sinceMs = performance.now();
      await consume(chunk);
      run.traceMs -= performance.now() - sinceMs;
      raysDone = done;
      onProgress(done / launches.count);
    },
  };
  return async (kernel) => {
    const lacksPaths = settings.paths && kernel?.tracesPaths === false;
    if (lacksPaths) run.noteCpuInstead('it records no paths');
    if (kernel === undefined || lacksPaths) return run.timed('traceMs', () => traceOnCpu(job, raysDone, run.threads));
    const traceWithin = async (request: BakeRequest, mostLeaving: number): Promise<boolean> => {
      const device = await loadDevice(run, kernel, request, tracingOf(settings), sendTo(kernel));
      return run.timed('traceMs', () => traceOnKernel(job, raysDone, device, mostLeaving));
    };
    const request = requestOf(plan);
    if (await traceWithin(request, medium.density.lattice ? DUCTED_RAYS_PER_GLOBE : Infinity)) return;
    await traceWithin({ ...request, reach: globeOf(medium), hops: Infinity }, Infinity);
  };
}

export async function runFan(run: Run, consume: ChunkConsumer): Promise<void> {
  let leftGrid = 0;
  // A fan that is too large is refused before its medium is loaded.
  launchesOf(run.scenario);
  await run.onBackend(
    fanWork(run, planFan(run.scenario, run.options, await run.onlyMedium()), (chunk) => {
      if (chunk.leftGrid.includes(1)) leftGrid += landingsBeyondGrid(chunk);
      return consume(chunk);
    }),
  );
  if (leftGrid > 0)
    run.warn(`${leftGrid} of the landings come from rays that went beyond the density grid; "leftGrid" marks them`);
}
