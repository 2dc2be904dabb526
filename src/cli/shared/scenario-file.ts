import { dirname } from 'node:path';
import { InputError } from '../../base/errors.ts';
import type { Host, Warn } from '../../base/host.ts';
import { locate, nodeHost, readLimited, readStream } from '../../platform/node/host.ts';
import { MAX_SCENARIO_BYTES, parseScenario } from '../../scenario/parse.ts';
import { pathsIn } from '../../scenario/path-keys.ts';
import type { Scenario } from '../../scenario/schema.ts';

export interface ScenarioFile {
  /** What messages call it. */
  readonly name: string;
  readonly scenario: Scenario;
  /** Reads the files that it names, relative to its folder. */
  readonly host: Required<Host>;
  readonly baseDir: string;
  /** Its own path and those of the files that it names, none of which an output may replace. */
  readonly inputs: readonly string[];
}

/** Reads and validates a scenario. `-` is standard input, whose files are relative to the working folder. */
export async function readScenarioFile(path: string, warn?: Warn): Promise<ScenarioFile> {
  const isStdin = path === '-' || path === '/dev/stdin';
  const name = isStdin ? 'standard input' : path;
  const bytes = await (isStdin
    ? readStream(process.stdin, name, MAX_SCENARIO_BYTES)
    : readLimited(path, MAX_SCENARIO_BYTES));
  const baseDir = isStdin || path.startsWith('/dev/fd/') ? '.' : dirname(path);
  const scenario = await parseScenario(bytes, name, warn);
  const inputs = [path, ...pathsIn(scenario).map((file) => locate(baseDir, file))];
  return { name, scenario, host: nodeHost(baseDir), baseDir, inputs };
}

/** Runs work on a scenario, and puts the scenario's name in front of any fault that the work finds in it. */
export async function namingScenario<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (!(cause instanceof InputError) || cause.message.startsWith(name)) throw cause;
    throw new InputError(`${name}: ${cause.message}`, { cause });
  }
}
