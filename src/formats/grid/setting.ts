// Where and when a file's density is, as far as its axes do not say.

import { maxIndex } from 'd3-array';
import type { DensityGrid } from '../../base/grid.ts';
import { parseDate } from '../date.ts';
import { parseLabel } from '../table/label.ts';
import { dateParts, timeOfParts } from './calendar.ts';
import { type Dataset, numberAttribute, type Role, sizeOf, type Variable } from './dataset.ts';
import type { Coordinate } from './find-axes.ts';
import { meaningOf } from './meaning.ts';
import { roleOfKey, unitOf } from './names.ts';
import { momentOf } from './time-axis.ts';
import { coordinateFactor } from './units.ts';
import { readAll } from './values.ts';

/** Other dates, such as `date` or `created`, are often those of the file and not of its content. */
const TIME_KEYS = /^(?:time|validtime|epoch|timecoveragestart)$/;
/** Models count from years such as 1, which are no dates. */
const EARLIEST_MS = Date.UTC(1900, 0);

/**
 * From a coordinate that makes no axis, a single number, or an attribute of the file. `rows` are those of one profile in a
 * list, whose place and time may drift; those of its peak count.
 */
export async function settingOf(
  { variables, attributes }: Dataset,
  density: Variable,
  spare: readonly Coordinate[],
  rows: readonly number[],
  file: string,
): Promise<NonNullable<DensityGrid['setting']>> {
  const stored = rows.length > 0 && spare.length > 0 ? await readAll(density, file) : [];
  const peakRow = rows[maxIndex(rows, (row) => stored[row])] ?? 0;
  const keyOf = (name: string): string => parseLabel(name).key;
  const names = Object.keys(attributes);
  const numberOf = async (role: Role): Promise<number | undefined> => {
    const coordinate = spare.find((each) => each.role === role);
    if (coordinate)
      return role === 'time' ? momentOf(coordinate.variable, coordinate.values[peakRow]) : coordinate.values[peakRow];
    const single = variables.find((variable) => {
      const meaning = sizeOf(variable.shape) === 1 ? meaningOf(variable) : undefined;
      return meaning?.role === role && !meaning.refusal && !meaning.conversion;
    });
    if (!single)
      return role === 'time'
        ? undefined
        : numberAttribute(attributes, names.find((name) => roleOfKey(keyOf(name)) === role) ?? '')[0];
    const [value] = await readAll(single, file);
    return role === 'time' ? momentOf(single, value) : value * (coordinateFactor(role, unitOf(single) ?? '') ?? NaN);
  };
  const [latDeg = NaN, lonDeg = NaN] = [await numberOf('latDeg'), await numberOf('lonDeg')];
  const parts = dateParts(names, keyOf)?.map((name) => numberAttribute(attributes, name ?? '')[0]);
  const written = String(attributes[names.find((name) => TIME_KEYS.test(keyOf(name))) ?? '']);
  const timeMs =
    (await numberOf('time')) ?? (parts ? timeOfParts(parts) : /^\d{4}/.test(written) ? parseDate(written) : NaN);
  return {
    ...(Math.abs(latDeg) <= 90 && { latDeg }),
    ...(Math.abs(lonDeg) <= 360 && { lonDeg }),
    ...(timeMs >= EARLIEST_MS && { timeMs }),
  };
}
