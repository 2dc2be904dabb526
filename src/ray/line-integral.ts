import { DENSITY_M3_PER_MHZ2 } from '../base/constants.ts';
import { addScaled, length, scale, type Vec3 } from '../base/vector.ts';
import { Point } from '../earth/earth.ts';
import { DensitySample } from '../medium/density.ts';
import type { Medium } from '../medium/medium.ts';
import { StepLimit } from './step-limit.ts';

/** 10¹⁶ electrons per square metre, in MHz² km. */
export const TECU_PER_MHZ2_KM = DENSITY_M3_PER_MHZ2 * 1e-13;
/** A ray's longest safe step is cut into panels of about this share, each with Gauss's two points. */
const PANEL_SHARE = 0.25;
const SAME_PLACE_RAD = 1e-6;
const GAUSS_POINTS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

/** The density along straight lines, finely enough for any layer. */
export class LineIntegral {
  readonly point = new Point();
  plasmaMHz2 = 0;
  private readonly sample = new DensitySample();
  /** The profile last asked for, and the vertical there. */
  private last: { up: Vec3; profile: (heightKm: number) => number } | undefined;
  private readonly medium: Medium;
  private readonly limit: StepLimit;

  constructor(medium: Medium) {
    this.medium = medium;
    this.limit = new StepLimit(medium.density, -Infinity);
  }

  /** fN² at `point`. A model's own formulas come before its lattice, since TEC is compared with their published values. */
  evaluate(): number {
    const { point, sample } = this;
    const { earth, density } = this.medium;
    if (density.profileAt === undefined) {
      density.evaluate(point, sample);
      return sample.plasmaMHz2;
    }
    const { upX, upY, upZ } = point;
    if (
      !this.last ||
      Math.hypot(upX - this.last.up[0], upY - this.last.up[1], upZ - this.last.up[2]) > SAME_PLACE_RAD
    ) {
      const { latDeg, lonDeg } = earth.geodetic([point.x, point.y, point.z]);
      this.last = { up: [upX, upY, upZ], profile: density.profileAt(latDeg, lonDeg) };
    }
    return this.last.profile(point.heightKm);
  }

  /** Calls `visit` with `point` and `plasmaMHz2` set, the length that they stand for, and the line's direction. */
  along(from: Vec3, to: Vec3, visit: (lengthKm: number, direction: Vec3) => void): void {
    const { point, limit } = this;
    const { earth, density } = this.medium;
    const totalKm = length(addScaled(to, from, -1));
    const direction = scale(addScaled(to, from, -1), 1 / totalKm);
    const [dx, dy, dz] = direction;
    const moveTo = (km: number): Point => earth.locate(from[0] + km * dx, from[1] + km * dy, from[2] + km * dz, point);
    for (let km = 0; km < totalKm; ) {
      limit.heightKm = moveTo(km).heightKm;
      limit.climb = dx * point.upX + dy * point.upY + dz * point.upZ;
      limit.bendPerKm = (1 - limit.climb ** 2) / point.radiusKm;
      limit.update();
      const panelKm = PANEL_SHARE * limit.stepKm || totalKm;
      const widthKm = Math.min(panelKm, totalKm - km);
      for (const share of GAUSS_POINTS) {
        if (moveTo(km + share * widthKm).heightKm < density.floorKm) continue;
        this.plasmaMHz2 = this.evaluate();
        visit(widthKm / 2, direction);
      }
      km += panelKm;
    }
  }

  tecU(from: Vec3, to: Vec3): number {
    let sum = 0;
    this.along(from, to, (lengthKm) => {
      sum += lengthKm * this.plasmaMHz2;
    });
    return sum * TECU_PER_MHZ2_KM;
  }
}
