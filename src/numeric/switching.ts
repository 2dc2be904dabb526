import { ANY_FLOAT } from '../base/constants.ts';
import { Bdf } from './bdf.ts';
import { DormandPrince } from './dopri.ts';
import type { Integrator, IntegratorName, OdeSystem, Tolerance } from './integrator.ts';

/** An accurate step has h·|λ| far below this; one held back by stability alone has 2.3 to 3.3. */
const STIFF_ABOVE = 1.1;
/** Below this, Dormand–Prince would be stable at several times BDF's step. */
const CALM_BELOW = 0.4;
/** Hairer and Wanner's test (II, section IV.2): so many stiff steps, with no long run of others between them. */
const STIFF_STEPS = 15;
const ACQUITTING_STEPS = 6;
const STEPS_BETWEEN_TESTS = 16;
/** BDF hands back after so many calm steps in a row, and waits twice as long each later time in a run. */
const FIRST_PATIENCE_STEPS = 30;

/** Dormand–Prince, and BDF where the system is stiff or the explicit step collapses. */
export class SwitchingIntegrator implements Integrator {
  method: IntegratorName = 'dopri';
  previousTime = ANY_FLOAT;
  time = ANY_FLOAT;
  /** These are Dormand–Prince's own arrays, so that its steps copy nothing. */
  readonly state: Float64Array;
  readonly slope: Float64Array;

  private readonly system: OdeSystem;
  private readonly tolerance: Tolerance;
  private readonly dopri: DormandPrince;
  private bdf: Bdf | undefined = undefined;
  private lastStep = ANY_FLOAT;
  private untilTest = 0;
  private stiffSteps = 0;
  private calmSteps = 0;
  private patienceSteps = 0;

  constructor(system: OdeSystem, tolerance: Tolerance) {
    this.system = system;
    this.tolerance = tolerance;
    this.dopri = new DormandPrince(system, tolerance);
    this.state = this.dopri.state;
    this.slope = this.dopri.slope;
  }

  start(time: number, state: Float64Array, firstStep: number): void {
    this.previousTime = time;
    this.time = time;
    this.lastStep = firstStep;
    this.patienceSteps = FIRST_PATIENCE_STEPS;
    this.startDopri(state);
  }

  // Methods change at the start of a step, so that the last step's dense output lasts until then.
  step(maxStep: number): boolean {
    this.previousTime = this.time;
    if (this.method === 'bdf') {
      if (this.calmSteps < this.patienceSteps) return this.stepBdf(maxStep);
      this.patienceSteps *= 2;
      this.startDopri(this.state);
    }
    if (this.stiffSteps < STIFF_STEPS && this.dopri.step(maxStep)) {
      this.time = this.dopri.time;
      this.lastStep = Math.max(this.time - this.previousTime, 0.1 * this.lastStep);
      if (--this.untilTest <= 0) this.testStiffness();
      return true;
    }
    this.bdf ??= new Bdf(this.system, this.tolerance);
    this.bdf.start(this.time, this.state, this.lastStep);
    this.calmSteps = 0;
    return this.stepBdf(maxStep);
  }

  interpolate(time: number, dst: Float64Array): void {
    if (this.method === 'dopri') this.dopri.interpolate(time, dst);
    else (this.bdf as Bdf).interpolate(time, dst);
  }

  private startDopri(state: Float64Array): void {
    this.dopri.start(this.time, state, this.lastStep);
    this.method = 'dopri';
    this.untilTest = STEPS_BETWEEN_TESTS;
    this.stiffSteps = 0;
    this.calmSteps = 0;
  }

  private testStiffness(): void {
    if (this.dopri.stiffness() > STIFF_ABOVE) {
      this.stiffSteps++;
      this.calmSteps = 0;
    } else if (++this.calmSteps >= ACQUITTING_STEPS) {
      this.stiffSteps = 0;
    }
    this.untilTest = this.stiffSteps > 0 ? 1 : STEPS_BETWEEN_TESTS;
  }

  private stepBdf(maxStep: number): boolean {
    const bdf = this.bdf as Bdf;
    if (!bdf.step(maxStep)) return false;
    this.method = 'bdf';
    this.time = bdf.time;
    this.lastStep = Math.max(this.time - this.previousTime, 0.1 * this.lastStep);
    this.state.set(bdf.state);
    this.slope.set(bdf.slope);
    // Where `maxStep` bounds the steps of either method, that is the step which must be stable.
    this.calmSteps = bdf.stiffness(maxStep) < CALM_BELOW ? this.calmSteps + 1 : 0;
    return true;
  }
}
