import type * as z from 'zod';
import { fold, nearestWord, numberHint, rangeHint, show } from './validate-hints.ts';

export type KeyPath = readonly (string | number)[];
type Keyed = Record<string, unknown>;

/** What is wrong, and where in the scenario. */
export class Fault extends Error {
  readonly path: KeyPath;

  constructor(path: KeyPath, cause: string) {
    super(cause);
    this.path = path;
  }
}

export function isKeyed(value: unknown): value is Keyed {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Joins words as in "a, b or c". */
function either(words: readonly string[]): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;
}

function requiredKeys(schema: z.ZodObject): string[] {
  return Object.keys(schema.shape).filter((key) => schema.shape[key].type !== 'optional');
}

function wordsOf(schema: z.ZodType): string[] {
  return schema.type === 'enum' ? (schema as z.ZodEnum).options.map(String) : [String((schema as z.ZodLiteral).value)];
}

/** The choices of a union, with those of unions within it. */
function branchesOf(schema: z.ZodType): z.ZodType[] {
  return schema.type === 'union' ? (schema as z.ZodUnion<z.ZodType[]>).options.flatMap(branchesOf) : [schema];
}

/** The key, such as `model`, whose word tells one kind of object from another. */
function tagOf(schema: z.ZodObject): string | undefined {
  return Object.keys(schema.shape).find((key) => schema.shape[key].type === 'literal');
}

function describe(schema: z.ZodType): string {
  if (schema.type === 'array') return 'a list';
  if (schema.type !== 'object') return schema.type === 'number' ? 'a number' : 'a word';
  const tag = tagOf(schema as z.ZodObject);
  if (tag) return `{${tag}: ${wordsOf((schema as z.ZodObject).shape[tag])}}`;
  return `{${requiredKeys(schema as z.ZodObject).join(', ')}}`;
}

function mismatch(schemas: readonly z.ZodType[], value: unknown, path: KeyPath): Fault {
  const wanted = either(schemas.map(describe));
  if (value === null || value === undefined) return new Fault(path, `has no value; give ${wanted}`);
  return new Fault(path, `expected ${wanted}, not ${show(value)}`);
}

function conformWord(words: readonly string[], value: unknown, path: KeyPath): string {
  const word = typeof value === 'string' ? words.find((each) => fold(each) === fold(value)) : undefined;
  if (word !== undefined) return word;
  const near = typeof value === 'string' && nearestWord(value, words);
  throw new Fault(path, `${show(value)} is not ${either(words)}${near ? `; did you mean "${near}"?` : ''}`);
}

function conformNumber(schema: z.ZodNumber, value: unknown, path: KeyPath): number {
  let number = value;
  if (typeof value === 'string') {
    const text = value.trim().replace(/[\u2212\u2013]/g, '-');
    if (!/^[-+]?(\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?$/i.test(text)) {
      throw new Fault(path, `${show(value)} is not a number${numberHint(text.slice(0, 100))}`);
    }
    number = Number(text.replace(/d/i, 'e'));
  }
  if (typeof number !== 'number') throw mismatch([schema], value, path);
  if (!Number.isFinite(number)) throw new Fault(path, `${show(value)} is not a finite number`);
  const issue = schema.safeParse(number).error?.issues[0];
  if (!issue) return number;
  if (issue.code === 'invalid_type') throw new Fault(path, `${number} is not a whole number`);
  if (issue.code !== 'too_big' && issue.code !== 'too_small') throw new Fault(path, `${number} ${issue.message}`);
  const [low, high] = [schema.minValue ?? -Infinity, schema.maxValue ?? Infinity];
  const side = issue.code === 'too_big' ? `below ${high}` : `above ${low}`;
  if (!issue.inclusive) throw new Fault(path, `${number} must be ${side}`);
  const key = String(path.findLast((part) => typeof part === 'string' && part !== 'from' && part !== 'to'));
  const range = Number.isFinite(high) ? `outside ${low} to ${high}` : `less than ${low}`;
  throw new Fault(path, `${number} is ${range}${rangeHint(key, number, low, high)}`);
}

function conformText(schema: z.ZodString, value: unknown, path: KeyPath): string {
  if (typeof value !== 'string') {
    throw new Fault(path, value === null ? 'has no value' : `expected text in quotes, not ${show(value)}`);
  }
  const issue = schema.safeParse(value).error?.issues[0];
  if (!issue) return value;
  if (value === '') throw new Fault(path, 'is empty');
  if (issue.code === 'too_big') throw new Fault(path, `is longer than the limit of ${issue.maximum} characters`);
  throw new Fault(path, `${show(value)} ${issue.message}`);
}

function conformList(schema: z.ZodArray<z.ZodType>, value: unknown, path: KeyPath): unknown[] {
  // MATLAB and R write a list of one as the item alone.
  if (!Array.isArray(value)) return [conform(schema.element, value, path)];
  const items = Array.from(value, (item, index) => conform(schema.element, item, [...path, index]));
  const issue = schema.safeParse(items).error?.issues[0];
  if (issue?.code === 'too_small') throw new Fault(path, 'the list is empty');
  if (issue?.code === 'too_big') throw new Fault(path, `${items.length} items are over the limit of ${issue.maximum}`);
  return items;
}

function unknownKey(key: string, known: readonly string[], path: KeyPath): Fault {
  const near = nearestWord(key, known);
  let advice = near ? `did you mean "${near}"?` : `the keys here are ${known.join(', ')}`;
  if (/^\d+$/.test(key)) advice = 'is a decimal comma in the number before it? Write a point';
  return new Fault([...path, key], `unknown key; ${advice}`);
}

function conformObject(schema: z.ZodObject, value: unknown, path: KeyPath): Keyed {
  if (!isKeyed(value)) throw mismatch([schema], value, path);
  const known = Object.keys(schema.shape);
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown !== undefined) throw unknownKey(unknown, known, path);
  const given = known.filter((key) => value[key] !== undefined);
  const result = Object.fromEntries(given.map((key) => [key, conform(schema.shape[key], value[key], [...path, key])]));
  const missing = requiredKeys(schema).filter((key) => !given.includes(key));
  if (missing.length > 0) throw new Fault(path, `${missing.join(', ')} ${missing.length > 1 ? 'are' : 'is'} missing`);
  return result;
}

/** The kind of object that the user was writing: by its tag, or else by the keys that it shares. */
function likeliestObject(objects: readonly z.ZodObject[], value: Keyed, path: KeyPath): z.ZodObject {
  const keys = Object.keys(value);
  const tag = tagOf(objects[0]);
  if (tag === undefined) {
    const shared = (object: z.ZodObject): number => keys.filter((key) => key in object.shape).length;
    return objects.toSorted((a, b) => shared(b) - shared(a))[0];
  }
  const words = objects.flatMap((object) => wordsOf(object.shape[tag]));
  if (value[tag] !== undefined) return objects[words.indexOf(conformWord(words, value[tag], [...path, tag]))];
  const misspelt = keys.find((key) => nearestWord(key, [tag]));
  throw misspelt ? unknownKey(misspelt, [tag], path) : new Fault(path, `${tag} is missing; give ${either(words)}`);
}

function conformUnion(schema: z.ZodType, value: unknown, path: KeyPath): unknown {
  // A slip elsewhere in the scenario must not change how a sound value is read.
  if (schema.safeParse(value, { jitless: true }).success) return value;
  const branches = branchesOf(schema);
  const objects = branches.filter((branch): branch is z.ZodObject => branch.type === 'object');
  if (isKeyed(value) && objects.length > 0) return conformObject(likeliestObject(objects, value, path), value, path);
  const isMeant = (branch: z.ZodType): boolean => {
    if (Array.isArray(value)) return branch.type === 'array';
    if (branch.type === 'literal') return fold(wordsOf(branch)[0]) === fold(String(value));
    // A lone item stands for its list, unless it is the union's own word.
    if (branch.type === 'array') return branches[0].type === 'literal';
    return branch.type === 'number' || branch.type === 'enum';
  };
  const fitting = branches.filter(isMeant);
  // Where both a number and a word will do, text that has no digit was meant as the word.
  const isWord = typeof value === 'string' && !/\d/.test(value);
  const branch = fitting.find(({ type }) => type === (isWord ? 'enum' : 'number')) ?? fitting[0];
  if (!branch || value === null) throw mismatch(branches, value, path);
  return conform(branch, value, path);
}

/**
 * Follows the schema down the branches that the user meant. Returns the value with harmless slips mended (letter case
 * of words, quoted numbers, a lone item for a list), or throws the first `Fault`.
 */
export function conform(schema: z.ZodType, value: unknown, path: KeyPath): unknown {
  if (ArrayBuffer.isView(value)) return conform(schema, Array.from(value as Float64Array), path);
  switch (schema.type) {
    case 'optional':
      return conform((schema as z.ZodOptional<z.ZodType>).unwrap(), value, path);
    case 'union':
      return conformUnion(schema, value, path);
    case 'object':
      return conformObject(schema as z.ZodObject, value, path);
    case 'array':
      return conformList(schema as z.ZodArray<z.ZodType>, value, path);
    case 'number':
      return conformNumber(schema as z.ZodNumber, value, path);
    case 'string':
      return conformText(schema as z.ZodString, value, path);
    case 'enum':
    case 'literal':
      return conformWord(wordsOf(schema), value, path);
    default:
      return value;
  }
}
