// Traces launches along a link, by a kernel or on the CPU, and keeps of each arrival what the search needs.

import { Point } from '../earth/earth.ts';
import { BatchReader } from '../gpu/batch-reader.ts';
import type { Dispatcher } from '../gpu/dispatcher.ts';
import { type BatchResult, END, endsPerRay, FAN_TOLERANCE_KM, STATUS } from '../gpu/kernel.ts';
import { LaunchTable, type WaveScene } from '../gpu/launch-table.ts';
import { limitOf } from '../gpu/search.ts';
import type { Medium } from '../medium/medium.ts';
import { AIRBORNE_KM } from '../ray/bounds.ts';
import type { CpuTask } from '../ray/cpu-task.ts';
import { PHASE_KM, WAVE } from '../ray/equations.ts';
import type { RayEnd } from '../ray/ray-end.ts';
import type { Aimed, TraceNodes } from './host-search.ts';
import type { Link } from './link.ts';
import { JUMP_KM, NODE, NODE_FLOATS } from './patch.ts';
import { type LinkSettings, Shooter } from './shooter.ts';

const KM_PER_TURN = limitOf('KM_PER_TURN');

function store(dst: Float32Array, arrival: number, link: Link, end: RayEnd, turns: number): void {
  const at = arrival * NODE_FLOATS;
  link.measure(end.state);
  dst[at + NODE.along] = link.alongKm;
  dst[at + NODE.across] = link.acrossKm;
  dst[at + NODE.headingAlong] = link.headingAlong;
  dst[at + NODE.headingAcross] = link.headingAcross;
  dst[at + NODE.apex] = end.apexKm + (link.isAirborne ? KM_PER_TURN * turns : 0);
  dst[at + NODE.path] = end.groupPathKm;
}

function storeEscape(dst: Float32Array, arrival: number): void {
  for (let at = arrival * NODE_FLOATS; at < dst.length; at += NODE_FLOATS) dst[at + NODE.apex] = JUMP_KM;
}

export const CPU_NODES: CpuTask<LinkSettings & { readonly arrivals: number }, Aimed, Float32Array> = {
  name: 'search rays',
  prepare(medium: Medium, settings: LinkSettings & { readonly arrivals: number }): (launch: Aimed) => Float32Array {
    const shooter = new Shooter(medium, settings, true);
    const { flight } = shooter.tracer;
    return ({ mode, frequencyMHz, aimDeg }: Aimed): Float32Array => {
      shooter.fly({ mode, frequencyMHz, arrival: settings.arrivals - 1 }, aimDeg);
      const nodes = new Float32Array(NODE_FLOATS * settings.arrivals);
      for (let arrival = 0; arrival < flight.arrivals.length; arrival++) {
        const end = flight.arrivals.items[arrival];
        // These rays may lie among a kernel's, which on the way to the ground counts only the descents from the plasma.
        const turns = shooter.link.rx.heightKm > AIRBORNE_KM ? end.turnsDown + end.turnsUp + end.hop - 1 : end.hop;
        store(nodes, arrival, shooter.link, end, turns);
      }
      if (flight.now.fate === 'escaped') storeEscape(nodes, flight.arrivals.length);
      return nodes;
    };
  },
};

/** The kernel lands its rays on the ground; a receiver on a mast or a mountain meets the ray a little earlier. */
export function backUpToMast({ track, mastKm }: Link, end: RayEnd): void {
  if (!(mastKm > 0)) return;
  const { state } = end;
  const point = track.earth.locate(state[0], state[1], state[2], new Point());
  const fallKm =
    -point.radiusKm * (state[WAVE] * point.upX + state[WAVE + 1] * point.upY + state[WAVE + 2] * point.upZ);
  const backKm = Math.sqrt(fallKm * fallKm + 2 * point.radiusKm * mastKm) - fallKm;
  for (let i = 0; i < 3; i++) state[i] -= backKm * state[WAVE + i];
  state[PHASE_KM] -= backKm;
  end.groupPathKm -= backKm;
}

export interface KernelLaunch extends Aimed {
  readonly plan: WaveScene & { readonly link: Link };
}

export function launchTableOf(launches: readonly KernelLaunch[]): LaunchTable {
  const [table, direction] = [new LaunchTable(launches.length), new Float64Array(3)];
  for (const [ray, launch] of launches.entries()) {
    launch.plan.link.aim(launch.aimDeg[0], launch.aimDeg[1], direction);
    table.setDirection(ray, direction);
    table.setWave(ray, launch, launch.plan);
  }
  return table;
}

/**
 * The CPU traces only the rays that the kernel cannot finish. A sensitive ray is taken as it is: its error is that of a
 * slightly different launch, which does a search no harm.
 */
export function kernelNodes(device: Dispatcher, plan: KernelLaunch['plan'], onCpu: TraceNodes): TraceNodes {
  const { link } = plan;
  const arrivals = endsPerRay(device.tracing);
  const isRead = (reader: BatchReader, ray: number, dst: Float32Array): boolean => {
    for (let arrival = 0; arrival < arrivals; arrival++) {
      const status = reader.status(ray, arrival);
      if (status === STATUS.escaped) storeEscape(dst, arrival);
      if (status !== STATUS.arrived) return status !== STATUS.unfinished;
      const end = reader.read(ray, arrival);
      backUpToMast(link, end);
      store(dst, arrival, link, end, reader.value(ray, arrival, END.turns));
    }
    return true;
  };
  return async (launches, isFine) => {
    const tracing = { ...device.tracing, ...(isFine && { toleranceKm: FAN_TOLERANCE_KM }) };
    const send = (start: number, rays: number): Promise<BatchResult> => {
      const some = launches
        .slice(start, start + rays)
        .map(({ mode, frequencyMHz, aimDeg }) => ({ mode, frequencyMHz, aimDeg, plan }));
      return device.kernel.run(device.baked, { ...tracing, launches: launchTableOf(some) });
    };
    const floats = NODE_FLOATS * arrivals;
    const all = new Float32Array(launches.length * floats);
    const nodes = launches.map((_, i) => all.subarray(i * floats, (i + 1) * floats));
    const left: number[] = [];
    for (const { start, count, result } of await device.all(launches.length, arrivals, send)) {
      const reader = new BatchReader(device.baked, tracing, result);
      for (let ray = 0; ray < count; ray++) if (!isRead(reader, ray, nodes[start + ray])) left.push(start + ray);
    }
    for (const [i, traced] of (
      await onCpu(
        left.map((ray) => launches[ray]),
        isFine,
      )
    ).entries())
      nodes[left[i]].set(traced);
    return nodes;
  };
}
