// A driver can compile a shader wrongly and say nothing. So each variant first traces a few rays that the CPU traces too.

import { KernelError } from '../base/errors.ts';
import { type Launch, MODES } from '../base/results.ts';
import { localFrame } from '../earth/earth.ts';
import type { BakedMedium, BakeRequest } from '../gpu/bake/bake.ts';
import { BatchReader } from '../gpu/batch-reader.ts';
import { END, type FanKernel, STATUS, type Tracing } from '../gpu/kernel.ts';
import { variantOf } from '../gpu/scene.ts';
import { RayEnd } from '../ray/ray-end.ts';
import { RayTracer } from '../ray/tracer.ts';
import type { Machine } from '../run/run.ts';
import { aim, listedLaunches, tableOf } from './launches.ts';

/** The rays are steep, to end within any baked region. Most media turn the first of them back. */
const RAYS = { count: 12, fromMHz: 2.9, stepMHz: 0.6, fromDeg: 35, stepDeg: 11, spanDeg: 30 } as const;
/** A sound kernel errs by a thirtieth of this in the median. One with a rough or a thinned texture errs by more. */
const WRONG_KM = { fine: 0.3, rough: 5 } as const;
/** Fewer may be wrong by ill luck, at a peak or a cusp. */
const LEAST_WRONG = 5;

const passed = new WeakMap<FanKernel, Set<string>>();

/** Where each ray's first hop ends, or first meets a receiver aloft. */
function traceExactly(
  { medium, tx, ceilingKm }: BakedMedium,
  { receiverKm, maxHopKm }: Tracing,
  launches: readonly Launch[],
): (RayEnd | undefined)[] {
  const tracer = new RayTracer(medium, { tx, hops: 1, ceilingKm, maxHopKm, receiverKm });
  tracer.equations.density.needsRate = false;
  return launches.map((launch) => {
    aim(localFrame(tx), launch, tracer.direction);
    tracer.trace(launch.mode, launch.frequencyMHz);
    const ends = receiverKm === undefined ? tracer.flight.hops : tracer.flight.arrivals;
    return ends.length > 0 ? new RayEnd().copy(ends.items[0]) : undefined;
  });
}

/** Zero for a ray that the kernel itself doubts, or gives up. */
function errorKm(reader: BatchReader, ray: number, exact: RayEnd | undefined, isAloft: boolean): number {
  const status = reader.status(ray, 0);
  const isComparable = status === STATUS.arrived || (status === STATUS.escaped && !isAloft);
  if (!isComparable || reader.value(ray, 0, END.doubt) >= 1) return 0;
  if (exact === undefined) return Infinity;
  const { state, groupPathKm } = reader.read(ray, 0);
  const apartKm = Math.hypot(...[0, 1, 2].map((axis) => state[axis] - exact.state[axis]));
  return Math.max(apartKm, Math.abs(groupPathKm - exact.groupPathKm));
}

/**
 * Traces the CPU's rays at once, so that their code is compiled while the device is set up, and gives the rest of the check.
 * Under `auto` a kernel that fails it gives way to the next. One that was asked for by name goes on, with a warning.
 */
export function beginSpotCheck(
  machine: Machine,
  kernel: FanKernel,
  baked: BakedMedium,
  given: Tracing,
  { reach, isRough, strideDeg = 1 }: BakeRequest,
): (() => Promise<void>) | undefined {
  const variant = JSON.stringify([baked.chart.kind, variantOf(baked, given)]);
  const variants = passed.get(kernel) ?? new Set();
  if (variants.has(variant)) return undefined;
  const tracing = { ...given, hops: 1 };
  const launches = Array.from({ length: RAYS.count }, (_, i) => ({
    mode: MODES[i % 2],
    frequencyMHz: RAYS.fromMHz + i * RAYS.stepMHz,
    elevationDeg: RAYS.fromDeg + ((i * RAYS.stepDeg) % RAYS.spanDeg),
    azimuthDeg: reach.farthestAzimuthDeg,
  }));
  const exact = traceExactly(baked, tracing, launches);
  return async () => {
    const table = tableOf(listedLaunches(launches), localFrame(baked.tx));
    const reader = new BatchReader(baked, tracing, await kernel.run(baked, { ...tracing, launches: table }));
    machine.dispatches++;
    const limitKm = WRONG_KM[isRough || strideDeg > 1 ? 'rough' : 'fine'];
    const wrong = exact.filter((end, ray) => errorKm(reader, ray, end, tracing.receiverKm !== undefined) > limitKm);
    if (wrong.length < LEAST_WRONG) return void passed.set(kernel, variants.add(variant));
    const fault =
      `${kernel.name} on ${kernel.adapter} failed its check: ${wrong.length} of ${RAYS.count} rays end more than ` +
      `${limitKm} km from the CPU's ("rayfan doctor" gives a line to report)`;
    if (machine.options.backend !== kernel.name) throw new KernelError(fault);
    machine.warn(fault);
  };
}
