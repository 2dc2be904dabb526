import { InputError } from '../../base/errors.ts';
import { clamp } from '../../base/vector.ts';
import type { FitSpec, Scenario } from '../../scenario/schema.ts';
import { validateScenario } from '../../scenario/validate.ts';
import { nearestWord } from '../../scenario/validate-hints.ts';

export interface Parameter {
  /** As the user wrote it. */
  readonly name: string;
  readonly path: readonly string[];
  readonly firstGuess: number;
  readonly min: number;
  readonly max: number;
  /** A change that alters an ionogram plainly, and still about linearly. */
  readonly scale: number;
}

type Tree = Record<string, unknown>;

export const DELAY = 'fit.delayMs';
/** What an echo can depend on. */
const ROOTS = ['density', 'disturbances', 'field', 'tx', 'rx', 'earth'];
/** By the end of a name. Other numbers scale with their own size. */
const SCALES: readonly (readonly [RegExp, number])[] = [
  [/phaseDeg$/, 45],
  [/Deg$/, 1],
  [/amplitude$/, 0.05],
  [/(?:r12|f107)$/, 25],
  [/delayMs$/, 0.1],
];
const OWN_SHARE = 0.1;

export const isPhase = ({ path }: Parameter): boolean => path.at(-1) === 'phaseDeg';

function numbersIn(value: unknown, path: readonly string[]): string[] {
  if (typeof value === 'number') return [path.join('.')];
  return typeof value === 'object' && value
    ? Object.entries(value).flatMap(([key, part]) => numbersIn(part, [...path, key]))
    : [];
}

const parentOf = (scenario: Scenario, path: readonly string[]): Tree =>
  path.slice(0, -1).reduce((tree, key) => tree[key] as Tree, scenario as Tree);

export function parametersOf(scenario: Scenario, free: Exclude<FitSpec['free'], 'profile'>): Parameter[] {
  const known = [...ROOTS.flatMap((root) => numbersIn((scenario as Tree)[root], [root])), DELAY];
  const parameters = free.map((entry, i): Parameter => {
    const { name, min = -Infinity, max = Infinity } = typeof entry === 'string' ? { name: entry } : entry;
    const dotted = name.replace(/\[(\d+)\]/g, '.$1');
    // One density may stand alone or in a list.
    const spellings = [
      dotted,
      dotted.replace(/^density\.0\./, 'density.'),
      ...(known.some((each) => each.startsWith('density.1.')) ? [] : [dotted.replace(/^density\./, 'density.0.')]),
    ];
    const found = spellings.find((spelling) => known.includes(spelling));
    if (found === undefined) {
      const near = nearestWord(dotted, known);
      throw new InputError(
        `fit.free[${i}]: the scenario has no number at "${name}", which would be its first guess; ${near ? `did you mean "${near}"?` : `it has ${known.slice(0, 20).join(', ')}`}`,
      );
    }
    const path = found.split('.');
    const firstGuess = Number(parentOf(scenario, path)[path[path.length - 1]] ?? 0);
    if (!(min <= firstGuess && firstGuess <= max && min < max))
      throw new InputError(`fit.free[${i}]: the first guess of ${name}, ${firstGuess}, is not within its bounds`);
    const scale = SCALES.find(([ending]) => ending.test(found))?.[1] ?? OWN_SHARE * (Math.abs(firstGuess) || 1);
    return { name, path, firstGuess, min, max, scale };
  });
  const twice = parameters.find(({ path }, i) => parameters.findIndex((other) => `${other.path}` === `${path}`) !== i);
  if (twice) throw new InputError(`fit.free: ${twice.name} is listed twice`);
  return parameters;
}

export function scenarioWith(
  scenario: Scenario,
  parameters: readonly Parameter[],
  values: readonly number[],
): Scenario {
  const copy = structuredClone(scenario);
  for (const [i, { path }] of parameters.entries()) parentOf(copy, path)[path[path.length - 1]] = values[i];
  return copy;
}

/** A number that leaves what the scenario allows goes back halfway at a time, this often, and then stays. */
const RETREATS = 5;

/** The wanted values, or as near them as the bounds and the scenario's own limits allow. */
export function allowed(
  scenario: Scenario,
  parameters: readonly Parameter[],
  from: readonly number[],
  wanted: readonly number[],
): number[] {
  return parameters.map((parameter, i) => {
    let value = clamp(wanted[i], parameter.min, parameter.max);
    for (let retreat = 0; retreat < RETREATS; retreat++, value = (value + from[i]) / 2) {
      try {
        validateScenario(scenarioWith(scenario, [parameter], [value]));
        return value;
      } catch (cause) {
        if (!(cause instanceof InputError)) throw cause;
      }
    }
    return from[i];
  });
}

/** The same waves, with their amplitudes positive and their phases within one turn. `signs` says which numbers turned over. */
export function tidied(
  parameters: readonly Parameter[],
  values: readonly number[],
): { values: number[]; signs: number[] } {
  const [result, signs] = [[...values], values.map(() => 1)];
  for (const [i, phase] of parameters.entries()) {
    if (!isPhase(phase) || Number.isFinite(phase.min) || Number.isFinite(phase.max)) continue;
    const own = parameters.findIndex(({ path }) => `${path}` === `${phase.path.with(-1, 'amplitude')}`);
    if (result[own] < 0 && -result[own] <= parameters[own].max)
      [result[own], signs[own], result[i]] = [-result[own], -1, result[i] + 180];
    result[i] -= 360 * Math.floor(result[i] / 360);
  }
  return { values: result, signs };
}
