import { groups } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import { GridQuestion, quoted, quotedList } from '../messages.ts';
import { keyOf } from '../table/label.ts';
import { baseName, type Dataset, longDimensions, type ReadSpec, sizeOf, type Variable } from './dataset.ts';
import { roleOf } from './meaning.ts';
import { keyOfVariable } from './names.ts';
import { factorsOf, type Quantity, quantitiesOf } from './quantity.ts';

export interface Chosen {
  readonly density: Variable;
  /** What says that it is the density. */
  readonly evidence: string;
}

const isCoordinate = (variable: Variable): boolean =>
  roleOf(variable) !== undefined || variable.dimensions?.[0] === variable.name;

/** As in `neutral gases ("O", "N2")`. */
function contentOf({ otherContent }: Dataset, quantities: ReadonlyMap<Variable, Quantity>): string {
  const kinds = groups(quantities, ([, { other }]) => other).flatMap(([other, found]) =>
    other ? [`${other} (${quotedList(found.map(([variable]) => variable.name))})`] : [],
  );
  return [...kinds, ...(otherContent ? [otherContent] : [])].join(', ');
}

/** The variable that holds the density or the factor: the one that the scenario names, or the only one that the file suggests. */
export function chooseVariable(dataset: Dataset, { file, variable: wanted, axes, isFactor }: ReadSpec): Chosen {
  const arrays = dataset.variables.filter((variable) => sizeOf(variable.shape) > 1);
  const quantities = (isFactor ? factorsOf : quantitiesOf)(
    dataset.variables.filter((variable) => !isCoordinate(variable)),
  );
  const sought = isFactor ? 'factor' : 'electron density';
  const content = contentOf(dataset, quantities);
  if (arrays.length === 0) {
    const held = content
      ? `holds ${content}, and no ${sought}`
      : 'has no array of numbers, or row of a table, beyond a single one';
    throw new InputError(`${file}: this file ${held}`);
  }
  const rank = (variable: Variable): number => quantities.get(variable)?.rank ?? -1;
  const chosen = (density: Variable): Chosen => ({
    density,
    evidence: quantities.get(density)?.evidence ?? 'being the only array left',
  });
  const ranked = arrays.toSorted((a, b) => rank(b) - rank(a));
  const ask = (cause: string, among: readonly Variable[]): GridQuestion => {
    const candidates = among.map((variable) => variable.name);
    const message = `${file}: ${cause}; set \`variable\` to one of ${quotedList(candidates)}`;
    return new GridQuestion(message, { missing: 'variable', shape: [], candidates });
  };

  if (wanted !== undefined) {
    const spellings = [
      (variable: Variable): boolean => variable.name === wanted.replace(/^\//, ''),
      (variable: Variable): boolean => keyOf(variable.name) === keyOf(wanted),
      (variable: Variable): boolean =>
        [keyOf(baseName(variable.name)), keyOfVariable(variable)].includes(keyOf(wanted)),
    ];
    const found = spellings.map((matches) => arrays.filter(matches)).find((matches) => matches.length > 0);
    if (found?.length === 1) return { density: found[0], evidence: '`variable`' };
    throw ask(`${found ? 'more than one array is' : 'no array is'} called ${quoted(wanted)}`, found ?? ranked);
  }

  const best = ranked.filter((variable) => rank(variable) === rank(ranked[0]));
  const isOther = (variable: Variable): boolean => quantities.get(variable)?.other !== undefined;
  if (rank(best[0]) <= 0 && dataset.isTable && axes?.length === arrays.length - 1 && !arrays.some(isOther)) {
    return chosen(best.length === 1 && rank(best[0]) === 0 ? best[0] : arrays[arrays.length - 1]);
  }
  // Among arrays that nothing names, one with more dimensions than the rest is the grid, and they are its coordinates.
  const most = Math.max(...best.map((variable) => longDimensions(variable).length));
  const widest = rank(best[0]) > 1 ? best : best.filter((variable) => longDimensions(variable).length === most);
  const isAlone = widest.length === 1 && !isOther(widest[0]) && (rank(widest[0]) > 0 || !content);
  if (isAlone && (rank(widest[0]) >= 0 || (arrays.length === 1 && axes))) return chosen(widest[0]);
  if (rank(best[0]) > 0) throw ask(`more than one variable could be the ${sought}`, best);
  const cause = `no variable is named as the ${sought}${isFactor ? '' : ' or the plasma frequency'}`;
  throw ask(content ? `this file holds ${content}, and ${cause}` : cause, ranked);
}
