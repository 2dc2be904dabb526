import { ANY_FLOAT } from '../base/constants.ts';
import type { Integrator, IntegratorName, OdeSystem, Tolerance } from './integrator.ts';
import { controlledCount, errorScale, hasCollapsed, isNegligible } from './step-control.ts';

// PI control: Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.2.
const SAFETY = 0.9;
const ERROR_EXPONENT = 0.17;
const MEMORY_EXPONENT = 0.04;
const LEAST_LOG_ERROR = Math.log(1e-4);
const MIN_FACTOR = 0.2;
const MAX_FACTOR = 10;

// Clearing a number's fraction leaves the power of two below it, at a tenth of the cost of a logarithm and a power.
const STEP_VALUE = new Float32Array(1);
const STEP_BITS = new Uint32Array(STEP_VALUE.buffer);
const EXPONENT_MASK = 0x7f800000;

/**
 * Rounds a step down to a power of √2. Neighbouring solutions then take the very same steps, and differ smoothly.
 * With free steps, control on a spline's knots is chaotic, and its noise hides the root that a shooting method seeks.
 */
function quantized(step: number): number {
  STEP_VALUE[0] = step * (1 + 1e-9);
  STEP_BITS[0] &= EXPONENT_MASK;
  const octave = STEP_VALUE[0];
  return step * (1 + 1e-9) < Math.SQRT2 * octave ? octave : Math.SQRT2 * octave;
}

/** Dormand and Prince's explicit 5(4) pair, with Shampine's dense output of order 4. */
export class DormandPrince implements Integrator {
  readonly method: IntegratorName = 'dopri';
  previousTime = ANY_FLOAT;
  time = ANY_FLOAT;
  readonly state: Float64Array;
  /** Also the seventh stage, and the first of the next step. */
  readonly slope: Float64Array;

  private readonly system: OdeSystem;
  private readonly tolerance: Tolerance;
  private readonly origin: Float64Array;
  private readonly stage: Float64Array;
  private readonly k1: Float64Array;
  private readonly k2: Float64Array;
  private readonly k3: Float64Array;
  private readonly k4: Float64Array;
  private readonly k5: Float64Array;
  private readonly k6: Float64Array;
  private readonly error: Float64Array;
  /** Four coefficients for each component. */
  private readonly dense: Float64Array;
  private denseIsCurrent = false;
  private stepSize = ANY_FLOAT;
  private proposal = ANY_FLOAT;
  private lastLogError = ANY_FLOAT;
  private inverseCount = ANY_FLOAT;
  /** Mean square of the scaled error of the last attempt. */
  private error2 = ANY_FLOAT;

  constructor(system: OdeSystem, tolerance: Tolerance) {
    const vector = (): Float64Array => new Float64Array(system.size);
    this.system = system;
    this.tolerance = tolerance;
    this.state = vector();
    this.slope = vector();
    this.origin = vector();
    this.stage = vector();
    this.k1 = vector();
    this.k2 = vector();
    this.k3 = vector();
    this.k4 = vector();
    this.k5 = vector();
    this.k6 = vector();
    this.error = vector();
    this.dense = new Float64Array(4 * system.size);
  }

  start(time: number, state: Float64Array, firstStep: number): void {
    for (let i = 0; i < this.state.length; i++) this.state[i] = state[i];
    this.system.slope(this.state, this.slope);
    this.previousTime = time;
    this.time = time;
    this.proposal = firstStep;
    this.lastLogError = LEAST_LOG_ERROR;
    this.inverseCount = 1 / controlledCount(this.tolerance);
  }

  step(maxStep: number): boolean {
    const { state, slope, origin, k1 } = this;
    // Not at the end of the last step, whose dense output must pass through that step's own end.
    if (this.time > this.previousTime) this.system.invariant?.project(state, slope, this.stepSize);
    for (let i = 0; i < state.length; i++) {
      origin[i] = state[i];
      k1[i] = slope[i];
    }
    this.previousTime = this.time;
    this.denseIsCurrent = false;
    for (let rejections = 0; !hasCollapsed(this.proposal, this.time, rejections); rejections++) {
      const h = Math.min(this.proposal, maxStep);
      this.stepSize = h;
      if (!this.attempt()) {
        if (isNegligible(this.tolerance, origin, k1, h)) break;
        this.proposal = h * MIN_FACTOR;
        continue;
      }
      const logError = 0.5 * Math.log(this.error2);
      if (logError > 0) {
        this.proposal = quantized(h * Math.max(MIN_FACTOR, SAFETY * Math.exp(-0.2 * logError)));
        continue;
      }
      const factor = SAFETY * Math.exp(MEMORY_EXPONENT * this.lastLogError - ERROR_EXPONENT * logError);
      const next = quantized(h * Math.min(factor, rejections > 0 ? 1 : MAX_FACTOR));
      if (h < this.proposal) {
        this.proposal = Math.max(this.proposal, next);
      } else {
        this.proposal = next;
        this.lastLogError = Math.max(logError, LEAST_LOG_ERROR);
      }
      this.time += h;
      return true;
    }
    state.set(origin);
    slope.set(k1);
    return false;
  }

  interpolate(time: number, dst: Float64Array): void {
    const { state, origin, dense } = this;
    if (time === this.time) {
      for (let i = 0; i < state.length; i++) dst[i] = state[i];
      return;
    }
    if (!this.denseIsCurrent) this.fitDenseOutput();
    const done = (time - this.previousTime) / this.stepSize;
    const left = 1 - done;
    for (let i = 0, j = 0; i < state.length; i++, j += 4) {
      dst[i] = origin[i] + done * (dense[j] + left * (dense[j + 1] + done * (dense[j + 2] + left * dense[j + 3])));
    }
  }

  /**
   * Estimates h·|λ| of the last step for the Jacobian's dominant eigenvalue, from the two stages that lie at its end.
   * The method is stable up to about 3.3. Components are weighed by their tolerances, so that units do not matter.
   */
  stiffness(): number {
    const { state, slope, stage, k6, tolerance } = this;
    let slopeGap2 = 0;
    let stateGap2 = 0;
    for (let i = 0; i < state.length; i++) {
      const weight = 1 / errorScale(tolerance, i, Math.abs(state[i]));
      slopeGap2 += ((slope[i] - k6[i]) * weight) ** 2;
      stateGap2 += ((state[i] - stage[i]) * weight) ** 2;
    }
    return stateGap2 > 0 ? this.stepSize * Math.sqrt(slopeGap2 / stateGap2) : 0;
  }

  /** Tries a step of `stepSize` from `origin`. Gives up at the first NaN, so that the system is never handed one. */
  private attempt(): boolean {
    const { system, tolerance, state, slope, origin, stage, k1, k2, k3, k4, k5, k6, stepSize: h } = this;
    const size = state.length;
    let sum = 0;
    for (let i = 0; i < size; i++) {
      stage[i] = origin[i] + h * (1 / 5) * k1[i];
      sum += stage[i];
    }
    if (!Number.isFinite(sum)) return false;
    system.slope(stage, k2);
    for (let i = 0; i < size; i++) {
      stage[i] = origin[i] + h * ((3 / 40) * k1[i] + (9 / 40) * k2[i]);
      sum += stage[i];
    }
    if (!Number.isFinite(sum)) return false;
    system.slope(stage, k3);
    for (let i = 0; i < size; i++) {
      stage[i] = origin[i] + h * ((44 / 45) * k1[i] - (56 / 15) * k2[i] + (32 / 9) * k3[i]);
      sum += stage[i];
    }
    if (!Number.isFinite(sum)) return false;
    system.slope(stage, k4);
    for (let i = 0; i < size; i++) {
      const mean = (19372 / 6561) * k1[i] - (25360 / 2187) * k2[i] + (64448 / 6561) * k3[i] - (212 / 729) * k4[i];
      stage[i] = origin[i] + h * mean;
      sum += stage[i];
    }
    if (!Number.isFinite(sum)) return false;
    system.slope(stage, k5);
    for (let i = 0; i < size; i++) {
      const early = (9017 / 3168) * k1[i] - (355 / 33) * k2[i] + (46732 / 5247) * k3[i];
      stage[i] = origin[i] + h * (early + (49 / 176) * k4[i] - (5103 / 18656) * k5[i]);
      sum += stage[i];
    }
    if (!Number.isFinite(sum)) return false;
    system.slope(stage, k6);
    for (let i = 0; i < size; i++) {
      const early = (35 / 384) * k1[i] + (500 / 1113) * k3[i] + (125 / 192) * k4[i];
      state[i] = origin[i] + h * (early - (2187 / 6784) * k5[i] + (11 / 84) * k6[i]);
      sum += state[i];
    }
    if (!Number.isFinite(sum)) return false;
    system.slope(state, slope);
    const { error } = this;
    for (let i = 0; i < size; i++) {
      const early = (71 / 57600) * k1[i] - (71 / 16695) * k3[i] + (71 / 1920) * k4[i];
      error[i] = h * (early - (17253 / 339200) * k5[i] + (22 / 525) * k6[i] - (1 / 40) * slope[i]);
    }
    system.invariant?.discount(error, slope, h);
    let error2 = 0;
    for (let i = 0; i < size; i++) {
      const scaled = error[i] / errorScale(tolerance, i, Math.max(Math.abs(origin[i]), Math.abs(state[i])));
      error2 += scaled * scaled;
    }
    this.error2 = error2 * this.inverseCount;
    return Number.isFinite(error2);
  }

  /** The cubic through both ends and their slopes, and a quartic term that vanishes there. */
  private fitDenseOutput(): void {
    const { state, slope, origin, dense, k1, k3, k4, k5, k6, stepSize: h } = this;
    for (let i = 0, j = 0; i < state.length; i++, j += 4) {
      const change = state[i] - origin[i];
      const bend = h * k1[i] - change;
      dense[j] = change;
      dense[j + 1] = bend;
      dense[j + 2] = change - h * slope[i] - bend;
      dense[j + 3] =
        h *
        ((-12715105075 / 11282082432) * k1[i] +
          (87487479700 / 32700410799) * k3[i] -
          (10690763975 / 1880347072) * k4[i] +
          (701980252875 / 199316789632) * k5[i] -
          (1453857185 / 822651844) * k6[i] +
          (69997945 / 29380423) * slope[i]);
    }
    this.denseIsCurrent = true;
  }
}
