import { InputError } from '../base/errors.ts';
import { isoTime } from '../formats/date.ts';
import { type Scenario, type Series, scenarioSchema } from './schema.ts';
import { seriesLength } from './series.ts';
import { parseTimeMs } from './time.ts';
import { show } from './validate-hints.ts';
import { conform, Fault, isKeyed, type KeyPath } from './validate-walk.ts';

/** A fault at one key of a scenario. */
export class ScenarioError extends InputError {
  readonly path: KeyPath;
  /** The message without the scenario's name. */
  readonly detail: string;

  constructor(name: string | undefined, path: KeyPath, detail: string) {
    super(name === undefined ? detail : `${name}: ${detail}`);
    this.path = path;
    this.detail = detail;
  }
}

/** As in `density[1].foMHz`. */
function spell(path: KeyPath): string {
  const spellKey = (key: string): string => (/^[\w$]{1,60}$/.test(key) ? key : show(key));
  return path.map((part, i) => (typeof part === 'number' ? `[${part}]` : (i > 0 ? '.' : '') + spellKey(part))).join('');
}

function checkShape(value: unknown): Scenario {
  if (!isKeyed(value)) throw new Fault([], `a scenario is a set of keys such as density and tx, not ${show(value)}`);
  if ('formatVersion' in value && 'scenario' in value) {
    throw new Fault([], 'this is a result, not a scenario; the scenario that made it is under its key "scenario"');
  }
  if (!('density' in value) && isKeyed(value.fit) && String(value.fit.free).toLowerCase() === 'profile') {
    // Loading a medium refuses it, so only the fit can use it.
    const { density: _, ...rest } = checkShape({ ...value, density: { model: 'sporadic-e', foMHz: 0 } });
    return rest as Scenario;
  }
  if (value.time instanceof Date) {
    if (Number.isNaN(value.time.getTime())) throw new Fault(['time'], 'this Date is not valid');
    return checkShape({ ...value, time: isoTime(value.time.getTime()) });
  }
  // Compiling a parser costs more than it saves in one use.
  const asGiven = scenarioSchema.safeParse(value, { jitless: true });
  if (asGiven.success) return asGiven.data;
  const mended = scenarioSchema.safeParse(conform(scenarioSchema, value, []), { jitless: true });
  if (mended.success) return mended.data;
  const [{ path, message }] = mended.error.issues;
  throw new Fault(path as KeyPath, message);
}

/** Calls `check` for the time and for each `{from, to, step}`, with a test that throws an `InputError`. */
function checkValues(scenario: Scenario, check: (path: KeyPath, test: (key: string) => unknown) => void): void {
  const { time } = scenario;
  if (time !== undefined) check(['time'], (key) => parseTimeMs(time, key));
  const visit = (value: unknown, path: KeyPath): void => {
    if (!isKeyed(value)) return;
    if ('step' in value) check(path, (key) => seriesLength(value as Series, key));
    else for (const key of Object.keys(value)) visit(value[key], [...path, key]);
  };
  visit(scenario, []);
}

/**
 * Checks a scenario and returns a clean copy, with words in their proper case and the time "now" resolved.
 * Throws an `InputError` that gives `name`, the key, its value and the cause.
 */
export function validateScenario(value: unknown, name?: string): Scenario {
  let scenario: Scenario;
  try {
    scenario = checkShape(value);
  } catch (cause) {
    if (!(cause instanceof Fault)) throw cause;
    const { path, message } = cause;
    throw new ScenarioError(name, path, path.length > 0 ? `${spell(path)}: ${message}` : message);
  }
  if (scenario.time?.trim().toLowerCase() === 'now') scenario.time = isoTime(1000 * Math.round(Date.now() / 1000));
  checkValues(scenario, (path, test) => {
    try {
      test(spell(path));
    } catch (cause) {
      throw cause instanceof InputError ? new ScenarioError(name, path, cause.message) : cause;
    }
  });
  return scenario;
}
