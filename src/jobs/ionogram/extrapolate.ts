import { clamp } from '../../base/vector.ts';
import type { Hit } from './homing/homer.ts';
import { apart, determinant, greatestGain, type Jacobian, type Pair, shifted } from './homing/jacobian.ts';

/** A launch that reaches the receiver at a frequency. */
export interface Knot {
  readonly frequencyMHz: number;
  readonly aimDeg: Pair;
}

/** A cubic predicts best: higher orders magnify the knots' own errors. */
export const MAX_KNOTS = 4;
/** Launches whose landings would lie closer than this differ by their misses, as straight up, and predict no nose. */
const LEAST_ARC_KM = 0.02;

/** Lagrange's polynomial through some knots, as a function of any number that each has. */
function through(knots: readonly Knot[], abscissas: readonly number[], at: number): Pair {
  return knots.reduce<Pair>(
    (sum, { aimDeg }, i) => {
      const weight = abscissas.reduce(
        (product, x, j) => (j === i ? product : (product * (at - x)) / (abscissas[i] - x)),
        1,
      );
      return shifted(sum, aimDeg, weight);
    },
    [0, 0],
  );
}

/** The way that a trace goes on from its last knots, the newest last. */
export class Extrapolation {
  /** How far ahead in frequency the trace turns back, as at a nose; Infinity where it does not seem to. */
  readonly toNoseMHz: number = Infinity;
  private readonly knots: readonly Knot[];
  /** Path along the trace, in degrees of launch from the newest knot, of the last three. */
  private readonly arcsDeg: readonly number[] = [];
  private readonly mhzPerDeg: number = 0;

  /** At a nose the launch is no function of frequency, but frequency is a parabola of the launch. */
  constructor(knots: readonly Knot[], kmPerDeg: number) {
    this.knots = knots;
    if (knots.length < 3) return;
    const [a, b, c] = knots.slice(-3);
    const [firstDeg, secondDeg] = [apart(a.aimDeg, b.aimDeg), apart(b.aimDeg, c.aimDeg)];
    if ((firstDeg + secondDeg) * kmPerDeg < LEAST_ARC_KM) return;
    const first = Math.abs(b.frequencyMHz - a.frequencyMHz) / firstDeg;
    const second = Math.abs(c.frequencyMHz - b.frequencyMHz) / secondDeg;
    const bend = (second - first) / (firstDeg + secondDeg);
    this.arcsDeg = [-firstDeg - secondDeg, -secondDeg, 0];
    this.mhzPerDeg = second + bend * secondDeg;
    if (bend < 0 && this.mhzPerDeg > 0) this.toNoseMHz = this.mhzPerDeg ** 2 / (-4 * bend);
  }

  aimAt(frequencyMHz: number): Pair {
    const { knots, toNoseMHz } = this;
    const frequenciesMHz = knots.map((knot) => knot.frequencyMHz);
    const strideMHz = Math.abs(frequencyMHz - frequenciesMHz[knots.length - 1]);
    // A polynomial in frequency fails within about its own span of a nose.
    const isNearNose = strideMHz < toNoseMHz && toNoseMHz < 2 * Math.abs(frequencyMHz - frequenciesMHz[0]);
    if (!isNearNose) return through(knots, frequenciesMHz, frequencyMHz);
    const arcDeg = (2 * strideMHz) / (this.mhzPerDeg * (1 + Math.sqrt(1 - strideMHz / toNoseMHz)));
    return through(knots.slice(-3), this.arcsDeg, arcDeg);
  }
}

/** A straight line gives a Jacobian as well as differences do (to 0.02 dB) while it changes by less than this share. */
const STEADY_SHARE = 0.05;
/** Over a larger share of the frequency, the apex may come to a corner of the profile that the line knows nothing of. */
const STEADY_FREQUENCY_SHARE = 0.004;

/** The Jacobian at a frequency just beyond two hits, where it changes so slowly that no ray need be spent on it. */
export function extrapolatedJacobian([before, last]: readonly Hit[], frequencyMHz: number): Jacobian | undefined {
  if (last === undefined) return undefined;
  const spanMHz = last.frequencyMHz - before.frequencyMHz;
  const ahead = (frequencyMHz - last.frequencyMHz) / spanMHz;
  const [a, b, c, d] = last.jacobian.map((value, i) => value + ahead * (value - before.jacobian[i]));
  const change = (of: (jacobian: Jacobian) => number): number => Math.abs(of([a, b, c, d]) / of(last.jacobian) - 1);
  const isNear = ahead <= 1 && Math.abs(frequencyMHz / last.frequencyMHz - 1) < STEADY_FREQUENCY_SHARE;
  return isNear && Math.max(change(determinant), change(greatestGain)) < STEADY_SHARE ? [a, b, c, d] : undefined;
}

/** Toward an edge, the gain is taken to grow by at most this factor in a stride. */
const MOST_GROWTH = 5;

/** How many times the last hit's gain that at a frequency will be, if it goes on changing at the same rate. */
export function gainGrowth([before, last]: readonly Hit[], frequencyMHz: number): number {
  if (last === undefined) return 1;
  const ahead = (frequencyMHz - last.frequencyMHz) / (last.frequencyMHz - before.frequencyMHz);
  return (greatestGain(last.jacobian) / greatestGain(before.jacobian)) ** ahead;
}

/** A first guess at the Jacobian. Lingering moves a ray's landing mostly along the link. */
export function roughJacobian(measured: readonly Hit[], frequencyMHz: number): Jacobian {
  const [a, b, c, d] = measured[measured.length - 1].jacobian;
  const growth = clamp(gainGrowth(measured, frequencyMHz), 1 / MOST_GROWTH, MOST_GROWTH);
  return [growth * a, growth * b, c, d];
}
