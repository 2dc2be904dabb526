// What the month's median needs to know of the great circle between two places.

import { range } from 'd3-array';
import { RAD_PER_DEG } from '../base/constants.ts';
import { addScaled, dot, normalize, scale, type Vec3 } from '../base/vector.ts';
import { localFrame } from '../earth/earth.ts';
import type { Track } from '../earth/track.ts';
import { subsolarPoint } from '../medium/iri/sun.ts';
import type { Medium } from '../medium/medium.ts';

export interface Waypoint {
  readonly rangeKm: number;
  readonly latDeg: number;
  readonly lonDeg: number;
  /** North or south; 0 where no pole is known. */
  readonly geomagLatDeg: number;
  /** Of the Sun's zenith angle; undefined where no time is known. */
  readonly sunCosine: number | undefined;
  /** From 0 at midsummer to 1 at midwinter; a half where no time is known. */
  readonly winterShare: number;
}

export interface Circuit {
  readonly track: Track;
  readonly rangeKm: number;
  /** The middles of equal stretches of the way. */
  readonly waypoints: readonly Waypoint[];
}

interface Place {
  readonly up: Vec3;
  readonly latDeg: number;
  readonly lonDeg: number;
}

/** The auroral zone and the terminator are each wider than this. */
const STRETCH_KM = 400;
const TROPIC_DEG = 23.44;

/** A map asks this of millions of places, so the ground's vertical comes straight from the ellipsoid's gradient. */
export function placeAlong({ earth, outward, forward, radiusKm }: Track, rangeKm: number): Place {
  const [x, y, z] = addScaled(scale(outward, Math.cos(rangeKm / radiusKm)), forward, Math.sin(rangeKm / radiusKm));
  const up = normalize([x, y, z / (1 - earth.eccentricity2)]);
  return { up, latDeg: Math.asin(up[2]) / RAD_PER_DEG, lonDeg: Math.atan2(y, x) / RAD_PER_DEG };
}

export function circuitOf(
  track: Track,
  rangeKm: number,
  timeMs: number | undefined,
  medium: Pick<Medium, 'field' | 'pole'>,
): Circuit {
  const pole = medium.field?.pole ?? medium.pole;
  const count = Math.ceil(rangeKm / STRETCH_KM + 1);
  const subsolar = timeMs === undefined ? undefined : subsolarPoint(timeMs);
  const sunward = subsolar && localFrame(subsolar).up;
  const waypoints = range(count).map((i): Waypoint => {
    const alongKm = (rangeKm * (i + 0.5)) / count;
    const { up, latDeg, lonDeg } = placeAlong(track, alongKm);
    const sine = pole ? Math.abs(dot(pole, up)) : 0;
    return {
      rangeKm: alongKm,
      latDeg,
      lonDeg,
      geomagLatDeg: Math.asin(Math.min(sine, 1)) / RAD_PER_DEG,
      sunCosine: sunward && dot(sunward, up),
      winterShare: (1 - (Math.sign(latDeg) * (subsolar?.latDeg ?? 0)) / TROPIC_DEG) / 2,
    };
  });
  return { track, rangeKm, waypoints };
}
