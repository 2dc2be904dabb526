// Tells antennas and ionosondes' readings from the other files that are dropped by themselves.

import { extent } from 'd3-array';
import { parseAntennaFile } from '../../src/formats/antenna-file.ts';
import { readReadings } from '../../src/formats/readings/read-readings.ts';
import { isSao } from '../../src/formats/sounding.ts';
import { textsIn } from '../../src/formats/texts.ts';
import { droppedFileHost } from '../../src/platform/browser/host.ts';
import type { Source } from '../state/state.ts';

/** An antenna, or readings from a first time to a last. Densities and echoes are neither. */
export type FileKind = 'antenna' | { readonly spanMs: readonly number[] } | undefined;

/** A larger file is a grid, and is not read as text. */
const MOST_BYTES = 50e6;
const HEAD_LENGTH = 20_000;
/** A file that starts so is meant as one of that kind, whatever is wrong with it: VOACAP's, NEC's, or a table of gains. */
const ANTENNA_HEAD = /^\s*[-\d.]+\s*\[ ?2\]|^GW\s|NUMERICAL ELECTROMAGNETICS|\bdBi\b/m;
const READINGS_HEAD =
  /^(?!.*(height|alt|dens|\bne\b))(?=.*(time|date))(?=.*(f[o0]f2|muf))[^#%\n].*$|^#\s*Time\s+CS\b|"f[o0]f2"/im;

const quiet = (): void => undefined;

/** It throws the fault of a file that is plainly of one of the two kinds. */
export async function kindOf(files: Source['files'], names: readonly string[], takesSao: boolean): Promise<FileKind> {
  const timesMs: number[][] = [];
  for (const name of names) {
    const bytes = await droppedFileHost(files).readFile(name);
    if (bytes.length > MOST_BYTES) return undefined;
    const first = await textsIn(bytes, name).next().catch(quiet);
    const head = first?.value?.text.slice(0, HEAD_LENGTH) ?? '';
    if (head === '' || (isSao(head) && !takesSao)) return undefined;
    const tried = <Item>(read: () => Item[] | Promise<Item[]>, plain: RegExp): Promise<Item[]> =>
      Promise.resolve()
        .then(read)
        .catch((cause) => (plain.test(head) ? Promise.reject(cause) : []));
    if (names.length === 1 && (await tried(() => parseAntennaFile(bytes, name, quiet), ANTENNA_HEAD)).length > 0)
      return 'antenna';
    const readings = await tried(() => readReadings(bytes, name, quiet), READINGS_HEAD);
    if (readings.length === 0) return undefined;
    timesMs.push(readings.map(({ timeMs }) => timeMs));
  }
  return { spanMs: extent(timesMs.flat()).map(Number) };
}
