// Arrays and functions as a scenario's grids. They become netCDF files in memory, which the usual readers then check.

import { InputError } from '../base/errors.ts';
import { AXIS_NAMES, type AxisName } from '../base/grid.ts';
import { checkLimit } from '../formats/limits.ts';
import { writeNetcdf } from '../formats/netcdf-writer.ts';
import type { FactorSpec, GridSpec, Series } from '../scenario/schema.ts';
import { expandSeries } from '../scenario/series.ts';
import { parseTimeMs } from '../scenario/time.ts';

/** The coordinates along each dimension, slowest first. */
export type GridAxes = { readonly [Name in AxisName]?: Exclude<Series, number> | ArrayLike<number> } & {
  readonly time?: readonly (Date | string)[];
};

/** Gives the value at a node, from its coordinate on each axis. */
export type GridFunction<Axes extends GridAxes> = (
  node: {
    readonly [Name in keyof Axes]-?: Name extends 'time' ? Date : number;
  },
) => number;

/** A scenario's copies keep this member, and its JSON and its checks do not see it. */
const CONTENT = Symbol('content');
type Carrier = { file?: unknown; [CONTENT]?: Uint8Array };

let made = 0;

const unitOf = (name: string): string =>
  name === 'time' ? 'milliseconds since 1970-01-01' : name.endsWith('Km') ? 'km' : 'degrees';

function coordinatesOf(name: string, given: unknown): Float64Array {
  const key = `axes.${name}`;
  if (name !== 'time' && !AXIS_NAMES.some((each) => each === name))
    throw new InputError(`${key}: no such axis; the names are ${AXIS_NAMES.join(', ')} and time`);
  if (typeof given !== 'object' || given === null) throw new InputError(`${key}: give a list, or {from, to, step}`);
  const read = (each: unknown): number =>
    name === 'time' && typeof each === 'string' ? parseTimeMs(each, key) : Number(each);
  const values =
    'step' in given ? expandSeries(given as Series, key) : Float64Array.from(given as ArrayLike<unknown>, read);
  if (values.length === 0 || !values.every(Number.isFinite))
    throw new InputError(`${key}: it needs finite numbers, or valid times`);
  return values;
}

function sampled(
  valueAt: (node: never) => number,
  axes: readonly (readonly [string, Float64Array])[],
  nodes: number,
): Float64Array {
  return new Float64Array(nodes).map((_, index) => {
    const node: Record<string, number | Date> = {};
    for (let axis = axes.length - 1, rest = index; axis >= 0; axis--) {
      const [name, values] = axes[axis];
      const value = values[rest % values.length];
      node[name] = name === 'time' ? new Date(value) : value;
      rest = Math.floor(rest / values.length);
    }
    const value = valueAt(node as never);
    if (Number.isFinite(value)) return value;
    throw new InputError(`the function gives ${value} at ${JSON.stringify(node)}, and not a finite number`);
  });
}

function fileOf(
  given: ArrayLike<number> | ((node: never) => number),
  gridAxes: GridAxes,
  kind: string,
): { file: string; variable: string } {
  if (typeof gridAxes !== 'object')
    throw new InputError('axes: give each name with its coordinates, as in {heightKm: heights}');
  const axes = Object.entries(gridAxes).map(([name, values]) => [name, coordinatesOf(name, values)] as const);
  const nodes = axes.reduce((product, [, { length }]) => product * length, 1);
  checkLimit('axes', 'nodes', nodes);
  if (typeof given !== 'function' && (given.length !== nodes || typeof given[0] !== 'number')) {
    const shape = axes.map(([name, { length }]) => `${length} ${name}`).join(' × ');
    throw new InputError(
      `axes: ${shape} need a flat array of ${nodes} numbers, and this one has ${given.length} items`,
    );
  }
  const values =
    typeof given === 'function'
      ? sampled(given, axes, nodes)
      : given instanceof Float32Array
        ? given
        : Float64Array.from(given);
  const content = writeNetcdf({
    dimensions: Object.fromEntries(axes.map(([name, { length }]) => [name, length])),
    variables: [
      ...axes.map(([name, along]) => ({
        name,
        dimensions: [name],
        values: along,
        attributes: { units: unitOf(name) },
      })),
      { name: kind, dimensions: axes.map(([name]) => name), values },
    ],
  });
  return { file: `<${kind} ${++made}>`, variable: kind, ...{ [CONTENT]: content } };
}

type Keys<Spec> = Omit<Spec, 'model' | 'file' | 'variable' | 'axes' | 'where'>;

/**
 * A density from a flat array whose last axis varies fastest, or from a function that is sampled at each node.
 *
 * @example
 * const axes = { latDeg: { from: 40, to: 60, step: 1 }, heightKm: { from: 80, to: 600, step: 5 } };
 * const density = grid(({ latDeg, heightKm }) => (latDeg / 7) * Math.exp(-(((heightKm - 300) / 90) ** 2)), { units: 'MHz', axes });
 */
export function grid<const Axes extends GridAxes>(
  values: ArrayLike<number> | GridFunction<Axes>,
  { axes, ...keys }: Keys<GridSpec> & { readonly units: string; readonly axes: Axes },
): GridSpec {
  return { model: 'grid', ...fileOf(values, axes, 'density'), ...keys };
}

/**
 * A disturbance that multiplies the density, from such an array or function.
 *
 * @example
 * const axes = { latDeg: { from: 40, to: 60, step: 0.5 } };
 * const trough = factor(({ latDeg }) => 1 - 0.5 * Math.exp(-(((latDeg - 50) / 2) ** 2)), { axes });
 */
export function factor<const Axes extends GridAxes>(
  values: ArrayLike<number> | GridFunction<Axes>,
  { axes, ...keys }: Keys<FactorSpec> & { readonly axes: Axes },
): FactorSpec {
  return { model: 'factor', ...fileOf(values, axes, 'factor'), ...keys };
}

const carriersIn = (scenario: unknown): Carrier[] => {
  const { density, disturbances } = Object(scenario);
  return [density, disturbances].flat().map(Object);
};

/** The files in memory that a scenario brings along. */
export const contentsOf = (scenario: unknown): Record<string, Uint8Array> =>
  Object.fromEntries(carriersIn(scenario).flatMap((spec) => (spec[CONTENT] ? [[spec.file, spec[CONTENT]]] : [])));

/** Lets the scenarios in a result bring those files along again, to a figure or to another call. */
export function restoreContents(result: object, contents: Record<string, Uint8Array>): void {
  const { scenario, fitted } = result as Record<string, unknown>;
  for (const spec of [scenario, fitted].flatMap(carriersIn))
    if (Object.hasOwn(contents, String(spec.file))) spec[CONTENT] = contents[String(spec.file)];
}
