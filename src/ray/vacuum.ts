import { ANY_FLOAT } from '../base/constants.ts';
import { type Earth, Point } from '../earth/earth.ts';

/** A ray that passes this close to a level touches it: one launched along the horizon lands along it. */
const GRAZING_KM = 1e-3;
const SETTLED_KM = 1e-10;

/** Straight lines through empty space. A line is a ray's state: a position, then a unit direction. */
export class StraightLine {
  /** The point that the last call reached, and the sine of the line's elevation there. */
  readonly point = new Point();
  climb = ANY_FLOAT;
  private readonly earth: Earth;

  constructor(earth: Earth) {
    this.earth = earth;
  }

  visit(line: Float64Array, distanceKm: number): void {
    const { point } = this;
    point.x = line[0] + distanceKm * line[3];
    point.y = line[1] + distanceKm * line[4];
    point.z = line[2] + distanceKm * line[5];
    this.earth.complete(point);
    this.climb = point.upX * line[3] + point.upY * line[4] + point.upZ * line[5];
  }

  /** Distance to where the line comes down to a height, or Infinity where it passes above. */
  downToKm(line: Float64Array, heightKm: number): number {
    // Height along a line is convex, so Newton's steps approach the first crossing from above.
    let distanceKm = 0;
    for (let pass = 0; pass < 60; pass++) {
      this.visit(line, distanceKm);
      const aboveKm = this.point.heightKm - heightKm;
      if (this.climb >= (pass === 0 ? -1e-12 : 0)) return Infinity;
      if (aboveKm < SETTLED_KM) return distanceKm;
      const lowestKm = aboveKm - 0.5 * this.climb * this.climb * this.point.radiusKm;
      const toLowestKm = -this.climb * this.point.radiusKm;
      if (aboveKm < 10 * GRAZING_KM && lowestKm > 0 && lowestKm < GRAZING_KM) return distanceKm + toLowestKm;
      distanceKm += Math.min(-aboveKm / this.climb, 0.9 * toLowestKm + 0.1);
    }
    return distanceKm;
  }

  /** Distance to where the line rises through a height that is not below its start. */
  upToKm(line: Float64Array, heightKm: number): number {
    this.visit(line, 0);
    const { point } = this;
    const riseKm = Math.max(heightKm - point.heightKm, 0);
    const alongKm = point.radiusKm * this.climb;
    let distanceKm = Math.sqrt(alongKm * alongKm + riseKm * (2 * point.radiusKm + riseKm)) - alongKm;
    for (let pass = 0; pass < 30; pass++) {
      this.visit(line, distanceKm);
      const aboveKm = point.heightKm - heightKm;
      if (Math.abs(aboveKm) < SETTLED_KM || this.climb <= 0) break;
      distanceKm -= aboveKm / this.climb;
    }
    return distanceKm;
  }
}
