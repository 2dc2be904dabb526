// Printouts hold more than one run of rows: a second table, or a block for each place or time under a line that names it.

import { bisectRight, cumsum } from 'd3-array';
import type { Warn } from '../../base/host.ts';
import { parseDate } from '../date.ts';
import { counted } from '../messages.ts';
import { COMMENT } from '../table/cells.ts';
import { keyOf, parseLabel } from '../table/label.ts';
import { isNumber, plainNumber } from '../table/number.ts';
import { countLines, type Table } from '../table/table.ts';
import { MS_SINCE_1970 } from './calendar.ts';
import type { Variable } from './dataset.ts';
import { isGridName, roleOfKey } from './names.ts';
import { computedVariable } from './strided.ts';

interface Note {
  readonly text: string;
  readonly start: number;
}

/** Some rows of numbers, from `start` in the text, under the lines of words since the last such. */
interface Section {
  readonly notes: readonly Note[];
  readonly start: number;
  readonly firstRow: string;
}

const LEAST_ROWS = 3;
const MOST_NOTES = 1e6;
const NOTE = /^[ \t]*(?!nan\b|na\b)[^\d\s+\-.,;|"'−].*$/gim;
const PAIR =
  /(\p{L}[\p{L}_]{0,30}(?: ?[([][^)\]]{1,20}[)\]])?) ?[:=] *(\d{4}-\d\d-\d\d(?:[T ]\d[\d:.]*Z?)?|[-+]?[\d.]+(?:e[-+]?\d+)?(?: ?°?[NSEW]\b)?)/giu;

function sectionsOf(text: string): Section[] {
  const sections: Section[] = [];
  let [notes, start, seen]: [Note[], number, number] = [[], 0, 0];
  const close = (end: number): void => {
    const rows = text
      .slice(start, Math.min(end, start + 4000))
      .split('\n')
      .filter((line) => /\d/.test(line));
    if (rows.length < LEAST_ROWS && end - start < 4000) return;
    sections.push({ notes, start, firstRow: rows[0] ?? '' });
    notes = [];
  };
  for (const { 0: line, index } of text.matchAll(NOTE)) {
    if (++seen > MOST_NOTES) return [];
    close(index);
    notes.push({ text: line, start: index });
    start = index + line.length;
  }
  close(text.length);
  return sections;
}

const wordsOf = (line: string): string[] =>
  line
    .slice(0, 2000)
    .replace(COMMENT, '')
    .split(/[\s,;|]+/)
    .filter(Boolean);
const keysOf = (line: string): string[] => wordsOf(line).map((word) => parseLabel(word).key);

/** The places and times that a section's notes give, by their labels. */
function pairsOf({ notes }: Section): Map<string, number> {
  const found = new Map<string, number>();
  for (const { text } of notes) {
    const line = text.slice(0, 500).replace(COMMENT, '').trim();
    if (/^\d{4}/.test(line) && !Number.isNaN(parseDate(line))) found.set('time', parseDate(line));
    for (const [, label, value] of line.matchAll(PAIR)) {
      const role = roleOfKey(parseLabel(label).key);
      const isDate = /^\d{4}-/.test(value);
      const number = isDate
        ? parseDate(value)
        : (plainNumber(value.replace(/ ?°?[NSEW]$/i, '')) ?? NaN) * (/[SW]$/i.test(value) ? -1 : 1);
      if (role && role !== 'heightKm' && !Number.isNaN(number)) found.set(isDate ? 'time' : label, number);
    }
  }
  return found;
}

/** The names over a section that begins another table. */
function newHeader(section: Section, last: Section, lastHeader: string): string | undefined {
  const isWider = wordsOf(section.firstRow).length !== wordsOf(last.firstRow).length;
  const headers = section.notes.slice(-3).flatMap(({ text }) => {
    const [keys, lastKeys] = [keysOf(text), keysOf(lastHeader)];
    const isLike = COMMENT.test(text) ? keys[0] === lastKeys[0] : keys.some(isGridName) || isWider;
    return isLike && keys.length > 1 && (isWider || !wordsOf(text).some(isNumber) || keys[0] === lastKeys[0])
      ? [text]
      : [];
  });
  return headers.some((text) => keyOf(text) === keyOf(lastHeader)) ? undefined : headers[0];
}

const blank = (text: string): string => '\n'.repeat(countLines(text, 0, text.length));

export interface OneTable {
  /** With its lines where they were. */
  readonly text: string;
  /** The coordinates that stood between the rows, as columns of that table. */
  columnsFor(table: Table): Variable[];
}

function joinBlocks(
  text: string,
  sections: readonly Section[],
  pairs: readonly Map<string, number>[],
  labels: readonly string[],
): OneTable {
  const hidden = sections.flatMap(({ notes }, i) =>
    notes.filter((note) => i > 0 || pairsOf({ ...sections[0], notes: [note] }).size > 0),
  );
  const ends = [0, ...hidden.map((note) => note.start + note.text.length)];
  const firstLines = [...cumsum(sections, ({ start }, i) => countLines(text, sections[i - 1]?.start ?? 0, start))];
  const columnsFor = (table: Table): Variable[] =>
    labels.map((name) => {
      const attributes = name === 'time' && (pairs[0].get(name) ?? 0) > 1e11 ? { units: MS_SINCE_1970 } : {};
      const valueAt = (row: number): number =>
        pairs[bisectRight(firstLines, table.lineOf(row) - 1) - 1]?.get(name) ?? NaN;
      return computedVariable({ name, shape: [table.rowCount], dimensions: ['rows'], attributes }, () =>
        new Float64Array(table.rowCount).map((_, row) => valueAt(row)),
      );
    });
  return { text: ends.map((end, i) => text.slice(end, hidden[i]?.start)).join(''), columnsFor };
}

/** Joins blocks into one table, or keeps the first table with a name for which `isWanted` holds. */
export function oneTable(text: string, isWanted: (key: string) => boolean, file: string, warn: Warn): OneTable {
  const sections = sectionsOf(text);
  const whole = { text, columnsFor: (): Variable[] => [] };
  if (sections.length < 2) return whole;
  const pairs = sections.map(pairsOf);
  const labels = [...pairs[0].keys()].filter((label) => pairs.every((found) => found.has(label)));
  if (labels.length > 0) return joinBlocks(text, sections, pairs, labels);

  const first = sections[0].notes.findLast(({ text: line }) => keysOf(line).some(isGridName));
  const tables = [{ start: 0, header: first?.text ?? '' }];
  for (let i = 1; i < sections.length; i++) {
    const header = newHeader(sections[i], sections[i - 1], tables[tables.length - 1].header);
    if (header) tables.push({ start: sections[i].notes[0].start, header });
  }
  if (tables.length === 1) return whole;
  const chosen = Math.max(
    tables.findIndex(({ header }) => keysOf(header).some(isWanted)),
    0,
  );
  const [start, end = text.length] = [tables[chosen].start, tables[chosen + 1]?.start];
  warn(
    `${file}: read the table of lines ${countLines(text, 0, start) + 1} to ${countLines(text, 0, end)}, and ignored ${counted(tables.length - 1, 'other')}`,
  );
  return { ...whole, text: blank(text.slice(0, start)) + text.slice(start, end) };
}
