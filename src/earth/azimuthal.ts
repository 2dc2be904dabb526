import { RAD_PER_DEG } from '../base/constants.ts';
import { addScaled, dot, scale } from '../base/vector.ts';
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
    const rangeKm = Math.hypot(eastKm, northKm);
    const perKm = Math.sin(rangeKm / this.radiusKm) / (rangeKm || 1);
    const [x, y, z] = addScaled(
      addScaled(scale(up, Math.cos(rangeKm / this.radiusKm)), east, eastKm * perKm),
      north,
      northKm * perKm,
    );
    return { latDeg: Math.atan2(z, Math.hypot(x, y)) / RAD_PER_DEG, lonDeg: Math.atan2(y, x) / RAD_PER_DEG };
  }
}
