import { AXIS_NAMES } from '../base/grid.ts';
import type { Dataset, ReadContext, ReadSpec } from './grid/dataset.ts';
import { isGridName, roleOfKey } from './grid/names.ts';
import { columnsOf, rowsOf } from './grid/table-columns.ts';
import { bareMatrixOf, edgedMatrixOf } from './grid/table-matrix.ts';
import { oneTable } from './grid/table-sections.ts';
import { GridQuestion, quoted } from './messages.ts';
import { parseLabel } from './table/label.ts';
import { Table } from './table/table.ts';

const USUAL_COLUMNS = ['["heightKm"]', '["latDeg", "heightKm"]', '["latDeg", "lonDeg", "heightKm"]'];

function noHeader({ file, rowCount, titles, columns }: Table, width: number): GridQuestion {
  const example = USUAL_COLUMNS[width - 2];
  const asList = example
    ? `If each row is a node, head each column with one name, or name all columns but the last in \`axes\`, as in ${example}. `
    : '';
  const asMatrix = 'If it holds values only, give its rows and then its columns in `axes`, each with `from` and `step`';
  const shape = example ? Array<number>(width - 1).fill(rowCount) : [rowCount, width].filter((length) => length > 1);
  const details = {
    missing: 'axes',
    shape,
    candidates: AXIS_NAMES,
    hasCoordinates: shape.map(() => example !== undefined),
  } as const;
  const above =
    columns
      .map(({ label }) => label)
      .join(' ')
      .trim() || titles.findLast((title) => /\p{L}/u.test(title));
  const lack = above ? `is under ${quoted(above)}, which does not give one name to each column` : 'has no header';
  return new GridQuestion(
    `${file}: this table of ${rowCount} × ${width} numbers ${lack}. ${asList}${asMatrix}`,
    details,
  );
}

/** A delimited table: one node a row, or a matrix with or without its axes along the edges. */
export function parseTable(text: string, spec: ReadSpec, { warn }: ReadContext): Dataset {
  const wanted = spec.variable === undefined ? undefined : parseLabel(spec.variable).key;
  const isWanted = (key: string): boolean => (wanted ? key === wanted : isGridName(key) && !roleOfKey(key));
  const one = oneTable(text, isWanted, spec.file, warn);
  const table = new Table(one.text, spec.file, { isName: isGridName, warn });
  const sampled = [0, table.rowCount >> 1, table.rowCount - 1].map((row) => table.looseCells(row));
  const width = 1 + table.columns.findLastIndex((_, column) => sampled.some((cells) => cells[column]));
  const labelled = table.columns.filter(({ label }) => label !== '').length;
  const known = table.columns.filter(({ key }) => isGridName(key)).length;
  const hasNames = table.hasHeader && (labelled >= width - 1 || known > 1);
  const laidOut = rowsOf(table, width) ?? edgedMatrixOf(table, width, spec, hasNames && known > 0 && labelled > 1);
  if (laidOut) return laidOut;
  const hasSteps = spec.axes?.some((axis) => typeof axis !== 'string');
  if (hasSteps && !(hasNames && spec.axes?.length === 1)) return bareMatrixOf(table, width);
  if (!hasNames && !spec.axes) throw noHeader(table, width);
  const columns = columnsOf(table);
  return { ...columns, variables: [...one.columnsFor(table), ...columns.variables] };
}
