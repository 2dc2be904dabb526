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
