import type { Scenario } from './schema.ts';

/** The keys whose values name a file or a folder, or list files. */
const PATH_KEYS: readonly string[] = ['file', 'dataDir', 'modipFile', 'coefficients', 'soundings'];

/** A replacer or reviver of JSON that changes every such name. */
export const renaming =
  (rename: (name: string, key: string) => string) =>
  (key: string, value: unknown): unknown => {
    const renamed = (name: unknown): unknown => (typeof name === 'string' ? rename(name, key) : name);
    if (!PATH_KEYS.includes(key)) return value;
    return Array.isArray(value) ? value.map(renamed) : renamed(value);
  };

/** The files that a scenario reads, and the folders unless they are not wanted. */
export function pathsIn(
  { rays: _rays, points: _points, ...scenario }: Partial<Scenario>,
  withFolders = true,
): string[] {
  const names = new Set<string>();
  const note = (name: string, key: string): string => {
    if (withFolders || key !== 'dataDir') names.add(name);
    return name;
  };
  JSON.stringify(scenario, renaming(note));
  return [...names];
}
