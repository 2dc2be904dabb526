import type { Vec3 } from '../base/vector.ts';
import { localFrame } from '../earth/earth.ts';
import type { BakedMedium } from './bake/bake.ts';
import { LAUNCH_FLOATS } from './kernel.ts';

/** The field's linear model, and a drawn path, hold over a step this long. */
const MAX_STEP_KM = 60;

/** Writes launch records. A ray's steps depend on the medium and on the ray alone, never on the rest of its fan. */
export class LaunchPacker {
  /** Set this to the launch direction, a unit vector in Earth-fixed axes, before `pack`. */
  readonly direction = new Float64Array(3);
  private readonly baked: BakedMedium;
  private readonly up: Vec3;
  /** (R/r)² at the bottom of the plasma: a straight line steepens as the ground curves away. */
  private readonly shrink2: number;
  private readonly stepScale: number;

  /** `stepScale` multiplies every step. */
  constructor(baked: BakedMedium, stepScale = 1) {
    const { origin, tx, floorKm, ceilingKm } = baked;
    this.baked = baked;
    this.stepScale = stepScale;
    this.up = localFrame(tx).up;
    this.shrink2 =
      ((origin.radiusKm + tx.heightKm) / (origin.radiusKm + Math.max((floorKm + ceilingKm) / 2, tx.heightKm))) ** 2;
  }

  pack(dst: Float32Array, ray: number, isExtraordinary: boolean, frequencyMHz: number): void {
    const { direction, up, baked } = this;
    const rise = direction[0] * up[0] + direction[1] * up[1] + direction[2] * up[2];
    const level2 = (1 - rise * rise) * this.shrink2;
    const steep2 = Math.max(1 - level2, 0.02);
    // A slanting ray meets the layers slowly, so its steps are longer.
    const stretch = 1 / Math.sqrt(steep2);
    const reduced = isExtraordinary ? Math.max(1 - baked.gyroMHz / frequencyMHz, 0.1) : 1;
    const { lowKm, highKm, splitKm } = baked.steps.stepsFor(frequencyMHz * frequencyMHz * steep2 * reduced);
    // A steep O ray turns sharply where it nears X = 1.
    const care = !isExtraordinary && baked.gyroMHz > 0 ? Math.min(0.3 + 2 * level2, 1) : 1;
    const mostKm = Math.min(baked.groundStepKm, MAX_STEP_KM);
    const at = ray * LAUNCH_FLOATS;
    dst[at] = direction[0];
    dst[at + 1] = direction[1];
    dst[at + 2] = direction[2];
    dst[at + 3] = (isExtraordinary ? 1 : -1) / frequencyMHz;
    dst[at + 4] = this.stepScale * Math.min(Math.min(lowKm, highKm * care) * stretch, mostKm);
    dst[at + 5] = this.stepScale * Math.min(highKm * care * stretch, mostKm);
    dst[at + 6] = splitKm;
  }
}
