// What a variable measures as a coordinate. A name only suggests it; the attributes have the last word.

import { keyOf } from '../table/label.ts';
import { baseName, type Role, textAttribute, type Variable } from './dataset.ts';
import { descriptionKeys, keyOfVariable, MAGNETIC_LATITUDE, roleOfKey, unitOf } from './names.ts';
import { coordinateFactor } from './units.ts';

/** What has to be converted to a geometric height or a geodetic latitude, or to the dipole's colatitude. */
export type Conversion =
  'geopotential height' | 'radius' | 'depth' | 'geocentric latitude' | 'colatitude' | 'magnetic latitude';

export interface Meaning {
  readonly role: Role;
  /** What in the file says so. */
  readonly evidence: string;
  readonly conversion?: Conversion;
  /** Why it cannot serve in that role. */
  readonly refusal?: string;
}

type Outcome = Pick<Meaning, 'conversion' | 'refusal'> & { readonly role?: Role };

const MAGNETIC = String.raw`(?:geo)?magnetic|aacgm|apex|quasi.?dipole|\bdip(?:ole)?|\bqd|\bcgm`;
const magnetic = (angle: string): RegExp =>
  new RegExp(
    String.raw`(?:${MAGNETIC})\W*(?:co.?)?${angle}|${angle}\w*\W+(?:in )?(?:${MAGNETIC})(?! field)|^m${angle}|degrees? magnetic`,
    'm',
  );
const ROTATED = /grid (?:lat|lon)[a-z]*itude|rotated|^rl(?:at|on)$/m;
const NOT_GEOGRAPHIC = 'interpolate the grid to geographic latitudes and longitudes first';

/** Words that make a role something else, for each role in order. They are sought in each line of `wordsOf`. */
const QUALIFIERS: readonly (readonly [Role, RegExp, Outcome])[] = [
  [
    'heightKm',
    /virtual|apparent|group (?:height|range)|equivalent height|^h['’′]/m,
    {
      refusal:
        'is a virtual height, which is a delay and not a place; the profile has to be inverted to true heights first',
    },
  ],
  [
    'heightKm',
    /pressure (?:altitude|height|coordinate)|log.?pressure|hybrid|air pressure|^(?:[hk]?pa|mb|mbar|millibars?)$/m,
    {
      refusal:
        "counts pressure levels, and the file has no heights for them; add the model's geometric or geopotential height",
    },
  ],
  ['heightKm', /geometric/, {}],
  ['heightKm', /geopot|^gpm$|^m.{0,3}2\W*s.{0,3}2$/m, { conversion: 'geopotential height' }],
  [
    'heightKm',
    /^r$|radius|radii|radial dist|geocentric dist|from (?:the )?(?:earth.?s )?cent(?:er|re)/m,
    { conversion: 'radius' },
  ],
  ['heightKm', /^positive down$/m, { conversion: 'depth' }],
  ['latDeg', ROTATED, { refusal: `is measured from a rotated pole; ${NOT_GEOGRAPHIC}` }],
  ['lonDeg', ROTATED, { refusal: `is measured from a rotated pole; ${NOT_GEOGRAPHIC}` }],
  ['latDeg', magnetic('colat'), { role: 'geomagColatDeg' }],
  ['latDeg', magnetic('lat'), { role: 'geomagColatDeg', conversion: 'magnetic latitude' }],
  ['lonDeg', magnetic('lon'), { refusal: `is a magnetic longitude; ${NOT_GEOGRAPHIC}` }],
  ['latDeg', /co.?lat/, { conversion: 'colatitude' }],
  ['latDeg', /geocentric/, { conversion: 'geocentric latitude' }],
  [
    'rangeKm',
    /slant|line.of.sight|radar range|range gate/,
    { refusal: 'is a range along a beam, not along the ground; the file needs heights too' },
  ],
  ['time', /local|solar/, { refusal: 'is a local time, which differs from place to place; give times in UT' }],
];

/** Roles that only such qualified words give. */
const QUALIFIED: readonly (readonly [Role, RegExp])[] = [
  [
    'heightKm',
    /(?:virtual|apparent|geopotential|geometric|pressure) (?:height|alt)|^(?:geocentric )?radius|radial dist|geocentric dist|^h['’′]/m,
  ],
  ['latDeg', /^[a-z -]{0,24}latitude(?: in rotated.*)?$|^rlat$|^colat$/m],
  ['lonDeg', /^[a-z -]{0,24}longitude(?: in rotated.*)?$|^[rm]lon$/m],
];
const NO_COORDINATE = /peak|\bhm ?[ef]|maximum|error|uncertaint|sub.?solar|scale height|satellite|station|instrument/;
const LEVELS = /^(?:[ip]?lev(?:el)?s?|p|pres(?:s|sure)?)$/;
const DESCRIPTIONS = ['standard_name', 'long_name', 'description'];

/** The name, the descriptions, the unit and the direction, a line each. */
function wordsOf(variable: Variable): string {
  const { attributes } = variable;
  const lines = [
    baseName(variable.name).replace(/[([].*/, ''),
    ...DESCRIPTIONS.map((name) => textAttribute(attributes, name)),
  ];
  return [...lines, unitOf(variable), `positive ${textAttribute(attributes, 'positive')}`]
    .map((line) =>
      line
        ?.slice(0, 200)
        .replace(/([a-z])([A-Z][a-z]{2})/g, '$1 $2')
        .replaceAll('_', ' ')
        .trim(),
    )
    .join('\n')
    .toLowerCase();
}

const isLength = (variable: Variable): boolean => coordinateFactor('heightKm', unitOf(variable) ?? '') !== undefined;

function suggested(variable: Variable): Pick<Meaning, 'role' | 'evidence'> | undefined {
  const { attributes } = variable;
  const [key, words] = [keyOfVariable(variable), wordsOf(variable)];
  const isOwn = variable.dimensions?.[0] === variable.name;
  if (!isOwn && NO_COORDINATE.test(words) && !/^(?:lat|lon|alt|height)\w*$/.test(key)) return undefined;
  const described = descriptionKeys(variable).map(roleOfKey);
  const unit = keyOf(textAttribute(attributes, 'units') ?? '');
  const isVertical =
    textAttribute(attributes, 'axis') === 'Z' ||
    textAttribute(attributes, 'positive') !== undefined ||
    LEVELS.test(key) ||
    key === 'r' ||
    (isOwn && /altitude|height/.test(words));
  const signs: readonly (readonly [evidence: string, role: Role | false | undefined])[] = [
    ...DESCRIPTIONS.map((name, i) => [`its ${name}`, described[i]] as const),
    ['its name', roleOfKey(key)],
    ['its units', /^degrees?n(?:orth)?$/.test(unit) && 'latDeg'],
    ['its units', /^degrees?e(?:ast)?$/.test(unit) && 'lonDeg'],
    ['its units', /^[a-z]+since\d/.test(unit) && 'time'],
    ['its description', QUALIFIED.find(([, pattern]) => pattern.test(words))?.[0]],
    ['its place as a vertical axis', isVertical && (isLength(variable) || (isOwn && LEVELS.test(key))) && 'heightKm'],
  ];
  const [evidence, role] = signs.find(([, found]) => found) ?? [];
  return role && evidence ? { role, evidence } : undefined;
}

/** What a variable is if it is taken in a role, as `axes` may ask. */
export function meaningAs(variable: Variable, role: Role, evidence: string): Meaning {
  if (role === 'geomagColatDeg') {
    const keys = [keyOfVariable(variable), ...descriptionKeys(variable)];
    const isLatitude =
      keys.some((key) => MAGNETIC_LATITUDE.test(key)) ||
      meaningAs(variable, 'latDeg', '').conversion === 'magnetic latitude';
    return { role, evidence, ...(isLatitude && { conversion: 'magnetic latitude' }) };
  }
  const isLevels =
    role === 'heightKm' &&
    !isLength(variable) &&
    (LEVELS.test(keyOfVariable(variable)) || /pressure/.test(wordsOf(variable)));
  const words = isLevels ? 'air pressure' : wordsOf(variable);
  return { role, evidence, ...QUALIFIERS.find(([of, pattern]) => of === role && pattern.test(words))?.[2] };
}

export function meaningOf(variable: Variable): Meaning | undefined {
  const found = suggested(variable);
  return found && meaningAs(variable, found.role, found.evidence);
}

export const roleOf = (variable: Variable): Role | undefined => meaningOf(variable)?.role;
