import { parseDate } from '../date.ts';
import { type Label, parseLabel } from '../table/label.ts';
import { isMissing, isNumber } from '../table/number.ts';
import type { Table } from '../table/table.ts';
import { MS_SINCE_1970 } from './calendar.ts';
import type { Attributes, Dataset, Variable } from './dataset.ts';
import { isGridName, roleOfKey } from './names.ts';
import { computedVariable } from './strided.ts';
import { attributesOf, unitIn } from './table-notes.ts';

const isDate = (cell: string): boolean =>
  !Number.isNaN(parseDate(cell)) || !Number.isNaN(parseDate(cell, 'month-first'));
const isClock = (cell: string): boolean => /^\d\d?:\d\d/.test(cell);

function unitsOf(table: Table, { key, unit }: Label): Attributes {
  if (unit) return { units: unit };
  return roleOfKey(key) ? {} : unitIn(table.titles);
}

/** One node a row. */
export function columnsOf(table: Table): Dataset {
  const labels: NonNullable<Dataset['labels']>[number][] = [];
  let moment: string | undefined;
  const [first, last] = [table.cells(0), table.cells(table.rowCount - 1)];
  const clock = first.findIndex(isClock);
  const variables = table.columns.flatMap((heading, column): Variable[] => {
    const hasNumbers =
      [first, last].some((cells) => isNumber(cells[column])) ||
      (table.hasHeader && isMissing(first[column]) && first[column] !== '');
    // An unnamed column under a header is an index, or what a separator at the end of each row leaves.
    const isUsed = table.hasHeader ? heading.label !== '' && (hasNumbers || isGridName(heading.key)) : hasNumbers;
    if (!isUsed && heading.label !== '' && column !== clock)
      labels.push({ name: heading.label, texts: () => table.texts(column) });
    if (!isUsed || column === clock) return [];
    // One moment for the whole table is no axis, however it is spelt.
    const mayBeOneMoment =
      roleOfKey(heading.key) === 'time' && first[column] === last[column] && first[clock] === last[clock];
    if (mayBeOneMoment && [column, clock].every((c) => c < 0 || new Set(table.texts(c)).size === 1)) {
      if (isDate(first[column])) moment = `${first[column]} ${first[clock] ?? ''}`;
      if (!isNumber(first[column])) return [];
    }
    const dated = isDate(first[column]);
    const description = {
      name: heading.label || `column ${column + 1}`,
      shape: [table.rowCount],
      dimensions: ['rows'],
      attributes: dated ? { units: MS_SINCE_1970 } : unitsOf(table, heading),
    };
    const values = (): Float64Array =>
      dated ? table.timesMs(column, clock < 0 ? undefined : clock) : table.numbers(column);
    return [{ ...computedVariable(description, values), lineOf: (row: number): number => table.lineOf(row) }];
  });
  return {
    format: 'table',
    variables,
    labels,
    attributes: { ...attributesOf(table), ...(moment && { time: moment }) },
    isTable: true,
  };
}

/** One node a column: a few rows, each starting with its name. */
export function rowsOf(table: Table, width: number): Dataset | undefined {
  if (table.rowCount > 8) return undefined;
  const rows = Array.from({ length: table.rowCount }, (_, row) => table.looseCells(row)[0]);
  if (rows.some(isNumber) || rows.filter((label) => isGridName(parseLabel(label).key)).length < 2) return undefined;
  const variables = rows.map((name, row) =>
    computedVariable(
      { name, shape: [width - 1], dimensions: ['columns'], attributes: unitsOf(table, parseLabel(name)) },
      () => Float64Array.from(table.cells(row).slice(1, width), (cell, i) => table.number(cell, row, i + 1)),
    ),
  );
  return { format: 'table', variables, attributes: attributesOf(table), isTable: true };
}
