import { ANY_FLOAT, RAD_PER_DEG } from '../base/constants.ts';
import type { RayPath } from '../base/results.ts';
import { type Earth, latDegOf, lonDegOf, Point } from '../earth/earth.ts';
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

/** Places along a path given as x, y, z of each point, with points put in wherever two are far apart. */
export function pathOf(earth: Earth, positions: readonly number[]): RayPath {
  const maxGapKm = 30;
  const path: RayPath = { latDeg: [], lonDeg: [], heightKm: [] };
  const point = new Point();
  for (let to = 0; to < positions.length; to += 3) {
    const from = Math.max(to - 3, 0);
    const [dx, dy, dz] = [0, 1, 2].map((i) => positions[to + i] - positions[from + i]);
    const parts = Math.max(Math.ceil(Math.hypot(dx, dy, dz) / maxGapKm), 1);
    for (let part = 1; part <= parts; part++) {
      const share = part / parts;
      earth.locate(
        positions[from] + share * dx,
        positions[from + 1] + share * dy,
        positions[from + 2] + share * dz,
        point,
      );
      path.latDeg.push(latDegOf(point));
      path.lonDeg.push(lonDegOf(point));
      path.heightKm.push(point.heightKm);
    }
  }
  return path;
}
