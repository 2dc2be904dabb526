// The flux of one tube at a place. The tube lies between two rays of a spoke, and reaches toward the next spoke.
//
//     b ─────── b′     a and b are the landings of the two rays.
//   u │    ·    │      a′ and b′ are where rays at those elevations land, `WIDTH_SHARE` of the way to the next spoke.
//     a ─────── a′     All four are verticals, in the transmitter's east, north and up.
//          v

import { ANY_FLOAT, RAD_PER_DEG } from '../base/constants.ts';
import type { Gap } from './gap.ts';
import { gainOf, LANDING, type Landings } from './landings.ts';

/** Tubes of neighbouring spokes overlap about the middle. Wider ones would carry power far beyond an edge, and narrower ones show steps. */
export const WIDTH_SHARE = 0.7;
/** A tube's share falls from 1 to 0 across that overlap. */
const FADING = WIDTH_SHARE / (2 * WIDTH_SHARE - 1);
/** At the zenith a tube has no width, and so no end. It is given this share of its width at the other end. */
const TIP_SHARE = 1e-4;

export interface Spreading {
  /** A tube's gain over free space stops here. */
  readonly mostFocusingDb: number;
  /** Rays count if they land between these distances along the ground, which tell the short route from the long. */
  readonly fromKm: number;
  readonly toKm: number;
  /** Whether each hop count's fluxes are kept apart, as the month's median needs them. */
  readonly isByHop: boolean;
}

/** Unlike a `Vec3`, it is changed in place. */
export class Vector {
  x = ANY_FLOAT;
  y = ANY_FLOAT;
  z = ANY_FLOAT;

  set(x: number, y: number, z: number): this {
    this.x = x;
    this.y = y;
    this.z = z;
    return this;
  }

  /** Makes this a + factor·b. */
  sum(a: Vector, b: Vector, factor: number): this {
    return this.set(a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z);
  }

  cross(a: Vector, b: Vector): this {
    return this.set(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
  }

  dot(other: Vector): number {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }
}

/** It is shaped anew for each tube, so that nothing is allocated. */
export class Tube {
  private readonly landings: Landings;
  private readonly radiusKm: number;
  private readonly leastShare: number;
  private readonly fromKm: number;
  private readonly toKm: number;
  private u = ANY_FLOAT;
  private start = new Vector();
  /** b − a, a′ − a, and how much more b′ − b is. */
  private readonly onward = new Vector();
  private readonly across = new Vector();
  private readonly twist = new Vector();
  /** The normals of the planes through the tube's near and far ends, and the term that mixes them. */
  private readonly near = new Vector();
  private readonly far = new Vector();
  private readonly mixed = new Vector();
  private readonly scratch = [new Vector(), new Vector(), new Vector()] as const;
  private readonly lines = new Float64Array(2);
  /** Where the two landings' numbers start. */
  private low = 0;
  private high = 0;
  /** At each end: the solid angle of the whole tube at that elevation, and how much faster than on average its landings move. */
  private lowSr = ANY_FLOAT;
  private highSr = ANY_FLOAT;
  private lowPace = ANY_FLOAT;
  private highPace = ANY_FLOAT;

  constructor(landings: Landings, { mostFocusingDb, fromKm, toKm }: Spreading) {
    this.landings = landings;
    this.radiusKm = landings.plan.medium.earth.meanRadiusKm;
    this.leastShare = gainOf(-mostFocusingDb);
    this.fromKm = fromKm;
    this.toKm = toKm;
  }

  /** The gap is that between the two rays, and `widthRad` the step in azimuth. */
  shape(gap: Gap, hop: number, widthRad: number, [a, b, aBeside, bBeside]: readonly Vector[]): void {
    const { landings, across, scratch } = this;
    const lowDeg = landings.launches[gap.from].elevationDeg;
    const highDeg = landings.launches[gap.to].elevationDeg;
    const farAcross = scratch[0].sum(bBeside, b, -1);
    across.sum(aBeside, a, -1);
    if (highDeg === 90) farAcross.sum(across, across, TIP_SHARE - 1);
    if (lowDeg === -90) across.sum(farAcross, farAcross, TIP_SHARE - 1);
    this.start = a;
    this.onward.sum(b, a, -1);
    this.twist.sum(farAcross, across, -1);
    this.near.cross(a, across);
    this.far.cross(b, farAcross);
    this.mixed.sum(scratch[1].cross(a, farAcross), scratch[2].cross(b, across), 1);
    this.low = landings.at(gap.from, hop);
    this.high = landings.at(gap.to, hop);
    const levelSr = WIDTH_SHARE * widthRad * gap.widthDeg * RAD_PER_DEG;
    this.lowSr = levelSr * Math.cos(lowDeg * RAD_PER_DEG);
    this.highSr = levelSr * Math.cos(highDeg * RAD_PER_DEG);
    this.lowPace = gap.paceAt(false, hop);
    this.highPace = gap.paceAt(true, hop);
  }

  /**
   * Finds the lines across the tube that pass through a place, and gives their number. A tube that is turned over, as at the
   * antipode, may have two. Neighbouring tubes agree on the planes of their ends, and so leave no crack.
   */
  findLines(place: Vector): number {
    // Their u are the roots of near·(1 − u)² + mixed·u·(1 − u) + far·u².
    const near = place.dot(this.near);
    const far = place.dot(this.far);
    const mixed = place.dot(this.mixed);
    const isBetween = near > 0 !== far > 0;
    const against = far > 0 ? -mixed : mixed;
    const square = mixed * mixed - 4 * near * far;
    if (!isBetween && (against <= 0 || square <= 0)) return 0;
    const root = against + Math.sqrt(square);
    this.lines[0] = root / (root + 2 * Math.abs(far));
    if (isBetween) return 1;
    this.lines[1] = Math.abs(near) / (Math.abs(near) + root / 2);
    return 2;
  }

  /** On one of those lines: the tube's solid angle over its cross-section, times its share there. */
  fluxAt(place: Vector, line: number): number {
    const { start, onward, twist, scratch, radiusKm } = this;
    const u = this.lines[line];
    const across = scratch[0].sum(this.across, twist, u);
    const v = (across.dot(place) - across.dot(start) - u * across.dot(onward)) / across.dot(across);
    // The same lines cross again on the far side of the Earth.
    if (!(v >= 0 && v < 1) || place.dot(start) < 0) return 0;
    this.u = u;
    const alongKm = radiusKm * this.partAt(LANDING.alongRad);
    if (alongKm < this.fromKm || alongKm >= this.toKm) return 0;
    const area = Math.abs(place.dot(scratch[2].cross(scratch[1].sum(onward, twist, v), across)));
    const groundKm2 = area * radiusKm * radiusKm * (this.lowPace + u * (this.highPace - this.lowPace));
    const tubeKm2 = (groundKm2 * this.partAt(LANDING.sine)) / (this.lowSr + u * (this.highSr - this.lowSr));
    const pathKm = this.partAt(LANDING.pathKm);
    const gain = gainOf(this.partAt(LANDING.gainDb));
    return (Math.min(FADING * (1 - v), 1) * gain) / Math.max(tubeKm2, this.leastShare * pathKm * pathKm);
  }

  /** A part of the landings, at the place of the last flux. */
  partAt(part: number): number {
    const { values } = this.landings;
    return values[this.low + part] + this.u * (values[this.high + part] - values[this.low + part]);
  }
}
