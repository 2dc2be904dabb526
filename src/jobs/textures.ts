import { CAN_SHARE_MEMORY } from '../base/shared-memory.ts';
import type { BakedMedium, BakeRequest } from '../gpu/bake/bake.ts';
import { zeroLonDegOf } from '../gpu/bake/chart.ts';
import { TRIMMED_NODES } from '../gpu/bake/density-cells.ts';
import type { Batch, Dispatched, FanKernel, Tracing } from '../gpu/kernel.ts';
import { LaunchTable } from '../gpu/launch-table.ts';
import type { Medium } from '../medium/medium.ts';
import type { CpuTask } from './cpu-task.ts';
import { Dispatcher } from './dispatcher.ts';
import type { Run } from './run.ts';

interface Row {
  readonly firstLonDeg: number;
  readonly columns: number;
  readonly lastNode: number;
}

/** Computes the columns of a model's own lattice at a latitude, into memory that the threads share. */
export const LATTICE_ROWS: CpuTask<Row, number, void> = {
  name: 'lattice rows',
  prepare:
    ({ density }: Medium, { firstLonDeg, columns, lastNode }: Row) =>
    (latDeg: number): void => {
      for (let i = 0; i < columns; i++) density.lattice?.column(latDeg, firstLonDeg + i, lastNode);
    },
};

/**
 * Bakes a medium, or takes the one last baked. `warmUp` then gets a batch of no rays, as drivers compile at the first
 * dispatch. All that counts as set-up.
 */
export function loadDevice(
  run: Run,
  kernel: FanKernel,
  request: BakeRequest,
  tracing: Tracing,
  warmUp: (baked: BakedMedium, batch: Batch) => Promise<Dispatched> = kernel.run.bind(kernel),
): Promise<Dispatcher> {
  return run.timed('setupMs', async () => {
    const baked = run.resources.textures.bake(request, kernel.limits);
    if (request.medium.density.lattice && CAN_SHARE_MEMORY) {
      const [lon, lat] = baked.shape.ground;
      const [, columns, rows] = baked.density.size;
      const firstLonDeg = zeroLonDegOf(baked.chart) + lon.first + TRIMMED_NODES;
      const onCpu = run.onCpu(LATTICE_ROWS, request.medium, { firstLonDeg, columns, lastNode: baked.shape.levels });
      await onCpu(Array.from({ length: rows }, (_, j) => lat.first + TRIMMED_NODES + j));
    }
    (await warmUp(baked, { ...tracing, launches: new LaunchTable(0) })).release?.();
    run.dispatches++;
    return new Dispatcher(run, kernel, baked);
  });
}
