import { ANY_FLOAT, RAD_PER_DEG } from '../../base/constants.ts';
import type { Vec3 } from '../../base/vector.ts';
import type { Earth, Point } from '../../earth/earth.ts';
import type { Track } from '../../earth/track.ts';
import type { Symmetry } from '../density.ts';

/** One of a grid's axes along the ground, as a function of position. `evaluate` sets the value and its gradient. */
export abstract class GroundCoordinate {
  value = ANY_FLOAT;
  gradientX = ANY_FLOAT;
  gradientY = ANY_FLOAT;
  gradientZ = ANY_FLOAT;
  abstract readonly symmetry: Symmetry;
  abstract evaluate(point: Point): void;
}

/** Keeps gradients finite on an axis, where an angle has none. */
const NEAR_AXIS = 1e-9;

export class Latitude extends GroundCoordinate {
  readonly symmetry: Symmetry = { kind: 'axial', axis: [0, 0, 1] };
  private readonly earth: Earth;

  constructor(earth: Earth) {
    super();
    this.earth = earth;
  }

  evaluate(point: Point): void {
    const { upX, upY, upZ } = point;
    const { equatorKm, eccentricity2 } = this.earth;
    const cosLat2 = upX * upX + upY * upY;
    const cosLat = Math.sqrt(cosLat2);
    const flat = 1 - eccentricity2 * upZ * upZ;
    const meridianKm = (equatorKm * (1 - eccentricity2)) / (flat * Math.sqrt(flat)) + point.heightKm;
    const factor = 1 / (RAD_PER_DEG * meridianKm * Math.max(cosLat, NEAR_AXIS));
    this.value = Math.atan(upZ / cosLat) / RAD_PER_DEG;
    this.gradientX = -upZ * upX * factor;
    this.gradientY = -upZ * upY * factor;
    this.gradientZ = cosLat2 * factor;
  }
}

export class Colatitude extends GroundCoordinate {
  readonly symmetry: Symmetry;
  private readonly pole: Float64Array;

  constructor(pole: Vec3) {
    super();
    this.pole = Float64Array.from(pole);
    this.symmetry = { kind: 'axial', axis: pole };
  }

  evaluate(point: Point): void {
    const { pole } = this;
    const perRadius = 1 / point.radiusKm;
    const cos = (point.x * pole[0] + point.y * pole[1] + point.z * pole[2]) * perRadius;
    const awayX = cos * point.x * perRadius - pole[0];
    const awayY = cos * point.y * perRadius - pole[1];
    const awayZ = cos * point.z * perRadius - pole[2];
    const sin = Math.sqrt(awayX * awayX + awayY * awayY + awayZ * awayZ);
    const factor = perRadius / (RAD_PER_DEG * Math.max(sin, NEAR_AXIS));
    this.value = Math.atan2(sin, cos) / RAD_PER_DEG;
    this.gradientX = awayX * factor;
    this.gradientY = awayY * factor;
    this.gradientZ = awayZ * factor;
  }
}

/** The angle around a track's great circle, within half a turn of `middle`: range, or along the equator longitude. */
export class AlongTrack extends GroundCoordinate {
  readonly symmetry: Symmetry;
  private readonly axes: Float64Array;
  private readonly unitsPerRad: number;
  private readonly middle: number;

  constructor(track: Pick<Track, 'outward' | 'forward' | 'left'>, unitsPerRad: number, middle: number) {
    super();
    this.axes = Float64Array.of(...track.outward, ...track.forward);
    this.unitsPerRad = unitsPerRad;
    this.middle = middle;
    this.symmetry = { kind: 'meridional', axis: track.left };
  }

  evaluate(point: Point): void {
    const { axes, unitsPerRad } = this;
    const out = point.x * axes[0] + point.y * axes[1] + point.z * axes[2];
    const ahead = point.x * axes[3] + point.y * axes[4] + point.z * axes[5];
    const value = Math.atan2(ahead, out) * unitsPerRad;
    const turn = 2 * Math.PI * unitsPerRad;
    const factor = unitsPerRad / Math.max(out * out + ahead * ahead, NEAR_AXIS);
    this.value = value - turn * Math.round((value - this.middle) / turn);
    this.gradientX = (out * axes[3] - ahead * axes[0]) * factor;
    this.gradientY = (out * axes[4] - ahead * axes[1]) * factor;
    this.gradientZ = (out * axes[5] - ahead * axes[2]) * factor;
  }
}

export const longitude = (middleDeg: number): GroundCoordinate =>
  new AlongTrack({ outward: [1, 0, 0], forward: [0, 1, 0], left: [0, 0, 1] }, 1 / RAD_PER_DEG, middleDeg);
