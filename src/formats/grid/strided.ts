import { type Attributes, type Floats, type NumberType, type Offsets, stridesOf, type Variable } from './dataset.ts';

export type { NumberType };

export const bytesOf = (type: NumberType): number => Number(type[1]);
export const isSingle = (type: NumberType): boolean => type === 'f4' || bytesOf(type) <= 2;
export const viewOf = (bytes: ArrayBufferView): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

function fromFloat16(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size = exponent === 31 ? NaN : exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

export function numberAt(view: DataView, type: NumberType, at: number, littleEndian: boolean): number {
  switch (type) {
    case 'f4':
      return view.getFloat32(at, littleEndian);
    case 'f8':
      return view.getFloat64(at, littleEndian);
    case 'f2':
      return fromFloat16(view.getUint16(at, littleEndian));
    case 'i1':
      return view.getInt8(at);
    case 'u1':
      return view.getUint8(at);
    case 'i2':
      return view.getInt16(at, littleEndian);
    case 'u2':
      return view.getUint16(at, littleEndian);
    case 'i4':
      return view.getInt32(at, littleEndian);
    case 'u4':
      return view.getUint32(at, littleEndian);
    case 'i8':
      return Number(view.getBigInt64(at, littleEndian));
    case 'u8':
      return Number(view.getBigUint64(at, littleEndian));
  }
}

/** An array as it lies in a file's bytes. */
export interface Strided {
  readonly bytes: ArrayBufferView;
  readonly type: NumberType;
  readonly littleEndian: boolean;
  /** In bytes, for each dimension. */
  readonly strides: readonly number[];
}

/** Converts, reorders and selects in one pass, so that no copy is made on the way. */
export function scatter({ bytes, type, littleEndian, strides }: Strided, destination: Floats, offsets: Offsets): void {
  const view = viewOf(bytes);
  // The file is walked in its own order.
  const order = [...offsets.keys()].filter((d) => offsets[d].length !== 1).sort((a, b) => strides[b] - strides[a]);
  const fixed = offsets.filter((places) => places.length === 1).map((places) => places[0]);
  if (fixed.some((place) => place < 0)) return;
  const walk = (depth: number, from: number, to: number): void => {
    const [places, stride] = [offsets[order[depth]], strides[order[depth]]];
    const isLast = depth === order.length - 1;
    for (let i = 0; i < places.length; i++) {
      if (places[i] < 0) continue;
      if (isLast) destination[to + places[i]] = numberAt(view, type, from + i * stride, littleEndian);
      else walk(depth + 1, from + i * stride, to + places[i]);
    }
  };
  const start = fixed.reduce((sum, place) => sum + place, 0);
  if (order.length > 0) walk(0, 0, start);
  else destination[start] = numberAt(view, type, 0, littleEndian);
}

type Description = Pick<Variable, 'name' | 'shape' | 'dimensions' | 'attributes' | 'storedAs'>;

export function stridedVariable(description: Description, source: Strided): Variable {
  return {
    ...description,
    single: isSingle(source.type),
    copyTo: (destination: Floats, offsets: Offsets): void => scatter(source, destination, offsets),
  };
}

/** A variable over values that are worked out when needed, the last dimension fastest. */
export function computedVariable(description: Description, values: () => Float64Array): Variable {
  const strides = stridesOf(description.shape, 'last', 8);
  return {
    ...description,
    single: false,
    copyTo: (destination: Floats, offsets: Offsets): void =>
      scatter({ bytes: values(), type: 'f8', littleEndian: true, strides }, destination, offsets),
  };
}

/** Evenly spaced coordinates along the dimension of the same name. */
export function evenCoordinate(
  name: string,
  from: number,
  step: number,
  count: number,
  attributes: Attributes = {},
): Variable {
  const values = (): Float64Array => new Float64Array(count).map((_, i) => from + i * step);
  return computedVariable({ name, shape: [count], dimensions: [name], attributes }, values);
}

/** Heights and the values at them. */
export function profileVariables(
  heightKm: readonly number[],
  name: string,
  units: string,
  values: readonly number[],
): Variable[] {
  const along = { shape: [heightKm.length], dimensions: ['height'] };
  return [
    computedVariable({ ...along, name: 'height', attributes: { units: 'km' } }, () => Float64Array.from(heightKm)),
    computedVariable({ ...along, name, attributes: { units } }, () => Float64Array.from(values)),
  ];
}
