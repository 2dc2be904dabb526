import { addScaled, angleRad, clamp, cross, dot, length, normalize, scale, type Vec3 } from '../../base/vector.ts';
import { type Earth, type Geodetic, localFrame } from '../../earth/earth.ts';
import type { Symmetry } from '../../medium/density.ts';

/** No chart reaches further than this from its centre, as its scale grows without bound toward the antipode. */
const MAX_ARC_RAD = 2.2;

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

/** Coordinates over the ground, each of the form 2·tan(angle/2), which a shader gets without an arc function. */
export interface Chart {
  readonly kind: 'profile' | 'slice' | 'volume';
  /** A slice's axes, and whether its angle is around the first. */
  readonly axis: Vec3;
  readonly ahead: Vec3;
  readonly around: boolean;
  /** The unit vector from the centre at these coordinates. */
  direction(first: number, second: number): Vec3;
  /** A box that holds all of these unit vectors. */
  boxOf(directions: readonly Vec3[]): Box;
}

const halfTangent = (arcRad: number): number => 2 * Math.tan(clamp(arcRad, -MAX_ARC_RAD, MAX_ARC_RAD) / 2);

function fromStereographic(centre: Vec3, first: Vec3, second: Vec3, a: number, b: number): Vec3 {
  return normalize(addScaled(addScaled(scale(centre, 1 - (a * a + b * b) / 4), first, a), second, b));
}

function boxAround(points: readonly (readonly [number, number])[]): Box {
  const extreme = (pick: typeof Math.min): [number, number] => [
    pick(...points.map(([a]) => a)),
    pick(...points.map(([, b]) => b)),
  ];
  return [extreme(Math.min), extreme(Math.max)];
}

export function volumeChart({ outward, east, north }: Origin): Chart {
  const project = (direction: Vec3): [number, number] => {
    const [x, y] = [dot(direction, east), dot(direction, north)];
    const factor = halfTangent(angleRad(direction, outward)) / (Math.hypot(x, y) || 1);
    return [x * factor, y * factor];
  };
  return {
    kind: 'volume',
    axis: outward,
    ahead: east,
    around: false,
    direction: (a: number, b: number): Vec3 => fromStereographic(outward, east, north, a, b),
    boxOf: (directions: readonly Vec3[]): Box => boxAround(directions.map(project)),
  };
}

/** The chart with the fewest dimensions that a density of this symmetry needs. */
export function chartFor(symmetry: Symmetry, origin: Origin): Chart {
  if (symmetry.kind === 'none') return volumeChart(origin);
  if (symmetry.kind === 'stratified') {
    return { ...volumeChart(origin), kind: 'profile', boxOf: (): Box => boxAround([[0, 0]]) };
  }
  const axis = scale(symmetry.axis, dot(symmetry.axis, origin.outward) < 0 ? -1 : 1);
  const side = cross(axis, origin.outward);
  const ahead = length(side) < 1e-9 ? origin.east : normalize(side);
  const out = cross(ahead, axis);
  const around = symmetry.kind === 'meridional';
  const angleOf = (direction: Vec3): number =>
    around ? Math.atan2(dot(direction, ahead), dot(direction, out)) : angleRad(direction, axis);
  return {
    kind: 'slice',
    axis,
    ahead,
    around,
    direction: (a: number): Vec3 =>
      around ? fromStereographic(out, ahead, axis, a, 0) : fromStereographic(axis, out, ahead, a, 0),
    boxOf: (directions: readonly Vec3[]): Box =>
      boxAround(directions.map((direction) => [halfTangent(angleOf(direction)), 0])),
  };
}
