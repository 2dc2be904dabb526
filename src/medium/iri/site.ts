import { RAD_PER_DEG } from '../../base/constants.ts';
import { angleRad, dot, type Vec3 } from '../../base/vector.ts';
import { localFrame, WGS84 } from '../../earth/earth.ts';
import type { FieldModel } from '../field.ts';
import { LocalSun, type Subsolar } from './sun.ts';
import { epsteinStep } from './transitions.ts';

const DIP_HEIGHT_KM = 300;
/** Columns are too far apart to share the field's cached cells, so its series is summed for each. */
const terms = new Float64Array(3);

/** A place in the terms that IRI's formulas use. */
export interface Site {
  readonly latDeg: number;
  readonly lonDeg: number;
  readonly up: Vec3;
  /** Rawer's modified dip: tan μ = I/√cos(latitude), with the inclination I in radians. */
  readonly modipDeg: number;
  /** The latitude at which a dipole has this inclination. */
  readonly dipLatDeg: number;
  /** The latitude about the centred dipole. */
  readonly geomagLatDeg: number;
  /** Scales the E valley and the F1 ledge: about 0.23 within 18° of modip, rising to 1 at high latitudes. */
  readonly polewardness: number;
  readonly sun: LocalSun;
}

export function siteAt(field: FieldModel, subsolar: Subsolar, latDeg: number, lonDeg: number): Site {
  const place = { latDeg, lonDeg, heightKm: DIP_HEIGHT_KM };
  field.expand(...WGS84.position(place), terms);
  const vector: Vec3 = [terms[0], terms[1], terms[2]];
  const { east, north, up } = localFrame(place);
  const [down, level] = [-dot(vector, up), Math.hypot(dot(vector, east), dot(vector, north))];
  const modipDeg = Math.atan2(Math.atan2(down, level), Math.sqrt(Math.cos(latDeg * RAD_PER_DEG))) / RAD_PER_DEG;
  return {
    latDeg,
    lonDeg,
    up,
    modipDeg,
    dipLatDeg: Math.atan2(down, 2 * level) / RAD_PER_DEG,
    geomagLatDeg: 90 - angleRad(field.pole, up) / RAD_PER_DEG,
    polewardness: epsteinStep((Math.max(Math.abs(modipDeg), 18) - 30) / 10),
    sun: new LocalSun(subsolar, latDeg, lonDeg),
  };
}
