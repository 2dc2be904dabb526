import { ANY_FLOAT, RAD_PER_DEG } from '../base/constants.ts';
import { type Earth, Point } from '../earth/earth.ts';
import { WAVE } from './equations.ts';

/** Where a ray's state is, and where an antenna there sees its wave come from. */
export class Arrival {
  readonly point = new Point();
  elevationDeg = ANY_FLOAT;
  azimuthDeg = ANY_FLOAT;
  private readonly earth: Earth;

  constructor(earth: Earth) {
    this.earth = earth;
  }

  read(state: Float64Array): this {
    const { point } = this;
    point.x = state[0];
    point.y = state[1];
    point.z = state[2];
    this.earth.complete(point);
    const axial = Math.sqrt(point.upX * point.upX + point.upY * point.upY);
    const cosLon = axial > 0 ? point.upX / axial : 1;
    const sinLon = axial > 0 ? point.upY / axial : 0;
    const outward = state[WAVE] * cosLon + state[WAVE + 1] * sinLon;
    const east = state[WAVE] * sinLon - state[WAVE + 1] * cosLon;
    const north = outward * point.upZ - state[WAVE + 2] * axial;
    const up = -outward * axial - state[WAVE + 2] * point.upZ;
    const azimuthDeg = Math.atan2(east, north) / RAD_PER_DEG;
    this.elevationDeg = Math.atan2(up, Math.sqrt(east * east + north * north)) / RAD_PER_DEG;
    this.azimuthDeg = azimuthDeg < 0 ? azimuthDeg + 360 : azimuthDeg;
    return this;
  }
}
