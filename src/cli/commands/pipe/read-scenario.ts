import { dirname } from 'node:path';
import type { Warn } from '../../../base/host.ts';
import { locate, readLimited } from '../../../platform/node/host.ts';
import { MAX_SCENARIO_BYTES, parseScenario } from '../../../scenario/parse.ts';
import { renaming } from '../../../scenario/path-keys.ts';
import type { Scenario } from '../../../scenario/schema.ts';

/**
 * The scenario at an absolute path. The caller may add keys whose files are relative to another folder, so the names in
 * this one are made absolute, but for those that it gives `inMemory`.
 */
export async function readScenario(path: string, inMemory: readonly string[], warn: Warn): Promise<Scenario> {
  const scenario = await parseScenario(await readLimited(path, MAX_SCENARIO_BYTES), path, warn);
  return JSON.parse(
    JSON.stringify(scenario),
    renaming((name) => (inMemory.includes(name) ? name : locate(dirname(path), name))),
  );
}
