import { maxIndex } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import type { Warn } from '../../base/host.ts';
import { parseSao } from '../sao.ts';
import { isSao, type SaoRecord } from '../sounding.ts';
import { textsIn } from '../texts.ts';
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

async function parseReadings(text: string, file: string, warn: Warn): Promise<StationReading[]> {
  const head = text.slice(0, 20_000);
  if (isSao(head)) return (await parseSao(text, file)).map(readingOf);
  if (isGiro(head)) return parseGiro(text, file);
  if (/^\s*[[{]\s*[{"\]]/.test(head.replace(/^[ \t]*\/\/.*/gm, ''))) return parseStationList(text, file);
  if (/^\s*</.test(head))
    throw new InputError(`${file}: this is HTML or XML, and not SAO-XML; save the table itself as text`);
  return parseReadingTable(text, file, warn);
}

/** The readings in a file of any known kind, which is told by its content. It may be gzipped, or a zip archive of many. */
export async function readReadings(bytes: Uint8Array, file: string, warn: Warn): Promise<StationReading[]> {
  const all: StationReading[][] = [];
  for await (const part of textsIn(bytes, file, warn)) all.push(await parseReadings(part.text, part.file, warn));
  return all.flat();
}
