import { InputError } from '../base/errors.ts';
import type { Dataset, ReadContext, ReadSpec } from './grid/dataset.ts';
import { gunzip, isGzip } from './inflate.ts';
import { checkLimit } from './limits.ts';
import { isSao } from './sounding.ts';
import { decodeText, isText } from './text.ts';

const startsWith = (bytes: Uint8Array, signature: string, at = 0): boolean =>
  [...signature].every((char, i) => bytes[at + i] === char.charCodeAt(0));

/** Files that users may well bring, and what to do with each. */
const UNREAD: readonly (readonly [signature: string, advice: string])[] = [
  ['BZh9', 'packed with bzip2; unpack it, or use gzip'],
  ['\xfd7zXZ', 'packed with xz; unpack it, or use gzip'],
  ['\x28\xb5\x2f\xfd', 'packed with Zstandard; unpack it, or use gzip'],
  ['\x1f\x9d', 'packed with compress; unpack it, or use gzip'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook; save the sheet as CSV'],
  ['\x0e\x03\x13\x01', 'HDF4; convert it to netCDF'],
  ['\xcd\xf3\x00\x01', "NASA's CDF, which is not netCDF; convert it to netCDF"],
  ['PAR1', 'Parquet; save the table as CSV'],
  ['RDX', "R's own format; save the table with write.csv"],
  ['version https://git-lfs', 'a Git LFS pointer, and not the data; run git lfs pull'],
];

/** Texts of the field that hold no profile. */
const NO_DENSITY: readonly (readonly [RegExp, string])[] = [
  [/IONEX VERSION/, 'IONEX, which holds maps of total electron content, and no density by height'],
  [/RINEX VERSION/, "RINEX, which holds a GNSS receiver's observations, and no density"],
  [
    /^(?![\s\S]*Ne\/cm-3)[\s\S]*yyyy\/mmdd\(or -ddd\)/,
    'a printout of IRI with a table of peaks or other parameters, and no electron density by height',
  ],
];

/** HDF5's signature may follow a block of 512 bytes, or of that doubled any number of times, as in MATLAB's files. */
function isHdf5(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at = 2 * at || 512) if (startsWith(bytes, '\x89HDF\r\n\x1a\n', at)) return true;
  return false;
}

async function openText(bytes: Uint8Array, spec: ReadSpec, context: ReadContext): Promise<Dataset> {
  const { file } = spec;
  checkLimit(file, 'textBytes', bytes.length);
  // Only numbers and Latin names decide anything here, so a guessed code page is worth no warning.
  const text = decodeText(bytes, file).replace(/^\s*```.*\n|\n```\s*$/g, '\n');
  const head = text.slice(0, 20_000);
  if (/^\s*DSAA\s/i.test(head)) return (await import('./surfer.ts')).parseSurferText(text, file);
  const refused = NO_DENSITY.find(([pattern]) => pattern.test(head));
  if (refused) throw new InputError(`${file}: this is ${refused[1]}`);
  if (/^\s*height\s+freq\s+f_conf\s+density\b/m.test(head)) return (await import('./edp.ts')).parseEdp(text, file);
  if (isSao(head)) {
    return (await import('./sao-grid.ts')).parseSaoProfile(text, file, context);
  }
  if (/Ne\/cm-3\s+Ne\/NmF2|Selected parameters are/i.test(head)) {
    return (await import('./iri-text.ts')).parseIriText(text, spec, context);
  }
  if (/^\s*(?:<[!?a-z]|\{\s*")/i.test(head)) {
    throw new InputError(
      `${file}: this is ${head.trim().startsWith('<') ? 'HTML or XML' : 'JSON'}, which is not among the density formats`,
    );
  }
  return (await import('./table-grid.ts')).parseTable(text, spec, context);
}

/** Tells a file's format by its content, and loads only the parser for that. */
export async function openDataset(
  bytes: Uint8Array,
  spec: ReadSpec,
  context: ReadContext,
  depth = 0,
): Promise<Dataset> {
  const { file } = spec;
  checkLimit(file, 'fileBytes', bytes.length);
  checkLimit(file, 'archives', depth);
  const within = async (inner: Uint8Array, packing: string): Promise<Dataset> => {
    const dataset = await openDataset(inner, spec, context, depth + 1);
    return { ...dataset, format: `${dataset.format}, ${packing}` };
  };
  if (isGzip(bytes)) return within(await gunzip(bytes, file), 'gzipped');
  if (startsWith(bytes, 'PK\x03\x04')) {
    const entries = (await import('./zip.ts')).zipEntries(bytes, file);
    if (entries.some(({ name }) => name.endsWith('.npy'))) return (await import('./numpy.ts')).parseNpz(entries, file);
    if (entries.length === 1) return within(await entries[0].unpack(), 'zipped');
    const isWorkbook = entries.some(({ name }) => name.startsWith('xl/') || name === 'content.xml');
    throw new InputError(
      `${file}: ${isWorkbook ? 'this is a workbook; save the sheet as CSV' : `this archive holds ${entries.length} files; unpack the one to read`}`,
    );
  }
  if (startsWith(bytes, 'CDF') && bytes[3] < 9) return (await import('./netcdf.ts')).parseNetcdf(bytes, file);
  if (isHdf5(bytes)) return (await import('./hdf5.ts')).parseHdf5(bytes, file, startsWith(bytes, 'MATLAB'));
  if (
    startsWith(bytes, '\0\x01IM', 124) ||
    startsWith(bytes, '\x01\0MI', 124) ||
    /^MATLAB \d.\d MAT/.test(String.fromCharCode(...bytes.subarray(0, 14)))
  ) {
    return (await import('./matlab.ts')).parseMatlab(bytes, file);
  }
  if (startsWith(bytes, '\x93NUMPY')) return (await import('./numpy.ts')).parseNpy(bytes, file);
  if (startsWith(bytes, 'DSBB') || startsWith(bytes, 'DSRB')) {
    return (await import('./surfer.ts')).parseSurferBinary(bytes, file);
  }
  const unread = UNREAD.find(([signature]) => startsWith(bytes, signature));
  if (unread) throw new InputError(`${file}: this file is ${unread[1]}`);
  if (!isText(bytes)) {
    throw new InputError(
      `${file}: this is neither text nor netCDF, HDF5, MATLAB (v5 or later), NumPy or Surfer, gzipped or not`,
    );
  }
  return openText(bytes, spec, context);
}
