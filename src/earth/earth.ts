import { ANY_FLOAT, RAD_PER_DEG } from '../base/constants.ts';
import type { Vec3 } from '../base/vector.ts';

/** Geodetic coordinates; on a sphere they are also geocentric. */
export interface Geodetic {
  readonly latDeg: number;
  readonly lonDeg: number;
  readonly heightKm: number;
}

/** An Earth-centred, Earth-fixed position in km, with what `Earth.locate` derives from it. Reused in hot loops. */
export class Point {
  x = ANY_FLOAT;
  y = ANY_FLOAT;
  z = ANY_FLOAT;
  radiusKm = ANY_FLOAT;
  heightKm = ANY_FLOAT;
  /** The unit normal to the ground, which is also the gradient of height. */
  upX = ANY_FLOAT;
  upY = ANY_FLOAT;
  upZ = ANY_FLOAT;
}

/** An ellipsoid of revolution, or a sphere. */
export class Earth {
  readonly equatorKm: number;
  readonly flattening: number;
  readonly eccentricity2: number;
  readonly meanRadiusKm: number;

  constructor(equatorKm: number, flattening = 0) {
    this.equatorKm = equatorKm;
    this.flattening = flattening;
    this.eccentricity2 = flattening * (2 - flattening);
    this.meanRadiusKm = equatorKm * (1 - flattening / 3);
  }

  position({ latDeg, lonDeg, heightKm }: Geodetic): Vec3 {
    const sinLat = Math.sin(latDeg * RAD_PER_DEG);
    const primeKm = this.equatorKm / Math.sqrt(1 - this.eccentricity2 * sinLat * sinLat);
    const axialKm = (primeKm + heightKm) * Math.cos(latDeg * RAD_PER_DEG);
    return [
      axialKm * Math.cos(lonDeg * RAD_PER_DEG),
      axialKm * Math.sin(lonDeg * RAD_PER_DEG),
      (primeKm * (1 - this.eccentricity2) + heightKm) * sinLat,
    ];
  }

  /** Sets `dst` to a position, and derives its height and vertical. */
  locate(x: number, y: number, z: number, dst: Point): Point {
    dst.x = x;
    dst.y = y;
    dst.z = z;
    this.complete(dst);
    return dst;
  }

  /** Derives the rest of a point from its x, y and z. */
  complete(point: Point): void {
    const { x, y, z } = point;
    const axial2 = x * x + y * y;
    const radiusKm = Math.sqrt(axial2 + z * z);
    const a = this.equatorKm;
    const e2 = this.eccentricity2;
    point.radiusKm = radiusKm;
    if (e2 === 0) {
      point.heightKm = radiusKm - a;
      point.upX = x / radiusKm;
      point.upY = y / radiusKm;
      point.upZ = z / radiusKm;
      return;
    }
    // Bowring (1985): one step from a first reduced latitude, written without dividing by the distance to the axis.
    const b = a * (1 - this.flattening);
    const second2 = e2 / (1 - e2);
    const reducedZ = z * (b / a) * (1 + (second2 * b) / radiusKm);
    const inverse = 1 / Math.sqrt(axial2 + reducedZ * reducedZ);
    const inverse3 = inverse * inverse * inverse;
    const normalZ = z + second2 * b * reducedZ * reducedZ * reducedZ * inverse3;
    const shrink = 1 - e2 * a * axial2 * inverse3;
    const unit = 1 / Math.sqrt(axial2 * shrink * shrink + normalZ * normalZ);
    const upZ = normalZ * unit;
    point.upX = x * shrink * unit;
    point.upY = y * shrink * unit;
    point.upZ = upZ;
    point.heightKm = axial2 * shrink * unit + z * upZ - a * Math.sqrt(1 - e2 * upZ * upZ);
  }

  pointAt(place: Geodetic, dst = new Point()): Point {
    return this.locate(...this.position(place), dst);
  }

  geodetic(position: Vec3): Geodetic {
    const point = this.locate(...position, new Point());
    return { latDeg: latDegOf(point), lonDeg: lonDegOf(point), heightKm: point.heightKm };
  }

  /** Sets `dst` to the point at a height along a unit direction from the Earth's centre. */
  pointToward(unitX: number, unitY: number, unitZ: number, heightKm: number, dst: Point): Point {
    let radiusKm = this.equatorKm * (1 - this.flattening * unitZ * unitZ) + heightKm;
    for (let pass = this.flattening === 0 ? 1 : 3; pass > 0; pass--) {
      this.locate(unitX * radiusKm, unitY * radiusKm, unitZ * radiusKm, dst);
      radiusKm += heightKm - dst.heightKm;
    }
    return dst;
  }
}

export const WGS84 = new Earth(6378.137, 1 / 298.257223563);

export const latDegOf = (point: Point): number =>
  Math.atan2(point.upZ, Math.sqrt(point.upX * point.upX + point.upY * point.upY)) / RAD_PER_DEG;
export const lonDegOf = (point: Point): number => Math.atan2(point.y, point.x) / RAD_PER_DEG;

export interface LocalFrame {
  readonly east: Vec3;
  readonly north: Vec3;
  readonly up: Vec3;
}

/** At a pole, north is the direction in which the place's own meridian arrives. */
export function localFrame({ latDeg, lonDeg }: Pick<Geodetic, 'latDeg' | 'lonDeg'>): LocalFrame {
  const [sinLat, cosLat] = [Math.sin(latDeg * RAD_PER_DEG), Math.cos(latDeg * RAD_PER_DEG)];
  const [sinLon, cosLon] = [Math.sin(lonDeg * RAD_PER_DEG), Math.cos(lonDeg * RAD_PER_DEG)];
  return {
    east: [-sinLon, cosLon, 0],
    north: [-sinLat * cosLon, -sinLat * sinLon, cosLat],
    up: [cosLat * cosLon, cosLat * sinLon, sinLat],
  };
}
