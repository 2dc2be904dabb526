import { RAD_PER_DEG } from '../../base/constants.ts';
import { InputError } from '../../base/errors.ts';
import type { AxisName } from '../../base/grid.ts';
import type { Warn } from '../../base/host.ts';
import { type Earth, WGS84 } from '../../earth/earth.ts';
import { checkLimit } from '../limits.ts';
import { quoted, quotedList } from '../messages.ts';
import type { ReadContext, Role } from './dataset.ts';
import type { Coordinate } from './find-axes.ts';
import type { Conversion } from './meaning.ts';
import { unitOf } from './names.ts';
import { coordinateFactor } from './units.ts';
import { extent } from './values.ts';

const RANGES: Record<AxisName, readonly [number, number]> = {
  heightKm: [-1000, 200_000],
  rangeKm: [-41_000, 41_000],
  latDeg: [-90, 90],
  lonDeg: [-720, 720],
  geomagColatDeg: [0, 180],
};
/** Coordinates closer than this, in km or degrees, are one node written twice or with rounding noise. */
const SAME_NODE = 5e-5;
const MOST_KM_WITHOUT_UNIT = 50_000;
/** The greatest angles in radians, with room for a model's ghost cells. Degrees that are multiples of the next are round. */
const MOST_RAD: Partial<Record<Role, number>> = { latDeg: 1.75, lonDeg: 6.6, geomagColatDeg: 3.3 };
const ROUND_DEG = 0.05;
/** Heights that start between these are radii. */
const RADIUS_KM = [6300, 6700] as const;
/** A geocentric latitude is converted at this height. It would differ by under a kilometre at another. */
const USUAL_HEIGHT_KM = 300;

/** To a geometric height, a geodetic latitude or the dipole's colatitude. */
const CONVERSIONS: Record<Conversion, (value: number, earth: Earth) => number> = {
  'geopotential height': (km, { meanRadiusKm }) => (meanRadiusKm * km) / (meanRadiusKm - km),
  radius: (km, { meanRadiusKm }) => km - meanRadiusKm,
  depth: (km) => -km,
  'geocentric latitude': (deg, { eccentricity2, meanRadiusKm }) =>
    Math.atan(Math.tan(deg * RAD_PER_DEG) / (1 - eccentricity2 / (1 + USUAL_HEIGHT_KM / meanRadiusKm))) / RAD_PER_DEG,
  colatitude: (deg) => 90 - deg,
  'magnetic latitude': (deg) => 90 - deg,
};

function factorOf(
  { role, variable, values, isStated, isInRadians }: Coordinate & { role: AxisName },
  file: string,
  warn: Warn,
): number {
  const unit = unitOf(variable);
  const factor = unit === undefined ? undefined : coordinateFactor(role, unit);
  if (factor !== undefined) return factor;
  const isLength = role.endsWith('Km');
  if (unit !== undefined && !isStated) {
    const known = isLength ? 'km or m' : 'degrees or radians';
    throw new InputError(
      `${file}: ${quoted(variable.name)} is in ${quoted(unit)}, and not in ${known}; \`axes\` can say what it is`,
    );
  }
  if (!isLength) return isInRadians ? 1 / RAD_PER_DEG : 1;
  const most = Math.max(...extent(values).map(Math.abs));
  const inMetres = most > MOST_KM_WITHOUT_UNIT;
  if (inMetres || !isStated) {
    warn(
      `${file}: ${quoted(variable.name)} has no unit; as it reaches ${most}, it is taken to be in ${inMetres ? 'metres' : 'kilometres'}`,
    );
  }
  return inMetres ? 1e-3 : 1;
}

/**
 * Angles with no unit that all lie within a turn in radians are taken as such, unless they are round or `axes` names them.
 * Either way a warning says so.
 */
export function markRadians(coordinates: readonly Coordinate[], file: string, warn: Warn): Coordinate[] {
  const angles = coordinates.filter(
    ({ role, values }) => role.endsWith('Deg') && values.some((value) => value !== values[0]),
  );
  const mayBeRadians = ({ role, variable, values }: Coordinate): boolean =>
    unitOf(variable) === undefined && values.every((value) => !(Math.abs(value) > (MOST_RAD[role] ?? 0)));
  if (angles.length === 0 || !angles.every(mayBeRadians)) return [...coordinates];
  const isRound = (value: number): boolean => !(Math.abs(value / ROUND_DEG - Math.round(value / ROUND_DEG)) > 1e-4);
  const isInRadians = angles.some(({ values, isStated }) => !isStated && !values.every(isRound));
  warn(
    `${file}: ${quotedList(angles.map(({ variable }) => variable.name))} may be in radians or in degrees, and ${isInRadians ? 'radians' : 'degrees'} are taken; state the unit in the file, or give \`axes\` with \`from\` and \`step\``,
  );
  return coordinates.map((coordinate) => ({
    ...coordinate,
    isInRadians: isInRadians && unitOf(coordinate.variable) === undefined,
  }));
}

/** What the file says, or what the numbers show: no ionosphere starts as high as the Earth's radius. */
function conversionOf(
  { role, conversion, variable, values }: Coordinate,
  factor: number,
  file: string,
  { warn, earth = WGS84 }: ReadContext,
): Conversion | undefined {
  const about = `${file}: ${quoted(variable.name)}`;
  const [least, most] = extent(values).map((value) => value * factor);
  if (conversion === 'magnetic latitude') warn(`${about} is taken to be the latitude of the centred dipole`);
  if (conversion === 'depth' && most > 0)
    throw new InputError(
      `${about} is marked \`positive: down\`, which puts it underground; correct that, or give \`axes\` with \`from\` and \`step\``,
    );
  if (role !== 'heightKm' || (conversion ?? 'radius') !== 'radius') return conversion;
  const isRadius = least > RADIUS_KM[0] && (conversion === 'radius' || least < RADIUS_KM[1]);
  if (conversion === 'radius' && !isRadius)
    throw new InputError(`${about} is a radius, and starts at ${least} km, within the Earth`);
  if (isRadius && (conversion === undefined || earth.flattening > 0))
    warn(
      `${about} is taken as distances from the centre of a spherical Earth of ${earth.meanRadiusKm.toFixed(1)} km; for another, set \`earth\``,
    );
  return isRadius ? 'radius' : undefined;
}

/** Puts a spatial coordinate's values into km or degrees, in place, and checks that they could be such. */
export function toCanonicalUnits(coordinate: Coordinate, file: string, context: ReadContext): void {
  const { role, variable, values } = coordinate;
  if (role === 'time') return;
  const factor = factorOf({ ...coordinate, role }, file, context.warn);
  const conversion = conversionOf(coordinate, factor, file, context);
  const [low, high] = RANGES[role];
  for (let i = 0; i < values.length; i++) {
    // Dividing by 1000 is exact where multiplying by 0.001 is not.
    const scaled = factor === 1e-3 ? values[i] / 1000 : values[i] * factor;
    const value = conversion ? CONVERSIONS[conversion](scaled, context.earth ?? WGS84) : scaled;
    const isAbsent = Number.isNaN(value) && variable.lineOf !== undefined && !coordinate.spread;
    if (isAbsent || value < low - SAME_NODE || value > high + SAME_NODE) {
      const place = variable.lineOf ? `${file}, line ${variable.lineOf(i)}` : file;
      const cause = isAbsent
        ? 'has no value'
        : `is ${values[i]}, but ${role} lies between ${low} and ${high}; check its unit and \`axes\``;
      throw new InputError(`${place}: ${quoted(variable.name)} ${cause}`);
    }
    values[i] = Math.min(Math.max(value, low), high);
  }
}

/** A coordinate's distinct values in ascending order, and which of them each of the file's is. */
export interface SortedAxis {
  readonly role: Role;
  readonly dimension: number;
  readonly values: Float64Array;
  /** Negative for a fill value. */
  readonly ranks: Int32Array;
  readonly periodic: boolean;
  /** Its values only count the levels of each profile, whose heights are its own. */
  readonly isLevels?: boolean;
}

const wrapped = (deg: number): number => deg - 360 * Math.floor((deg + SAME_NODE) / 360);

/** Longitudes start after their widest gap; where there is none to speak of, they go all the way round. */
function unwrapLongitudes(distinct: readonly number[]): { unwrap: (deg: number) => number; periodic: boolean } {
  const around = distinct.toSorted((a, b) => wrapped(a) - wrapped(b));
  const gaps = around.map((deg, i) => wrapped(deg - (around.at(i - 1) as number)));
  const [widest, second = 0] = gaps.toSorted((a, b) => b - a);
  const periodic = gaps.filter((gap) => gap > SAME_NODE).length > 2 && widest < 1.5 * second;
  const first = periodic ? distinct[0] : around[gaps.indexOf(widest)];
  return { unwrap: (deg: number): number => deg - 360 * Math.floor((deg - first + SAME_NODE) / 360), periodic };
}

export function sortAxis(
  { role, dimension, values }: Pick<Coordinate, 'role' | 'dimension' | 'values'>,
  file: string,
): SortedAxis {
  const rankOf = new Map<number, number>();
  for (let i = 0; i < values.length; i++) {
    if (values[i] === values[i - 1] || Number.isNaN(values[i])) continue;
    rankOf.set(values[i], 0);
    checkLimit(file, 'axisNodes', rankOf.size);
  }
  const distinct = [...rankOf.keys()].sort((a, b) => a - b);
  const { unwrap, periodic } = role === 'lonDeg' ? unwrapLongitudes(distinct) : { unwrap: Number, periodic: false };
  const nodes: number[] = [];
  for (const value of distinct.sort((a, b) => unwrap(a) - unwrap(b))) {
    const isNew = nodes.length === 0 || unwrap(value) - nodes[nodes.length - 1] > (role === 'time' ? 0 : SAME_NODE);
    if (isNew) nodes.push(unwrap(value));
    rankOf.set(value, nodes.length - 1);
  }
  const ranks = new Int32Array(values.length).map((_, i) => rankOf.get(values[i]) ?? -1);
  return { role, dimension, values: Float64Array.from(nodes), ranks, periodic };
}
