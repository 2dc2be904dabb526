import { clamp } from '../../base/vector.ts';
import type { Lattice } from './lattice.ts';

/** Steps for a vertical ray: `lowKm` up to `splitKm`, growing above it by itself every `RAMP_KM`, up to `highKm`. */
export interface Steps {
  readonly lowKm: number;
  readonly highKm: number;
  readonly splitKm: number;
}

/** As in `shaders/fan.wgsl`. */
const RAMP_KM = 20;
const STEPS_KM = [1, 1.4, 2, 2.8, 4, 5, 6.3, 8, 10, 12.5, 16, 20, 25, 32];
/** Error in H that one step may make, and the angle through which it may swing a ray about a peak or valley. */
const STEP_ERROR = 4e-5;
const SWING_RAD = 0.3;
const COLUMNS = 24;

/** The longest RK4 steps that a medium allows, for rays that turn at each level of density. */
export class StepPlan {
  private readonly columns: Float32Array[];
  private readonly baseKm: number;
  private readonly heightStepKm: number;
  private readonly known: (Steps | undefined)[] = [];

  constructor(sections: readonly Lattice[]) {
    [{ baseKm: this.baseKm, heightStepKm: this.heightStepKm }] = sections;
    this.columns = sections.flatMap(({ valuesMHz2, heights }) => {
      const count = valuesMHz2.length / heights;
      // Steps of the golden ratio meet every phase of a wave, whatever its length.
      const picks = Array.from({ length: Math.min(count, COLUMNS) }, (_, i) =>
        count <= COLUMNS ? i : Math.floor(((0.5 + i * 0.618034) % 1) * count),
      );
      return picks.map((pick) => valuesMHz2.slice(pick * heights, (pick + 1) * heights));
    });
  }

  /** `turnsAtMHz2` is the plasma frequency squared at which the ray would turn: (f·sin elevation)². */
  stepsFor(turnsAtMHz2: number): Steps {
    const level = clamp(Math.round(Math.log2(turnsAtMHz2 * 4)), 0, 16);
    this.known[level] ??= this.fit(this.allowedKm(2 ** level / 4));
    return this.known[level];
  }

  /** The longest step at each height; Infinity where such a ray never comes. */
  private allowedKm(turnsAtMHz2: number): Float64Array {
    const count = this.columns[0].length;
    const allowedKm = new Float64Array(count).fill(Infinity);
    for (const column of this.columns) {
      const turn = column.findIndex((valueMHz2) => valueMHz2 >= 1.5 * turnsAtMHz2);
      for (let k = 0; k <= (turn < 0 ? count - 1 : Math.max(turn, 1)); k++) {
        // Most columns allow what the others do, and one trial shows it.
        let trial = allowedKm[k] === Infinity ? 0 : STEPS_KM.indexOf(allowedKm[k]);
        if (allowedKm[k] === Infinity)
          while (trial + 1 < STEPS_KM.length && this.allows(column, k, STEPS_KM[trial + 1], turnsAtMHz2)) trial++;
        else while (trial > 0 && !this.allows(column, k, STEPS_KM[trial], turnsAtMHz2)) trial--;
        allowedKm[k] = STEPS_KM[trial];
      }
    }
    return allowedKm;
  }

  private allows(v: Float32Array, node: number, stepKm: number, turnsAtMHz2: number): boolean {
    // Differences over half a step see what the stages see, at a kink too.
    const gap = clamp(Math.round(stepKm / (2 * this.heightStepKm)), 1, Math.floor((v.length - 1) / 5));
    const at = clamp(node - Math.round(2.5 * gap), 0, v.length - 1 - 5 * gap);
    const fifth =
      v[at + 5 * gap] - v[at] - 5 * (v[at + 4 * gap] - v[at + gap]) + 10 * (v[at + 3 * gap] - v[at + 2 * gap]);
    const second = (v[at + gap] + v[at + 4 * gap] - v[at + 2 * gap] - v[at + 3 * gap]) / 2;
    const ratio = stepKm / (gap * this.heightStepKm);
    const ratio2 = ratio * ratio;
    // Simpson's rule errs by s⁵·f⁽⁵⁾/2880; a ray swings at the rate √(f″/2).
    const isExact = Math.abs(fifth) * ratio2 * ratio2 * ratio <= 2880 * turnsAtMHz2 * STEP_ERROR;
    return isExact && ratio2 * Math.abs(second) <= 2 * turnsAtMHz2 * SWING_RAD * SWING_RAD;
  }

  /** The steps within those allowed that cross the ray's heights soonest. */
  private fit(allowedKm: Float64Array): Steps {
    const reached = allowedKm.filter(Number.isFinite);
    const lowKm = Math.min(...reached);
    let best: Steps = { lowKm, highKm: lowKm, splitKm: this.baseKm };
    let fewest = Infinity;
    for (const highKm of STEPS_KM.filter((stepKm) => stepKm >= lowKm)) {
      let splitKm = -Infinity;
      reached.forEach((stepKm, k) => {
        // A step that starts half its length higher passes through here on its way down.
        if (stepKm < highKm)
          splitKm = Math.max(splitKm, k * this.heightStepKm + stepKm / 2 - RAMP_KM * (stepKm / lowKm - 1));
      });
      const steps = reached.reduce(
        (sum, _, k) => sum + 1 / Math.min(lowKm * Math.max(1 + (k * this.heightStepKm - splitKm) / RAMP_KM, 1), highKm),
        0,
      );
      if (steps < fewest) [fewest, best] = [steps, { lowKm, highKm, splitKm: this.baseKm + Math.max(splitKm, -1e3) }];
    }
    return best;
  }
}
