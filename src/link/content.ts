import { LIGHT_KM_PER_S } from '../base/constants.ts';
import type { Echo } from '../base/results.ts';
import type { Vec3 } from '../base/vector.ts';
import { FieldSample } from '../medium/field.ts';
import type { Medium } from '../medium/medium.ts';
import { LineIntegral, TECU_PER_MHZ2_KM } from '../ray/line-integral.ts';
import { RECORDED_NUMBERS } from '../ray/path.ts';

/**
 * The electron content along a ray's points, and the turn of a linear polarisation: half the difference in phase of the two
 * modes, both taken along this ray. There is no such turn where only one mode gets through.
 */
export function contentAlong(
  medium: Medium,
  frequencyMHz: number,
  path: readonly number[],
): Pick<Echo, 'slantTecU' | 'faradayRotationDeg'> {
  const line = new LineIntegral(medium);
  const gyro = new FieldSample();
  let [contentMHz2Km, differenceKm] = [0, 0];
  const visit = (lengthKm: number, [dx, dy, dz]: Vec3): void => {
    contentMHz2Km += lengthKm * line.plasmaMHz2;
    if (medium.field === undefined) return;
    medium.field.evaluate(line.point, gyro);
    const X = line.plasmaMHz2 / frequencyMHz ** 2;
    const along = (gyro.x * dx + gyro.y * dy + gyro.z * dz) / frequencyMHz;
    const across = (Math.hypot(gyro.x, gyro.y, gyro.z) ** 2 / frequencyMHz ** 2 - along ** 2) / (2 * (1 - X));
    const root = Math.hypot(across, along);
    // The modes change hands where the ray crosses the field at a right angle, and the plane then turns back.
    const split = Math.sqrt(1 - X / (1 - across + root)) - Math.sqrt(1 - X / (1 - across - root));
    differenceKm +=
      lengthKm * (X < 1 - Math.hypot(gyro.x, gyro.y, gyro.z) / frequencyMHz ? (split * along) / root : NaN);
  };
  const positionAt = (at: number): Vec3 => [path[at], path[at + 1], path[at + 2]];
  for (let at = RECORDED_NUMBERS; at < path.length; at += RECORDED_NUMBERS)
    line.along(positionAt(at - RECORDED_NUMBERS), positionAt(at), visit);
  const faradayRotationDeg = (180 * differenceKm * frequencyMHz * 1e6) / LIGHT_KM_PER_S;
  return {
    slantTecU: contentMHz2Km * TECU_PER_MHZ2_KM,
    ...(Number.isFinite(faradayRotationDeg) && { faradayRotationDeg }),
  };
}
