import type { Medium } from '../../medium/medium.ts';
import type { CpuTask } from '../cpu-task.ts';
import type { Described } from './echo.ts';
import { Extrapolation, extrapolatedJacobian, gainGrowth, type Knot, MAX_KNOTS, roughJacobian } from './extrapolate.ts';
import { EchoFinder, type EchoSettings } from './home.ts';
import { type Hit, isSameRay, isSameSheet, isTooWeak, MAX_KM_PER_DEG } from './homing/homer.ts';
import { apart, determinant, greatestGain, shifted, solve } from './homing/jacobian.ts';

/** A trace is known to reach the first frequency, and believed not to reach the second. */
export interface TraceEnd {
  readonly lastMHz: number;
  readonly beyondMHz: number;
  /** The hits by which it was followed from its last bin, so that fine steps need not find the way again. */
  readonly passed: readonly Hit[];
}

/** The open end of a trace, and the bins that lie ahead of it. */
export interface OpenEnd {
  /** The trace's last hits, the newest last. */
  readonly behind: readonly Hit[];
  /** The known hits of the trace's arrival: in the bin of the newest, and then in each of those ahead. */
  readonly bins: readonly { readonly frequencyMHz: number; readonly hits: readonly Hit[] }[];
  /** Where it ends, if it has been followed before. */
  readonly end: TraceEnd | undefined;
  /** An end above this frequency may be the MUF. */
  readonly mufFromMHz: number;
  readonly hasFineSteps: boolean;
}

export interface Followed {
  /** The trace's echo in each bin ahead, up to its end or to the first that was known. */
  readonly echoes: readonly Described[];
  /** Where it ends, if that is before the last bin. */
  readonly end?: TraceEnd;
  /** The other ray of its nose, in its last bin, if that is new. */
  readonly twin?: Described | undefined;
}

const MAX_STRIDES = 60;
/** A MUF is found to the first, a vertical sounding's to the second, and a nose to the third where it gets fine steps. */
const RESOLUTION_MHZ = { muf: 2e-4, critical: 1e-3, nose: 0.008 } as const;
/** Any other end need only miss no bin: a trace is given up where its strides are this share of the way to the next. */
const RESOLUTION_SHARE = 1 / 12;
/** A stride changes the launch and the apex by less than these, or it may have jumped to another trace. */
export const MAX_STRIDE_DEG = 3;
const MAX_APEX_CHANGE_KM = 25;
/** A ray is sought this much further from its predicted launch than that is from the last, plus an angle. */
const REACH_SHARE = 1.2;
const LEAST_REACH_DEG = 0.05;
/** A stride goes this share of the way to a predicted nose, which each stride then predicts better. */
const NOSE_APPROACH = 0.85;
/** A trace is given up where its gain is past a share of the limit, and is heading for a multiple of it. */
const FADING = [
  { share: 0.2, multiple: 1.5 },
  { share: 0.025, multiple: 8 },
] as const;
/** A trace that may give the MUF is given up only where it will fade within this. */
const MUF_FADING_MHZ = 0.02;
/** The tangent is a difference over this share of the frequency, or over less for a ray of more than this gain. */
const TANGENT_SHARE = 1e-4;
const TANGENT_KM_PER_DEG = 100;

export const isAlike = (a: Hit, b: Hit): boolean =>
  a.arrival === b.arrival && isSameSheet(a.jacobian, b.jacobian) && Math.abs(a.apexKm - b.apexKm) < MAX_APEX_CHANGE_KM;

/** Homes along one trace from bin to bin, in strides that shorten where it bends. */
class Follower {
  private readonly finder: EchoFinder;
  private readonly open: OpenEnd;
  private readonly sign: number;
  private hit: Hit;
  private knots: Knot[];
  /** The last two hits whose Jacobians were taken, and not extrapolated. */
  private measured: Hit[];

  constructor(finder: EchoFinder, open: OpenEnd) {
    const { behind, bins } = open;
    this.finder = finder;
    this.open = open;
    this.sign = Math.sign(bins[1].frequencyMHz - bins[0].frequencyMHz);
    this.hit = behind[behind.length - 1];
    this.measured = behind.slice(-2);
    this.knots = behind.length < 3 ? [...behind.slice(0, -1), ...this.alongTangent(), this.hit] : [...behind];
  }

  run(): Followed {
    const { bins, end: knownEnd } = this.open;
    const echoes: Described[] = [];
    for (let i = 1; i < bins.length; i++) {
      const { frequencyMHz, hits } = bins[i];
      if (knownEnd && this.sign * (frequencyMHz - knownEnd.beyondMHz) >= 0) {
        const isPassed = this.sign * (this.hit.frequencyMHz - knownEnd.lastMHz) > 0;
        return { echoes, end: isPassed ? { ...knownEnd, lastMHz: this.hit.frequencyMHz } : knownEnd };
      }
      const from = this.hit;
      for (const hit of knownEnd?.passed ?? []) {
        const [behindMHz, aheadMHz] = [hit.frequencyMHz - this.hit.frequencyMHz, frequencyMHz - hit.frequencyMHz];
        if (Math.min(this.sign * behindMHz, this.sign * aheadMHz) > RESOLUTION_MHZ.muf)
          this.measured = [...this.measured, this.moveTo(hit)].slice(-2);
      }
      const end = this.reach(frequencyMHz);
      if (end) {
        const hasFaded = this.fadesBefore(frequencyMHz) || greatestGain(this.hit.jacobian) > MAX_KM_PER_DEG / 2;
        return { echoes, end, twin: hasFaded ? undefined : this.finder.twinOf(from, [from, ...bins[i - 1].hits]) };
      }
      echoes.push(this.finder.describe(this.hit));
      if (hits.some((known) => isSameRay(known, this.hit))) break;
    }
    return { echoes };
  }

  /** Moves on to a frequency, or says where the trace ends before it. */
  private reach(targetMHz: number): TraceEnd | undefined {
    const { sign } = this;
    const mayBeMuf = sign > 0 && targetMHz > this.open.mufFromMHz;
    const mufMHz = RESOLUTION_MHZ[this.finder.homer.shooter.link.isVertical ? 'critical' : 'muf'];
    const coarsestMHz = mayBeMuf ? mufMHz : sign > 0 && this.open.hasFineSteps ? RESOLUTION_MHZ.nose : Infinity;
    let resolutionMHz: number = RESOLUTION_MHZ.muf;
    const passed: Hit[] = [];
    const endAt = (aheadMHz: number): TraceEnd => ({
      passed,
      lastMHz: this.hit.frequencyMHz + (mayBeMuf ? aheadMHz : 0),
      beyondMHz: this.hit.frequencyMHz + sign * (aheadMHz + resolutionMHz),
    });
    let strideMHz = Infinity;
    let hasFailed = false;
    const hasFaded = (): boolean =>
      this.fadesBefore(mayBeMuf ? Math.min(targetMHz, this.hit.frequencyMHz + MUF_FADING_MHZ) : targetMHz);
    for (let strides = 0; strides < MAX_STRIDES && !hasFaded(); strides++) {
      const { frequencyMHz: fromMHz, aimDeg } = this.hit;
      const onward = new Extrapolation(this.knots, greatestGain(this.hit.jacobian));
      const leftMHz = Math.abs(targetMHz - fromMHz);
      resolutionMHz = Math.max(Math.min(RESOLUTION_SHARE * leftMHz, coarsestMHz), RESOLUTION_MHZ.muf);
      const isAtNose = strides > 0 && onward.toNoseMHz < Math.min(resolutionMHz, leftMHz / 2);
      if (isAtNose && this.isFocusing) return endAt(onward.toNoseMHz);
      // A nose near the bin may be predicted wrongly, so the bin itself is tried first.
      const isNoseFirst = hasFailed || onward.toNoseMHz < NOSE_APPROACH * leftMHz;
      strideMHz = Math.min(
        strideMHz,
        isNoseFirst ? Math.max(NOSE_APPROACH * onward.toNoseMHz, resolutionMHz) : Infinity,
      );
      const frequencyOf = (): number =>
        strideMHz > leftMHz - RESOLUTION_MHZ.muf / 10 ? targetMHz : fromMHz + sign * strideMHz;
      strideMHz = Math.min(strideMHz, leftMHz);
      while (apart(onward.aimAt(frequencyOf()), aimDeg) > MAX_STRIDE_DEG && strideMHz > resolutionMHz) strideMHz /= 2;
      const next = this.homeAt(frequencyOf(), onward);
      if (next && isTooWeak(next)) return endAt(0);
      if (next === undefined && strideMHz <= resolutionMHz) return endAt(0);
      if (next) passed.push(this.moveTo(next));
      if (next?.frequencyMHz === targetMHz) return undefined;
      // After a failure the same frequency is tried again from nearer, as it may have lacked only a better prediction.
      strideMHz *= next === undefined ? 0.5 : hasFailed ? 1 : 2;
      hasFailed = next === undefined;
    }
    return endAt(0);
  }

  private moveTo(hit: Hit): Hit {
    this.knots = [...this.knots, hit].slice(-MAX_KNOTS);
    this.hit = hit;
    return hit;
  }

  /** Toward a nose the Jacobian's determinant falls to 0. Where it grows, a sharp bend only looks like one. */
  private get isFocusing(): boolean {
    const sizes = this.measured.map(({ jacobian }) => Math.abs(determinant(jacobian)));
    return sizes[sizes.length - 1] <= sizes[0];
  }

  /** Whether the rays will have grown too weak by a frequency. */
  private fadesBefore(frequencyMHz: number): boolean {
    const now = greatestGain(this.hit.jacobian) / MAX_KM_PER_DEG;
    const next = now * gainGrowth(this.measured, frequencyMHz);
    return FADING.some(({ share, multiple }) => now > share && next > multiple);
  }

  private homeAt(frequencyMHz: number, onward: Extrapolation): Hit | undefined {
    const { hit } = this;
    const aimDeg = onward.aimAt(frequencyMHz);
    const reachDeg = REACH_SHARE * apart(aimDeg, hit.aimDeg) + LEAST_REACH_DEG;
    const known = extrapolatedJacobian(this.measured, frequencyMHz);
    const start = {
      aimDeg,
      reachDeg,
      jacobian: known ?? roughJacobian(this.measured, frequencyMHz),
      isExact: known !== undefined,
    };
    const next = this.finder.homer.home({ ...hit, frequencyMHz }, start, false);
    if (next === undefined || !isAlike(hit, next) || apart(next.aimDeg, aimDeg) > reachDeg) return undefined;
    if (next.jacobian !== known) this.measured = [...this.measured, next].slice(-2);
    return next;
  }

  /** A knot just behind the newest, from the trace's tangent there. */
  private alongTangent(): Knot[] {
    const { hit } = this;
    const { shooter } = this.finder.homer;
    const share = TANGENT_SHARE * Math.min(TANGENT_KM_PER_DEG / greatestGain(hit.jacobian), 1);
    const backMHz = -this.sign * share * hit.frequencyMHz;
    const kmPerMHz = shooter.derivative(hit, backMHz, (stepMHz) =>
      shooter.shoot({ ...hit, frequencyMHz: hit.frequencyMHz + stepMHz }, hit.aimDeg, hit.tolerance),
    );
    if (kmPerMHz === undefined) return [];
    return [
      {
        frequencyMHz: hit.frequencyMHz + backMHz,
        aimDeg: shifted(hit.aimDeg, solve(hit.jacobian, kmPerMHz), -backMHz),
      },
    ];
  }
}

export const FOLLOW_TRACES: CpuTask<EchoSettings, OpenEnd, Followed> = {
  name: 'follow traces',
  prepare(medium: Medium, settings: EchoSettings): (end: OpenEnd) => Followed {
    const finder = new EchoFinder(medium, settings);
    return (end: OpenEnd): Followed => new Follower(finder, end).run();
  },
};
