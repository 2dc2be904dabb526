import { ANY_FLOAT } from '../base/constants.ts';
import type { Integrator, IntegratorName, OdeSystem, Tolerance } from './integrator.ts';
import { allFinite, NewtonMatrix } from './newton-matrix.ts';
import { controlledCount, errorScale, hasCollapsed, isNegligible } from './step-control.ts';

const MAX_ORDER = 5;
/** Steps aim at this fraction of the tolerance: unlike an embedded pair's, the estimate is of the solution that is kept. */
const TARGET_ERROR = 0.1;
const MIN_FACTOR = 0.1;
const MAX_FACTOR = 10;
/** A smaller gain is not worth the uneven history. */
const WORTHWHILE_FACTOR = 1.2;
const REJECTIONS_BEFORE_RESTART = 4;
const NEWTON_ITERATIONS = 5;
/** The error that Newton's iteration may leave, as a fraction of the tolerance. Error estimates magnify it tenfold. */
const NEWTON_ERROR = 0.005;
const JACOBIAN_LIFE_STEPS = 40;
/** The fraction by which γ may drift before the matrix is factored again. */
const GAMMA_DRIFT = 0.05;

type Outcome = 'converged' | 'diverged' | 'outside';

/**
 * Backward differentiation formulas of orders 1 to 5 with variable coefficients, for stiff systems. The past is a
 * polynomial in Newton's form, which is the predictor and the dense output alike (Hairer, Nørsett and Wanner, III.5).
 */
export class Bdf implements Integrator {
  readonly method: IntegratorName = 'bdf';
  previousTime = ANY_FLOAT;
  time = ANY_FLOAT;
  readonly state: Float64Array;
  readonly slope: Float64Array;
  /** The order of the last step. */
  order = 1;

  private readonly system: OdeSystem;
  private readonly tolerance: Tolerance;
  private readonly maxOrder: number;
  private readonly matrix: NewtonMatrix;
  /** Divided differences of y over the newest 1, 2, 3, … nodes; the first is `state`. */
  private readonly differences: Float64Array[];
  /** How long before `time` each node lies. */
  private readonly ages = new Float64Array(MAX_ORDER + 2);
  private readonly predicted: Float64Array;
  private readonly predictedSlope: Float64Array;
  private readonly correction: Float64Array;
  private readonly update: Float64Array;
  private readonly trial: Float64Array;
  private readonly trialSlope: Float64Array;
  private readonly weights: Float64Array;
  private nextOrder = 1;
  private steadySteps = 0;
  private jacobianAge = 0;
  private proposal = ANY_FLOAT;
  private inverseCount = ANY_FLOAT;

  constructor(system: OdeSystem, tolerance: Tolerance, maxOrder = MAX_ORDER) {
    const vector = (): Float64Array => new Float64Array(system.size);
    this.system = system;
    this.tolerance = tolerance;
    this.maxOrder = maxOrder;
    this.matrix = new NewtonMatrix(system);
    this.differences = Array.from({ length: MAX_ORDER + 3 }, vector);
    this.state = this.differences[0];
    this.slope = vector();
    this.predicted = vector();
    this.predictedSlope = vector();
    this.correction = vector();
    this.update = vector();
    this.trial = vector();
    this.trialSlope = vector();
    this.weights = vector();
  }

  start(time: number, state: Float64Array, firstStep: number): void {
    for (let i = 0; i < this.state.length; i++) this.state[i] = state[i];
    this.system.slope(this.state, this.slope);
    this.previousTime = time;
    this.time = time;
    this.proposal = firstStep;
    this.inverseCount = 1 / controlledCount(this.tolerance);
    this.forgetPast();
  }

  step(maxStep: number): boolean {
    const { state, weights, tolerance } = this;
    this.previousTime = this.time;
    if (maxStep === 0) return true;
    for (let i = 0; i < state.length; i++) weights[i] = 1 / errorScale(tolerance, i, Math.abs(state[i]));
    for (let rejections = 0; !hasCollapsed(this.proposal, this.time, rejections); rejections++) {
      if (rejections === REJECTIONS_BEFORE_RESTART) this.forgetPast();
      this.order = this.nextOrder;
      const h = Math.min(this.proposal, maxStep);
      const gamma = this.predict(h);
      let outcome = this.correct(h, gamma);
      if (outcome === 'diverged' && this.jacobianAge > 0) {
        this.jacobianAge = JACOBIAN_LIFE_STEPS;
        outcome = this.correct(h, gamma);
      }
      if (outcome === 'converged') {
        const error = this.errorOfStep(h);
        if (error <= 1) {
          this.accept(h);
          this.plan(h, error);
          return true;
        }
        this.proposal = h * Math.max(MIN_FACTOR, stepFactor(error, this.order));
        if (rejections > 0) this.nextOrder = Math.max(1, this.order - 1);
      } else {
        if (outcome === 'outside' && isNegligible(tolerance, state, this.slope, h)) break;
        this.proposal = 0.25 * h;
        this.jacobianAge = JACOBIAN_LIFE_STEPS;
      }
      this.steadySteps = 0;
    }
    return false;
  }

  interpolate(time: number, dst: Float64Array): void {
    const { differences, ages, order } = this;
    const offset = time - this.time;
    for (let i = 0; i < this.state.length; i++) {
      let value = differences[order][i];
      for (let j = order - 1; j >= 0; j--) value = differences[j][i] + (offset + ages[j]) * value;
      dst[i] = value;
    }
  }

  /** Estimates h·|λ| for the next step and the Jacobian's dominant eigenvalue. */
  stiffness(maxStep: number): number {
    return Math.min(this.proposal, maxStep) * this.matrix.spectralRadius();
  }

  /** Goes back to order 1, with a double node at the present: y and its slope. */
  private forgetPast(): void {
    for (let j = 2; j < this.differences.length; j++) this.differences[j].fill(0);
    this.differences[1].set(this.slope);
    this.ages.fill(0);
    this.order = 1;
    this.nextOrder = 1;
    this.steadySteps = 0;
    this.jacobianAge = JACOBIAN_LIFE_STEPS;
  }

  /** Extrapolates y and its slope. Returns γ: a correction e to y changes the formula's slope by e/γ. */
  private predict(h: number): number {
    const { differences, ages, order, predicted, predictedSlope } = this;
    predicted.set(differences[order]);
    predictedSlope.fill(0);
    let inverseGamma = 0;
    for (let j = order - 1; j >= 0; j--) {
      const span = h + ages[j];
      const difference = differences[j];
      inverseGamma += 1 / span;
      for (let i = 0; i < predicted.length; i++) {
        predictedSlope[i] = predicted[i] + span * predictedSlope[i];
        predicted[i] = difference[i] + span * predicted[i];
      }
    }
    return 1 / inverseGamma;
  }

  /** Solves f(predicted + e) = predictedSlope + e/γ. It ends on an evaluation, so `trialSlope` is f(`trial`) exactly. */
  private correct(h: number, gamma: number): Outcome {
    const { matrix, predicted, predictedSlope, correction, update, trial, trialSlope } = this;
    if (!allFinite(predicted)) return 'outside';
    const rounding = 2 * Number.EPSILON * this.norm(predicted);
    correction.fill(0);
    trial.set(predicted);
    let lastSize = Infinity;
    for (let iteration = 0; iteration < NEWTON_ITERATIONS; iteration++) {
      this.system.slope(trial, trialSlope);
      if (!allFinite(trialSlope)) return 'outside';
      if (this.jacobianAge >= JACOBIAN_LIFE_STEPS) {
        matrix.measure(trial, trialSlope, h, this.tolerance);
        this.jacobianAge = 0;
      }
      if (!(Math.abs(gamma / matrix.gamma - 1) < GAMMA_DRIFT)) matrix.factor(gamma);
      for (let i = 0; i < trial.length; i++) update[i] = gamma * (trialSlope[i] - predictedSlope[i]) - correction[i];
      matrix.solve(update);
      const size = this.norm(update);
      if (iteration > 0 && (size <= rounding || size <= NEWTON_ERROR * (1 - size / lastSize))) return 'converged';
      if (!(size < lastSize)) break;
      lastSize = size;
      for (let i = 0; i < trial.length; i++) {
        correction[i] += update[i];
        trial[i] = predicted[i] + correction[i];
      }
    }
    return 'diverged';
  }

  private errorOfStep(h: number): number {
    const { correction, update, ages, order } = this;
    if (ages[order] > 0) return (this.norm(correction) * h) / (h + ages[order]);
    // A first step is predicted from a raw slope, whose stiff part is no error: damp it as the step itself does.
    update.set(correction);
    this.matrix.solve(update);
    return this.norm(update);
  }

  /** Adds the new node. Differences are built downward from the correction, so that large values of y never cancel. */
  private accept(h: number): void {
    const { differences, ages, order, correction } = this;
    let product = 1;
    for (let j = 0; j <= order; j++) product *= h + ages[j];
    for (let i = 0; i < correction.length; i++) {
      const top = correction[i] / product;
      differences[order + 2][i] = (top - differences[order + 1][i]) / (h + ages[order + 1]);
      differences[order + 1][i] = top;
      for (let j = order; j > 0; j--) differences[j][i] += (h + ages[j]) * differences[j + 1][i];
    }
    for (let j = ages.length - 1; j > 0; j--) ages[j] = h + ages[j - 1];
    this.state.set(this.trial);
    this.slope.set(this.trialSlope);
    this.time += h;
    this.jacobianAge++;
    this.steadySteps++;
  }

  /** Chooses the next step and order. Unless the error grows, both stay until the nodes are even again, for stability. */
  private plan(h: number, error: number): void {
    const { order } = this;
    const settled = this.steadySteps > order;
    if (!settled && error < 4 * TARGET_ERROR) return;
    let best = stepFactor(error, order);
    const highest = Math.min(settled ? order + 1 : order, this.maxOrder);
    for (let other = order > 1 ? order - 1 : 2; other <= highest; other += 2) {
      const factor = stepFactor(this.errorAtOrder(other), other);
      if (factor > best) {
        best = factor;
        this.nextOrder = other;
      }
    }
    const factor = Math.min(best, settled ? MAX_FACTOR : 1);
    // A step that the caller shortened says nothing of the longer one that was proposed.
    const resize = h === this.proposal && (factor >= WORTHWHILE_FACTOR || factor < 0.9);
    if (resize) this.proposal = h * factor;
    if (resize || this.nextOrder !== order) this.steadySteps = 0;
  }

  /** The error that the last step would have had at another order. */
  private errorAtOrder(order: number): number {
    let error = this.ages[1] * this.norm(this.differences[order + 1]);
    for (let j = 1; j <= order; j++) error *= this.ages[j];
    return error;
  }

  private norm(vector: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < vector.length; i++) sum += (vector[i] * this.weights[i]) ** 2;
    return Math.sqrt(sum * this.inverseCount);
  }
}

const stepFactor = (error: number, order: number): number => (TARGET_ERROR / error) ** (1 / (order + 1));
