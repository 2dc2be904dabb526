import type { Group, Dataset as H5Dataset, File as H5File, ready } from 'h5wasm';
import { InputError, messageOf } from '../base/errors.ts';
import {
  type Attributes,
  type Dataset,
  type Floats,
  type Offsets,
  sizeOf,
  stridesOf,
  type Variable,
} from './grid/dataset.ts';
import { isSingle, type NumberType, scatter, viewOf } from './grid/strided.ts';
import { checkLimit } from './limits.ts';
import { madrigalTable } from './madrigal.ts';
import { damaged, quoted } from './messages.ts';

/** HDF5's classes of type. */
const [INTEGER, FLOAT, STRING, COMPOUND] = [0, 1, 3, 6];
/** Deflate, shuffle, Fletcher-32, szip, N-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
/** Rows in a table of metadata. */
const MOST_NOTES = 1e4;
const BLOCK_ELEMENTS = 1 << 17;
/** `GCOL`, version 1. The heap and each of its objects have a header of the same length. */
const [HEAP_SIGNATURE, HEAP_HEADER] = [0x47434f4c01000000n, 16];

let opened = 0;

function attributesOf(owner: H5Dataset | Group): Attributes {
  const entries = Object.entries(owner.attrs).flatMap(([name, attribute]): [string, Attributes[string]][] => {
    const { type, total_size: count } = attribute.metadata;
    if (![INTEGER, FLOAT, STRING].includes(type) || count > 64) return [];
    const values = [attribute.json_value ?? []].flat();
    return [
      [
        name,
        type === STRING ? values.join('') : type === FLOAT ? Float64Array.from(values, Number) : values.map(Number),
      ],
    ];
  });
  return Object.fromEntries(entries);
}

/** Whole chunks, so that none is unpacked twice, and few enough that the copies stay small. */
function blockShape(shape: readonly number[], chunks: readonly number[] | null): number[] {
  const block = shape.map((length, d) => Math.min(chunks?.[d] ?? 1, length));
  for (let d = shape.length - 1; d >= 0; d--) {
    block[d] = Math.min(shape[d], block[d] * Math.max(1, Math.floor(BLOCK_ELEMENTS / sizeOf(block))));
  }
  return block;
}

function copyBlocks(source: H5Dataset, type: NumberType, destination: Floats, offsets: Offsets): void {
  const { shape, chunks, size } = source.metadata;
  if (!shape?.length) {
    destination[0] = Number(source.value);
    return;
  }
  const block = blockShape(shape, chunks);
  const visit = (ranges: [number, number][]): void => {
    const d = ranges.length;
    if (d === shape.length) {
      const strides = stridesOf(
        ranges.map(([from, to]) => to - from),
        'last',
        size,
      );
      const bytes = source.slice(ranges) as ArrayBufferView;
      scatter(
        { bytes, type, littleEndian: true, strides },
        destination,
        ranges.map(([from, to], i) => offsets[i].subarray(from, to)),
      );
      return;
    }
    for (let start = 0; start < shape[d]; start += block[d]) {
      const places = offsets[d].subarray(start, start + block[d]);
      const first = places.findIndex((place) => place >= 0);
      if (first >= 0) visit([...ranges, [start + first, start + 1 + places.findLastIndex((place) => place >= 0)]]);
    }
  };
  visit([]);
}

/** The library's messages are stack dumps; their last line of text is the cause. */
function guarded<Result>(file: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    const reason = [...messageOf(cause).matchAll(/\(\): ([^\n:]+)/g)].at(-1)?.[1];
    throw damaged(file, 'HDF5', reason ?? 'it cannot be read');
  }
}

function variableOf(source: H5Dataset, name: string, file: string, fromMatlab: boolean): Variable | undefined {
  const { type: kind, size, signed, shape, chunks } = source.metadata;
  if ((kind !== INTEGER && kind !== FLOAT) || !shape || ![1, 2, 4, 8].includes(size)) return undefined;
  const attributes = attributesOf(source);
  const isBareDimension = String(attributes.NAME).startsWith('This is a netCDF dimension but not');
  if (
    isBareDimension ||
    attributes.CLASS === 'IMAGE' ||
    attributes.CLASS === 'PALETTE' ||
    attributes.MATLAB_empty ||
    ['char', 'logical'].includes(String(attributes.MATLAB_class))
  ) {
    return undefined;
  }
  const type = `${kind === FLOAT ? 'f' : signed ? 'i' : 'u'}${size}` as NumberType;
  const isScale = attributes.CLASS === 'DIMENSION_SCALE' && shape.length === 1;
  const dimensions = shape.map((_, d) => (isScale ? name : source.get_attached_scales(d)[0]?.slice(1)));
  return {
    name,
    // MATLAB stores its dimensions in reverse.
    shape: fromMatlab ? shape.toReversed() : shape,
    ...(!fromMatlab && { dimensions }),
    attributes,
    single: isSingle(type),
    storedAs: type,
    copyTo: (destination: Floats, offsets: Offsets): void =>
      guarded(file, () => {
        const filter = source.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
        if (filter) {
          throw new InputError(
            `${file}: ${quoted(name)} is packed with the filter ${quoted(filter.name)}; save it with gzip (zlib) compression`,
          );
        }
        if (type === 'f2') throw new InputError(`${file}: ${quoted(name)} holds 16-bit floats; save it as float32`);
        checkLimit(file, 'unpackedBytes', size * sizeOf(chunks ?? []));
        copyBlocks(source, type, destination, fromMatlab ? offsets.toReversed() : offsets);
      }),
  };
}

const isTable = ({ metadata }: H5Dataset): boolean => metadata.type === COMPOUND && metadata.shape?.length === 1;

function rawBytes(library: Awaited<typeof ready>, source: H5Dataset): Uint8Array {
  const length = source.metadata.size * source.metadata.total_size;
  const start = library._malloc(length);
  if (start === 0) throw new Error('(): there is no memory for its table');
  try {
    library.get_dataset_data(source.file_id, source.path, null, null, null, BigInt(start));
    return library.HEAPU8.slice(start, start + length);
  } finally {
    library._free(start);
  }
}

/** Each numeric member of a compound dataset as a column. The library would make an array of every row. */
function membersOf(source: H5Dataset, name: string, file: string, readBytes: () => Uint8Array): Variable[] {
  const { shape, size, compound_type: compound } = source.metadata;
  if (!isTable(source) || !shape || !compound) return [];
  let bytes: Uint8Array | undefined;
  return compound.members.flatMap((member): Variable[] => {
    if ((member.type !== INTEGER && member.type !== FLOAT) || ![1, 2, 4, 8].includes(member.size)) return [];
    const type = `${member.type === FLOAT ? 'f' : member.signed ? 'i' : 'u'}${member.size}` as NumberType;
    const copyTo = (destination: Floats, offsets: Offsets): void => {
      checkLimit(file, 'unpackedBytes', size * shape[0]);
      bytes ??= guarded(file, readBytes);
      scatter(
        { bytes: bytes.subarray(member.offset), type, littleEndian: member.littleEndian, strides: [size] },
        destination,
        offsets,
      );
    };
    return [
      { name: `${name}/${member.name}`, shape, dimensions: [name], attributes: {}, single: isSingle(type), copyTo },
    ];
  });
}

/** Global heaps have no checksum, and the library loops for ever on one that holds an object of no size. */
function checkHeaps(bytes: Uint8Array, file: string): void {
  const view = viewOf(bytes);
  const sizeAt = (header: number): number => Number(view.getBigUint64(header + 8, true));
  for (
    let heap = bytes.indexOf(0x47);
    heap >= 0 && heap + HEAP_HEADER <= bytes.length;
    heap = bytes.indexOf(0x47, heap + 1)
  ) {
    if (view.getBigUint64(heap) !== HEAP_SIGNATURE) continue;
    const end = Math.min(heap + sizeAt(heap), bytes.length);
    while (heap + 2 * HEAP_HEADER <= end) {
      const object = heap + HEAP_HEADER;
      const isFreeSpace = view.getUint16(object) === 0;
      const size = isFreeSpace ? sizeAt(object) : HEAP_HEADER + 8 * Math.ceil(sizeAt(object) / 8);
      if (size === 0 || object + size > end) throw damaged(file, 'HDF5', 'a heap is malformed');
      heap += size;
    }
  }
}

/** HDF5, and with it netCDF-4 and MATLAB v7.3. */
export async function parseHdf5(bytes: Uint8Array, file: string, fromMatlab: boolean): Promise<Dataset> {
  checkHeaps(bytes, file);
  const h5 = await import('h5wasm');
  const library = await h5.ready;
  library.activate_throwing_error_handler();
  const path = `/density-${opened++}`;
  let root: H5File | undefined;
  const close = (): void => {
    try {
      root?.close();
    } catch {
      // Whatever kept it from closing has been reported by the read that failed.
    }
    library.FS.unlink(path);
  };
  // The library's in-memory file system takes the bytes without a copy.
  (library.FS.writeFile as (path: string, data: Uint8Array, options: object) => void)(path, bytes, { canOwn: true });
  try {
    return guarded(file, () => {
      const top = new h5.File(path, 'r');
      root = top;
      const names = top.paths().filter((name) => !name.startsWith('#'));
      checkLimit(file, 'variables', names.length);
      const sources = names.flatMap((name): [string, H5Dataset][] => {
        checkLimit(file, 'nesting', name.split('/').length - 1);
        const entity = top.get(name);
        return entity instanceof h5.Dataset ? [[name, entity]] : [];
      });
      const variables = sources.flatMap(
        ([name, source]) =>
          variableOf(source, name, file, fromMatlab) ?? membersOf(source, name, file, () => rawBytes(library, source)),
      );
      const attributes = attributesOf(top);
      const isNetcdf =
        '_NCProperties' in attributes || variables.some((variable) => '_Netcdf4Dimid' in variable.attributes);
      const picture = sources.find(
        ([name, source]) => source.attrs.CLASS?.json_value === 'IMAGE' || /\.(?:png|jpe?g)\b/i.test(name),
      )?.[0];
      const format = fromMatlab ? 'MATLAB v7.3' : isNetcdf ? 'netCDF-4' : 'HDF5';
      const dataset = {
        format,
        variables,
        attributes,
        close,
        otherContent: picture && `a picture, ${quoted(picture)}`,
      };
      const rowsOf = (path: string): unknown[][] => {
        const source = sources.find(([name]) => name === path)?.[1];
        return source && isTable(source) && source.metadata.total_size < MOST_NOTES
          ? (source.value as unknown[][])
          : [];
      };
      return madrigalTable(dataset, rowsOf) ?? dataset;
    });
  } catch (cause) {
    close();
    throw cause;
  }
}
