import { parseLabel } from '../table/label.ts';
import { baseName, type Role, textAttribute, type Variable } from './dataset.ts';

// All patterns match a `Label.key`. Model output often numbers its names, as in `alt0`.
const GEOGRAPHIC = '(?:g|gd|geo|geog|geographic|geographical|geodetic|grid|iono)?';
const GEOMAGNETIC = '(?:m|mag|gm|geomag|magnetic|geomagnetic|dipole)';
const anyOf = (...names: string[]): RegExp =>
  new RegExp(`^(?:${names.join('|')})(?:s|0|1d|2d|3d|grid|axis|vec|arr|array)?$`);

export const MAGNETIC_LATITUDE = anyOf(`${GEOMAGNETIC}lat(?:itude)?`);
const ROLE_NAMES: readonly (readonly [Role, RegExp])[] = [
  [
    'heightKm',
    anyOf(
      `(?:${GEOGRAPHIC}|z|msl|true|real|geometric)(?:alt|altitude|height|hgt|ht)(?:km)?`,
      '[hz](?:km)?|zg(?:mid)?|z3(?:gm)?',
      'heightabove[a-z]+',
      'высота|hohe|hoehe|altura|altitud',
    ),
  ],
  ['latDeg', anyOf(`${GEOGRAPHIC}lat(?:itude)?(?:deg)?`, 'широта|breite|latitud')],
  ['lonDeg', anyOf(`${GEOGRAPHIC}lon(?:g|gitude)?(?:deg)?`, 'долгота|lange|longitud')],
  ['geomagColatDeg', anyOf(`${GEOMAGNETIC}colat(?:itude)?(?:deg)?`)],
  ['geomagColatDeg', MAGNETIC_LATITUDE],
  ['rangeKm', anyOf('(?:ground|gnd|horizontal|alongtrack)?(?:range|distance|dist)(?:km)?', 'дальность|расстояние')],
  ['time', anyOf('(?:valid|utc?|unix)?time(?:stamp|utc?)?', 'date(?:time)?|epoch|utc?|hrut|ut1unix|время')],
];

export const DENSITY = anyOf(
  '(?:electron|elec|el|e|plasma)(?:number)?(?:density|dens|den|concentration)(?:ne)?',
  'ne|nel|nelec|electrons|nelectron|dene|edp|ionoengrid|ionoen|numberdensityofelectrons?|концентрация|elektronendichte',
);
export const PLASMA_FREQUENCY = anyOf('(?:electron)?plasma(?:frequency|freq)?', 'pf|fp|fpe|fn|ionopfgrid|ionopf');
export const ANY_DENSITY = anyOf('n|density|dens|den');

export const descriptionKeys = ({ attributes }: Variable): string[] =>
  ['standard_name', 'long_name', 'description'].map((name) => parseLabel(textAttribute(attributes, name) ?? '').key);

export const keyOfVariable = (variable: Variable): string => parseLabel(baseName(variable.name)).key;
export const roleOfKey = (key: string): Role | undefined => ROLE_NAMES.find(([, names]) => names.test(key))?.[0];

/** Whether a table's column of this name could be a part of a grid. */
export const isGridName = (key: string): boolean =>
  roleOfKey(key) !== undefined || [DENSITY, PLASMA_FREQUENCY, ANY_DENSITY].some((names) => names.test(key));

/** From the `units` attribute, or else from the name. */
export function unitOf({ name, attributes }: Variable): string | undefined {
  const described = parseLabel(textAttribute(attributes, 'long_name') ?? '').unit;
  return textAttribute(attributes, 'units', 'unit') ?? parseLabel(baseName(name)).unit ?? described;
}
