import { scale, type Vec3 } from '../base/vector.ts';
import { ABSORPTION_DB, PHASE_KM, WAVE } from '../ray/equations.ts';
import { RECORDED_NUMBERS } from '../ray/path.ts';
import { RayEnd } from '../ray/ray-end.ts';
import type { BakedMedium } from './bake/bake.ts';
import {
  ALLOWED_ERROR_KM,
  type BatchResult,
  END,
  END_FLOATS,
  endsPerRay,
  POINT_FLOATS,
  STATUS,
  type Tracing,
  USUAL_HOP_KM,
} from './kernel.ts';

/** Reads a kernel's records as the CPU tracer would have given them. */
export class BatchReader {
  private readonly end = new RayEnd();
  private readonly origin: Vec3;
  private readonly endsPerRay: number;
  private readonly pathPoints: number;
  private readonly result: BatchResult;

  constructor({ origin }: BakedMedium, batch: Tracing, result: BatchResult) {
    this.origin = scale(origin.outward, origin.radiusKm);
    this.endsPerRay = endsPerRay(batch);
    this.pathPoints = batch.path?.points ?? 0;
    this.result = result;
  }

  /** A member of a ray's end, by its offset in `END`. Ends count from 0. */
  value(ray: number, end: number, member: number): number {
    return this.result.ends[(ray * this.endsPerRay + end) * END_FLOATS + member];
  }

  /** An end whose numbers are lost is unfinished, whatever the kernel said: its own tests of them may be compiled away. */
  status(ray: number, end: number): number {
    let sum = 0;
    for (let member = 0; member < END_FLOATS; member++) sum += this.value(ray, end, member);
    return Number.isFinite(sum) ? this.value(ray, end, END.status) : STATUS.unfinished;
  }

  /** The last end of a fan's ray: the first that is no landing, or that of the last hop. */
  lastEnd(ray: number): number {
    let end = 0;
    while (end + 1 < this.endsPerRay && this.status(ray, end) === STATUS.arrived) end++;
    return end;
  }

  /** The greatest of a ray's ends; without bound where it is unfinished, or its path outgrew its room. */
  doubt(ray: number): number {
    const last = this.lastEnd(ray);
    if (this.status(ray, last) > STATUS.trapped || this.value(ray, last, END.pathPoints) > this.pathPoints)
      return Infinity;
    let most = 0;
    for (let end = 0; end <= last; end++) most = Math.max(most, this.value(ray, end, END.doubt));
    return most;
  }

  /** The kernel's estimate for a landing, which `doubtOf` in `shaders/fan.wgsl` has set against the allowed error. */
  errorKm(ray: number, end: number): number {
    const hops = Math.max(end + 1, this.value(ray, end, END.groupPathKm) / USUAL_HOP_KM);
    return this.value(ray, end, END.doubt) * ALLOWED_ERROR_KM * hops;
  }

  /** Takes a ray from another batch that was traced alike. */
  replace(ray: number, other: BatchResult, otherRay: number): void {
    const floats = { ends: this.endsPerRay * END_FLOATS, paths: this.pathPoints * POINT_FLOATS };
    for (const key of ['ends', 'paths'] as const) {
      const record = other[key]?.subarray(otherRay * floats[key], (otherRay + 1) * floats[key]);
      if (record) this.result[key]?.set(record, ray * floats[key]);
    }
  }

  /** The result is valid until the next call. */
  read(ray: number, index: number): RayEnd {
    const { end, origin } = this;
    const { ends } = this.result;
    const at = (ray * this.endsPerRay + index) * END_FLOATS;
    const status = ends[at + END.status];
    for (let i = 0; i < 3; i++) {
      end.state[i] = origin[i] + ends[at + END.position + i];
      end.state[WAVE + i] = ends[at + END.k + i];
    }
    end.state[PHASE_KM] = ends[at + END.phasePathKm];
    end.state[ABSORPTION_DB] = ends[at + END.absorptionDb];
    end.groupPathKm = ends[at + END.groupPathKm];
    end.apexKm = ends[at + END.apexKm];
    end.hop = index + 1;
    end.fate = status === STATUS.arrived ? 'ground' : status === STATUS.escaped ? 'escaped' : 'trapped';
    end.leftGrid = ends[at + END.leftGrid] !== 0;
    end.pathEnd = (RECORDED_NUMBERS * ends[at + END.pathPoints]) / 2;
    return end;
  }

  /** A ray's points as a `Flight` records them, if the batch has paths with values. */
  path(ray: number): number[] | undefined {
    const { paths } = this.result;
    if (paths === undefined) return undefined;
    const start = ray * this.pathPoints * POINT_FLOATS;
    const end = start + POINT_FLOATS * this.value(ray, this.lastEnd(ray), END.pathPoints);
    const [x, y, z] = this.origin;
    const recorded: number[] = [];
    for (let at = start; at < end; at += 2 * POINT_FLOATS)
      recorded.push(
        x + paths[at],
        y + paths[at + 1],
        z + paths[at + 2],
        ...paths.subarray(at + POINT_FLOATS, at + 2 * POINT_FLOATS),
      );
    return recorded;
  }
}
