import type { Pacer } from '../../base/pacer.ts';
import type { Launch, RayColumns } from '../../base/results.ts';
import { type LocalFrame, localFrame } from '../../earth/earth.ts';
import type { BakedMedium } from '../../gpu/bake/bake.ts';
import { BatchReader } from '../../gpu/batch-reader.ts';
import { type Batch, type FanKernel, LAUNCH_FLOATS } from '../../gpu/kernel.ts';
import { LaunchPacker } from '../../gpu/launch-packer.ts';
import type { Medium } from '../../medium/medium.ts';
import { MAX_HOP_KM, PATH_STEP_KM } from '../../ray/bounds.ts';
import { RayTracer, type TracerSettings } from '../../ray/tracer.ts';
import { aim, type Launches } from './launches.ts';
import { RowWriter } from './row-writer.ts';

export interface FanJob extends TracerSettings {
  readonly medium: Medium;
  readonly launches: Launches;
  readonly paths: boolean;
  readonly pacer: Pacer;
  /** Gets each chunk in order, with the number of rays done. */
  consume(chunk: RayColumns, raysDone: number): Promise<void>;
}

/** Hops in one dispatch. It bounds memory, and keeps a real GPU far from its watchdog. */
export const BATCH_HOPS = 65_536;
const CPU_CHUNK_RAYS = 512;
const PATH_POINTS_PER_HOP = 192;
/** A ray whose drift implies more error than this, for each hop, is traced again. */
const MAX_ERROR_KM = 1;

class CpuRays {
  private readonly tracer: RayTracer;
  private readonly frame: LocalFrame;

  constructor(job: FanJob) {
    this.tracer = new RayTracer(job.medium, job);
    this.frame = localFrame(job.tx);
    if (job.paths) this.tracer.flight.path = [];
  }

  trace(launch: Launch, rows: RowWriter): void {
    const { tracer } = this;
    aim(this.frame, launch, tracer.direction);
    tracer.trace(launch.mode, launch.frequencyMHz);
    const { hops, path } = tracer.flight;
    for (let hop = 0; hop < hops.length; hop++) rows.add(launch, hops.items[hop], false, path);
  }
}

const blankLaunch = (): Launch => ({ mode: 'O', frequencyMHz: 0.5, elevationDeg: 0.5, azimuthDeg: 0.5 });

/** Traces the rays from `first` on, adaptively and in double precision. */
export async function traceOnCpu(job: FanJob, first: number): Promise<void> {
  const { launches, pacer } = job;
  const rays = new CpuRays(job);
  const rows = new RowWriter(job.medium.earth, job.tx, CPU_CHUNK_RAYS * job.hops);
  const launch = blankLaunch();
  for (let index = first; index < launches.count; index++) {
    launches.read(index, launch);
    rays.trace(launch, rows);
    if (pacer.isDue) await pacer.breathe();
    const done = index + 1;
    if ((done - first) % CPU_CHUNK_RAYS === 0 || done === launches.count) await job.consume(rows.take(), done);
  }
}

/** Traces the rays from `first` on, by a kernel, and those that it could not trace well again on the CPU. */
export async function traceOnKernel(job: FanJob, first: number, kernel: FanKernel, baked: BakedMedium): Promise<void> {
  const { launches, hops, pacer } = job;
  const pathPoints = job.paths ? Math.min(PATH_POINTS_PER_HOP * hops, 1024) : 0;
  const chunkRays = Math.min(Math.floor(BATCH_HOPS / (hops + pathPoints / 12)), launches.count);
  const records = new Float32Array(LAUNCH_FLOATS * chunkRays);
  const packer = new LaunchPacker(baked);
  const frame = localFrame(job.tx);
  const retraced = new CpuRays(job);
  const rows = new RowWriter(job.medium.earth, job.tx, chunkRays * hops);
  const launch = blankLaunch();

  const dispatch = async (start: number): Promise<BatchReader> => {
    const rays = Math.min(chunkRays, launches.count - start);
    for (let ray = 0; ray < rays; ray++) {
      launches.read(start + ray, launch);
      aim(frame, launch, packer.direction);
      packer.pack(records, ray, launch.mode === 'X', launch.frequencyMHz);
    }
    const batch: Batch = { launches: records, rays, hops, pathPoints, pathStepKm: PATH_STEP_KM };
    return new BatchReader(baked, batch, await kernel.run(baked, batch));
  };

  let pending: Promise<BatchReader> | undefined;
  for (let start = first; start < launches.count; start += chunkRays) {
    const reader = await (pending ?? dispatch(start));
    const done = Math.min(start + chunkRays, launches.count);
    // The device traces the next chunk while this one is read. Its failure is heard at the next turn, if there is one.
    pending = done < launches.count ? dispatch(done) : undefined;
    pending?.catch(() => undefined);
    for (let ray = 0; ray < done - start; ray++) {
      launches.read(start + ray, launch);
      const soundHops = reader.soundHops(ray, MAX_ERROR_KM, job.maxHopKm ?? MAX_HOP_KM);
      const positions = soundHops > 0 ? reader.positions(ray) : undefined;
      for (let hop = 0; hop < soundHops; hop++) rows.add(launch, reader.read(ray, hop), true, positions);
      if (soundHops > 0) continue;
      retraced.trace(launch, rows);
      if (pacer.isDue) await pacer.breathe();
    }
    await job.consume(rows.take(), done);
    await pacer.breathe();
  }
}
