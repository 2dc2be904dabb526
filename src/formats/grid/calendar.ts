import { cumsum } from 'd3-array';
import { MS_PER_DAY } from '../../base/constants.ts';
import { utcMs } from '../date.ts';
import { type Dataset, type Floats, type Offsets, sizeOf, type Variable } from './dataset.ts';
import { roleOf } from './meaning.ts';
import { keyOfVariable, unitOf } from './names.ts';
import { readInto } from './values.ts';

export const MS_SINCE_1970 = 'ms since 1970-01-01';

/** The keys of a date's parts: year, month, day, day of the year, hour, minute and second. */
const PARTS = [
  /^(?:year|yr|yyyy)$/,
  /^(?:month|mon|mo)$/,
  /^(?:day|dd|dom)$/,
  /^(?:doy|dayno|dayofyear|ddd)$/,
  /^(?:hour|hr|hh|uth?|utc|hrut)$/,
  /^(?:minute|min)$/,
  /^(?:second|sec|ss)$/,
];

/** For each of the parts, what has it; undefined unless they make a date. */
export function dateParts<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => string,
): (Item | undefined)[] | undefined {
  const parts = PARTS.map((names) => items.find((item) => names.test(keyOf(item))));
  return parts[0] && (parts[2] || parts[3]) ? parts : undefined;
}

/** With no month, the day is that of the year. */
export function timeOfParts([year = NaN, month, day, dayOfYear, hour = 0, minute = 0, second = 0]: readonly (
  | number
  | undefined
)[]): number {
  const dateMs =
    month && day ? utcMs(year, month, day) : utcMs(year, 1, 1) + MS_PER_DAY * ((dayOfYear ?? day ?? NaN) - 1);
  return dateMs + 1000 * (3600 * hour + 60 * minute + second);
}

/** Joins a date and a time that lie in several variables, unless one has the whole of them already. */
export function withCalendarTime(dataset: Dataset): Dataset {
  const isTime = (variable: Variable): boolean => roleOf(variable) === 'time';
  const year = dataset.variables.find((variable) => PARTS[0].test(keyOfVariable(variable)));
  if (!year || dataset.variables.some((variable) => isTime(variable) && / since /.test(unitOf(variable) ?? '')))
    return dataset;
  const parts = dateParts(
    dataset.variables.filter(({ shape }) => sizeOf(shape) === sizeOf(year.shape)),
    keyOfVariable,
  );
  // A date alone leaves the time of day to another variable.
  if (!parts || (!parts[4] && dataset.variables.some(isTime))) return dataset;
  const time: Variable = {
    name: parts.flatMap((part) => part?.name ?? []).join(', '),
    shape: year.shape,
    ...(year.dimensions && { dimensions: year.dimensions }),
    attributes: { standard_name: 'time', units: MS_SINCE_1970 },
    single: false,
    async copyTo(destination: Floats, offsets: Offsets): Promise<void> {
      const columns = parts.map((part) => part && new Float64Array(destination.length).fill(NaN));
      for (const [i, column] of columns.entries()) if (column) await readInto(parts[i] as Variable, column, offsets);
      for (let at = 0; at < destination.length; at++)
        destination[at] = timeOfParts(columns.map((column) => column?.[at]));
    },
  };
  return {
    ...dataset,
    variables: [time, ...dataset.variables.filter((variable) => !parts.includes(variable) && !isTime(variable))],
  };
}

/** Counts ms in one of CF's calendars. A moment is named by the same date and time in all of them. */
export interface Calendar {
  fromReal(timeMs: number): number;
  toReal(countMs: number): number;
}

const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** A day that only one of the two calendars has, such as 29 February, is taken as the last before it. */
function evenYears(monthDays: readonly number[]): Calendar {
  const starts = [0, ...cumsum(monthDays)];
  return {
    fromReal(timeMs: number): number {
      const date = new Date(timeMs);
      const month = date.getUTCMonth();
      const days =
        starts[12] * date.getUTCFullYear() + starts[month] + Math.min(date.getUTCDate(), monthDays[month]) - 1;
      return days * MS_PER_DAY + timeMs - MS_PER_DAY * Math.floor(timeMs / MS_PER_DAY);
    },
    toReal(countMs: number): number {
      const days = Math.floor(countMs / MS_PER_DAY);
      const year = Math.floor(days / starts[12]);
      const month = starts.findLastIndex((start) => start <= days - year * starts[12]);
      const day = days - year * starts[12] - starts[month] + 1;
      const dateMs = [0, 1, 2].map((back) => utcMs(year, month + 1, day - back)).find((ms) => !Number.isNaN(ms));
      return (dateMs ?? NaN) + countMs - days * MS_PER_DAY;
    },
  };
}

export function calendarOf(name: string): Calendar | undefined {
  if (/standard|gregorian/i.test(name)) return { fromReal: Number, toReal: Number };
  if (/^(?:no_?leap|365_day)$/i.test(name)) return evenYears(MONTH_DAYS);
  if (/^(?:all_leap|366_day)$/i.test(name)) return evenYears(MONTH_DAYS.with(1, 29));
  return /^360_day$/i.test(name) ? evenYears(MONTH_DAYS.map(() => 30)) : undefined;
}
