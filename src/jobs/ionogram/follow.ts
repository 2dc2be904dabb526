import type { Pacer } from '../../base/pacer.ts';
import { type Hit, type Homer, isSameSheet, MAX_KM_PER_DEG } from './homing/homer.ts';
import { apart, greatestGain, norm, type Pair, shifted, solve } from './homing/jacobian.ts';
import type { Node, Rung } from './rung.ts';

const UP = 0;
const DOWN = 1;
type Way = typeof UP | typeof DOWN;

/** A trace's upper end is found to this, and its lower end, which no result needs, to the other. */
const END_MHZ = [2e-4, 5e-3] as const;
const MAX_STRIDES = 60;
const MAX_STRIDE_DEG = 3;
const MAX_APEX_CHANGE_KM = 25;

/** Follows traces from each frequency to the next. That joins their echoes, closes their gaps and finds their ends. */
export class Follower {
  private readonly homer: Homer;
  private readonly pacer: Pacer;

  constructor(homer: Homer, pacer: Pacer) {
    this.homer = homer;
    this.pacer = pacer;
  }

  /** `rungs` are of one mode, in rising frequency. Nodes already followed are left as they are. */
  async join(rungs: readonly Rung[]): Promise<void> {
    // A gap closed on the way down may bring a twin, whose trace goes up.
    for (let sweep = 0, followed = true; followed && sweep < 4; sweep++) {
      followed = false;
      for (const way of [UP, DOWN] as const) {
        const ordered = way === UP ? rungs : rungs.toReversed();
        for (let i = 0; i + 1 < ordered.length; i++) {
          for (const node of ordered[i].nodes.filter(({ beside }) => beside[way] === undefined)) {
            this.follow(node, ordered[i + 1], way);
            followed = true;
            if (this.pacer.isDue) await this.pacer.breathe();
          }
        }
      }
    }
  }

  private follow(node: Node, rung: Rung, way: Way): void {
    const other =
      rung.nodes.find((next) => !next.beside[1 - way] && this.isPlainSequel(node, next)) ??
      this.stride(node, rung, way);
    // Where two traces come to one echo, one of them has slipped across a fold, and ends.
    const isFree = other !== undefined && !other.beside[1 - way];
    node.beside[way] = isFree ? other : null;
    if (isFree) other.beside[1 - way] = node;
  }

  /** Whether the tangent at each of two echoes points to the other. */
  private isPlainSequel(a: Node, b: Node): boolean {
    const movedDeg = apart(a.hit.aimDeg, b.hit.aimDeg);
    if (!isAlike(a.hit, b.hit) || movedDeg > MAX_STRIDE_DEG) return false;
    const pointsTo = (from: Node, to: Node): boolean => {
      from.degPerMHz ??= this.tangent(from.hit);
      const predicted = shifted(from.hit.aimDeg, from.degPerMHz, to.hit.frequencyMHz - from.hit.frequencyMHz);
      return apart(predicted, to.hit.aimDeg) < 0.4 * movedDeg + 0.03;
    };
    return pointsTo(a, b) && pointsTo(b, a);
  }

  /** Homes along a trace toward a rung, in strides that halve where it bends. Undefined where it ends first. */
  private stride(node: Node, rung: Rung, way: Way): Node | undefined {
    let { hit } = node;
    node.degPerMHz ??= this.tangent(hit);
    let tangent = node.degPerMHz;
    let strideMHz = Math.abs(rung.frequencyMHz - hit.frequencyMHz);
    let failed = false;
    for (let strides = 0; strides < MAX_STRIDES && greatestGain(hit.jacobian) < MAX_KM_PER_DEG / 2; strides++) {
      const leftMHz = Math.abs(rung.frequencyMHz - hit.frequencyMHz);
      strideMHz = Math.min(strideMHz, leftMHz, Math.max(MAX_STRIDE_DEG / norm(tangent), END_MHZ[way]));
      const signedMHz = way === UP ? strideMHz : -strideMHz;
      const frequencyMHz = strideMHz === leftMHz ? rung.frequencyMHz : hit.frequencyMHz + signedMHz;
      const aimDeg = shifted(hit.aimDeg, tangent, signedMHz);
      const reachDeg = 1.2 * apart(aimDeg, hit.aimDeg) + 0.05;
      const next = this.homer.home({ ...hit, frequencyMHz }, { aimDeg, jacobian: hit.jacobian, reachDeg }, false);
      if (next === undefined || !isAlike(hit, next) || apart(next.aimDeg, aimDeg) > reachDeg) {
        if (strideMHz <= END_MHZ[way]) break;
        strideMHz /= 2;
        failed = true;
        continue;
      }
      if (frequencyMHz === rung.frequencyMHz) return rung.addWithTwin(next, this.homer);
      hit = next;
      tangent = this.tangent(hit);
      strideMHz *= failed ? 1 : 2;
      failed = false;
    }
    if (way === UP) node.lastMHz = hit.frequencyMHz;
    return undefined;
  }

  private tangent(hit: Hit): Pair {
    const { shooter } = this.homer;
    const stepMHz = Math.min(5e-5, 2e-3 / greatestGain(hit.jacobian)) * hit.frequencyMHz;
    const kmPerMHz = shooter.derivative(hit, -stepMHz, (step) =>
      shooter.shoot({ ...hit, frequencyMHz: hit.frequencyMHz + step }, hit.aimDeg),
    );
    return kmPerMHz ? solve(hit.jacobian, [-kmPerMHz[0], -kmPerMHz[1]]) : [0, 0];
  }
}

const isAlike = (a: Hit, b: Hit): boolean =>
  a.arrival === b.arrival && isSameSheet(a.jacobian, b.jacobian) && Math.abs(a.apexKm - b.apexKm) < MAX_APEX_CHANGE_KM;
