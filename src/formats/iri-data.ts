import { InputError } from '../base/errors.ts';
import type { ActivityTable } from '../medium/iri/activity.ts';
import { coefficientCount, FOF2_LAYOUT, M3000_LAYOUT } from '../medium/iri/numerical-map.ts';
import { TO_OLD_SCALE } from '../medium/iri/solar-cycles.ts';
import { MODIP_SIDE } from '../medium/nequick/modip.ts';
import { decodeText } from './text.ts';

export const MAP_FAMILIES = ['ccir', 'ursi'] as const;
export type MapFamily = (typeof MAP_FAMILIES)[number];

export const INDICES_FILE = 'ig_rz.dat';
/** IRI numbers its months from 11. `month` is 0 for January, of any year. */
export const mapFile = (family: MapFamily, month: number): string => `${family}${11 + (month % 12)}.asc`;

/** The largest real file has 45 kB. */
export const MAX_IRI_FILE_BYTES = 2 ** 20;

/** Since 2015 sunspots are counted on a new scale, which files made after 2016 use from January 2014 on. */
const NEW_SCALE = { firstMonth: 12 * 2014, firstFileYear: 2017 };

interface Field {
  readonly value: number;
  readonly text: string;
  readonly line: number;
}

const NUMBER = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d+)?$/i;

/** Every number in a file. Lines of words above the first number, and comments after `#`, are passed over. */
function readFields(bytes: Uint8Array, name: string): Field[] {
  if (bytes.length > MAX_IRI_FILE_BYTES) {
    throw new InputError(`${name}: the file is larger than the limit of ${MAX_IRI_FILE_BYTES / 2 ** 20} MiB`);
  }
  const text = decodeText(bytes, name).replaceAll('\u2212', '-');
  if (text.trim() === '') throw new InputError(`${name}: the file is empty`);
  if (/^\s*</.test(text)) throw new InputError(`${name}: this is a web page, not IRI's data`);
  const fields: Field[] = [];
  for (const [index, row] of text.split('\n').entries()) {
    // Fortran's fixed columns leave no space before a minus sign.
    const words = row
      .split('#', 1)[0]
      .split(/[\s,;"]+|(?<=\d)(?=-)/)
      .filter((word) => word !== '');
    if (fields.length === 0 && /^\p{L}/u.test(words[0] ?? '')) continue;
    for (const word of words) {
      const value = NUMBER.test(word) ? Number(word.replace(/d/i, 'e')) : Number.NaN;
      if (!Number.isFinite(value)) {
        throw new InputError(`${name}, line ${index + 1}: ${JSON.stringify(word.slice(0, 30))} is not a number`);
      }
      fields.push({ value, text: word, line: index + 1 });
    }
  }
  if (fields.length > 1 && !/[\s,;"]$/.test(text)) checkLastIsWhole(fields, name);
  return fields;
}

/** IRI writes all its numbers with the same digits after the point, which shows a file that stops within its last one. */
function checkLastIsWhole(fields: readonly Field[], name: string): void {
  const tailLength = ({ text }: Field): number => text.replace(/^[-+]?\d*/, '').length;
  const [last, ...others] = fields.slice(-20).reverse();
  if (others.every((other) => tailLength(other) > tailLength(last))) {
    throw new InputError(`${name}, line ${last.line}: the file is cut short within the number ${last.text}`);
  }
}

function checkCount(fields: readonly Field[], expected: number, name: string, whose: string): void {
  if (fields.length === expected) return;
  const cause =
    fields.length < expected ? 'it is cut short or is another file' : 'it is another file or has decimal commas';
  throw new InputError(`${name}: it has ${fields.length} numbers where ${whose} ${expected}, so ${cause}`);
}

function checkRange(fields: readonly Field[], least: number, most: number, name: string, what: string): void {
  const odd = fields.find(({ value }) => value < least || value > most);
  if (odd) throw new InputError(`${name}, line ${odd.line}: ${odd.text} cannot be ${what} (${least} to ${most})`);
}

const valuesOf = (fields: readonly Field[]): Float64Array => Float64Array.from(fields, ({ value }) => value);

/** One month's coefficients. */
interface MapFile {
  readonly foF2: Float64Array;
  /** Empty in URSI's files. */
  readonly m3000: Float64Array;
}

/** Reads `ccirNN.asc`, which maps foF2 and then M(3000)F2, or `ursiNN.asc`, which maps foF2 alone. */
export function parseMapFile(bytes: Uint8Array, name: string, family: MapFamily): MapFile {
  const fields = readFields(bytes, name);
  const foF2Count = coefficientCount(FOF2_LAYOUT);
  const m3000Count = family === 'ccir' ? coefficientCount(M3000_LAYOUT) : 0;
  checkCount(fields, foF2Count + m3000Count, name, `a ${family.toUpperCase()} map has`);
  checkRange(fields, -1e4, 1e4, name, "a map's coefficient");
  return { foF2: valuesOf(fields.slice(0, foF2Count)), m3000: valuesOf(fields.slice(foF2Count)) };
}

/**
 * Reads `ig_rz.dat`: the date of writing, the first and last month, then IG12 and R12 for those months and one more at
 * each end.
 */
export function parseIndicesFile(bytes: Uint8Array, name: string): ActivityTable {
  const fields = readFields(bytes, name);
  const [header, rows] = [fields.slice(0, 7), fields.slice(7)];
  const [, , fileYear, fromMonth, fromYear, toMonth, toYear] = header.map(({ value }) => value);
  const firstMonth = 12 * fromYear + fromMonth - 2;
  const months = 12 * toYear + toMonth - firstMonth + 1;
  const isDated =
    header.every(({ value }) => Number.isInteger(value) && value > 0) &&
    Math.max(fromMonth, toMonth) <= 12 &&
    Math.min(fileYear, fromYear) >= 1900 &&
    months >= 3;
  if (!isDated) {
    throw new InputError(
      `${name}: IRI's indices begin with a date and a span of months, as in "11,4,2025," and "1,1958,11,2027,"`,
    );
  }
  checkCount(fields, header.length + 2 * months, name, 'its span of months needs');
  checkRange(rows.slice(0, months), -60, 400, name, 'IG12');
  checkRange(rows.slice(months), 0, 500, name, 'R12');
  const isNewScale = (row: number): boolean =>
    fileYear >= NEW_SCALE.firstFileYear && firstMonth + row >= NEW_SCALE.firstMonth;
  return {
    firstMonth,
    ig12: valuesOf(rows.slice(0, months)),
    r12: valuesOf(rows.slice(months)).map((r12, row) => (isNewScale(row) ? TO_OLD_SCALE * r12 : r12)),
  };
}

/** Reads NeQuick G's table of the modified dip. */
export function parseModipFile(bytes: Uint8Array, name: string): Float64Array {
  const fields = readFields(bytes, name);
  checkCount(fields, MODIP_SIDE ** 2, name, "NeQuick G's wrapped table of the modified dip has");
  checkRange(fields, -90, 90, name, 'a modified dip');
  return valuesOf(fields);
}
