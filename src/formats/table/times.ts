import { MS_PER_DAY } from '../../base/constants.ts';
import { parseDate } from '../date.ts';
import { quoted } from '../messages.ts';
import type { Table } from './table.ts';

export const TIME_NAMES = /^(?:time|date|datetime|timestamp|utc?)(?:utc?)?$/;
const CLOCK_NAMES = /^(?:time|utc?|timeutc?)$/;
/** Seconds since 1970 have this many digits from 1973 on. */
export const UNIX_TIME = /^\d{9,10}$/;

/** Each row's moment in ms since 1970: from one column, or a date's and a clock's. `names` are the columns' keys. */
export function timesMsOf(table: Table, names: readonly string[]): Float64Array | undefined {
  const column = names.includes('date') ? names.indexOf('date') : names.findIndex((name) => TIME_NAMES.test(name));
  if (column < 0) return undefined;
  if (UNIX_TIME.test(table.cells(0)[column]))
    return table.bounded(column, 'time', [0, 1e13], (seconds) => 1000 * seconds);
  const clock = names.findIndex((name, i) => i !== column && CLOCK_NAMES.test(name));
  return table.timesMs(column, clock < 0 ? undefined : clock);
}

export const isClock = (cell: string): boolean => /^\d{1,2}:\d\d/.test(cell);

/** Times of day with no date, as clocks or as hours, in ms from the first one's midnight. A clock that goes back by over 12 hours has passed the next. */
export function clocksMsOf(table: Table, column: number): Float64Array {
  const cells = table.texts(column);
  const clocksMs = isClock(cells[0])
    ? Float64Array.from(cells, (cell, row) => {
        const clockMs = isClock(cell) ? parseDate(`1970-01-01 ${cell}`) : Number.NaN;
        if (Number.isNaN(clockMs)) throw table.fault(row, column, `${quoted(cell)} is not a time such as 12:05`);
        return clockMs;
      })
    : table.bounded(column, 'hour of the day', [0, 48]).map((hours) => Math.round(3.6e6 * hours));
  // Rows that are sorted by frequency or by mode go through the same times again.
  const placed = new Map<number, number>();
  let latestMs = 0;
  return clocksMs.map((clockMs) => {
    const timeMs = placed.get(clockMs) ?? clockMs + (clockMs < latestMs - MS_PER_DAY / 2 ? MS_PER_DAY : 0);
    placed.set(clockMs, timeMs);
    latestMs = Math.max(latestMs, timeMs);
    return timeMs;
  });
}
