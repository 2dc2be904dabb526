// Traces the rays of a map, by a kernel or on the CPU, and keeps of each landing what its tubes need.

import { range } from 'd3-array';
import { RAD_PER_DEG } from '../base/constants.ts';
import type { Launch } from '../base/results.ts';
import { type LocalFrame, latDegOf, localFrame, lonDegOf, Point } from '../earth/earth.ts';
import type { BakeRequest } from '../gpu/bake/bake.ts';
import { Reach } from '../gpu/bake/reach.ts';
import { BatchReader } from '../gpu/batch-reader.ts';
import type { Dispatcher } from '../gpu/dispatcher.ts';
import { fixedKmOf } from '../gpu/fixed-step.ts';
import { type BatchResult, type FanKernel, STATUS, type Tracing } from '../gpu/kernel.ts';
import { LaunchTable, UNBOUNDED_KM } from '../gpu/launch-table.ts';
import type { Medium } from '../medium/medium.ts';
import { tableExp } from '../numeric/table-math.ts';
import { decibels } from '../radio/budget.ts';
import { bounceGain, soilAt } from '../radio/ground.ts';
import type { Radio } from '../radio/radio.ts';
import { ABSORPTION_DB, WAVE } from '../ray/equations.ts';
import type { RayEnd } from '../ray/ray-end.ts';
import type { Run } from '../run/run.ts';
import { FAN_RAYS, type FanSettings } from './cpu-rays.ts';
import { aim } from './launches.ts';
import { loadDevice } from './textures.ts';

/**
 * What is kept of each hop. `alongRad` runs along the great circle of the launch, past the antipode too, and `aside` is the
 * sine of the arc to the right of it. `sine` is that of the arrival's elevation. `sentDb` is the sending antenna's gain
 * for the mode, `gainDb` that less the losses on the way, and `taken` the receiving antenna's gain. Where the ray does not land `pathKm` is 0, and `apexKm` is
 * `ESCAPED` if it has escaped.
 */
export const LANDING = {
  alongRad: 0,
  aside: 1,
  apexKm: 2,
  pathKm: 3,
  sine: 4,
  gainDb: 5,
  sentDb: 6,
  absorptionDb: 7,
  taken: 8,
} as const;
export const LANDING_FLOATS = 9;
const ESCAPED = -1;
/** This number of a ray stands for none, and has no landings. */
export const NO_RAY = 0;

/** As in the echo search: a kernel's rays land within about 300 m, and the CPU's within tens. */
const TOLERANCE = { kernelKm: 0.03, cpu: 3e-7 } as const;
/** Rays are followed this far beyond the map, so that the tubes across its rim are whole. */
export const BEYOND_KM = 300;
/** A ray may linger at a layer's peak for this much group path. */
const LINGERING_KM = 3000;
/** A hop's range is about this share of its group path, which tells whether it has gone round the Earth. */
const RANGE_PER_PATH = 0.9;
/** For rays that go round the Earth, IRI is baked at every so many degrees. That saves three quarters of its columns. */
const ROUND_THE_EARTH_STRIDE_DEG = 2;
/** It bounds the memory of the CPU's results. */
const CPU_CHUNK_RAYS = 2048;

/** As `ratioOf`, whose power of ten takes several times as long. */
export const gainOf = (db: number): number => tableExp(db * (Math.LN10 / 10));

export interface TubePlan {
  readonly medium: Medium;
  readonly settings: Pick<FanSettings, 'tx' | 'hops' | 'ceilingKm' | 'integrator' | 'maxHopKm'>;
  readonly radio: Radio;
  /** Landings matter up to this far along the ground. It is over half the way round for the long route. */
  readonly reachKm: number;
  /** What is baked, where that is not all within `reachKm` as finely as a map needs it. */
  readonly region?: Pick<BakeRequest, 'reach' | 'strideDeg'>;
  /** What a ray's losses in the plasma and at the ground count as. */
  countedDb(absorptionDb: number, groundLossDb: number): number;
  /** The receiving antenna's gain for a ray that lands in a state. */
  takenOf(launch: Launch, state: Float64Array): number;
}

/** The rays traced so far, by their numbers. */
export class Landings {
  readonly plan: TubePlan;
  readonly launches: Launch[] = [{ mode: 'O', frequencyMHz: 0, elevationDeg: 0, azimuthDeg: 0 }];
  /** `LANDING_FLOATS` for each hop of each ray. */
  values = new Float32Array(0);
  private readonly frame: LocalFrame;
  private readonly point = new Point();
  private readonly run: Run;
  private readonly device: Dispatcher | undefined;
  private traced = 1;

  private constructor(run: Run, plan: TubePlan, device: Dispatcher | undefined) {
    this.run = run;
    this.plan = plan;
    this.device = device;
    this.frame = localFrame(plan.settings.tx);
  }

  static async on(run: Run, plan: TubePlan, kernel: FanKernel | undefined): Promise<Landings> {
    const { medium, settings, reachKm } = plan;
    const antipodeKm = Math.PI * medium.earth.meanRadiusKm;
    const reach = Reach.everywhere(Math.min(reachKm + BEYOND_KM, antipodeKm));
    const strideDeg = reachKm > antipodeKm ? ROUND_THE_EARTH_STRIDE_DEG : 1;
    const request = { medium, tx: settings.tx, ceilingKm: settings.ceilingKm, reach, strideDeg, ...plan.region };
    const stepKm = fixedKmOf(run.scenario.stepKm);
    const tracing = { hops: settings.hops, stepKm, toleranceKm: TOLERANCE.kernelKm, ...limitsOf(plan) };
    const device =
      kernel && (await loadDevice(run, kernel, request, () => tracing, { warmUp: (...sent) => kernel.run(...sent) }));
    return new Landings(run, plan, device);
  }

  /** Where a landing's numbers start in `values`. Hops count from 0. */
  at(ray: number, hop: number): number {
    return (ray * this.plan.settings.hops + hop) * LANDING_FLOATS;
  }

  lands(ray: number, hop: number): boolean {
    return this.values[this.at(ray, hop) + LANDING.pathKm] > 0;
  }

  /** Gives the ray's number. Its landings are known after the next `trace`. */
  add(launch: Launch): number {
    return this.launches.push(launch) - 1;
  }

  /** The CPU takes only the rays that the kernel cannot finish. One that is merely in doubt brings its power to about the right place. */
  async trace(): Promise<void> {
    const { run, plan, launches, device } = this;
    const floats = this.at(launches.length, 0);
    if (floats > this.values.length) {
      const larger = new Float32Array(2 * floats);
      larger.set(this.values);
      this.values = larger;
    }
    // Rays of one elevation are alike, so the threads of a workgroup finish together.
    let left = range(this.traced, launches.length).sort((a, b) => launches[a].elevationDeg - launches[b].elevationDeg);
    this.traced = launches.length;
    if (device) left = await this.onKernel(device, device.tracing, left);
    if (device?.tracing.stepKm) left = await this.onKernel(device, { ...device.tracing, stepKm: undefined }, left);
    const settings = { ...plan.settings, ...limitsOf(plan), paths: false, tolerance: TOLERANCE.cpu };
    for (let start = 0; start < left.length; start += CPU_CHUNK_RAYS) {
      const rays = left.slice(start, start + CPU_CHUNK_RAYS);
      const traced = await run.onCpu(FAN_RAYS, plan.medium, settings)(rays.map((ray) => launches[ray]));
      for (const [i, { hops }] of traced.entries()) this.store(rays[i], hops.length, (hop) => hops[hop]);
    }
  }

  /** Gives the rays that it could not finish. */
  private async onKernel(device: Dispatcher, tracing: Tracing, rays: readonly number[]): Promise<number[]> {
    const { baked, kernel } = device;
    const scene = { moment: 0, reachKm: straightReachKm(this.plan) };
    const direction = new Float64Array(3);
    const send = (start: number, count: number): Promise<BatchResult> => {
      const table = new LaunchTable(count);
      for (let i = 0; i < count; i++) {
        const launch = this.launches[rays[start + i]];
        aim(this.frame, launch, direction);
        table.setDirection(i, direction);
        table.setWave(i, launch, scene);
      }
      return kernel.run(baked, { ...tracing, launches: table });
    };
    const left: number[] = [];
    for (const { start, count, result } of await device.all(rays.length, tracing.hops, send)) {
      const reader = new BatchReader(baked, tracing, result);
      for (let i = 0; i < count; i++) {
        const last = reader.lastEnd(i);
        const status = reader.status(i, last);
        if (status === STATUS.unfinished || (status === STATUS.offLattice && !baked.coversReach))
          left.push(rays[start + i]);
        else this.store(rays[start + i], last + 1, (hop) => reader.read(i, hop));
      }
    }
    return left;
  }

  private store(ray: number, ends: number, endOf: (hop: number) => RayEnd): void {
    const { values, plan, point } = this;
    const { east, north, up } = this.frame;
    const { earth } = plan.medium;
    const launch = this.launches[ray];
    const eastward = Math.sin(launch.azimuthDeg * RAD_PER_DEG);
    const northward = Math.cos(launch.azimuthDeg * RAD_PER_DEG);
    const sentDb = decibels(plan.radio.tx.sends(launch, launch.elevationDeg, launch.azimuthDeg) + Number.MIN_VALUE);
    let kept = 1;
    let alongRad = 0;
    let pathKm = 0;
    for (let hop = 0; hop < ends; hop++) {
      const { state, fate, groupPathKm, apexKm } = endOf(hop);
      const at = this.at(ray, hop);
      if (fate !== 'ground') {
        values[at + LANDING.apexKm] = fate === 'escaped' ? ESCAPED : 0;
        return;
      }
      const { upX, upY, upZ } = earth.locate(state[0], state[1], state[2], point);
      const x = upX * east[0] + upY * east[1] + upZ * east[2];
      const y = upX * north[0] + upY * north[1] + upZ * north[2];
      const arcRad = Math.atan2(x * eastward + y * northward, upX * up[0] + upY * up[1] + upZ * up[2]);
      const aboutRad = alongRad + (RANGE_PER_PATH * (groupPathKm - pathKm)) / earth.meanRadiusKm;
      alongRad = arcRad + 2 * Math.PI * Math.round((aboutRad - arcRad) / (2 * Math.PI));
      pathKm = groupPathKm;
      const sine = Math.abs(state[WAVE] * upX + state[WAVE + 1] * upY + state[WAVE + 2] * upZ);
      values[at + LANDING.alongRad] = alongRad;
      values[at + LANDING.aside] = x * northward - y * eastward;
      values[at + LANDING.apexKm] = apexKm;
      values[at + LANDING.pathKm] = pathKm;
      values[at + LANDING.sine] = sine;
      const absorptionDb = Math.max(state[ABSORPTION_DB], 0);
      values[at + LANDING.gainDb] = sentDb - plan.countedDb(absorptionDb, -decibels(kept + Number.MIN_VALUE));
      values[at + LANDING.sentDb] = sentDb;
      values[at + LANDING.absorptionDb] = absorptionDb;
      values[at + LANDING.taken] = plan.takenOf(launch, state);
      if (hop + 1 < ends)
        kept *= bounceGain(soilAt(plan.radio.ground, latDegOf(point), lonDegOf(point)), launch.frequencyMHz, sine);
    }
  }
}

/** A ray with a longer path has left the map. Each hop may go up to twice the ceiling, as its virtual height does. */
function limitsOf({ reachKm, settings }: TubePlan): Pick<Tracing, 'maxHopKm' | 'maxPathKm'> {
  const { tx, hops, ceilingKm, maxHopKm } = settings;
  const maxPathKm = Math.hypot(reachKm / RANGE_PER_PATH, 4 * hops * ceilingKm) + tx.heightKm + LINGERING_KM;
  return { maxHopKm: maxHopKm ?? maxPathKm, maxPathKm };
}

/** No ray above the map or its rim is further than this from the ground below the transmitter. */
function straightReachKm({ medium, reachKm, settings: { tx, ceilingKm } }: TubePlan): number {
  const radiusKm = medium.earth.meanRadiusKm;
  const arcRad = (reachKm + BEYOND_KM) / radiusKm;
  return arcRad < Math.PI ? 2 * radiusKm * Math.sin(arcRad / 2) + Math.max(ceilingKm, tx.heightKm) : UNBOUNDED_KM;
}
