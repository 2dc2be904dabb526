import type { RayColumns } from '../../base/results.ts';
import { defaultCeilingKm } from '../../ray/bounds.ts';
import type { Run } from '../run.ts';
import type { ChunkConsumer } from '../types.ts';
import { launchesOf } from './launches.ts';
import { type FanJob, traceOnCpu, traceOnKernel } from './trace-fan.ts';

export async function runFan(run: Run, consume: ChunkConsumer): Promise<void> {
  const { scenario, options } = run;
  const launches = launchesOf(scenario);
  const medium = await run.onlyMedium();
  const paths = options.paths ?? false;
  let raysDone = 0;
  let leftGrid = 0;
  const job: FanJob = {
    medium,
    launches,
    paths,
    tx: run.transmitter(medium),
    hops: scenario.hops ?? 1,
    ceilingKm: scenario.ceilingKm ?? defaultCeilingKm(medium, paths),
    maxHopKm: scenario.maxHopKm,
    integrator: options.integrator,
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
      return run.timed('traceMs', () => traceOnCpu(job, raysDone));
    const { tx, ceilingKm } = job;
    const reach = launches.reach(job.hops, ceilingKm, medium.earth.meanRadiusKm);
    const baked = await run.timed('setupMs', () =>
      run.resources.bakery.prepare(kernel, { medium, tx, ceilingKm, reach, rays: launches.count }, paths),
    );
    return run.timed('traceMs', () => traceOnKernel(job, raysDone, kernel, baked));
  });
  if (leftGrid > 0)
    run.warn(`${leftGrid} of the landings come from rays that went beyond the density grid; "leftGrid" marks them`);
}
