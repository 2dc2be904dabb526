// Results in the forms that python/rayfan/_frames.py makes into DataFrames and xarray's arrays.

import { type ColumnKey, columnNamed, columnOf } from '../base/columns.ts';
import type { DensityGrid } from '../base/grid.ts';
import { CODE_KEYS } from '../base/ray-columns.ts';
import {
  BESIDE_ECHO_KEYS,
  ECHO_KEYS,
  type Echo,
  POINT_ON_RAY_KEYS,
  RAY_KEYS,
  type RayColumns,
  type RayPath,
} from '../base/results.ts';
import { dimensionsOf, flagsOf, type Labelled, unitsOf } from './labelled.ts';

/** All the rows' points end to end. */
function joined(paths: readonly RayPath[]): object {
  let count = 0;
  const ends = Int32Array.from(paths, (path) => {
    count += path.heightKm.length;
    return count;
  });
  const points = POINT_ON_RAY_KEYS.map((key) => {
    const values = new Float64Array(count);
    for (const [row, path] of paths.entries()) values.set(path[key] ?? [], ends[row] - path.heightKm.length);
    return [key, values];
  });
  return { ends, points: Object.fromEntries(points) };
}

export const unitOf = (key: string): string | undefined => unitsOf(key).units;

function tagged(columns: Record<string, unknown>, paths: readonly RayPath[] | undefined, more: object): object {
  const units = Object.fromEntries(Object.keys(columns).map((key) => [key, unitOf(key)]));
  return { $table: { columns, units, paths: paths && joined(paths), ...more } };
}

/** `first` is the number of rows before this chunk. */
export function chunkFrame({ length: _, paths, ...columns }: RayColumns, first: number): object {
  const { mode, frequencyMHz, elevationDeg, azimuthDeg } = columns;
  const launch = { mode, frequencyMHz, elevationDeg, azimuthDeg };
  const words = Object.fromEntries(RAY_KEYS.map((key) => [key, columnOf(key).words]));
  const flags = RAY_KEYS.filter((key) => columnOf(key).type === 'flag');
  return tagged(Object.assign(launch, columns), paths, { first, words, flags });
}

/** `keysIfEmpty` names the columns of a table with no row, so that code which reads them still runs. */
export function rowFrame(objects: readonly object[], keysIfEmpty: readonly string[] = [], more: object = {}): object {
  const rows = objects as readonly Record<string, unknown>[];
  const keys = new Set(rows.length > 0 ? [] : keysIfEmpty);
  for (const row of rows) for (const key in row) keys.add(key);
  const paths = keys.delete('path') ? rows.map((row) => row.path as RayPath) : undefined;
  const columns = [...keys].map((key) => {
    const cells = rows.map((row) => row[key] ?? Number.NaN);
    const isReal = columnNamed(key)?.type !== 'whole' && cells.every((cell) => typeof cell === 'number');
    return [key, isReal ? Float64Array.from(cells) : cells];
  });
  return tagged(Object.fromEntries(columns), paths, more);
}

/** `more` names the columns that a job adds to an echo's own. */
export function echoFrame(echoes: readonly Echo[], ...more: ColumnKey[]): object {
  const own = ECHO_KEYS.filter((key) => !BESIDE_ECHO_KEYS.some((beside) => beside === key));
  return rowFrame(echoes, [...own, ...more]);
}

function dataset(labelled: Labelled): object {
  const { dimensions, coordinates, arrays } = labelled;
  const variable = (name: string, given: ArrayLike<unknown>, dims: readonly string[]): [string, object] => {
    const units = unitOf(name);
    const code = CODE_KEYS.find((key) => key === name);
    const data = units && Array.isArray(given) ? Float64Array.from(given, (value) => value ?? Number.NaN) : given;
    return [name, { dims, data, attrs: { units, ...(code && flagsOf(code)) } }];
  };
  const coords = Object.entries(coordinates).map(([name, values]) =>
    variable(name, values, dimensionsOf(labelled, name)),
  );
  return {
    sizes: Object.fromEntries(dimensions.map((name) => [name, coordinates[name].length])),
    coords: Object.fromEntries(coords),
    variables: Object.fromEntries(Object.entries(arrays).map(([name, values]) => variable(name, values, dimensions))),
  };
}

export const datasetFrame = (labelled: Labelled): object => ({ $dataset: dataset(labelled) });
/** Of one array alone. */
export const arrayFrame = (labelled: Labelled): object => ({ $array: dataset(labelled) });

/** It can be a scenario's density again. */
export function densityFrame({ axes, densityM3, setting = {} }: DensityGrid): object {
  const { timeMs, ...place } = setting;
  const fixed = Object.entries({ ...place, time: timeMs }).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, [value]]],
  );
  const coordinates = Object.fromEntries([...fixed, ...axes.map(({ name, values }) => [name, values])]);
  const dimensions = axes.map(({ name }) => name);
  return arrayFrame({ dimensions, coordinates, arrays: { densityM3 } });
}
