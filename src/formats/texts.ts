import { InputError } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import { gunzip, isGzip } from './inflate.ts';
import { checkLimit } from './limits.ts';
import { decodeText } from './text.ts';
import { zipEntries } from './zip.ts';

/** The text of a file that may be gzipped, or those of a zip archive, each with its name for messages. */
export async function* textsIn(
  bytes: Uint8Array,
  file: string,
  warn?: Warn,
  depth = 0,
): AsyncGenerator<{ text: string; file: string }> {
  checkLimit(file, 'textBytes', bytes.length);
  checkLimit(file, 'archives', depth);
  if (isGzip(bytes)) return yield* textsIn(await gunzip(bytes, file), file, warn, depth + 1);
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== 'PK\x03\x04')
    return yield { text: decodeText(bytes, file, warn).replace(/^\s*```.*\n|\n```\s*$/g, '\n'), file };
  const entries = zipEntries(bytes, file);
  if (entries.some(({ name }) => name.startsWith('xl/') || name === 'content.xml'))
    throw new InputError(`${file}: this is a workbook; save the sheet as CSV`);
  for (const { name, unpack } of entries) yield* textsIn(await unpack(), `${file}: ${name}`, warn, depth + 1);
}
