import { InputError } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import { isoTime, utcMs } from './date.ts';
import { gunzip, isGzip } from './inflate.ts';
import { quoted } from './messages.ts';
import { characteristicsOf } from './readings/reading.ts';
import { confidenceOf, type SaoRecord, unlessFaulty } from './sounding.ts';
import { plainNumber } from './table/number.ts';
import { decodeText } from './text.ts';

const LINE_LENGTH = 120;
/** The characters that an element takes in each of SAO-4's groups, from group 1 on. */
// biome-ignore format: ten groups a row
const GROUP_WIDTHS = [
  7, 120, 1, 8, 2, 7, 8, 8, 3, 1,
  8, 8, 8, 3, 1, 8, 8, 8, 3, 1,
  8, 8, 3, 1, 8, 8, 3, 1, 8, 8,
  3, 1, 8, 3, 3, 3, 11, 11, 11, 20,
  1, 11, 8, 3, 1, 8, 8, 3, 1, 8,
  8, 8, 8, 1, 1, 1, 11, 8, 8, 8,
];
const GROUP = {
  constants: 1,
  system: 2,
  timeStamp: 3,
  characteristics: 4,
  flags: 5,
  heights: 51,
  plasmaFrequencies: 52,
  densities: 53,
};
/** Places among the characteristics, from 0. MUF and M are those of a distance that the last gives. */
const SCALED = { foF2MHz: 0, m3000: 2, muf3000MHz: 3, hmF2Km: 31, distanceKm: 23 };
/** Each trace's groups of virtual heights and of frequencies. */
const TRACE_GROUPS = [
  ['O', 'F2', 7, 11],
  ['O', 'F1', 12, 16],
  ['O', 'E', 17, 21],
  ['X', 'F2', 22, 25],
  ['X', 'F1', 26, 29],
  ['X', 'E', 30, 33],
  ['O', 'Es', 43, 46],
  ['O', 'Ea', 47, 50],
] as const;
const READ_GROUPS = new Set<number>([...Object.values(GROUP), ...TRACE_GROUPS.flatMap(([, , ...groups]) => groups)]);
const NO_VALUE = 9999;
/** Two lines of index, and then the station's constants. */
const RECORD_START = /^(?:[ \d]{120} *\n){2} *\d+\./;

class RecordReader {
  readonly #lines: string[];
  readonly #file: string;
  #next = 0;
  #recordStart = 0;

  constructor(text: string, file: string) {
    this.#lines = text.split('\n');
    this.#file = file;
  }

  /** Skips blank lines, and says whether anything follows them. */
  hasMore(): boolean {
    while (this.#lines[this.#next]?.trim() === '') this.#next++;
    return this.#next < this.#lines.length;
  }

  #fault(cause: string): InputError {
    return new InputError(`${this.#file}, line ${this.#next}: this SAO file is cut short or corrupt (${cause})`);
  }

  #line(): string {
    if (this.#next >= this.#lines.length) throw this.#fault('it ends within a record');
    return this.#lines[this.#next++].trimEnd();
  }

  #numbers(count: number, width: number): number[] {
    const values: number[] = [];
    while (values.length < count) {
      this.hasMore();
      const fields = Math.min(count - values.length, width === 7 ? 16 : Math.floor(LINE_LENGTH / width));
      const written = this.#line();
      // Fields end at fixed columns. Only the first line's leading spaces are ever lost, when a file is pasted.
      const line = this.#next === 1 ? written.padStart(fields * width) : written;
      if (line.length !== fields * width) throw this.#fault(`expected ${fields} numbers of ${width} characters each`);
      for (let at = 0; at < line.length; at += width) {
        const field = line.slice(at, at + width).trim();
        const value = /^\*+$/.test(field) ? NO_VALUE : plainNumber(field);
        if (value === undefined) throw this.#fault(`${quoted(field)} is not a number`);
        values.push(value);
      }
    }
    return values;
  }

  /** After a fault, goes to the first index that follows the start of the faulty record. */
  seekNextRecord(): void {
    const startsRecord = (at: number): boolean => RECORD_START.test(this.#lines.slice(at, at + 3).join('\n'));
    this.#next = this.#recordStart + 1;
    while (this.#next < this.#lines.length && !startsRecord(this.#next)) this.#next++;
  }

  record(): SaoRecord {
    this.#recordStart = this.#next;
    const counts = this.#numbers(80, 3);
    if (counts[79] < 2) throw new InputError(`${this.#file}: this is SAO version 3 or older; only SAO-4 is read`);
    const numbers = new Map<number, number[]>();
    const texts = new Map<number, string>();
    for (const [index, count] of counts.slice(0, 79).entries()) {
      if (count === 0) continue;
      const [group, width] = [index + 1, GROUP_WIDTHS[index]];
      if (!width || count < 0 || !Number.isInteger(count)) throw this.#fault(`its index has a faulty group ${group}`);
      if (READ_GROUPS.has(group) && width > 1 && width < LINE_LENGTH) numbers.set(group, this.#numbers(count, width));
      else {
        if (width > 1 && width < LINE_LENGTH) this.hasMore();
        const lines = Array.from({ length: Math.ceil(count / Math.floor(LINE_LENGTH / width)) }, () => this.#line());
        texts.set(group, lines[0]);
      }
    }

    const [, , latDeg, lonDeg] = numbers.get(GROUP.constants) ?? [];
    const stamp = /^..(\d{4})\d{3}(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)/.exec(texts.get(GROUP.timeStamp) ?? '');
    const [year, month, day, hour, minute, second] = stamp?.slice(1).map(Number) ?? [];
    const timeMs = utcMs(year, month, day, hour, minute, second);
    if (Number.isNaN(timeMs)) throw this.#fault('the record that ends here has no valid time');
    if (!(Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360)) {
      throw this.#fault('the record that ends here has no valid place');
    }
    const paired = (first: number, second: number): [number[], number[]] => {
      const [a, b] = [first, second].map((group) => (numbers.get(group) ?? []).map((x) => (x === NO_VALUE ? NaN : x)));
      if (a.length > 0 && b.length > 0 && a.length !== b.length) {
        throw this.#fault(`groups ${first} and ${second} differ in length`);
      }
      return b.length > 0 ? [a, b] : [[], []];
    };
    const traces = TRACE_GROUPS.map(([mode, layer, heights, frequencies]) => {
      const [km, mhz] = paired(heights, frequencies);
      const scaled = [...km.keys()].filter((i) => km[i] > 0 && mhz[i] > 0);
      return { mode, layer, frequencyMHz: scaled.map((i) => mhz[i]), virtualHeightKm: scaled.map((i) => km[i]) };
    });
    // The plasma frequencies have more digits than the densities.
    const units = numbers.has(GROUP.plasmaFrequencies) ? 'MHz' : 'cm-3';
    const [heightKm, values] = paired(GROUP.heights, units === 'MHz' ? GROUP.plasmaFrequencies : GROUP.densities);
    const scaled = numbers.get(GROUP.characteristics) ?? [];
    const isFor3000Km = [3000, NO_VALUE].includes(scaled[SCALED.distanceKm] ?? NO_VALUE);
    const characteristics = characteristicsOf((key) => {
      if (key === 'confidence') return [confidenceOf(numbers.get(GROUP.flags) ?? [])];
      return isFor3000Km || !key.includes('3000') ? [scaled[SCALED[key]]] : undefined;
    });
    return {
      characteristics,
      station: (texts.get(GROUP.system) ?? '').split(',')[0].trim(),
      latDeg,
      lonDeg,
      timeMs,
      traces: traces.filter((trace) => trace.frequencyMHz.length > 0),
      ...(heightKm.length > 1 && { profile: { heightKm, values, units } }),
    };
  }
}

export const isSaoXml = (text: string): boolean => /^\s*<[\s\S]{0,2000}?<?SAORecord/.test(text);

/** Every record in the text of an SAO-4 or SAO-XML file. With `onFault`, a corrupt one is left out. */
export async function parseSao(text: string, file: string, onFault?: Warn): Promise<SaoRecord[]> {
  if (isSaoXml(text)) return (await import('./sao-xml.ts')).parseSaoXml(text, file, onFault);
  const reader = new RecordReader(text, file);
  const records: SaoRecord[] = [];
  do {
    const found = unlessFaulty(() => reader.record(), onFault);
    if (found.length === 0) reader.seekNextRecord();
    records.push(...found);
  } while (reader.hasMore());
  return records;
}

/** The record nearest to a time, or the first without one. Where there is a choice, a warning says what was chosen. */
export function nearestRecord(
  records: readonly SaoRecord[],
  file: string,
  timeMs: number | undefined,
  warn: Warn,
): SaoRecord {
  const apart = (record: SaoRecord): number => (timeMs === undefined ? 0 : Math.abs(record.timeMs - timeMs));
  const nearest = records.reduce((best, record) => (apart(record) < apart(best) ? record : best));
  const why = timeMs === undefined ? 'the first; set `time` to pick another' : `the nearest to ${isoTime(timeMs)}`;
  if (records.length > 1) {
    warn(`${file}: of ${records.length} soundings, took that of ${isoTime(nearest.timeMs)}, ${why}`);
  }
  return nearest;
}

/** The sounding in an SAO file, gzipped or not, that is nearest to `timeMs`: its traces, place, time and profile. */
export async function readSao(
  bytes: Uint8Array,
  file: string,
  context: { timeMs: number | undefined; warn: Warn },
): Promise<SaoRecord> {
  const text = decodeText(isGzip(bytes) ? await gunzip(bytes, file) : bytes, file);
  return nearestRecord(await parseSao(text, file), file, context.timeMs, context.warn);
}
