/** An autonomous system dy/dt = f(y). */
export interface OdeSystem {
  readonly size: number;
  /** Writes f(y) to `dst`. It may write NaN where y is outside its domain: the step is then tried shorter. */
  slope(y: Float64Array, dst: Float64Array): void;
  readonly invariant?: Invariant | undefined;
}

/**
 * A quantity that the true solution keeps, which lets a one-step method undo a part of its error: Hairer, Lubich and
 * Wanner, Geometric Numerical Integration, section IV.4. Both methods refer to the point of the last `slope`.
 */
export interface Invariant {
  /** Scales down the part of a step's error that `project` will remove. */
  discount(error: Float64Array, slope: Float64Array, step: number): void;
  /** Moves y back to where the quantity has its true value. */
  project(y: Float64Array, slope: Float64Array, step: number): void;
}

/** A step is accepted where the RMS of errorᵢ / (absoluteᵢ + relative·|yᵢ|) is at most 1. Both may change between runs. */
export interface Tolerance {
  readonly absolute: Float64Array;
  relative: number;
}

export type IntegratorName = 'dopri' | 'bdf';

/** An adaptive integrator with dense output. It is built once, with `(system, tolerance)`, and then allocates nothing. */
export interface Integrator {
  /** The method that took the last step. */
  readonly method: IntegratorName;
  /** Where the last step began and ended. */
  readonly previousTime: number;
  readonly time: number;
  /** y at `time`, and its slope there. The arrays stay the same objects for the integrator's life. */
  readonly state: Float64Array;
  readonly slope: Float64Array;
  /** Begins anew; nothing of an earlier run affects this one. `firstStep` is a guess. */
  start(time: number, state: Float64Array, firstStep: number): void;
  /** Takes one accepted step of at most `maxStep`. False where the step size has collapsed. */
  step(maxStep: number): boolean;
  /** Writes y at a time within the last step. */
  interpolate(time: number, dst: Float64Array): void;
}
