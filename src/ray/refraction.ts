import type { Point } from '../earth/earth.ts';
import { type RayEquations, STATE_SIZE, WAVE } from './equations.ts';

const scratch = new Float64Array(STATE_SIZE);

const upwardPart = (state: Float64Array, at: Point): number =>
  state[WAVE] * at.upX + state[WAVE + 1] * at.upY + state[WAVE + 2] * at.upZ;

function addUpward(state: Float64Array, at: Point, amount: number): void {
  state[WAVE] += amount * at.upX;
  state[WAVE + 1] += amount * at.upY;
  state[WAVE + 2] += amount * at.upZ;
}

/** Reflects the wave vector in the level surface through a point. */
export function mirror(state: Float64Array, at: Point): void {
  addUpward(state, at, -2 * upwardPart(state, at));
}

/** Snell's law into the plasma: solves H = 0 for the upward part. False, and no change, where no wave gets in. */
export function refractIn(state: Float64Array, at: Point, equations: RayEquations): boolean {
  const { dHdk } = equations;
  let added = 0;
  for (let pass = 0; pass < 50; pass++) {
    equations.slope(state, scratch);
    if (!equations.propagates || !(scratch[0] * at.upX + scratch[1] * at.upY + scratch[2] * at.upZ > 0)) break;
    if (Math.abs(equations.hamiltonian) < 1e-14) return true;
    const change = -equations.hamiltonian / (dHdk[0] * at.upX + dHdk[1] * at.upY + dHdk[2] * at.upZ);
    addUpward(state, at, change);
    added += change;
  }
  addUpward(state, at, -added);
  return false;
}

/** Snell's law out of the plasma, downward. False where the wave is too slow to leave. */
export function refractOut(state: Float64Array, at: Point): boolean {
  const upward = upwardPart(state, at);
  const level2 = state[WAVE] ** 2 + state[WAVE + 1] ** 2 + state[WAVE + 2] ** 2 - upward * upward;
  if (level2 > 1 + 1e-6) return false;
  addUpward(state, at, -upward - Math.sqrt(Math.max(1 - level2, 0)));
  return true;
}

/** Scales a unit wave normal inside the plasma to the refractive index. False where the mode cannot exist there. */
export function immerse(state: Float64Array, equations: RayEquations): boolean {
  equations.slope(state, scratch);
  const { x, y, z } = equations.gyro;
  const along = state[WAVE] * x + state[WAVE + 1] * y + state[WAVE + 2] * z;
  const index2 = equations.index2(along === 0 ? 0 : (equations.alignment * along * along) / (x * x + y * y + z * z));
  if (!equations.propagates || !(index2 > 0 && index2 < Infinity)) return false;
  for (let i = WAVE; i < WAVE + 3; i++) state[i] *= Math.sqrt(index2);
  return true;
}
