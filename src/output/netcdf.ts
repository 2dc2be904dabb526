// Results as netCDF. Variables have the names of the results' own keys.

import { type ColumnKey, columnOf } from '../base/columns.ts';
import { CODE_KEYS, MEASURED_KEYS } from '../base/ray-columns.ts';
import type { ArrayPiece, FanShape } from '../base/results.ts';
import {
  type NetcdfAttributes,
  type NetcdfFile,
  type NetcdfNumbers,
  type NetcdfStart,
  type NetcdfVariable,
  startNetcdf,
  writeNetcdf,
} from '../formats/netcdf-writer.ts';
import type { FanHeader } from '../run/types.ts';
import type { Scenario } from '../scenario/schema.ts';
import { type About, describedFile } from './cf.ts';
import { dimensionsOf, flagsOf, type Labelled } from './labelled.ts';
import type { Write } from './text/output.ts';

const STORED_AS = { real: Float64Array, given: Float64Array, time: Float64Array, whole: Int32Array, flag: Int8Array };

/** Undefined for words and texts, which are stored as characters. */
function storageOf(key: ColumnKey): (typeof STORED_AS)[keyof typeof STORED_AS] | undefined {
  const { type } = columnOf(key);
  return type === 'word' || type === 'text' ? undefined : STORED_AS[type];
}

/** With NaN for no value. */
const doublesOf = (values: ArrayLike<unknown>): Float64Array =>
  Float64Array.from(values, (value) => Number(value ?? Number.NaN));

/** Arrays of doubles. The parts may share dimensions. */
export function labelledNetcdf(parts: readonly Labelled[], about: About): Uint8Array {
  const lengths: Record<string, number> = {};
  const [axes, arrays]: Record<string, NetcdfVariable>[] = [{}, {}];
  for (const part of parts) {
    for (const name of part.dimensions) lengths[name] = part.coordinates[name].length;
    for (const [name, values] of Object.entries({ ...part.coordinates, ...part.arrays })) {
      const isArray = name in part.arrays;
      const dimensions = isArray ? part.dimensions : dimensionsOf(part, name);
      const attributes = dimensions[0] === name ? {} : { _FillValue: Number.NaN };
      (isArray ? arrays : axes)[name] = { name, dimensions, values: doublesOf(values), attributes };
    }
  }
  const variables = Object.values({ ...axes, ...arrays });
  return writeNetcdf(describedFile({ dimensions: lengths, variables }, Object.keys(axes), about));
}

/** A table along one dimension, gathered some rows at a time. */
export class NetcdfTable<Key extends ColumnKey> {
  length = 0;
  private readonly columns: { key: Key; texts: string[]; parts: Float64Array[] }[];

  constructor(keys: readonly Key[]) {
    this.columns = keys.map((key) => ({ key, texts: [], parts: [] }));
  }

  add(rows: readonly { readonly [K in Key]?: unknown }[]): this {
    for (const { key, texts, parts } of this.columns) {
      if (!storageOf(key)) for (const row of rows) texts.push(String(row[key]));
      else
        parts.push(
          doublesOf(rows.map((row) => (columnOf(key).type === 'time' ? Date.parse(String(row[key])) : row[key]))),
        );
    }
    this.length += rows.length;
    return this;
  }

  /** Call it once. `coordinates` are the columns that say where a row lies. */
  bytes(dimension: string, about: About, coordinates: readonly Key[] = []): Uint8Array {
    const { length } = this;
    const variables = this.columns.map(({ key, texts, parts }): NetcdfVariable => {
      const shape = { name: key, dimensions: [dimension] };
      const Values = storageOf(key);
      if (!Values) return { ...shape, values: texts };
      const values = new Values(length);
      let at = 0;
      for (const part of parts.splice(0)) {
        values.set(part, at);
        at += part.length;
      }
      // `dtype` is how xarray marks true and false.
      const marks =
        values instanceof Float64Array ? { _FillValue: Number.NaN } : values instanceof Int8Array && { dtype: 'bool' };
      return { ...shape, values, attributes: { ...marks } };
    });
    return writeNetcdf(describedFile({ dimensions: { [dimension]: length }, variables }, coordinates, about));
  }
}

export interface FanFile extends About {
  readonly scenario: Scenario;
  readonly shape: FanShape;
  /** The type of the measured values. */
  readonly Floats: typeof Float32Array | typeof Float64Array;
}

function variablesOf({ shape: { dimensions, coordinates }, Floats }: FanFile): Omit<NetcdfFile, 'attributes'> {
  const isList = dimensions[0] === 'ray';
  const lengths: Record<string, number> = {};
  const axes = Object.entries(coordinates).map(([name, values]): NetcdfVariable => {
    const along = dimensions.includes(name) ? [name] : isList && name !== 'hop' ? ['ray'] : [];
    for (const dimension of along) lengths[dimension] = values.length;
    const stored = storageOf(name as ColumnKey)?.from(values as number[]) ?? (values as string[]);
    return { name, dimensions: along, values: stored };
  });
  const later = (name: string, values: NetcdfNumbers, attributes: NetcdfAttributes): NetcdfVariable => ({
    name,
    dimensions,
    values,
    isLater: true,
    attributes,
  });
  const flags = CODE_KEYS.map((key) => {
    const meanings = flagsOf(key);
    return later(key, new Int8Array(0), { ...meanings, flag_values: Int8Array.from(meanings.flag_values) });
  });
  const measured = MEASURED_KEYS.map((key) => later(key, Floats.of(), { _FillValue: Floats.of(Number.NaN) }));
  // A measured variable ends the file, as its last piece leaves no padding to write.
  return { dimensions: lengths, variables: [...axes, ...flags, ...measured] };
}

/** Writes a fan's arrays in constant memory, each piece while `trace` makes the next. The head is written last, with their step. */
export async function writeFanNetcdf(
  file: FanFile,
  trace: (add: (piece: ArrayPiece<Float32Array | Float64Array>) => Promise<void>) => Promise<FanHeader>,
  write: Write,
): Promise<FanHeader> {
  const content = describedFile(variablesOf(file), Object.keys(file.shape.coordinates), file);
  const startWith = (header?: FanHeader): NetcdfStart => {
    // A number keeps the head's length, so 0 stands for adaptive steps.
    const stepKm = Float64Array.of(typeof header?.stepKm === 'number' ? header.stepKm : 0);
    const retracedRays = Float64Array.of(header?.retracedRays ?? 0);
    const attributes = { ...content.attributes, stepKm, retracedRays };
    return startNetcdf({ ...content, attributes });
  };
  const start = startWith();
  let writing: Promise<unknown> = Promise.resolve();
  const header = await trace(async ({ first, arrays }) => {
    await writing;
    writing = Promise.all(Object.entries(arrays).map(([key, values]) => write(...start.piece(key, first, values))));
    // A failure is heard at the next piece, or at the end.
    writing.catch(() => undefined);
  }).finally(() => writing);
  await write(startWith(header).bytes, 0);
  return header;
}
