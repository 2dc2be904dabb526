import { RAD_PER_DEG } from '../base/constants.ts';
import type { Echo, RadioWave } from '../base/results.ts';
import { addScaled, cross, dot, length, normalize, scale, type Vec3 } from '../base/vector.ts';
import { DensitySample } from '../medium/density.ts';
import { FieldSample } from '../medium/field.ts';
import type { Medium } from '../medium/medium.ts';
import { floorKmOf } from './bounds.ts';
import { WAVE } from './equations.ts';
import { StraightLine } from './vacuum.ts';

/** A wave keeps the polarisation that it has where the plasma becomes too thin to change it: about here. */
const LIMITING_KM = 80;

/** The characteristic polarisation of a wave that arrives with this state. With no field it is linear and vertical. */
export function polarizationOf(
  medium: Medium,
  { mode, frequencyMHz }: RadioWave,
  state: Float64Array,
): Pick<Echo, 'axialRatio' | 'polarizationTiltDeg'> {
  if (medium.field === undefined) return { axialRatio: 0, polarizationTiltDeg: 0 };
  const normal = normalize([state[WAVE], state[WAVE + 1], state[WAVE + 2]]);
  const back = Float64Array.of(state[0], state[1], state[2], ...scale(normal, -1));
  const line = new StraightLine(medium.earth);
  line.visit(back, 0);
  const up: Vec3 = [line.point.upX, line.point.upY, line.point.upZ];
  const limitingKm = Math.max(floorKmOf(medium), LIMITING_KM);
  const density = new DensitySample();
  const isImmersed = line.point.heightKm > limitingKm;
  if (isImmersed) medium.density.evaluate(line.point, density);
  else line.visit(back, line.upToKm(back, limitingKm));
  const gyro = new FieldSample();
  medium.field.evaluate(line.point, gyro);

  const Y = scale([gyro.x, gyro.y, gyro.z], 1 / frequencyMHz);
  const along = dot(Y, normal);
  const across = addScaled(Y, normal, -along);
  const bias = dot(across, across) / (2 * Math.abs(1 - (isImmersed ? density.plasmaMHz2 / frequencyMHz ** 2 : 0)));
  // The X wave turns with the electrons: right-handed about the field. Its major axis is square to the field.
  const ratio = along / (bias + Math.hypot(bias, along)) || 0;
  const major = mode === 'O' ? across : cross(normal, across);
  const upright = addScaled(up, normal, -dot(up, normal));
  const reference = length(upright) > 1e-9 ? upright : addScaled([0, 0, 1], normal, -normal[2]);
  const tiltDeg = Math.atan(dot(major, cross(normal, reference)) / dot(major, reference)) / RAD_PER_DEG;
  return { axialRatio: mode === 'O' ? -ratio : ratio, polarizationTiltDeg: tiltDeg || 0 };
}
