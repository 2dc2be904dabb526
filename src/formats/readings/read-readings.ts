import { maxIndex } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import type { Warn } from '../../base/host.ts';
import { gunzip, isGzip } from '../inflate.ts';
import { checkLimit } from '../limits.ts';
import { parseSao } from '../sao.ts';
import { isSao, type SaoRecord } from '../sounding.ts';
import { decodeText } from '../text.ts';
import { zipEntries } from '../zip.ts';
import { isGiro, parseGiro } from './giro.ts';
import type { StationReading } from './reading.ts';
import { parseReadingTable } from './reading-table.ts';
import { parseStationList } from './station-list.ts';

const LEAST_F_PEAK_KM = 150;

/** Where a record has a profile but names no peak, the peak is the profile's. */
function readingOf({ station, latDeg, lonDeg, timeMs, characteristics, profile }: SaoRecord): StationReading {
  const peak = profile?.units === 'MHz' && Number.isNaN(characteristics.foF2MHz) ? maxIndex(profile.values) : -1;
  const ofProfile = profile &&
    peak > 0 &&
    profile.heightKm[peak] > LEAST_F_PEAK_KM && { foF2MHz: profile.values[peak], hmF2Km: profile.heightKm[peak] };
  // A Digisonde's description ends in its URSI code.
  return { station: station.replace(/^.*\//, ''), latDeg, lonDeg, timeMs, ...characteristics, ...ofProfile };
}

/** The readings in a file of any known kind, which is told by its content. It may be gzipped, or a zip archive of many. */
export async function readReadings(bytes: Uint8Array, file: string, warn: Warn, depth = 0): Promise<StationReading[]> {
  checkLimit(file, 'textBytes', bytes.length);
  checkLimit(file, 'archives', depth);
  if (isGzip(bytes)) return readReadings(await gunzip(bytes, file), file, warn, depth + 1);
  if (String.fromCharCode(...bytes.subarray(0, 4)) === 'PK\x03\x04') {
    const entries = zipEntries(bytes, file);
    if (entries.some(({ name }) => name.startsWith('xl/') || name === 'content.xml'))
      throw new InputError(`${file}: this is a workbook; save the sheet as CSV`);
    const all: StationReading[][] = [];
    for (const { name, unpack } of entries)
      all.push(await readReadings(await unpack(), `${file}: ${name}`, warn, depth + 1));
    return all.flat();
  }
  const text = decodeText(bytes, file, warn).replace(/^\s*```.*\n|\n```\s*$/g, '\n');
  const head = text.slice(0, 20_000);
  if (isSao(head)) return (await parseSao(text, file)).map(readingOf);
  if (isGiro(head)) return parseGiro(text, file);
  if (/^\s*[[{]\s*[{"\]]/.test(head.replace(/^[ \t]*\/\/.*/gm, ''))) return parseStationList(text, file);
  if (/^\s*</.test(head))
    throw new InputError(`${file}: this is HTML or XML, and not SAO-XML; save the table itself as text`);
  return parseReadingTable(text, file, warn);
}
