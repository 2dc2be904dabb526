import { RAD_PER_DEG } from '../base/constants.ts';
import { dot } from '../base/vector.ts';
import { type Geodetic, type LocalFrame, localFrame } from './earth.ts';

type Place = Pick<Geodetic, 'latDeg' | 'lonDeg'>;

/** The azimuthal equidistant map about a place, on the sphere of the local verticals. */
export class AzimuthalMap {
  private readonly frame: LocalFrame;
  private readonly radiusKm: number;

  constructor(center: Place, radiusKm: number) {
    this.frame = localFrame(center);
    this.radiusKm = radiusKm;
  }

  offsetKm(place: Place): [eastKm: number, northKm: number] {
    const { up } = localFrame(place);
    const [east, north] = [dot(up, this.frame.east), dot(up, this.frame.north)];
    const level = Math.hypot(east, north);
    const perLevelKm = (this.radiusKm * Math.atan2(level, dot(up, this.frame.up))) / (level || 1);
    return [east * perLevelKm, north * perLevelKm];
  }

  placeAt(eastKm: number, northKm: number): Place {
    const { east, north, up } = this.frame;
    // A map has many places, so this makes no arrays and takes no `Math.hypot`, which is slow.
    const rangeKm = Math.sqrt(eastKm * eastKm + northKm * northKm);
    const perKm = Math.sin(rangeKm / this.radiusKm) / (rangeKm || 1);
    const upward = Math.cos(rangeKm / this.radiusKm);
    const x = upward * up[0] + perKm * (eastKm * east[0] + northKm * north[0]);
    const y = upward * up[1] + perKm * (eastKm * east[1] + northKm * north[1]);
    const z = upward * up[2] + perKm * (eastKm * east[2] + northKm * north[2]);
    return { latDeg: Math.atan2(z, Math.sqrt(x * x + y * y)) / RAD_PER_DEG, lonDeg: Math.atan2(y, x) / RAD_PER_DEG };
  }
}
