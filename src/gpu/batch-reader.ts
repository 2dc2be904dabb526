import { scale, type Vec3 } from '../base/vector.ts';
import { ABSORPTION_DB, PHASE_KM, WAVE } from '../ray/equations.ts';
import { RayEnd } from '../ray/ray-end.ts';
import type { BakedMedium } from './bake/bake.ts';
import {
  type Batch,
  type BatchResult,
  END,
  END_FLOATS,
  LEFT_GRID,
  PER_PATH_POINT,
  POINT_FLOATS,
  STATUS,
  STATUS_MASK,
} from './kernel.ts';

/** Reads a kernel's records as the CPU tracer would have given them. */
export class BatchReader {
  private readonly end = new RayEnd();
  private readonly origin: Vec3;
  private readonly topKm: number;
  private readonly batch: Batch;
  private readonly result: BatchResult;

  constructor({ origin, medium }: BakedMedium, batch: Batch, result: BatchResult) {
    this.origin = scale(origin.outward, origin.radiusKm);
    this.topKm = medium.density.extent?.topKm ?? Infinity;
    this.batch = batch;
    this.result = result;
  }

  /** One of `STATUS`. Hops count from 0 here. */
  status(ray: number, hop: number): number {
    return this.result.ends[(ray * this.batch.hops + hop) * END_FLOATS + END.status] & STATUS_MASK;
  }

  errorKm(ray: number, hop: number): number {
    return this.result.ends[(ray * this.batch.hops + hop) * END_FLOATS + END.errorKm];
  }

  /** How many hops a ray began; 0 where it is unfinished, outruns its path's room, or passes either limit in a hop. */
  soundHops(ray: number, maxErrorKm: number, maxHopKm: number): number {
    const { hops, pathPoints } = this.batch;
    let beforeKm = 0;
    for (let hop = 0; hop < hops; hop++) {
      const at = (ray * hops + hop) * END_FLOATS;
      const status = this.status(ray, hop);
      const finished = status === STATUS.ground || status === STATUS.escaped;
      const overflows = this.result.ends[at + END.status] >= PER_PATH_POINT * (pathPoints + 1);
      const finite = Number.isFinite(this.result.ends[at + END.position] + this.result.ends[at + END.phasePathKm]);
      if (!finished || overflows || !finite || !(this.errorKm(ray, hop) < maxErrorKm * (hop + 1))) return 0;
      if (this.result.ends[at + END.groupPathKm] - beforeKm > maxHopKm) return 0;
      beforeKm = this.result.ends[at + END.groupPathKm];
      if (status === STATUS.escaped) return hop + 1;
    }
    return hops;
  }

  /** The result is valid until the next call. */
  read(ray: number, hop: number): RayEnd {
    const { end, origin } = this;
    const { ends } = this.result;
    const at = (ray * this.batch.hops + hop) * END_FLOATS;
    const marks = ends[at + END.status];
    for (let i = 0; i < 3; i++) {
      end.state[i] = origin[i] + ends[at + END.position + i];
      end.state[WAVE + i] = ends[at + END.wave + i];
    }
    end.state[PHASE_KM] = ends[at + END.phasePathKm];
    end.state[ABSORPTION_DB] = ends[at + END.absorptionDb];
    end.groupPathKm = ends[at + END.groupPathKm];
    end.apexKm = ends[at + END.apexKm];
    end.hop = hop + 1;
    end.fate = (marks & STATUS_MASK) === STATUS.ground ? 'ground' : 'escaped';
    end.leftGrid = (marks & LEFT_GRID) !== 0 || end.apexKm > this.topKm || (hop > 0 && end.leftGrid);
    end.pathEnd = 3 * Math.floor(marks / PER_PATH_POINT);
    return end;
  }

  /** x, y and z of each point of a ray's path, if the batch has paths. */
  positions(ray: number): number[] | undefined {
    const { paths } = this.result;
    if (paths === undefined) return undefined;
    const { pathPoints } = this.batch;
    const start = ray * pathPoints * POINT_FLOATS;
    return Array.from(
      { length: 3 * pathPoints },
      (_, i) => this.origin[i % 3] + paths[start + POINT_FLOATS * Math.floor(i / 3) + (i % 3)],
    );
  }
}
