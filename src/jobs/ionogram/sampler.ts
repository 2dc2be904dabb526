import type { Pacer } from '../../base/pacer.ts';
import type { Mode } from '../../base/results.ts';
import { Point } from '../../earth/earth.ts';
import type { BakedMedium } from '../../gpu/bake/bake.ts';
import { BatchReader } from '../../gpu/batch-reader.ts';
import { type Batch, type FanKernel, LAUNCH_FLOATS, STATUS } from '../../gpu/kernel.ts';
import { LaunchPacker } from '../../gpu/launch-packer.ts';
import { WAVE } from '../../ray/equations.ts';
import type { RayEnd } from '../../ray/ray-end.ts';
import type { RayTracer } from '../../ray/tracer.ts';
import { BATCH_HOPS } from '../fan/trace-fan.ts';
import type { Link } from './homing/link.ts';

export interface Wave {
  readonly mode: Mode;
  readonly frequencyMHz: number;
}

/** What a sample holds for each arrival. `along` is NaN where there is none. */
export const SAMPLE = { along: 0, across: 1, turn: 2, groupPath: 3 } as const;
export const SAMPLE_FLOATS = 4;

/** Launches to trace, and then their arrivals. */
export class Samples {
  readonly waves: Wave[] = [];
  readonly pitchDeg: number[] = [];
  readonly yawDeg: number[] = [];
  /** `SAMPLE_FLOATS` for each arrival of each launch traced so far. */
  values = new Float32Array(0);
  readonly arrivals: number;

  constructor(arrivals: number) {
    this.arrivals = arrivals;
  }

  add(wave: Wave, pitchDeg: number, yawDeg: number): number {
    this.pitchDeg.push(pitchDeg);
    this.yawDeg.push(yawDeg);
    return this.waves.push(wave) - 1;
  }

  /** Makes room for the launches added since the last call, and returns the first of them. */
  grow(): number {
    const before = this.values;
    this.values = new Float32Array(this.waves.length * this.arrivals * SAMPLE_FLOATS).fill(Number.NaN, before.length);
    this.values.set(before);
    return before.length / (this.arrivals * SAMPLE_FLOATS);
  }
}

/** A kernel's ray that may err by more than this is of no use even to a scan. */
const MAX_ERROR_KM = 150;
/** A scan needs no more than a start, so its steps are this much longer than a fan's. */
const STEP_SCALE = 1.4;
/** A ray that the kernel gave up this far past the receiver, or to its side, would not have come back. */
const ASTRAY_KM = 150;

export interface ScanKernel {
  readonly kernel: FanKernel;
  readonly baked: BakedMedium;
}

/** Traces a scan's launches: by a kernel where there is one, and on the CPU where there is none or it fails a ray. */
export class Sampler {
  private readonly link: Link;
  private readonly tracer: RayTracer;
  private readonly pacer: Pacer;
  private readonly device: ScanKernel | undefined;
  private readonly point = new Point();

  constructor(link: Link, tracer: RayTracer, pacer: Pacer, device: ScanKernel | undefined) {
    this.link = link;
    this.tracer = tracer;
    this.pacer = pacer;
    this.device = device;
  }

  async trace(samples: Samples): Promise<void> {
    const count = samples.waves.length;
    const chunk = Math.floor(BATCH_HOPS / samples.arrivals);
    for (let start = samples.grow(); start < count; start += chunk) {
      const rays = Math.min(chunk, count - start);
      const reader = this.device && (await this.dispatch(this.device, samples, start, rays));
      for (let ray = 0; ray < rays; ray++) {
        if (reader && this.takeFromKernel(reader, ray, samples, start + ray)) continue;
        this.traceOnCpu(samples, start + ray);
        if (this.pacer.isDue) await this.pacer.breathe();
      }
      await this.pacer.breathe();
    }
  }

  private async dispatch(
    { kernel, baked }: ScanKernel,
    samples: Samples,
    start: number,
    rays: number,
  ): Promise<BatchReader> {
    const packer = new LaunchPacker(baked, STEP_SCALE);
    const launches = new Float32Array(rays * LAUNCH_FLOATS);
    for (let ray = 0; ray < rays; ray++) {
      const { mode, frequencyMHz } = samples.waves[start + ray];
      this.link.aim(samples.pitchDeg[start + ray], samples.yawDeg[start + ray], packer.direction);
      packer.pack(launches, ray, mode === 'X', frequencyMHz);
    }
    const batch: Batch = { launches, rays, hops: samples.arrivals, pathPoints: 0, pathStepKm: 0 };
    return new BatchReader(baked, batch, await kernel.run(baked, batch));
  }

  /** False where the CPU has to trace the ray. */
  private takeFromKernel(reader: BatchReader, ray: number, samples: Samples, index: number): boolean {
    const { link } = this;
    let turnKm = 0;
    for (let hop = 0; hop < samples.arrivals; hop++) {
      const status = reader.status(ray, hop);
      const errorKm = reader.errorKm(ray, hop);
      if (status === STATUS.escaped) return errorKm < MAX_ERROR_KM;
      const end = reader.read(ray, hop);
      if (status === STATUS.ground && link.rx.heightKm > 0) this.backUpToReceiver(end);
      link.measure(end.state);
      const astrayKm = Math.max(
        link.alongKm,
        -link.alongKm - link.rangeKm - 300,
        Math.abs(link.acrossKm) - 0.1 * link.rangeKm,
      );
      if (status !== STATUS.ground) return errorKm < MAX_ERROR_KM && astrayKm > ASTRAY_KM;
      if (!(errorKm < MAX_ERROR_KM + 0.3 * link.missKm)) return false;
      turnKm += end.apexKm;
      this.store(samples, index, hop, turnKm, end.groupPathKm);
    }
    return true;
  }

  /** The kernel knows only the ground; a receiver on a mast or a mountain meets the ray a little earlier. */
  private backUpToReceiver({ state }: RayEnd): void {
    const point = this.link.track.earth.locate(state[0], state[1], state[2], this.point);
    const fallKm =
      -point.radiusKm * (state[WAVE] * point.upX + state[WAVE + 1] * point.upY + state[WAVE + 2] * point.upZ);
    const backKm = Math.sqrt(fallKm * fallKm + 2 * point.radiusKm * this.link.rx.heightKm) - fallKm;
    for (let i = 0; i < 3; i++) state[i] -= backKm * state[WAVE + i];
  }

  private traceOnCpu(samples: Samples, index: number): void {
    const { link, tracer } = this;
    const { arrivals } = tracer.flight;
    tracer.flight.wantedArrivals = samples.arrivals;
    link.aim(samples.pitchDeg[index], samples.yawDeg[index], tracer.direction);
    tracer.trace(samples.waves[index].mode, samples.waves[index].frequencyMHz);
    const floats = samples.arrivals * SAMPLE_FLOATS;
    samples.values.fill(Number.NaN, index * floats, (index + 1) * floats);
    let turnKm = 0;
    for (let arrival = 0; arrival < arrivals.length; arrival++) {
      const end = arrivals.items[arrival];
      link.measure(end.state);
      // Aloft, rays with one apex can differ in how often they turn.
      turnKm += end.apexKm + (link.isAirborne ? 1000 * (end.turnsDown + 3 * end.turnsUp + 9 * end.hop) : 0);
      this.store(samples, index, arrival, turnKm, end.groupPathKm);
    }
  }

  private store(
    { values, arrivals }: Samples,
    index: number,
    arrival: number,
    turnKm: number,
    groupPathKm: number,
  ): void {
    const at = (index * arrivals + arrival) * SAMPLE_FLOATS;
    values[at + SAMPLE.along] = this.link.alongKm;
    values[at + SAMPLE.across] = this.link.acrossKm;
    values[at + SAMPLE.turn] = turnKm;
    values[at + SAMPLE.groupPath] = groupPathKm;
  }
}
