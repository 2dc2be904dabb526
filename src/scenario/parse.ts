import { InputError } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import { decodeText } from '../formats/text.ts';
import { errorAt, MAX_NESTING, type ScenarioDocument } from './parse-document.ts';
import type { Scenario } from './schema.ts';
import { ScenarioError, validateScenario } from './validate.ts';

/** Room for a list of a million rays. */
export const MAX_SCENARIO_BYTES = 128 * 2 ** 20;

/** How many keys a JSON text has, or undefined where it nests too deeply. */
function keysInText(text: string): number | undefined {
  let keys = 0;
  let depth = 0;
  let isQuoted = false;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (character === '"') isQuoted = !isQuoted;
    else if (isQuoted) i += character === '\\' ? 1 : 0;
    else if (character === ':') keys++;
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > MAX_NESTING) return undefined;
  }
  return keys;
}

function keysInValue(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const members = Object.values(value);
  return members.reduce<number>((sum, member) => sum + keysInValue(member), Array.isArray(value) ? 0 : members.length);
}

/** The common case, with no parser to load. Anything amiss is left to the parsers that can say where. */
function tryPlainJson(text: string): Scenario | undefined {
  const keys = keysInText(text);
  if (keys === undefined) return undefined;
  try {
    const value: unknown = JSON.parse(text);
    // JSON.parse silently keeps the last of two equal keys.
    return keysInValue(value) === keys ? validateScenario(value) : undefined;
  } catch {
    return undefined;
  }
}

/** Undoes what copying from a page or a chat does to text: a code fence round it, and odd spaces in its layout. */
function unpaste(text: string): string {
  const bare = text.replace(/^ {0,3}```[\w ]{0,20}$/gm, '').replace(/[\u200b\u2060]/g, '');
  return bare.replace(/[ \u00a0\u2000-\u200a\u202f\u3000]+/g, (spaces, at: number) => {
    const isLayout = /[\n:,[{-]/.test(bare[at - 1] ?? '\n') || /[\n:,\]}#]/.test(bare[at + spaces.length] ?? '\n');
    return isLayout ? ' '.repeat(spaces.length) : spaces;
  });
}

async function parseDocument(text: string, name: string): Promise<ScenarioDocument> {
  const asYaml = async (): Promise<ScenarioDocument> => (await import('./parse-yaml.ts')).parseYaml(text, name);
  if (!/^\s*[{[/]/.test(text)) return asYaml();
  const json = (await import('./parse-jsonc.ts')).parseJsonc(text, name);
  if (!('syntaxError' in json)) return json;
  if (/\.ya?ml$/i.test(name)) return asYaml();
  // Single quotes, bare keys and `#` comments make it YAML. Without them it is JSON with a slip.
  if (!/['#]|[{,]\s*[a-z]\w*\s*:/i.test(text)) throw json.syntaxError;
  return asYaml().catch(() => Promise.reject(json.syntaxError));
}

/**
 * Reads a scenario from JSON, JSON with comments, or YAML, told apart by content and in any encoding.
 * Throws an `InputError` that gives `name`, the line and the cause.
 *
 * @example
 * const scenario = await parseScenario(await readFile('link.yaml'), 'link.yaml', console.warn);
 */
export async function parseScenario(source: Uint8Array | string, name = 'scenario', warn?: Warn): Promise<Scenario> {
  if (source.length > MAX_SCENARIO_BYTES) {
    throw new InputError(`${name}: larger than the limit of ${MAX_SCENARIO_BYTES / 2 ** 20} MiB for a scenario`);
  }
  const decoded = typeof source === 'string' ? source : decodeText(source, name, warn);
  const plain = tryPlainJson(decoded);
  if (plain) return plain;
  const text = unpaste(decoded.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n'));
  const document = await parseDocument(text, name);
  try {
    return validateScenario(document.value, name);
  } catch (cause) {
    if (!(cause instanceof ScenarioError)) throw cause;
    const offset = document.offsetOf(cause.path);
    throw offset === undefined ? cause : errorAt(name, text, offset, cause.detail);
  }
}
