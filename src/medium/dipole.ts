import { normalize, scale, type Vec3 } from '../base/vector.ts';
import type { Point } from '../earth/earth.ts';
import { type FieldModel, FieldSample } from './field.ts';

/** B = (m − 3(m·r)r/r²)/r³, the gradient of (m·r)/r³, with m along the northern pole. */
export class DipoleField implements FieldModel {
  readonly pole: Vec3;
  readonly dipoleMHzKm3: number;
  private readonly moment: Float64Array;
  private readonly sample = new FieldSample();

  constructor(dipoleMHzKm3: number, pole: Vec3) {
    this.pole = pole;
    this.dipoleMHzKm3 = dipoleMHzKm3;
    this.moment = Float64Array.from(scale(pole, dipoleMHzKm3));
  }

  evaluate(point: Pick<Point, 'x' | 'y' | 'z'>, dst: FieldSample): void {
    const { x, y, z } = point;
    const mx = this.moment[0];
    const my = this.moment[1];
    const mz = this.moment[2];
    const inverse2 = 1 / (x * x + y * y + z * z);
    const inverse3 = inverse2 * Math.sqrt(inverse2);
    const along = mx * x + my * y + mz * z;
    const first = -3 * inverse3 * inverse2;
    const radial = first * along;
    const second = -5 * radial * inverse2;
    dst.x = inverse3 * mx + radial * x;
    dst.y = inverse3 * my + radial * y;
    dst.z = inverse3 * mz + radial * z;
    dst.xx = 2 * first * mx * x + second * x * x + radial;
    dst.yy = 2 * first * my * y + second * y * y + radial;
    dst.zz = 2 * first * mz * z + second * z * z + radial;
    dst.xy = first * (mx * y + my * x) + second * x * y;
    dst.xz = first * (mx * z + mz * x) + second * x * z;
    dst.yz = first * (my * z + mz * y) + second * y * z;
  }

  expand(x: number, y: number, z: number, dst: Float64Array): void {
    const { sample, moment } = this;
    this.evaluate({ x, y, z }, sample);
    dst[0] = sample.x;
    dst[1] = sample.y;
    dst[2] = sample.z;
    dst[3] = sample.xx;
    dst[4] = sample.xy;
    dst[5] = sample.xz;
    dst[6] = sample.yy;
    dst[7] = sample.yz;
    const mx = moment[0];
    const my = moment[1];
    const mz = moment[2];
    const inverse2 = 1 / (x * x + y * y + z * z);
    const along = mx * x + my * y + mz * z;
    // Successive derivatives of 1/r³ with respect to r²/2.
    const first = -3 * inverse2 * inverse2 * Math.sqrt(inverse2);
    const second = -5 * first * inverse2;
    const third = -7 * second * inverse2 * along;
    const traceX = first * mx + second * along * x;
    const traceY = first * my + second * along * y;
    const traceZ = first * mz + second * along * z;
    dst[8] = 3 * traceX + 3 * second * mx * x * x + third * x * x * x;
    dst[9] = traceY + second * x * (2 * mx * y + my * x) + third * x * x * y;
    dst[10] = traceZ + second * x * (2 * mx * z + mz * x) + third * x * x * z;
    dst[11] = traceX + second * y * (2 * my * x + mx * y) + third * x * y * y;
    dst[12] = second * (mx * y * z + my * x * z + mz * x * y) + third * x * y * z;
    dst[13] = 3 * traceY + 3 * second * my * y * y + third * y * y * y;
    dst[14] = traceZ + second * y * (2 * my * z + mz * y) + third * y * y * z;
  }
}

/** A centred dipole whose field points north on its equator, where at `radiusKm` it has the given strength. */
export function dipoleField(equatorGyroMHz: number, pole: Vec3, radiusKm: number): FieldModel {
  return new DipoleField(equatorGyroMHz * radiusKm ** 3, normalize(pole));
}
