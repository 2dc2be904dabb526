import { clamp } from '../../base/vector.ts';
import { checkLimit } from '../limits.ts';
import {
  denseOffsets,
  type Floats,
  numberAttribute,
  type Offsets,
  sizeOf,
  textAttribute,
  type Variable,
} from './dataset.ts';
import { bytesOf, type NumberType } from './strided.ts';

/** Larger than anything measured: netCDF's default fill, Surfer's blank and the infinities. */
const HUGE = 1e30;

/** What netCDF's library leaves in an integer that was never written. Bytes have none. */
const DEFAULT_FILLS: Partial<Record<NumberType, number>> = {
  i2: 1 - 2 ** 15,
  i4: 1 - 2 ** 31,
  i8: 2 - 2 ** 63,
  u2: 2 ** 16 - 1,
  u4: 2 ** 32 - 1,
  u8: 2 ** 64 - 2,
};

/**
 * Copies values out of a variable by CF's rules, whatever its format: `_Unsigned` and packing are undone, and fill values
 * and those outside the valid range become NaN.
 */
export async function readInto(variable: Variable, values: Floats, offsets: Offsets): Promise<void> {
  await variable.copyTo(values, offsets);
  const { attributes, storedAs = 'f8' } = variable;
  const numbers = (name: string): readonly number[] => numberAttribute(attributes, name);
  const isUnsigned = storedAs[0] === 'i' && textAttribute(attributes, '_unsigned')?.toLowerCase() === 'true';
  const wrap = isUnsigned ? 256 ** bytesOf(storedAs) : 0;
  const asStored = (value: number): number =>
    value < 0 && wrap ? value + wrap : variable.single ? Math.fround(value) : value;
  const unwritten = numbers('_FillValue').length === 0 ? DEFAULT_FILLS[storedAs] : undefined;
  const fills = [...['_FillValue', 'missing_value', 'FILLVAL', 'fill_value'].flatMap(numbers), unwritten ?? NaN].map(
    asStored,
  );
  const [scale = 1, offset = 0] = [numbers('scale_factor')[0], numbers('add_offset')[0]];
  const [least, most] = [
    numbers('valid_range')[0] ?? numbers('valid_min')[0],
    numbers('valid_range')[1] ?? numbers('valid_max')[0],
  ];
  // The range of packed integers is of the unpacked values where it has their type.
  const isUnpacked =
    storedAs[0] !== 'f' &&
    ['valid_range', 'valid_min', 'valid_max'].some((name) => attributes[name] instanceof Float64Array);
  const [low = -HUGE, high = HUGE] = [least, most].map((bound) =>
    bound === undefined || isUnpacked ? bound : clamp(asStored(bound), -HUGE, HUGE),
  );
  for (let i = 0; i < values.length; i++) {
    const stored = values[i] < 0 ? values[i] + wrap : values[i];
    const value = stored * scale + offset;
    const judged = isUnpacked ? Math.fround(value) : stored;
    let valid = judged >= low && judged <= high;
    for (let k = 0; k < fills.length; k++) valid &&= stored !== fills[k];
    values[i] = valid ? value : NaN;
  }
}

export async function readAll(variable: Variable, file: string): Promise<Float64Array> {
  checkLimit(file, 'nodes', sizeOf(variable.shape));
  const values = new Float64Array(sizeOf(variable.shape));
  await readInto(variable, values, denseOffsets(variable.shape));
  return values;
}

/** The least and the greatest value, leaving NaN out. */
export function extent(values: Floats): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  return [least, most];
}
