import { InputError } from '../base/errors.ts';
import type { Host } from '../base/host.ts';
import { JOBS, jobNamed, jobOf, type ListedJob } from '../jobs/list.ts';
import type { RunOptions } from '../run/types.ts';
import type { FitScenario, Scenario } from '../scenario/schema.ts';
import { contentsOf, restoreContents } from './arrays.ts';
import type { Engine } from './engine.ts';
import { filesHost } from './files-host.ts';
import type { Dated, Options, Rayfan } from './library-types.ts';

/** The compiler holds these against `Rayfan`, which documents them. */
type JobFunctions = {
  [Each in ListedJob as Each['name']]: (
    scenario: Dated<FitScenario>,
    options?: Options,
  ) => ReturnType<NonNullable<Each['publish']>>;
};

type Calls = Omit<Rayfan, 'close'>;

/**
 * Adds `close`. While calls are under way it leaves the freeing to the last of them. It does not wait for them, because
 * one of them may be waiting for it, in a callback.
 */
function withClose(calls: Calls, free: () => Promise<void>): Rayfan {
  let [running, isCloseDue] = [0, false];
  const close = async (): Promise<void> => {
    isCloseDue = running > 0;
    if (!isCloseDue) await free();
  };
  const counted = Object.entries<(...args: never[]) => Promise<unknown>>(calls).map(([name, call]) => [
    name,
    (...args: never[]): Promise<unknown> => {
      running++;
      return call(...args).finally(() => (--running === 0 && isCloseDue ? close() : undefined));
    },
  ]);
  return { ...(Object.fromEntries(counted) as Calls), close };
}

/** The public face of an engine. `hostAt` gives the files of a folder. */
export function createRayfan(engine: Engine, hostAt: (baseDir: string) => Host): Rayfan {
  const inner = (scenario: unknown, { files, baseDir = '.', ...options }: Options = {}): RunOptions => ({
    ...options,
    host: filesHost({ ...contentsOf(scenario), ...files }, hostAt(baseDir)),
  });
  const functions = JOBS.map(({ name }) => {
    const { publish } = jobNamed(name);
    const call = async (scenario: Dated<FitScenario>, options?: Options): Promise<unknown> => {
      const result = await engine.run(name, scenario as FitScenario, inner(scenario, options));
      restoreContents(result, contentsOf(scenario));
      return publish ? publish(result) : result;
    };
    return [name, call];
  });
  const calls: Calls = {
    ...(Object.fromEntries(functions) as JobFunctions),
    streamFan: async (scenario, consume, options) =>
      engine.streamFan(scenario as Scenario, consume, inner(scenario, options)),
    async figure(result, options) {
      const { name, publish } = jobOf(result);
      if (publish) throw new InputError(`figure: a result of ${name} does not hold what its figure shows`);
      return engine.figure(result, inner(result.scenario, options), { colorBy: options?.colorBy });
    },
    backends: () => engine.backends(),
  };
  return withClose(calls, () => engine.close());
}
