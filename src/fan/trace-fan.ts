import { range } from 'd3-array';
import { FAN_KEYS, type Launch, MODES, type RayColumns, type StepKm } from '../base/results.ts';
import { localFrame } from '../earth/earth.ts';
import type { BakedMedium } from '../gpu/bake/bake.ts';
import type { Reach } from '../gpu/bake/reach.ts';
import { BatchReader } from '../gpu/batch-reader.ts';
import type { Dispatcher, Share } from '../gpu/dispatcher.ts';
import { fixedKmOf, suitedStepOf } from '../gpu/fixed-step.ts';
import {
  type Batch,
  type BatchResult,
  CURABLE_DOUBT,
  type DeviceRows,
  FAN_TOLERANCE_KM,
  type FanKernel,
  RETRACING,
  STATUS,
  type Tracing,
} from '../gpu/kernel.ts';
import type { Medium } from '../medium/medium.ts';
import { longestHopKm, PATH_STEP_KM } from '../ray/bounds.ts';
import type { CpuMap } from '../ray/cpu-task.ts';
import type { CpuRay, FanSettings } from './cpu-rays.ts';
import { blankLaunch, type Launches, listedLaunches, tableOf } from './launches.ts';
import { RowWriter } from './row-writer.ts';

export interface FanPlan {
  readonly medium: Medium;
  readonly settings: FanSettings;
  readonly launches: Launches;
  /** Far regions are not baked for a few hops. */
  readonly bakedForHops: number;
  /** In place of all that the launches can reach. */
  readonly reach?: Reach;
  /** Undefined for the one that suits the medium. */
  readonly stepKm: StepKm | undefined;
}

export interface FanJob extends FanPlan {
  readonly onCpu: CpuMap<Launch, CpuRay>;
  /** Gets each chunk in order, with the number of rays done, and how many of the chunk's the kernel traced twice. */
  consume(chunk: RayColumns, raysDone: number, retracedRays: number): Promise<void>;
}

/** For each thread. It bounds memory, and is a tenth of a second or more of work. */
const CPU_CHUNK_RAYS = 512;
const PATH_POINTS_PER_HOP = 192;
const MAX_PATH_POINTS = 1024;
/** This many points of a path take as much memory as one hop's end. */
const POINTS_PER_END = 4;

export const tracingOf = (
  { stepKm, settings: { hops, paths, maxHopKm, ceilingKm } }: FanPlan,
  baked: BakedMedium,
): Tracing => ({
  hops,
  stepKm: fixedKmOf(stepKm ?? suitedStepOf(baked)),
  toleranceKm: FAN_TOLERANCE_KM,
  maxHopKm: maxHopKm ?? longestHopKm(ceilingKm),
  path: paths
    ? { points: 2 * Math.min(PATH_POINTS_PER_HOP * hops, MAX_PATH_POINTS), stepKm: PATH_STEP_KM, hasValues: true }
    : undefined,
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
  const rows = new RowWriter(job.medium, settings.tx);
  rows.reserve(chunkRays * settings.hops);
  for (let start = first; start < launches.count; start += chunkRays) {
    const length = Math.min(chunkRays, launches.count - start);
    const chunk = Array.from({ length }, (_, ray) => launchAt(launches, start + ray));
    for (const [ray, traced] of (await job.onCpu(chunk)).entries()) rows.addRay(chunk[ray], traced);
    await job.consume(rows.take(), start + length, 0);
  }
}

/** A ray that the kernel leaves to the CPU, at a position among a batch's results. */
interface Gap {
  readonly at: number;
  readonly launch: Launch;
  readonly isOffLattice: boolean;
}

/** A batch's results, in rows where the device made them and otherwise in rays. */
interface Traced {
  readonly length: number;
  readonly gaps: Gap[];
  readonly retracedRays: number;
  write(rows: RowWriter, from: number, to: number): void;
}

function finishedRows(result: DeviceRows): Traced {
  const { length, columns, handOver, retracedRays } = result;
  const gaps: Gap[] = [];
  for (const fate of [handOver.doubtful, handOver.offLattice]) {
    for (let at = columns.fate.indexOf(fate); at >= 0; at = columns.fate.indexOf(fate, at + 1)) {
      const [frequencyMHz, elevationDeg, azimuthDeg] = FAN_KEYS.map((key) => columns[key][at]);
      const launch = { mode: MODES[columns.mode[at]], frequencyMHz, elevationDeg, azimuthDeg };
      gaps.push({ at, launch, isOffLattice: fate === handOver.offLattice });
    }
  }
  return {
    length,
    retracedRays,
    gaps: gaps.sort((a, b) => a.at - b.at),
    write: (rows: RowWriter, from: number, to: number): void => rows.addFinished(result.columns, from, to),
  };
}

/** Does on the host what `shaders/rows.wgsl` does: for gpu.js, and for rays with paths. */
async function endsOfRays(
  job: FanJob,
  device: Dispatcher,
  { start, count, result }: Share<BatchResult>,
): Promise<Traced> {
  const { kernel, baked, tracing } = device;
  const reader = new BatchReader(baked, tracing, result);
  const doubtful = range(count).filter((ray) => reader.doubt(ray) >= 1);
  const isOffLattice = (ray: number): boolean => reader.status(ray, reader.lastEnd(ray)) === STATUS.offLattice;
  const curable = doubtful.filter((ray) => (tracing.stepKm ? !isOffLattice(ray) : reader.doubt(ray) < CURABLE_DOUBT));
  if (curable.length > 0) {
    const listed = listedLaunches(curable.map((ray) => launchAt(job.launches, start + ray)));
    const again = await kernel.run(baked, {
      ...tracing,
      ...RETRACING,
      launches: tableOf(listed, localFrame(baked.tx)),
    });
    for (const [i, ray] of curable.entries()) reader.replace(ray, again, i);
  }
  const launch = blankLaunch();
  return {
    length: count,
    retracedRays: curable.length,
    gaps: doubtful
      .filter((ray) => reader.doubt(ray) >= 1)
      .map((at) => ({
        at,
        launch: launchAt(job.launches, start + at),
        isOffLattice: isOffLattice(at),
      })),
    write(rows: RowWriter, from: number, to: number): void {
      for (let ray = from; ray < to; ray++) {
        job.launches.read(start + ray, launch);
        const recorded = reader.path(ray);
        for (let hop = 0, last = reader.lastEnd(ray); hop <= last; hop++)
          rows.add(launch, reader.read(ray, hop), true, recorded);
      }
    },
  };
}

/** How a kernel traces a fan's batch. */
export const sendTo =
  (kernel: FanKernel) =>
  (baked: BakedMedium, batch: Batch): Promise<DeviceRows | BatchResult> =>
    kernel.rows && !batch.path ? kernel.rows(baked, batch) : kernel.run(baked, batch);

/** The rows of some rays that went beyond the baked region, through a wider one. */
async function traceFurther(job: FanJob, rays: readonly Launch[], wider: Dispatcher): Promise<[RayColumns, number]> {
  const rows = new RowWriter(job.medium, job.settings.tx);
  rows.reserve(rays.length * job.settings.hops);
  let retracedRays = 0;
  const consume = async (chunk: RayColumns, _: number, retraced: number): Promise<void> => {
    rows.addFinished(chunk, 0, chunk.length);
    retracedRays += retraced;
  };
  await traceOnKernel({ ...job, launches: listedLaunches(rays), consume }, 0, wider);
  return [rows.take(), retracedRays];
}

/**
 * Traces the rays from `first` on by a kernel, and those that it could not trace well on the CPU. `widen` may give a
 * device with more of the medium, for rays that leave the baked region.
 */
export async function traceOnKernel(
  job: FanJob,
  first: number,
  device: Dispatcher,
  widen?: (leaving: readonly Launch[]) => Promise<Dispatcher | undefined>,
): Promise<void> {
  const { launches, settings } = job;
  const { tracing } = device;
  const frame = localFrame(settings.tx);
  const rows = new RowWriter(job.medium, settings.tx);
  const hopsPerRay = settings.hops + (tracing.path?.points ?? 0) / POINTS_PER_END;
  const batches = device.each([first, launches.count], hopsPerRay, (start, rays) =>
    sendTo(device.kernel)(device.baked, { ...tracing, launches: tableOf(launches, frame, start, rays) }),
  );
  for await (const { start, count, result } of batches) {
    const traced = 'columns' in result ? finishedRows(result) : await endsOfRays(job, device, { start, count, result });
    const leaving = traced.gaps.flatMap(({ launch, isOffLattice }) => (isOffLattice ? launch : []));
    const wider = await widen?.(leaving);
    const [further, retracedFurther = 0] = wider ? await traceFurther(job, leaving, wider) : [];
    const fromCpu = await job.onCpu(traced.gaps.flatMap((gap) => (further && gap.isOffLattice ? [] : gap.launch)));
    rows.reserve(count * settings.hops);
    let [from, furtherRow, cpuRay] = [0, 0, 0];
    for (const { at, launch, isOffLattice } of traced.gaps) {
      traced.write(rows, from, at);
      from = at + 1;
      if (further && isOffLattice) {
        const firstRow = furtherRow++;
        while (further.hop[furtherRow] > 1) furtherRow++;
        rows.addFinished(further, firstRow, furtherRow);
      } else rows.addRay(launch, fromCpu[cpuRay++]);
    }
    traced.write(rows, from, traced.length);
    await job.consume(rows.take(), start + count, traced.retracedRays + retracedFurther);
  }
}
