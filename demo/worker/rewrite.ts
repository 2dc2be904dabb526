// Brings the user's own text of a scenario up to date, and keeps its comments and layout.

import { applyEdits, modify, type ParseError, parse } from 'jsonc-parser';
import { parseDocument } from 'yaml';
import type { Scenario } from '../../src/scenario/schema.ts';

type Path = (string | number)[];

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** The least parts that differ, each with its new value. That is undefined for a key that has gone. */
function changesOf(old: unknown, now: unknown, path: Path = []): [Path, unknown][] {
  if (JSON.stringify(old) === JSON.stringify(now)) return [];
  const isList = Array.isArray(now);
  if (!isRecord(old) || !isRecord(now) || Array.isArray(old) !== isList || (isList && old.length !== now.length))
    return [[path, now]];
  return Object.keys({ ...old, ...now }).flatMap((key) =>
    changesOf(old[key], now[key], [...path, isList ? Number(key) : key]),
  );
}

function rewriteJson(text: string, scenario: Scenario): string | undefined {
  const errors: ParseError[] = [];
  const old = parse(text, errors, { allowTrailingComma: true });
  if (errors.length > 0) return undefined;
  const layout = { formattingOptions: { insertSpaces: true, tabSize: 2 } };
  return changesOf(old, scenario).reduce(
    (now, [path, value]) => applyEdits(now, modify(now, path, value, layout)),
    text,
  );
}

function rewriteYaml(text: string, scenario: Scenario): string {
  const document = parseDocument(text);
  const changes = changesOf(document.toJS(), scenario);
  for (const [path, value] of changes) {
    if (value === undefined) document.deleteIn(path);
    else document.setIn(path, isRecord(value) ? document.createNode(value) : value);
  }
  return changes.length > 0 ? String(document) : text;
}

export function rewritten(text: string, scenario: Scenario): string {
  const plain = JSON.stringify(scenario, null, 2);
  try {
    const now = rewriteJson(text, scenario) ?? rewriteYaml(text, scenario);
    // A change to one of YAML's anchors reaches its aliases too.
    if (changesOf(rewriteJson(now, scenario) === now ? scenario : parseDocument(now).toJS(), scenario).length === 0)
      return now;
  } catch {
    // YAML cannot change a part of an alias.
  }
  return `# Your text could not follow the controls, so it stands here as it was.\n${text.replace(/^/gm, '# ')}\n${plain}`;
}
