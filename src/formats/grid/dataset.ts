import type { AxisName } from '../../base/grid.ts';
import type { Warn } from '../../base/host.ts';
import type { Earth } from '../../earth/earth.ts';

/** As NumPy spells them: kind, then bytes. */
export type NumberType = `${'i' | 'u'}${1 | 2 | 4 | 8}` | `f${2 | 4 | 8}`;
export type Floats = Float32Array | Float64Array;
/** Numbers that the file stores as floats come as a `Float64Array`. */
export type Attributes = Readonly<Record<string, string | readonly number[] | Float64Array | undefined>>;
/** What a coordinate measures. */
export type Role = AxisName | 'time';

/** For each dimension and index, what it adds to an element's place in the destination; negative to leave it out. */
export type Offsets = readonly Int32Array[];

/** A numeric array in a file of any format. Its values stay there until they are asked for. */
export interface Variable {
  /** With its groups or structures before it, as `group/name`. */
  readonly name: string;
  /** In the order in which the format's own tools show it. */
  readonly shape: readonly number[];
  /** Where the format names them. A variable of one dimension and of the same name holds its coordinates. */
  readonly dimensions?: readonly (string | undefined)[];
  readonly attributes: Attributes;
  /** Whether float32 holds every stored value exactly. */
  readonly single: boolean;
  /** Where CF's rules for the stored type apply: in netCDF and HDF5. */
  readonly storedAs?: NumberType;
  copyTo(destination: Floats, offsets: Offsets): void | Promise<void>;
  /** The line on which an element stands, in a table. */
  readonly lineOf?: (index: number) => number;
}

/** What a parser makes of a file. */
export interface Dataset {
  readonly format: string;
  readonly variables: readonly Variable[];
  readonly attributes: Attributes;
  /** The variables are the columns of one table, in order. */
  readonly isTable?: boolean;
  /** A table's columns of words. */
  readonly labels?: readonly { readonly name: string; texts(): string[] }[];
  /** What the file has that is no array of numbers, for a message. */
  readonly otherContent?: string | undefined;
  readonly close?: () => void;
}

/** The keys of a `grid` density that say how its file is read. */
export interface ReadSpec {
  readonly file: string;
  readonly variable?: string | undefined;
  readonly units?: string | undefined;
  readonly axes?: readonly (AxisName | { name: AxisName; from: number; step: number })[] | undefined;
  readonly where?: Readonly<Record<string, number | string>> | undefined;
  readonly floorKm?: number | undefined;
  /** The grid holds plain numbers that multiply a density. It then needs no heights. */
  readonly isFactor?: boolean;
}

export interface ReadContext {
  /** The moment wanted, `elapsedS` included. */
  readonly timeMs: number | undefined;
  /** Picks along a time axis that has no date. */
  readonly elapsedS?: number;
  readonly warn: Warn;
  /** On which a slice given by latitudes and longitudes is measured; WGS84 by default. */
  readonly earth?: Earth;
  /** With no `timeMs`, take the first step of a time axis and do not ask. */
  readonly firstStep?: boolean;
}

export const sizeOf = (shape: readonly number[]): number => shape.reduce((product, length) => product * length, 1);
/** A name without its groups. The slash in `Ne/cm-3` or `Ne (1/cm3)` parts nothing. */
export const baseName = (name: string): string =>
  name.slice(0, 1000).replace(/^(?:[^/([]*\/(?! ?(?:k?m|cm|cc|[Mk]?Hz|deg|1[e0]\S*)(?![a-z_])))+/, '');

/** The dimensions that are longer than one. */
export const longDimensions = ({ shape }: Pick<Variable, 'shape'>): number[] =>
  [...shape.keys()].filter((d) => shape[d] > 1);

/** The first of the named attributes that holds text, whatever its letter case. */
export function textAttribute(attributes: Attributes, ...names: string[]): string | undefined {
  for (const name of names) {
    const value = Object.entries(attributes).find(([key]) => key.toLowerCase() === name)?.[1];
    if (typeof value === 'string' && value.trim() !== '') return value.trim();
  }
  return undefined;
}

export function numberAttribute(attributes: Attributes, name: string): readonly number[] {
  const value = attributes[name] ?? [];
  return typeof value !== 'string'
    ? [...value]
    : value.trim() === '' || Number.isNaN(Number(value))
      ? []
      : [Number(value)];
}

/** The step that each dimension takes in a dense array, counted in units of `unit`. */
export function stridesOf(shape: readonly number[], fastest: 'last' | 'first', unit = 1): number[] {
  return shape.map((_, d) => unit * sizeOf(fastest === 'last' ? shape.slice(d + 1) : shape.slice(0, d)));
}

/** Offsets that read a variable along one dimension, at index 0 of the others. */
export function offsetsAlong(shape: readonly number[], dimension: number): Offsets {
  return shape.map((length, d) => new Int32Array(length).map((_, i) => (d === dimension || i === 0 ? i : -1)));
}

/** Offsets that read a whole variable, its last dimension fastest. */
export function denseOffsets(shape: readonly number[]): Offsets {
  return stridesOf(shape, 'last').map((stride, d) => new Int32Array(shape[d]).map((_, i) => i * stride));
}
