// A table of measured echoes: one in each row, or several traces side by side.

import { groups, min, range } from 'd3-array';
import { LIGHT_KM_PER_S, MS_PER_DAY } from '../../base/constants.ts';
import { InputError } from '../../base/errors.ts';
import type { Warn } from '../../base/host.ts';
import { ECHO_KEYS, type MeasuredEcho, type Mode, OBSERVABLES } from '../../base/results.ts';
import { parseTraceName } from '../../base/trace-name.ts';
import { parseDate } from '../date.ts';
import { counted, quoted, quotedList } from '../messages.ts';
import { conversionOf, describeColumns, namesOf } from '../table/quantities.ts';
import { Table } from '../table/table.ts';
import { clocksMsOf, isClock, TIME_NAMES, timesMsOf, UNIX_TIME } from '../table/times.ts';
import {
  type EchoColumn,
  echoColumns,
  isDigisondeList,
  isEchoName,
  isMeasurement,
  type Key,
  QUANTITIES,
  WORDS,
} from './columns.ts';

export interface EchoContext {
  /** The scenario's `time`. */
  readonly timeMs: number | undefined;
  readonly isOblique?: boolean;
  readonly warn: Warn;
}

export interface TimedEchoes {
  /** `elapsedS` counts from `startMs`, where the file has dates. */
  readonly echoes: MeasuredEcho[];
  readonly startMs?: number;
}

export const MOST_ROWS = 200_000;
const KM_PER_MS = LIGHT_KM_PER_S / 1000;
/** A Digisonde gives the phase between its two antennas. */
const MODE_WORDS = {
  O: /^(?:(?:o|ord|ordinary)(?:\W?(?:mode|wave|ray))?|\+?90)$/i,
  X: /^(?:(?:x|ext|extraordinary)(?:\W?(?:mode|wave|ray))?|-90)$/i,
};
const UNKNOWN = /^(?:|\?|-+|na|nan|n\/a|unknown)$/i;

const modeNamed = (cell: string): Mode | undefined => (['O', 'X'] as const).find((mode) => MODE_WORDS[mode].test(cell));

class EchoTable {
  readonly table: Table;
  readonly names: readonly string[];
  private readonly context: EchoContext;
  private readonly used = new Set<number>();

  constructor(text: string, file: string, context: EchoContext) {
    this.table = new Table(text, file, { isName: isEchoName, warn: context.warn });
    if (this.table.rowCount > MOST_ROWS)
      throw new InputError(`${file}: ${this.table.rowCount} rows are more than the limit of ${MOST_ROWS}`);
    this.names = namesOf(this.table);
    this.context = context;
  }

  isUsed(column: number): boolean {
    return this.used.has(column);
  }

  /** Undefined for a column with nothing in it, as an ionogram's own CSV has some. */
  numbers({ column, name, key }: EchoColumn): Float64Array | undefined {
    const { table } = this;
    const stored = table.numbers(column);
    this.used.add(column);
    if (stored.every(Number.isNaN)) return undefined;
    const [least, most] = QUANTITIES[key].range;
    const convert = conversionOf(table, { column, name, key }, QUANTITIES[key], this.context.warn);
    return stored.map((number, row) => {
      const value = convert(number);
      if (!(value < least || value > most)) return value;
      throw table.fault(
        row,
        column,
        `${number} is no ${key}, which lies between ${least} and ${most}; check the unit in the header`,
      );
    });
  }

  /** By its header, or else the column that has nothing but the words for modes. */
  modes(): (Mode | undefined)[] {
    const { table, names } = this;
    const isModeWord = (cell: string): boolean =>
      UNKNOWN.test(cell) || (/^\D/.test(cell) && modeNamed(cell) !== undefined);
    const holdsModes = (column: number): boolean =>
      range(table.rowCount).every((row) => isModeWord(table.cells(row)[column])) &&
      table.texts(column).some((cell) => /^[oxe]/i.test(cell));
    const named = names.findIndex((name) => WORDS.mode.test(name));
    const column = named < 0 ? [...names.keys()].find(holdsModes) : named;
    if (column === undefined) return [];
    this.used.add(column);
    return table.texts(column).map((cell, row) => {
      if (UNKNOWN.test(cell) || modeNamed(cell)) return modeNamed(cell);
      throw table.fault(row, column, `${quoted(cell)} is not O, X, or empty for an unknown mode`);
    });
  }

  /** A column of numbers, as `trace` is in an ionogram's own CSV, names no traces. */
  traceNames(pattern: RegExp): string[] {
    const { table, names } = this;
    const column = names.findIndex(
      (name, i) => pattern.test(name) && !this.used.has(i) && table.texts(i).some(parseTraceName),
    );
    if (column < 0) return [];
    this.used.add(column);
    return table.texts(column);
  }

  /** From dates, or from times of day on the scenario's date. Numbers in a column of `time` are elapsed times, and not read here. */
  times(): { elapsedS: Float64Array; startMs: number | undefined } | undefined {
    const { table, names, context } = this;
    const first = table.cells(0);
    // An ionogram's own CSV ends in times, but its waves move with its elapsed times.
    if (names[0] === 'elapseds' && first[0] !== '' && names.includes('missm')) return undefined;
    const local = names.findIndex((name) => WORDS.localTime.test(name));
    const columns = [...names.keys()].filter(
      (i) => first[i] !== '' && (TIME_NAMES.test(names[i]) || WORDS.hours.test(names[i])),
    );
    if (columns.length === 0 && local >= 0)
      throw table.fault(0, local, 'a local time is not read; give the times in UT');
    const hasDates = columns.some((i) => /\d[-/.]\d+[-/.]\d/.test(first[i]) || UNIX_TIME.test(first[i]));
    const clock = columns.find((i) => isClock(first[i]) || WORDS.hours.test(names[i]));
    const dayMs = MS_PER_DAY * Math.floor((context.timeMs ?? 0) / MS_PER_DAY);
    const timesMs = hasDates
      ? timesMsOf(table, names)
      : clock === undefined
        ? undefined
        : clocksMsOf(table, clock).map((ms) => dayMs + ms);
    if (!timesMs) return undefined;
    for (const column of hasDates ? columns : [clock ?? 0]) this.used.add(column);
    const startMs = min(timesMs) ?? 0;
    return {
      elapsedS: timesMs.map((ms) => (ms - startMs) / 1000),
      startMs: hasDates || context.timeMs !== undefined ? startMs : undefined,
    };
  }

  warnOfUnused(): void {
    const { table, names } = this;
    const labels = table.columns.map(({ label }) => label);
    const isOurs = labels.includes('traceName') && labels.includes('missM');
    const isKnown = (label: string): boolean => isOurs && (ECHO_KEYS as readonly string[]).includes(label);
    const unused = labels.filter((label, i) => names[i] !== '' && !this.used.has(i) && !isKnown(label));
    if (unused.length > 0)
      this.context.warn(
        `${table.file}: did not use the ${unused.length > 1 ? 'columns' : 'column'} ${quotedList(unused)}`,
      );
  }
}

/** The columns of each trace: those that name it, and then those that all traces share. */
function tracesOf(columns: readonly EchoColumn[]): { trace: EchoColumn['trace']; columns: EchoColumn[] }[] {
  const isMarked = ({ trace }: EchoColumn): boolean => Object.keys(trace).length > 0;
  const measured = columns.filter(({ key }) => isMeasurement(key));
  const heads = measured.some(isMarked) ? measured.filter(isMarked) : measured;
  return groups(heads, ({ trace }) => JSON.stringify(trace)).map(([, [head, ...more]]) => {
    const { trace } = head;
    const shared = columns.filter(
      (each) => each.trace.traceName === undefined && (each.trace.mode ?? trace.mode) === trace.mode,
    );
    // A trace's own frequencies are the nearest to its heights, on the side where the first trace has them.
    const all = shared.filter(({ key }) => key === 'frequencyMHz');
    const frequencies =
      all[0]?.column < heads[0].column
        ? all.filter(({ column }) => column < head.column).reverse()
        : all.filter(({ column }) => column > head.column);
    const arrivals = shared.filter(({ name }) => name.startsWith('arrival'));
    const ranked = [...(isMarked(head) ? frequencies : []), ...arrivals, head, ...more, ...shared];
    return { trace, columns: groups(ranked, ({ key }) => key).map(([, [first]]) => first) };
  });
}

/** A Digisonde's list has its time in its first line. */
function titledMs({ titles }: Table): number {
  const [, date, clock] = /^(\d{4}\.\d\d\.\d\d) \(\d+\) (\S+)/m.exec(titles.join('\n')) ?? [];
  return parseDate(`${date} ${clock}`);
}

export function parseEchoTable(text: string, file: string, context: EchoContext): TimedEchoes {
  const source = new EchoTable(text, file, context);
  const { table, names } = source;
  const { warn, isOblique } = context;
  const [modes, times] = [source.modes(), source.times()];
  const [traceNames, references] = [source.traceNames(WORDS.trace), source.traceNames(WORDS.reference)];
  const traces = tracesOf(
    echoColumns(table).filter(({ column, key }) => !source.isUsed(column) && !(times && key === 'elapsedS')),
  );
  const aside = isDigisondeList(names) && names.includes('zn') ? table.numbers(names.indexOf('zn')) : [];
  let [isReadable, incomplete] = [false, 0];
  const echoes = traces.flatMap(({ trace, columns }) => {
    const values = new Map(columns.map((column) => [column.key, source.numbers(column)]));
    isReadable ||=
      Boolean(values.get('frequencyMHz')) && columns.some(({ key }) => isMeasurement(key) && values.get(key));
    if (values.get('rangeKm')) warn(`${file}: its range is read as ${isOblique ? 'a group path' : 'a virtual height'}`);
    return range(table.rowCount).flatMap((row) => {
      const at = (key: Key): number => values.get(key)?.[row] ?? Number.NaN;
      const [traceName = '', reference = ''] = [trace.traceName ?? traceNames[row], trace.reference ?? references[row]];
      const kind = parseTraceName(traceName);
      const differenceKm = [at('pathDifferenceKm'), at('delayDifferenceMs') * KM_PER_MS].find(Number.isFinite);
      if (differenceKm !== undefined && !(kind && parseTraceName(reference)))
        throw table.fault(
          row,
          undefined,
          'a difference needs its two traces, such as "2F" under traceName and "1F" under reference',
        );
      // A vertical sounding's path is itself up and down again. A radar's echo goes along its link twice.
      const roundTripKm = (at('roundTripMs') * KM_PER_MS) / (isOblique ? 2 : 1);
      const pathsKm = [
        at('groupPathKm'),
        2 * at('virtualHeightKm'),
        at('delayMs') * KM_PER_MS,
        roundTripKm,
        (isOblique ? 1 : 2) * at('rangeKm'),
      ];
      const fields = {
        line: table.lineOf(row),
        elapsedS: times?.elapsedS[row] ?? at('elapsedS'),
        mode: trace.mode ?? kind?.mode ?? modes[row],
        frequencyMHz: at('frequencyMHz'),
        hops: Math.round(at('hops')) || kind?.hops,
        layer: kind?.layer,
        ...(kind?.isHigh && { traceName }),
        ...(differenceKm !== undefined && { traceName, reference }),
        groupPathKm: differenceKm ?? pathsKm.find(Number.isFinite),
        dopplerHz: at('dopplerHz'),
        arrivalElevationDeg: at('arrivalElevationDeg'),
        arrivalAzimuthDeg: at('arrivalAzimuthDeg'),
      };
      const echo = Object.fromEntries(
        Object.entries(fields).filter(([, value]) => value !== undefined && !Number.isNaN(value)),
      );
      const isMeasured = OBSERVABLES.some((key) => key in echo);
      const isWhole = isMeasured && 'frequencyMHz' in echo && (!values.get('elapsedS') || 'elapsedS' in echo);
      // Of traces side by side, one may end before another.
      incomplete += Number(!isWhole && (isMeasured || traces.length === 1));
      return isWhole && !(aside[row] > 0) ? (echo as unknown as MeasuredEcho) : [];
    });
  });
  if (!isReadable)
    throw new InputError(
      `${file}: echoes need frequencyMHz and any of groupPathKm, virtualHeightKm, delayMs, dopplerHz, arrivalElevationDeg and arrivalAzimuthDeg, with numbers in them, and ${describeColumns(table)}`,
    );
  source.warnOfUnused();
  if (incomplete > 0) warn(`${file}: left out ${counted(incomplete, 'row')} with no frequency, time or measurement`);
  const slanted = aside.filter((zenithDeg) => zenithDeg > 0).length;
  if (slanted > 0) warn(`${file}: left out ${counted(slanted, 'row')} from off the vertical`);
  const startMs = times ? times.startMs : titledMs(table) || undefined;
  return { echoes, ...(startMs !== undefined && { startMs }) };
}
