// Whether a variable is the electron density, and what it is if not.

import { baseName, textAttribute, type Variable } from './dataset.ts';
import { ANY_DENSITY, DENSITY, descriptionKeys, keyOfVariable, PLASMA_FREQUENCY, unitOf } from './names.ts';
import { parseDensityUnit } from './units.ts';

export interface Quantity {
  /** How surely it is the density or the plasma frequency: 0 where nothing says, and −1 where it is something else. */
  readonly rank: number;
  readonly evidence?: string;
  /** That something else, in the plural. */
  readonly other?: string;
}

export const BY_UNIT_ALONE = 'its unit alone';

const SPECIES =
  /^(?:n|den|dens|density)?(?:o|h|he|ar|n|no|o2|n2|o3|co2|n4s|n2d|fe|na|mg)(?:plus|p)?(?:2[dp])?(?:ions?)?(?:number)?(?:density|dens|den)?$/;
const GASES = 'neutral gases';
const IONS = 'ions';

/** By the key of the name, and by the descriptions. The latter overrule even a name such as `ne`. */
const OTHERS: readonly (readonly [kind: string, key: RegExp, description: RegExp])[] = [
  ['errors', /^d(?:ne|nel|pop|popl)$|err|std|sigma|uncert|conf$/, /error|uncertaint|standard dev|variance/],
  [
    'peaks of layers',
    /^(?:[nh]m|fo)[def]|max|^muf|peak/,
    /peak (?:electron )?dens|(?:at|of) (?:the )?(?:\w+ )?(?:peak|maximum)|critical freq/,
  ],
  ['total electron content', /^[vs]?tec/, /electron content/],
  [IONS, /^(?:ni|ion(?:s|density|dens)|deni)$/, /^(?!.*(?:electron|veloc|drift|temper)).*\bions?\b/],
  [GASES, /neutral|^rho|^nn$/, /^(?!.*electron).*(?:neutral|mass dens|nitrogen|oxygen|hydrogen|helium|argon)/],
  ['other frequencies', /gyro|coll|^nu|^fh$|^[ts]?freq(?:uency)?$/, /gyro|cyclotron|collision|transmit/],
];

function otherKind(variable: Variable, isAmongSpecies: boolean): string | undefined {
  const key = keyOfVariable(variable);
  const name = baseName(variable.name);
  const described = ['standard_name', 'long_name', 'description']
    .map((attribute) => textAttribute(variable.attributes, attribute)?.slice(0, 200))
    .join(' ')
    .replaceAll('_', ' ')
    .toLowerCase();
  const isNamed =
    DENSITY.test(key) ||
    PLASMA_FREQUENCY.test(key) ||
    descriptionKeys(variable).some((text) => DENSITY.test(text) || PLASMA_FREQUENCY.test(text));
  const found = OTHERS.find(([, keys, words]) => words.test(described) || (!isNamed && keys.test(key)))?.[0];
  if (found || isNamed) return found;
  const isIon = /^[^([]*(?:\+|⁺|plus|ion)/i.test(name);
  // A plain `N` or `density` is the electrons' only where no gas stands beside it.
  if (ANY_DENSITY.test(key) && !isIon)
    return isAmongSpecies || /\bk?g\b/.test(unitOf(variable) ?? '') ? GASES : undefined;
  return SPECIES.test(key) ? (isIon ? IONS : GASES) : undefined;
}

function quantityOf(variable: Variable, isAmongSpecies: boolean): Quantity {
  const other = otherKind(variable, isAmongSpecies);
  if (other) return { rank: -1, other };
  const key = keyOfVariable(variable);
  const hasUnit = parseDensityUnit(unitOf(variable) ?? '') !== undefined;
  const described = (pattern: RegExp): boolean => descriptionKeys(variable).some((text) => pattern.test(text));
  const signs = [
    ['its name', ANY_DENSITY.test(key)],
    ['its name', key === 'e' && (hasUnit || isAmongSpecies)],
    ['its description', described(PLASMA_FREQUENCY)],
    ['its name', PLASMA_FREQUENCY.test(key)],
    ['its description', described(DENSITY)],
    ['its name', DENSITY.test(key)],
  ] as const;
  const surest = signs.findLastIndex(([, holds]) => holds);
  // A name counts for more than a unit.
  const rank = 2 * (surest + 1) + Number(hasUnit);
  return rank === 0 ? { rank } : { rank, evidence: signs[surest]?.[0] ?? BY_UNIT_ALONE };
}

export function quantitiesOf(variables: readonly Variable[]): Map<Variable, Quantity> {
  const kinds = variables.map((variable) => otherKind(variable, false));
  const species = [GASES, IONS].find((kind) => kinds.includes(kind));
  const among = (quantity: Quantity): Quantity =>
    // Every species has the unit of a density, so among them a unit says nothing.
    species && quantity.evidence === BY_UNIT_ALONE ? { rank: -1, other: 'densities of no known kind' } : quantity;
  return new Map(variables.map((variable) => [variable, among(quantityOf(variable, species === GASES))]));
}

/** The same for a grid of factors, which have no unit. */
export function factorsOf(variables: readonly Variable[]): Map<Variable, Quantity> {
  const asFactor = (variable: Variable): Quantity => {
    if (/factor|ratio|multipl/.test(keyOfVariable(variable))) return { rank: 2, evidence: 'its name' };
    return parseDensityUnit(unitOf(variable) ?? '') ? { rank: -1, other: 'densities' } : { rank: 0 };
  };
  return new Map(variables.map((variable) => [variable, asFactor(variable)]));
}
