import type { Pacer } from '../../base/pacer.ts';
import type { Launch, RayColumns } from '../../base/results.ts';
import { localFrame } from '../../earth/earth.ts';
import { BatchReader } from '../../gpu/batch-reader.ts';
import {
  BATCH_HOPS,
  END,
  FAN_TOLERANCE_KM,
  LAUNCH_FLOATS,
  packLaunch,
  STATUS,
  type Tracing,
} from '../../gpu/kernel.ts';
import type { Medium } from '../../medium/medium.ts';
import { longestHopKm, PATH_STEP_KM } from '../../ray/bounds.ts';
import type { CpuMap } from '../cpu-task.ts';
import type { Device } from '../textures.ts';
import type { CpuRay, FanSettings } from './cpu-rays.ts';
import { aim, blankLaunch, type Launches } from './launches.ts';
import { RowWriter } from './row-writer.ts';

export interface FanJob {
  readonly medium: Medium;
  readonly settings: FanSettings;
  readonly launches: Launches;
  readonly onCpu: CpuMap<Launch, CpuRay>;
  readonly pacer: Pacer;
  /** Gets each chunk in order, with the number of rays done. */
  consume(chunk: RayColumns, raysDone: number): Promise<void>;
}

/** For each thread. It bounds memory, and is a tenth of a second or more of work. */
const CPU_CHUNK_RAYS = 512;
const PATH_POINTS_PER_HOP = 192;
const MAX_PATH_POINTS = 1024;
/** A path's points take as much memory as one hop's end for each so many. */
const POINTS_PER_END = 12;
/** A ray is traced again if it may err by more than this in each hop. A ducted ray counts a hop for each such path. */
const MAX_ERROR_KM = 1;
const USUAL_HOP_KM = 2000;
/** Of a ray that never lands only its fate matters, and where it is given up may be this many times less exact. */
const TRAPPED_LENIENCY = 20;

export const tracingOf = ({ hops, paths, maxHopKm, ceilingKm }: FanSettings): Tracing => ({
  hops,
  toleranceKm: FAN_TOLERANCE_KM,
  maxHopKm: maxHopKm ?? longestHopKm(ceilingKm),
  path: paths ? { points: Math.min(PATH_POINTS_PER_HOP * hops, MAX_PATH_POINTS), stepKm: PATH_STEP_KM } : undefined,
});

function launchAt(launches: Launches, index: number): Launch {
  const launch = blankLaunch();
  launches.read(index, launch);
  return launch;
}

/** Traces the rays from `first` on, on the CPU. */
export async function traceOnCpu(job: FanJob, first: number, threads: number): Promise<void> {
  const { launches, settings } = job;
  const chunkRays = Math.min(CPU_CHUNK_RAYS * threads, launches.count);
  const rows = new RowWriter(job.medium.earth, settings.tx, chunkRays * settings.hops);
  for (let start = first; start < launches.count; start += chunkRays) {
    const length = Math.min(chunkRays, launches.count - start);
    const chunk = Array.from({ length }, (_, ray) => launchAt(launches, start + ray));
    for (const [ray, traced] of (await job.onCpu(chunk)).entries()) rows.addRay(chunk[ray], traced);
    await job.consume(rows.take(), start + length);
  }
}

/** How many hops a kernel's ray began; 0 where it is not to be trusted, and −1 where it left the baked region. */
function reliableHops(reader: BatchReader, ray: number, { hops, path }: Tracing): number {
  for (let hop = 0; hop < hops; hop++) {
    const status = reader.value(ray, hop, END.status);
    if (status === STATUS.offLattice) return -1;
    const allowedKm = MAX_ERROR_KM * Math.max(hop + 1, reader.value(ray, hop, END.groupPathKm) / USUAL_HOP_KM);
    const hasEnded = status === STATUS.escaped || status === STATUS.trapped;
    const isReliable =
      (hasEnded || status === STATUS.arrived) &&
      reader.value(ray, hop, END.errorKm) < allowedKm * (status === STATUS.trapped ? TRAPPED_LENIENCY : 1) &&
      reader.value(ray, hop, END.pathPoints) <= (path?.points ?? 0) &&
      Number.isFinite(reader.value(ray, hop, END.position) + reader.value(ray, hop, END.phasePathKm));
    if (!isReliable) return 0;
    if (hasEnded) return hop + 1;
  }
  return hops;
}

/**
 * Traces the rays from `first` on, by a kernel, and those that it could not trace well again on the CPU. It stops short,
 * and gives false, once more than `mostLeaving` of the fan's rays are set to leave the baked region.
 */
export async function traceOnKernel(job: FanJob, first: number, device: Device, mostLeaving: number): Promise<boolean> {
  const { launches, settings, pacer } = job;
  const tracing = tracingOf(settings);
  const endsPerRay = settings.hops + (tracing.path?.points ?? 0) / POINTS_PER_END;
  const chunkRays = Math.min(Math.floor(BATCH_HOPS / endsPerRay), launches.count);
  const records = new Float32Array(LAUNCH_FLOATS * chunkRays);
  const hopCounts = new Int8Array(chunkRays);
  const frame = localFrame(settings.tx);
  const direction = new Float64Array(3);
  const rows = new RowWriter(job.medium.earth, settings.tx, chunkRays * settings.hops);
  const launch = blankLaunch();

  const dispatch = async (start: number): Promise<BatchReader> => {
    const rays = Math.min(chunkRays, launches.count - start);
    for (let ray = 0; ray < rays; ray++) {
      launches.read(start + ray, launch);
      aim(frame, launch, direction);
      packLaunch(records, ray, direction, launch);
    }
    const batch = { ...tracing, launches: records, rays };
    return new BatchReader(device.baked, batch, await device.kernel.run(device.baked, batch));
  };

  let pending: Promise<BatchReader> | undefined;
  for (let start = first; start < launches.count; start += chunkRays) {
    const reader = await (pending ?? dispatch(start));
    const done = Math.min(start + chunkRays, launches.count);
    const doubtful: Launch[] = [];
    let leaving = 0;
    for (let ray = 0; ray < done - start; ray++) {
      hopCounts[ray] = reliableHops(reader, ray, tracing);
      if (hopCounts[ray] <= 0) doubtful.push(launchAt(launches, start + ray));
      if (hopCounts[ray] < 0) leaving++;
    }
    if (leaving * (launches.count - start) > mostLeaving * (done - start)) return false;
    // The device traces the next chunk while this one is read. Its failure is heard at the next turn, if there is one.
    pending = done < launches.count ? dispatch(done) : undefined;
    pending?.catch(() => undefined);
    const retraced = await job.onCpu(doubtful);
    for (let ray = 0, next = 0; ray < done - start; ray++) {
      launches.read(start + ray, launch);
      if (hopCounts[ray] <= 0) rows.addRay(launch, retraced[next++]);
      const positions = hopCounts[ray] > 0 ? reader.positions(ray) : undefined;
      for (let hop = 0; hop < hopCounts[ray]; hop++) rows.add(launch, reader.read(ray, hop), true, positions);
    }
    await job.consume(rows.take(), done);
    await pacer.yieldIfDue();
  }
  return true;
}
