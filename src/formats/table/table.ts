import { InputError } from '../../base/errors.ts';
import type { Warn } from '../../base/host.ts';
import { parseDate } from '../date.ts';
import { checkLimit } from '../limits.ts';
import { counted, quoted } from '../messages.ts';
import { COMMENT, isEmptyLine, rowEnd, splitCells } from './cells.ts';
import { type Label, parseLabel } from './label.ts';
import { findLayout, type Layout } from './layout.ts';
import { type DecimalMark, isMissing, isNumber, plainNumber, provenMark, readingsOf } from './number.ts';

export interface Column extends Label {
  /** As the header has it; empty without one. */
  readonly label: string;
}

interface TableOptions {
  /** Whether a `Label.key` is one that the caller looks for. It tells the header from the titles around it. */
  readonly isName: (key: string) => boolean;
  readonly warn: Warn;
  /** Whether a word is a value although it is no number, as a locator is. */
  readonly isCode?: (word: string) => boolean;
}

/** `1.234` may be a thousand and more. */
const GROUPED_BY_POINT = /^[+-]?[1-9]\d{0,2}\.\d{3}$/;
const [LINE_FEED, SPACE, QUOTE] = [10, 32, 34];
/** A footer's line of words has fewer short rows of numbers under it than this. */
const FOOTER_ROWS = 4;
const ROWS_FOR_DECIMAL_MARK = 200;

export function countLines(text: string, from: number, to: number): number {
  let count = 0;
  for (let at = text.indexOf('\n', from); at >= 0 && at < to; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/**
 * A delimited table as people and programs save it: any separator, titles and comments, a row of units, decimal commas.
 * Cells are parsed only when their column is asked for, and each fault is an `InputError` that names its line.
 */
export class Table {
  readonly file: string;
  readonly hasHeader: boolean;
  readonly columns: readonly Column[];
  /** The lines above the data, other than the header. */
  readonly titles: readonly string[];
  readonly rowCount: number;
  readonly #text: string;
  readonly #layout: Layout;
  readonly #starts: Int32Array;
  readonly #lines: Int32Array;
  #tableMark: { mark: DecimalMark | undefined } | undefined;

  /** `text` is from `decodeText`. */
  constructor(text: string, file: string, { isName, warn, isCode }: TableOptions) {
    // The layout is found from the numbers, so codes stand in as numbers of their own length.
    const numbered = isCode ? text.replace(/\w+/g, (word) => (isCode(word) ? '0'.repeat(word.length) : word)) : text;
    const layout = findLayout(numbered, file, isName);
    this.file = file;
    this.#text = text;
    this.#layout = layout;
    this.hasHeader = layout.labels !== undefined;
    this.titles = layout.titles;
    const labels = layout.labels ?? Array<string>(layout.width).fill('');
    this.columns = labels.map((label) => ({ label, ...parseLabel(label) }));

    const mostRows = countLines(text, layout.start, text.length) + 1;
    checkLimit(file, 'nodes', mostRows);
    this.#starts = new Int32Array(mostRows);
    this.#lines = new Int32Array(mostRows);
    let rows = 0;
    for (let start = layout.start, line = countLines(text, 0, start) + 1; start < text.length; ) {
      const end = rowEnd(text, start);
      checkLimit(file, 'lineLength', end - start);
      const row = text.slice(start, end);
      if (!isEmptyLine(row) && !COMMENT.test(row) && row !== layout.headerLine) {
        this.#starts[rows] = start;
        this.#lines[rows++] = line;
      }
      line += 1 + countLines(row, 0, row.length);
      start = end + 1;
    }
    const withNotes = rows;
    const isNote = (cells: string[]): boolean =>
      /^\p{L}/u.test(cells[0]) && !cells.some((cell) => isNumber(cell) || isCode?.(cell));
    // A footer starts with words, and may go on with a sum or the like.
    for (let row = rows - 1; row > 0 && layout.width > 1 && rows - row < FOOTER_ROWS; row--) {
      const cells = this.looseCells(row);
      const isShort = cells.length < layout.width;
      if (isNote(cells) || (isShort && /^\p{L}{4}/u.test(cells[0]))) rows = row;
      else if (!isShort) break;
    }
    if (rows < withNotes) {
      warn(`${file}: ignored ${counted(withNotes - rows, 'line')} of text from line ${this.lineOf(rows)} on`);
    }
    this.rowCount = rows;
    const lastLength = (row: number): number | undefined => this.looseCells(row).at(-1)?.length;
    if (rows > 4 && rows === withNotes && !text.endsWith('\n')) {
      const [last = 0, usual = 0, ...others] = [1, 2, 3, 4, 5].map((back) => lastLength(rows - back));
      const isCut = last < usual - 1 && others.every((length) => length === usual);
      if (isCut) {
        warn(
          `${file}, line ${this.lineOf(rows - 1)}: the last cell is shorter than those above it; is the file cut short?`,
        );
      }
    }
  }

  /** The line of the file on which a row starts, counted from 1. */
  lineOf(row: number): number {
    return this.#lines[row];
  }

  /** An error about a row, or about one of its cells. */
  fault(row: number, column: number | undefined, cause: string): InputError {
    const label = column === undefined ? undefined : this.columns[column]?.label;
    const place = column === undefined ? '' : `, column ${label ? quoted(label) : column + 1}`;
    return new InputError(`${this.file}, line ${this.lineOf(row)}${place}: ${cause}`);
  }

  /** A row's cells, however many it has. */
  looseCells(row: number): string[] {
    const start = this.#starts[row];
    return splitCells(this.#text.slice(start, rowEnd(this.#text, start)), this.#layout.separator);
  }

  /** A row's cells, one for each column. */
  cells(row: number): string[] {
    const cells = this.looseCells(row);
    const { length } = this.columns;
    // Rows may differ in the separators at their ends, where those make no named column.
    while (cells.length > length && cells.at(-1) === '') cells.pop();
    while (this.hasHeader && cells.length < length && this.columns[cells.length].label === '') cells.push('');
    if (cells.length === length) return cells;
    throw this.fault(row, undefined, `${counted(cells.length, 'cell')}, where the other rows have ${length}`);
  }

  texts(column: number): string[] {
    return Array.from({ length: this.rowCount }, (_, row) => this.cells(row)[column].normalize('NFC'));
  }

  /** NaN where a cell is empty or says `NaN`, `NA` or the like. */
  numbers(column: number): Float64Array {
    const values = new Float64Array(this.rowCount);
    let columnMark: { mark: DecimalMark | undefined } | undefined;
    const markOfColumn = (): DecimalMark | undefined => {
      columnMark ??= { mark: provenMark(this.#cellsOf(column)) };
      return columnMark.mark;
    };
    for (let row = 0; row < values.length; row++) {
      values[row] = this.number(this.#cell(row, column), row, column, markOfColumn);
    }
    return values;
  }

  /** A column whose every cell must have a value that `convert` brings within a range. */
  bounded(
    column: number,
    name: string,
    [least, most]: readonly number[],
    convert = (stored: number): number => stored,
  ): Float64Array {
    return this.numbers(column).map((stored, row) => {
      const value = convert(stored);
      if (value >= least && value <= most) return value;
      const cause = Number.isNaN(stored)
        ? 'it has no value'
        : `${stored} is no ${name}, which lies between ${least} and ${most}; check the header`;
      throw this.fault(row, column, cause);
    });
  }

  /** The value of one cell of the given row and column. */
  number(cell: string, row: number, column: number, markOfColumn?: () => DecimalMark | undefined): number {
    const plain = plainNumber(cell);
    if (plain !== undefined && (!GROUPED_BY_POINT.test(cell) || this.#markOfTable() !== ',')) return plain;
    if (isMissing(cell)) return NaN;
    const readings = readingsOf(cell);
    const [withPoint, withComma] = [readings['.'], readings[',']];
    const value = withPoint ?? withComma;
    if (value === undefined) throw this.fault(row, column, `${quoted(cell)} is not a number`);
    if (withComma === undefined || withComma === value) return value;
    const mark = markOfColumn?.() ?? this.#markOfTable() ?? (this.#layout.separator === ';' ? ',' : undefined);
    if (mark) return mark === '.' ? value : withComma;
    const cause = `${quoted(cell)} may be ${value} or ${withComma}; save the table with decimal points and no thousands separators`;
    throw this.fault(row, column, cause);
  }

  /** Dates with times, as ms since 1970; UTC where a cell gives no zone. The time of day may have its own column. */
  timesMs(column: number, clockColumn?: number): Float64Array {
    const clocks = clockColumn === undefined ? undefined : this.texts(clockColumn);
    const cells = this.texts(column).map((cell, row) => (clocks ? `${cell} ${clocks[row]}` : cell));
    const [dayFirst, monthFirst] = (['day-first', 'month-first'] as const).map((order) =>
      Float64Array.from(cells, (cell) => parseDate(cell, order)),
    );
    const [dayFault, monthFault] = [dayFirst, monthFirst].map((times) => times.findIndex(Number.isNaN));
    if (dayFault >= 0 && monthFault >= 0) {
      const row = Math.max(dayFault, monthFault);
      throw this.fault(row, column, `${quoted(cells[row])} is not a date and time such as 2020-01-31T12:00:00Z`);
    }
    const row = dayFault < 0 && monthFault < 0 ? dayFirst.findIndex((ms, i) => ms !== monthFirst[i]) : -1;
    if (row < 0) return dayFault < 0 ? dayFirst : monthFirst;
    throw this.fault(
      row,
      column,
      `${quoted(cells[row])} may have the day or the month first; write it as year-month-day`,
    );
  }

  /** One cell, without splitting its row where that is plain: a volume has millions. */
  #cell(row: number, column: number): string {
    const [text, separator] = [this.#text, this.#layout.separator.charCodeAt(0)];
    let [from, to, passed] = [this.#starts[row], 0, 0];
    if (separator === SPACE) return this.cells(row)[column];
    for (let at = from; ; at++) {
      const code = at < text.length ? text.charCodeAt(at) : LINE_FEED;
      if (code === QUOTE) return this.cells(row)[column];
      if (code !== separator && code !== LINE_FEED) continue;
      if (passed === column - 1) from = at + 1;
      if (passed++ === column) to = at;
      if (code === LINE_FEED) break;
    }
    return passed === this.columns.length ? text.slice(from, to).trim() : this.cells(row)[column];
  }

  *#cellsOf(column: number): Generator<string> {
    for (let row = 0; row < this.rowCount; row++) yield this.#cell(row, column);
  }

  #markOfTable(): DecimalMark | undefined {
    if (!this.#tableMark) {
      const rows = Math.min(this.rowCount, ROWS_FOR_DECIMAL_MARK);
      const spread = Array.from({ length: rows }, (_, i) => this.looseCells(Math.floor((i * this.rowCount) / rows)));
      this.#tableMark = { mark: provenMark(spread.flat()) };
    }
    return this.#tableMark.mark;
  }
}
