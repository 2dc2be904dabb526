import { type Hit, type Homer, isSameRay, isSameSheet, type Start } from './homing/homer.ts';
import { apart, type Pair } from './homing/jacobian.ts';
import type { Wave } from './sampler.ts';
import type { Candidate } from './scan.ts';

/** An echo as a point of a trace. */
export interface Node {
  readonly hit: Hit;
  /** How its launch changes with frequency. */
  degPerMHz?: Pair;
  /** The same trace on the neighbouring rungs: above, then below. `null`: followed, and it ends first. */
  readonly beside: [Node | null | undefined, Node | null | undefined];
  /** How far up the trace goes, where it ends before the next rung. */
  lastMHz?: number;
}

/** Doubtful candidates that are tried for one wave. */
const MAX_DOUBTFUL = 16;

/** The echoes of one mode at one frequency. */
export class Rung implements Wave {
  readonly mode: Wave['mode'];
  readonly frequencyMHz: number;
  /** A rung above the sweep serves only to find the MUF. */
  readonly isReported: boolean;
  readonly nodes: Node[] = [];

  constructor(wave: Wave, isReported: boolean) {
    this.mode = wave.mode;
    this.frequencyMHz = wave.frequencyMHz;
    this.isReported = isReported;
  }

  /** Homes a scan's candidates. Several often point to one ray, or to one shadow, and are tried once. */
  home(candidates: readonly Candidate[], homer: Homer): void {
    const failed: Candidate[] = [];
    let doubtful = 0;
    for (const candidate of candidates) {
      const { arrival, isCertain } = candidate;
      const isNearFailure = failed.some(
        (other) => other.arrival === arrival && apart(other.aimDeg, candidate.aimDeg) < candidate.reachDeg,
      );
      if (
        this.explains(arrival, candidate, isCertain ? 0.15 : 1) ||
        (!isCertain && (isNearFailure || doubtful++ >= MAX_DOUBTFUL))
      )
        continue;
      const hit = homer.home({ mode: this.mode, frequencyMHz: this.frequencyMHz, arrival }, candidate, true);
      if (hit === undefined) failed.push(candidate);
      else if (isCertain) this.add(hit);
      else this.addWithTwin(hit, homer);
    }
  }

  /** The node of a hit, new unless the ray is known. */
  add(hit: Hit): Node {
    const known = this.nodes.find((node) => isSameRay(node.hit, hit));
    return known ?? this.nodes[this.nodes.push({ hit, beside: [undefined, undefined] }) - 1];
  }

  /** Adds a hit that may lie near a fold, and the ray on the fold's other side. */
  addWithTwin(hit: Hit, homer: Homer): Node {
    const node = this.add(hit);
    const start = node.hit === hit ? homer.twinStart(hit) : undefined;
    const twin = start && !this.explains(hit.arrival, start, 0.5) ? homer.home(hit, start, false) : undefined;
    if (twin) this.add(twin);
    return node;
  }

  /** Whether a known ray lies within a share of a start's reach, on its side of any fold. */
  private explains(arrival: number, start: Start, share: number): boolean {
    return this.nodes.some(
      ({ hit }) =>
        hit.arrival === arrival &&
        isSameSheet(hit.jacobian, start.jacobian) &&
        apart(hit.aimDeg, start.aimDeg) < share * start.reachDeg &&
        isNearInPitch(hit, start),
    );
  }
}

/** Reach is set by the coarser angle, yaw; along pitch, rays 30 km apart on the ground are others. */
const isNearInPitch = (hit: Hit, start: Start): boolean =>
  Math.abs(hit.aimDeg[0] - start.aimDeg[0]) < Math.min(0.3, 30 / Math.abs(start.jacobian[0]));
