// A table may hold several profiles that differ in a column which is no coordinate, such as a radar's beam.

import { extent, groups, pairs, permute, range, sort } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import type { Warn } from '../../base/host.ts';
import { counted, quoted, quotedList } from '../messages.ts';
import { keyOf } from '../table/label.ts';
import type { SortedAxis } from './coordinates.ts';
import {
  baseName,
  type Dataset,
  type Floats,
  longDimensions,
  type Offsets,
  type ReadSpec,
  type Variable,
} from './dataset.ts';
import type { Coordinate } from './find-axes.ts';
import { offsetsOf, type Step } from './gather.ts';
import { keyOfVariable } from './names.ts';
import { readAll } from './values.ts';

/** A profile has at least so many rows, and spans this share of the heights of all. */
const PROFILE = { rows: 4, span: 0.6 } as const;
/** Longer tables are searched only where their heights show that something starts again. */
const MOST_SEARCHED_ROWS = 200_000;

interface Column {
  readonly name: string;
  read(): Promise<ArrayLike<number | string>>;
}

function columnsOf(
  { variables, labels = [] }: Dataset,
  rows: number,
  file: string,
): (Column & { variable?: Variable })[] {
  return [
    ...labels.map(({ name, texts }) => ({ name, read: async () => texts() })),
    ...variables
      .filter(({ shape }) => shape.length === 1 && shape[0] === rows)
      .map((variable) => ({ name: variable.name, variable, read: () => readAll(variable, file) })),
  ];
}

/** The rows that `where` asks for. */
export async function keepRows(dataset: Dataset, { file, where }: ReadSpec): Promise<Dataset> {
  if (where === undefined) return dataset;
  const rows = Math.max(...dataset.variables.map(({ shape }) => (shape.length === 1 ? shape[0] : 0)));
  const columns = columnsOf(dataset, rows, file);
  let kept = range(rows);
  for (const [name, wanted] of Object.entries(where)) {
    const column = columns.find((each) =>
      [keyOf(baseName(each.name)), each.variable && keyOfVariable(each.variable)].includes(keyOf(name)),
    );
    if (!column)
      throw new InputError(
        `${file}: \`where\` names ${quoted(name)}, and the columns are ${quotedList(columns.map((each) => each.name))}`,
      );
    const values = await column.read();
    const matches = (value: number | string): boolean =>
      typeof value === 'string' ? value === String(wanted) : Math.abs(value - Number(wanted)) <= 1e-6 * Math.abs(value);
    const present = new Set(kept.map((row) => String(values[row])));
    kept = kept.filter((row) => matches(values[row]));
    if (kept.length === 0)
      throw new InputError(
        `${file}: no row has ${quoted(name)} ${quoted(String(wanted))}; there are ${quotedList([...present])}`,
      );
  }
  const shortened = (variable: Variable): Variable => ({
    ...variable,
    shape: [kept.length],
    ...(variable.lineOf && { lineOf: (row: number): number => variable.lineOf?.(kept[row]) ?? 0 }),
    copyTo(destination: Floats, [places]: Offsets): void | Promise<void> {
      const all = new Int32Array(rows).fill(-1);
      for (const [i, row] of kept.entries()) all[row] = places[i];
      return variable.copyTo(destination, [all]);
    },
  });
  return {
    ...dataset,
    variables: columns.flatMap(({ variable }) => (variable ? shortened(variable) : [])),
    labels: (dataset.labels ?? []).map(({ name, texts }) => ({ name, texts: () => permute(texts(), kept) })),
  };
}

/**
 * Refuses rows that are about to become one profile where an unused column parts them into several, one after the other.
 * It warns where those are interleaved, or no column tells them apart.
 */
export async function checkOneProfile(
  dataset: Dataset,
  used: readonly Variable[],
  rows: readonly number[],
  heightsKm: Float64Array,
  file: string,
  warn: Warn,
): Promise<void> {
  const spanOf = (some: readonly number[]): number => {
    const [low = 0, high = 0] = extent(some, (row) => heightsKm[row]);
    return high - low;
  };
  // The larger of the middle two would do for any column with two values, such as a flag on the rows that failed.
  const middle = (values: number[]): number => sort(values)[(values.length - 1) >> 1];
  const areProfiles = (parts: readonly number[][]): boolean =>
    parts.length > 1 &&
    middle(parts.map((part) => part.length)) >= Math.max(PROFILE.rows, (PROFILE.span * rows.length) / parts.length) &&
    middle(parts.map(spanOf)) > PROFILE.span * spanOf(rows);
  // Rows that repeat heights are averaged, or refused where they disagree.
  if (new Set(rows.map((row) => heightsKm[row])).size < PROFILE.span * rows.length) return;
  const runs = [rows.slice(0, 1)];
  for (const [last, row] of pairs(rows)) {
    const run = runs[runs.length - 1];
    if ((heightsKm[row] - heightsKm[last]) * (heightsKm[last] - heightsKm[run[0]]) < 0) runs.push([row]);
    else run.push(row);
  }
  const startsAgain = areProfiles(runs);
  if (!startsAgain && heightsKm.length > MOST_SEARCHED_ROWS) return;
  for (const column of columnsOf(dataset, heightsKm.length, file)) {
    if (column.variable && used.includes(column.variable)) continue;
    // A fault in a column that is not needed is none.
    const values = await column.read().catch(() => []);
    const parts = groups(rows, (row) => values[row]).map(([, part]) => part);
    if (!areProfiles(parts) || rows.some((row) => Number.isNaN(values[row]))) continue;
    const found = `${file}: ${quoted(column.name)} parts the rows of one place and time into ${parts.length} profiles`;
    const advice = `keep one with \`where\`, as in {${quoted(baseName(column.name))}: ${quoted(String(values[rows[0]]))}}`;
    if (pairs(rows).filter(([a, b]) => values[a] !== values[b]).length < parts.length)
      throw new InputError(`${found}; ${advice}, or name it in \`axes\` if it is a coordinate`);
    return warn(`${found}, which are taken as one; ${advice}`);
  }
  if (startsAgain)
    warn(
      `${file}: its heights start again ${counted(runs.length - 1, 'time')}, and all the rows are taken as one profile`,
    );
}

/** A radar's record with no density at all is left out, so that the moment falls between records that have some. */
export async function dropEmptyRecords(
  coordinates: readonly Coordinate[],
  density: Variable,
  file: string,
): Promise<void> {
  const times = coordinates.find(({ role }) => role === 'time')?.values;
  if (!times) return;
  const stored = await readAll(density, file);
  const filled = new Set(times.filter((_, row) => !Number.isNaN(stored[row])));
  if (filled.size > 1) for (const [row, time] of times.entries()) if (!filled.has(time)) times[row] = NaN;
}

/** The rows of a list that make its first profile. */
export function firstProfile(density: Variable, axes: readonly SortedAxis[], step: Step | undefined): number[] {
  const places = offsetsOf(density, axes, step)[longDimensions(density)[0]];
  const profileOf = (place: number): number => Math.floor(place / axes[axes.length - 1].values.length);
  const first = profileOf(places.find((place) => place >= 0) ?? 0);
  const rows: number[] = [];
  for (let row = 0; row < places.length; row++)
    if (places[row] >= 0 && profileOf(places[row]) === first) rows.push(row);
  return rows;
}
