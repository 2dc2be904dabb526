// Rows as text: a table for a terminal, CSV and JSON.

import { type ColumnKey, columnOf, type KeyOfType, type Look } from '../../base/columns.ts';
import { csvCell } from '../../formats/csv-cell.ts';
import type { Write } from './output.ts';

/** Widths are fixed, so that rows which arrive later still line up. */
export interface TableColumn<Row> {
  readonly head: string;
  readonly unit: string;
  readonly width: number;
  readonly text: (row: Row) => string;
}

/** A key stands for its column in its usual look. */
export type Table<Row> = readonly ((ColumnKey & keyof Row) | TableColumn<Row>)[];

/** A column, with any changes to its usual look. */
export function shown<Key extends ColumnKey>(key: Key, changes?: Partial<Look>): TableColumn<{ [K in Key]?: unknown }> {
  const { unit, look } = columnOf(key);
  const { head = key, width = head.length, digits = 3, isExponential }: Partial<Look> = { ...look, ...changes };
  const spell = (cell: unknown): string => {
    if (typeof cell === 'boolean') return cell ? '*' : '';
    if (typeof cell !== 'number') return String(cell ?? '–');
    // What rounds to zero has no sign.
    return isExponential ? cell.toExponential(digits) : cell.toFixed(digits).replace(/^-(?=[0.]*$)/, '');
  };
  return { head, unit: unit?.ascii ?? '', width, text: (row) => spell(row[key]) };
}

/** Those of some keys that any of the rows has. */
export const presentIn = <Key extends string>(rows: readonly object[], ...keys: readonly Key[]): Key[] =>
  keys.filter((key) => rows.some((row) => key in row));

/** Says under a table what the star of a flag means. */
export const footnoteOf = (key: KeyOfType<'flag'>): string => `* ${columnOf(key).name.toLowerCase()}\n`;

const columnsIn = <Row>(table: Table<Row>): TableColumn<Row>[] =>
  table.map((each) => (typeof each === 'string' ? (shown(each) as TableColumn<Row>) : each));

function line<Row>(columns: readonly TableColumn<Row>[], text: (column: TableColumn<Row>) => string): string {
  const cells = columns.map((column) => text(column).padStart(column.width));
  return `${cells.join('  ').trimEnd()}\n`;
}

export function tableHead<Row>(table: Table<Row>): string {
  const columns = columnsIn(table);
  return line(columns, ({ head }) => head) + line(columns, ({ unit }) => unit);
}

export function tableBody<Row>(table: Table<Row>, rows: readonly Row[]): string {
  const columns = columnsIn(table);
  return rows.map((row) => line(columns, ({ text }) => text(row))).join('');
}

type CsvValue = Parameters<typeof csvCell>[0];

/** Rows are written this many at a time, because a string's length is limited. */
const ROWS_AT_ONCE = 2000;

async function writeRows<Row>(
  rows: readonly Row[],
  text: (some: Row[], at: number) => string,
  write: Write,
): Promise<void> {
  for (let at = 0; at < rows.length; at += ROWS_AT_ONCE) await write(text(rows.slice(at, at + ROWS_AT_ONCE), at));
}

export function csvLines<Key extends string>(keys: readonly Key[], rows: readonly { [K in Key]?: CsvValue }[]): string {
  return rows.map((row) => `${keys.map((key) => csvCell(row[key])).join(',')}\n`).join('');
}

export async function writeCsv<Row>(
  rows: readonly Row[],
  keys: readonly (keyof Row & string)[],
  write: Write,
): Promise<void> {
  await write(`${keys.join(',')}\n`);
  return writeRows(rows, (some) => csvLines<string>(keys, some as Record<string, CsvValue>[]), write);
}

export async function writeTable<Row>(rows: readonly Row[], table: Table<NoInfer<Row>>, write: Write): Promise<void> {
  await write(tableHead(table));
  return writeRows(rows, (some) => tableBody(table, some), write);
}

/** An object's members, one to a line, with no braces round them. */
export function jsonMembers(members: object): string {
  return Object.entries(members)
    .map(([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`)
    .join(',\n');
}

const jsonLines = (rows: readonly unknown[]): string => rows.map((row) => JSON.stringify(row)).join(',\n');

/** JSON with each row of its lists on a line of its own. */
export async function writeJson(result: object, write: Write): Promise<void> {
  const entries = Object.entries(result);
  await write(`{${jsonMembers(Object.fromEntries(entries.filter(([, value]) => !Array.isArray(value))))}`);
  for (const [key, rows] of entries.filter(([, value]) => Array.isArray(value))) {
    await write(`,\n"${key}":[`);
    await writeRows(rows, (some, at) => `${at > 0 ? ',' : ''}\n${jsonLines(some)}`, write);
    await write(']');
  }
  await write('}\n');
}
