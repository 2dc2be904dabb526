import { RAD_PER_DEG } from '../../base/constants.ts';
import { addScaled, angleRad, clamp, cross, dot, length, normalize, scale, type Vec3 } from '../../base/vector.ts';
import { type Earth, type Geodetic, localFrame, Point } from '../../earth/earth.ts';
import type { DensityModel } from '../../medium/density.ts';

/** No slice reaches further than this from its centre, as its scale grows without bound toward the antipode. */
const MAX_ARC_RAD = 2.2;
/** A region's outline is known only at points. One that comes this near a volume's pole or its seam may hold it. */
const NEAR_EDGE_RAD = 5 * RAD_PER_DEG;

/** Least and greatest value of each of a chart's two coordinates. */
export type Box = readonly [low: readonly [number, number], high: readonly [number, number]];

/** The ground below the transmitter, with axes square to its direction from the centre. */
export interface Origin {
  readonly outward: Vec3;
  readonly east: Vec3;
  readonly north: Vec3;
  readonly radiusKm: number;
}

export function originOf(earth: Earth, tx: Geodetic): Origin {
  const ground = earth.position({ ...tx, heightKm: 0 });
  const outward = normalize(ground);
  const { east } = localFrame(tx);
  return { outward, east, north: cross(outward, east), radiusKm: length(ground) };
}

/** The chart's pole, and the directions in which its longitude is 0° and 90°. */
interface ChartAxes {
  readonly pole: Vec3;
  readonly zero: Vec3;
  readonly ahead: Vec3;
}

/** Coordinates over the ground: none, one angle as 2·tan(angle/2), or the local vertical's longitude and latitude. */
export interface Chart extends ChartAxes {
  readonly kind: 'profile' | 'slice' | 'volume';
  /** Whether a slice's angle is around the pole, and not away from it. */
  readonly around: boolean;
  /** The position at a height above these coordinates. It moves along a straight line as the height changes. */
  position(first: number, second: number, heightKm: number): Vec3;
  /** A box that holds all of these unit vectors. */
  boxOf(directions: readonly Vec3[]): Box;
}

function spanOf(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function volumeChart(earth: Earth, axes: ChartAxes): Chart {
  const { pole, zero, ahead } = axes;
  return {
    ...axes,
    kind: 'volume',
    around: false,
    position(lonRad: number, latRad: number, heightKm: number): Vec3 {
      const equatorial = addScaled(scale(zero, Math.cos(lonRad)), ahead, Math.sin(lonRad));
      const [x, y, z] = addScaled(scale(equatorial, Math.cos(latRad)), pole, Math.sin(latRad));
      const [latDeg, lonDeg] = [Math.atan2(z, Math.hypot(x, y)) / RAD_PER_DEG, Math.atan2(y, x) / RAD_PER_DEG];
      return earth.position({ latDeg, lonDeg, heightKm });
    },
    boxOf(directions: readonly Vec3[]): Box {
      let [west, east] = spanOf(directions.map((direction) => Math.atan2(dot(direction, ahead), dot(direction, zero))));
      let [south, north] = spanOf(directions.map((direction) => Math.PI / 2 - angleRad(direction, pole)));
      if (north > Math.PI / 2 - NEAR_EDGE_RAD) north = Math.PI / 2;
      if (south < NEAR_EDGE_RAD - Math.PI / 2) south = -Math.PI / 2;
      const isWhole = Math.max(north, -south) === Math.PI / 2 || Math.max(east, -west) > Math.PI - NEAR_EDGE_RAD;
      if (isWhole) [west, east] = [-Math.PI, Math.PI];
      return [
        [west, south],
        [east, north],
      ];
    },
  };
}

export function sliceChart(earth: Earth, origin: Origin, axis: Vec3, around: boolean): Chart {
  const pole = scale(axis, dot(axis, origin.outward) < 0 ? -1 : 1);
  const side = cross(pole, origin.outward);
  const ahead = length(side) < 1e-9 ? origin.east : normalize(side);
  const zero = cross(ahead, pole);
  const [centre, onward] = around ? [zero, ahead] : [pole, zero];
  const halfTangentOf = (direction: Vec3): number => {
    const arcRad = around ? Math.atan2(dot(direction, ahead), dot(direction, zero)) : angleRad(direction, pole);
    return 2 * Math.tan(clamp(arcRad, -MAX_ARC_RAD, MAX_ARC_RAD) / 2);
  };
  return {
    kind: 'slice',
    pole,
    zero,
    ahead,
    around,
    position(first: number, _: number, heightKm: number): Vec3 {
      const direction = normalize(addScaled(scale(centre, 1 - (first * first) / 4), onward, first));
      const { x, y, z } = earth.pointToward(...direction, heightKm, new Point());
      return [x, y, z];
    },
    boxOf(directions: readonly Vec3[]): Box {
      const [low, high] = spanOf(directions.map(halfTangentOf));
      return [
        [low, 0],
        [high, 0],
      ];
    },
  };
}

/** The whole degree of longitude at which the chart of a model's own lattice has its zero. */
export const zeroLonDegOf = ({ zero }: Chart): number => Math.round(Math.atan2(zero[1], zero[0]) / RAD_PER_DEG);

/** The chart with the fewest dimensions that a density needs, or that of its own lattice. */
export function chartFor(earth: Earth, { symmetry, lattice }: DensityModel, tx: Geodetic): Chart {
  if (symmetry.kind === 'axial' || symmetry.kind === 'meridional')
    return sliceChart(earth, originOf(earth, tx), symmetry.axis, symmetry.kind === 'meridional');
  const { up, east, north } = localFrame(lattice ? { latDeg: 0, lonDeg: Math.round(tx.lonDeg) } : tx);
  const volume = volumeChart(earth, { pole: north, zero: up, ahead: east });
  if (symmetry.kind === 'none') return volume;
  return { ...volume, kind: 'profile', boxOf: (): Box => volume.boxOf([up]) };
}
