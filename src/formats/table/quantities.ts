// What the headers of a table's columns say: which quantity each holds, and in what unit.

import type { Warn } from '../../base/host.ts';
import { quoted, quotedList } from '../messages.ts';
import { keyOf, tidy } from './label.ts';
import type { Table } from './table.ts';

type Convert = (stored: number) => number;

export interface Quantity {
  /** Alternatives of a regular expression, in lower-case letters and digits. */
  readonly names: string;
  /** Likewise, each with its way to the usual unit, which comes first. */
  readonly units: Readonly<Record<string, Convert>>;
  /** Of any true value, in that unit. */
  readonly range: readonly [least: number, most: number];
}

export const times =
  (factor: number): Convert =>
  (stored) =>
    stored * factor;
/** A division keeps round numbers round. */
export const over =
  (divisor: number): Convert =>
  (stored) =>
    stored / divisor;

export const FREQUENCY: Quantity = {
  names: 'f|freq|frequency|',
  units: { mhz: times(1), khz: over(1e3), hz: over(1e6) },
  range: [0.1, 3000],
};

/** Each header, with its unit, in lower-case letters and digits. */
export const namesOf = ({ columns }: Table): string[] =>
  columns.map(({ label }) => keyOf(tidy(label).replace('°', 'deg')));

export const patternOf = ({ names, units }: Quantity): RegExp =>
  new RegExp(`^(?=.)(?:${names})(?:in)?(${Object.keys(units).join('|')})?$`);

/** For a message about a column that is missing. */
export const describeColumns = ({ hasHeader, columns }: Table): string =>
  hasHeader ? `its columns are ${quotedList(columns.map(({ label }) => label))}` : 'it has no header';

/** The way from the unit that ends `name` to that of `key`. A name with none is taken to be in that one, with a warning. */
export function conversionOf(
  { file, columns }: Table,
  { column, name, key }: { readonly column: number; readonly name: string; readonly key: string },
  quantity: Quantity,
  warn: Warn,
): Convert {
  const units = Object.entries(quantity.units);
  const stated = patternOf(quantity).exec(name)?.[1] ?? '';
  const found = units.find(([unit]) => new RegExp(`^(?:${unit})$`).test(stated));
  if (!found) warn(`${file}: ${quoted(columns[column].label)} has no unit, and is read as ${key}`);
  return (found ?? units[0])[1];
}
