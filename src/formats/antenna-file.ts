import { InputError } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import type { PatternTable } from '../radio/table-antenna.ts';
import { hasAngleHeader, parseAngleTable } from './antenna/angle-table.ts';
import { PATTERN_TITLE, parseNec } from './antenna/nec.ts';
import { parameterLine, parseVoacap } from './antenna/voacap.ts';
import { decodeText } from './text.ts';

/** NEC's output for every degree at ten frequencies is smaller. */
const MAX_BYTES = 2 ** 26;
/** A table's header, or VOACAP's, lies within so many lines. */
const HEADER_LINES = 50;

/** An antenna of VOACAP's, NEC's output, or a table of angles and gains. Its content tells which. */
export function parseAntennaFile(bytes: Uint8Array, file: string, warn: Warn): PatternTable[] {
  if (bytes.length > MAX_BYTES)
    throw new InputError(`${file}: the file is larger than the limit of ${MAX_BYTES / 2 ** 20} MiB`);
  const text = decodeText(bytes, file, warn).normalize('NFKC').replaceAll('\u2212', '-');
  const lines = text.split('\n');
  if (lines.some((line) => PATTERN_TITLE.test(line))) return parseNec(lines, file, warn);
  if (/^GW\b|STRUCTURE SPECIFICATION/im.test(text))
    throw new InputError(
      `${file}: this is NEC's input, or its output with no pattern; run it with an RP card, and give the output`,
    );
  const head = lines.filter((line) => line.trim()).slice(0, HEADER_LINES);
  if (parameterLine(head, 2) >= 0) return parseVoacap(lines, file);
  if (hasAngleHeader(head)) return parseAngleTable(text, file, warn);
  const cause =
    head.length > 0
      ? "this is not a VOACAP antenna, NEC's output with a radiation pattern, or a table of angles and gains"
      : 'the file is empty';
  throw new InputError(`${file}: ${cause}`);
}
