import { CAN_SHARE_MEMORY } from '../base/shared-memory.ts';
import type { BakedMedium, BakeRequest } from '../gpu/bake/bake.ts';
import { zeroLonDegOf } from '../gpu/bake/chart.ts';
import { TRIMMED_NODES } from '../gpu/bake/density-cells.ts';
import { type FanKernel, type Tracing, warmUp } from '../gpu/kernel.ts';
import type { Medium } from '../medium/medium.ts';
import type { CpuTask } from './cpu-task.ts';
import type { Run } from './run.ts';

/** A kernel with a medium loaded. */
export interface Device {
  readonly kernel: FanKernel;
  readonly baked: BakedMedium;
}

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

/** Bakes a medium, or takes the one last baked, and readies a kernel for it. That counts as set-up. */
export function loadDevice(run: Run, kernel: FanKernel, request: BakeRequest, tracing: Tracing): Promise<Device> {
  return run.timed('setupMs', async () => {
    const baked = run.resources.textures.bake(request, kernel.limits);
    if (request.medium.density.lattice && CAN_SHARE_MEMORY) {
      const [lon, lat] = baked.shape.ground;
      const [, columns, rows] = baked.density.size;
      const firstLonDeg = zeroLonDegOf(baked.chart) + lon.first + TRIMMED_NODES;
      const onCpu = run.onCpu(LATTICE_ROWS, request.medium, { firstLonDeg, columns, lastNode: baked.shape.levels });
      await onCpu(Array.from({ length: rows }, (_, j) => lat.first + TRIMMED_NODES + j));
    }
    await warmUp(kernel, baked, tracing);
    return { kernel, baked };
  });
}
