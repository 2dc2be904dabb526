import { clamp } from '../base/vector.ts';
import type { Invariant } from '../numeric/integrator.ts';
import { type RayEquations, WAVE } from './equations.ts';

/** An upward error of the wave vector acts for one step, and a level one for the whole ray: a hundred times as long. */
const UPWARD_WEIGHT = 0.01;
/** H raises an error estimate by at most this factor, as it also jumps slightly between the field's cells at any step size. */
const MAX_UNDERESTIMATE = 30;
/** A ray with a larger H has jumped to another mode's surface, and moving it back would hide that. */
const MAX_DRIFT = 1e-3;
/** These keep the two quotients finite for a ray at rest on a peak. */
const LEAST_SPEED2 = { discount: 1e-4, project: 1e-8 } as const;

/**
 * Keeps a ray on H = 0. Steps err almost wholly upward, as that is where the density has its corners and knots. Left
 * alone, such an error acts like a change of the launch angle, which moves a high ray by kilometres. The correction
 * is upward too, and keeps the angular momentum (Bouguer's law). `shaders/step.wgsl` does the same.
 */
export class DispersionSurface implements Invariant {
  private readonly equations: RayEquations;

  constructor(equations: RayEquations) {
    this.equations = equations;
  }

  discount(error: Float64Array, slope: Float64Array, stepKm: number): void {
    const { point, hamiltonian, perGroup } = this.equations;
    const { upX, upY, upZ } = point;
    const climb = slope[0] * upX + slope[1] * upY + slope[2] * upZ;
    const swing = 0.5 * stepKm * (slope[3] * upX + slope[4] * upY + slope[5] * upZ);
    const estimated = error[WAVE] * upX + error[WAVE + 1] * upY + error[WAVE + 2] * upZ;
    // Across a knot the embedded estimate can be far too small, and H shows the true error.
    const shown = (0.5 * hamiltonian * perGroup) / Math.sqrt(climb * climb + swing * swing + LEAST_SPEED2.discount);
    const size = Math.abs(estimated);
    const removed = estimated - UPWARD_WEIGHT * clamp(Math.abs(shown), size, MAX_UNDERESTIMATE * size);
    error[WAVE] -= removed * upX;
    error[WAVE + 1] -= removed * upY;
    error[WAVE + 2] -= removed * upZ;
  }

  /** The least change of upward wave number, and of height over half a step, that cancels H to first order. */
  project(y: Float64Array, slope: Float64Array, stepKm: number): void {
    const { point, hamiltonian, perGroup } = this.equations;
    if (!(Math.abs(hamiltonian) < MAX_DRIFT)) return;
    const { upX, upY, upZ, radiusKm } = point;
    const climb = slope[0] * upX + slope[1] * upY + slope[2] * upZ;
    const upward = y[WAVE] * upX + y[WAVE + 1] * upY + y[WAVE + 2] * upZ;
    const level2 = slope[0] * y[WAVE] + slope[1] * y[WAVE + 1] + slope[2] * y[WAVE + 2] - climb * upward;
    const swing = 0.5 * stepKm * (slope[3] * upX + slope[4] * upY + slope[5] * upZ + level2 / radiusKm);
    const share = (0.5 * hamiltonian * perGroup) / (climb * climb + swing * swing + LEAST_SPEED2.project);
    const liftKm = 0.5 * stepKm * share * swing;
    const shrink = liftKm / radiusKm;
    const added = shrink * upward - share * climb;
    y[0] += liftKm * upX;
    y[1] += liftKm * upY;
    y[2] += liftKm * upZ;
    y[WAVE] += added * upX - shrink * y[WAVE];
    y[WAVE + 1] += added * upY - shrink * y[WAVE + 1];
    y[WAVE + 2] += added * upZ - shrink * y[WAVE + 2];
  }
}
