import { dirname } from 'node:path';
import type { Warn } from '../../../api/parts/base.ts';
import { MAX_SCENARIO_BYTES, PATH_KEYS, parseScenario, type Scenario } from '../../../api/parts/scenario.ts';
import { locate, readLimited } from '../../../platform/node/host.ts';

/**
 * The scenario at an absolute path. The caller may add keys whose files are relative to another folder, so the names in
 * this one are made absolute, but for those that it gives `inMemory`.
 */
export async function readScenario(path: string, inMemory: readonly string[], warn: Warn): Promise<Scenario> {
  const scenario = await parseScenario(await readLimited(path, MAX_SCENARIO_BYTES), path, warn);
  return JSON.parse(JSON.stringify(scenario), (key, value) =>
    PATH_KEYS.includes(key) && typeof value === 'string' && !inMemory.includes(value)
      ? locate(dirname(path), value)
      : value,
  );
}
