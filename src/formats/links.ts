// A table of links: circuits as planners keep them, or WSPR spots as WSPRnet and wspr.live give them.

import { InputError } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import { LOCATOR, placeOfLocator } from '../earth/locator.ts';
import { ratioOf } from '../radio/budget.ts';
import { gunzip, isGzip } from './inflate.ts';
import { quoted } from './messages.ts';
import {
  conversionOf,
  describeColumns,
  FREQUENCY,
  namesOf,
  patternOf,
  type Quantity,
  times,
} from './table/quantities.ts';
import { Table } from './table/table.ts';
import { TIME_NAMES, timesMsOf, UNIX_TIME } from './table/times.ts';
import { decodeText } from './text.ts';

interface Place {
  readonly latDeg: number;
  readonly lonDeg: number;
}

/** What the table has no column for is undefined. */
export interface LinkRow {
  readonly line: number;
  readonly tx: Place | undefined;
  readonly rx: Place | undefined;
  readonly frequencyMHz: number | undefined;
  readonly powerW: number | undefined;
  readonly timeMs: number | undefined;
}

/** So many links take hours. */
const MAX_LINKS = 100_000;
const END_NAMES = { tx: 'tx|transmitter|from|sender|source', rx: 'rx|receiver|to|reporter|reporters|target' } as const;
/** WSPRnet's own names for the two locators. */
const SPOT_GRIDS = { tx: 'grid', rx: 'rgrid' } as const;
/** Its monthly archives have no header. */
const ARCHIVE_NAMES = 'spot timestamp reporter rgrid snr mhz call grid dbm drift km az band version code'.split(' ');

const ofEnd = (end: 'tx' | 'rx', part: string): RegExp =>
  new RegExp(`^(?:(?:${END_NAMES[end]})(?:${part})|(?:${part})(?:${END_NAMES[end]}))(?:deg(?:rees)?)?$`);
const namesOfEnd = (end: 'tx' | 'rx'): Record<'lat' | 'lon' | 'locator', RegExp> => ({
  lat: ofEnd(end, 'lat|latitude'),
  lon: ofEnd(end, 'lon|long|longitude'),
  locator: new RegExp(`${ofEnd(end, 'loc|locator|grid|gridsquare|').source}|^${SPOT_GRIDS[end]}$`),
});

const QUANTITIES = {
  frequencyMHz: FREQUENCY,
  powerW: {
    names: '(?:tx)?(?:power|pwr)|',
    units: { w: times(1), watts: times(1), kw: times(1e3), dbw: ratioOf, dbm: (x: number) => ratioOf(x - 30) },
    range: [1e-6, 1e9],
  },
} as const satisfies Record<string, Quantity>;
/** wspr.live names no units. */
const LIVE_UNITS = { frequencyMHz: 'hz', powerW: 'dbm' } as const;

const PATTERNS = [
  ...Object.values(namesOfEnd('tx')),
  ...Object.values(namesOfEnd('rx')),
  ...Object.values(QUANTITIES).map(patternOf),
  TIME_NAMES,
];

class LinkTable {
  readonly table: Table;
  readonly names: readonly string[];
  private readonly warn: Warn;

  constructor(text: string, file: string, warn: Warn) {
    const table = new Table(text, file, {
      isName: (key) => PATTERNS.some((pattern) => pattern.test(key)),
      warn,
      isCode: (word) => LOCATOR.test(word),
    });
    if (table.rowCount > MAX_LINKS)
      throw new InputError(`${file}: ${table.rowCount} links are more than the limit of ${MAX_LINKS}`);
    const isArchive = !table.hasHeader && UNIX_TIME.test(table.cells(0)[1]) && LOCATOR.test(table.cells(0)[3] ?? '');
    this.table = table;
    this.names = isArchive ? ARCHIVE_NAMES : namesOf(table);
    this.warn = warn;
  }

  places(end: 'tx' | 'rx'): Place[] | undefined {
    const { table } = this;
    const { lat, lon, locator } = namesOfEnd(end);
    const [latColumn, lonColumn] = [this.find(lat), this.find(lon)];
    if (latColumn >= 0 && lonColumn >= 0) {
      const lonsDeg = table.bounded(lonColumn, 'longitude', [-360, 360]);
      return Array.from(table.bounded(latColumn, 'latitude', [-90, 90]), (latDeg, row) => ({
        latDeg,
        lonDeg: lonsDeg[row],
      }));
    }
    if (latColumn >= 0 || lonColumn >= 0)
      throw new InputError(`${table.file}: ${end} has a column of ${latColumn < 0 ? 'longitudes' : 'latitudes'} alone`);
    // A column such as "Reporter" or "From" may hold call signs, beside one that has the locators.
    const columns = [...this.names.keys()].filter((column) => locator.test(this.names[column]));
    const column = columns.find((each) => /grid|loc/.test(this.names[each])) ?? columns[0];
    if (column === undefined) return undefined;
    return table.texts(column).map((cell, row) => {
      if (LOCATOR.test(cell)) return placeOfLocator(cell);
      throw table.fault(row, column, `${quoted(cell)} is not a Maidenhead locator, such as "JO62" or "FN31pr"`);
    });
  }

  quantity(key: keyof typeof QUANTITIES): Float64Array | undefined {
    const { table, names } = this;
    const [quantity, pattern] = [QUANTITIES[key], patternOf(QUANTITIES[key])];
    const column = this.find(pattern);
    if (column < 0) {
      const unread = table.columns.find((each) => pattern.test(each.key));
      if (unread === undefined) return undefined;
      const known = Object.keys(quantity.units).join(', ');
      throw new InputError(`${table.file}: ${quoted(unread.label)} has a unit that is not one of ${known}`);
    }
    const isLive = names.includes('txsign') && !pattern.exec(names[column])?.[1];
    const name = names[column] + (isLive ? LIVE_UNITS[key] : '');
    return table.bounded(column, key, quantity.range, conversionOf(table, { column, name, key }, quantity, this.warn));
  }

  private find(pattern: RegExp): number {
    return this.names.findIndex((name) => pattern.test(name));
  }
}

export async function parseLinks(bytes: Uint8Array, file: string, warn: Warn): Promise<LinkRow[]> {
  const links = new LinkTable(decodeText(isGzip(bytes) ? await gunzip(bytes, file) : bytes, file, warn), file, warn);
  const { table } = links;
  const [txs, rxs] = [links.places('tx'), links.places('rx')];
  if (!txs && !rxs)
    throw new InputError(
      `${file}: links need columns such as "rx lat" and "rx lon", or "rx locator", and ${describeColumns(table)}`,
    );
  const [frequenciesMHz, powersW, timesMs] = [
    links.quantity('frequencyMHz'),
    links.quantity('powerW'),
    timesMsOf(table, links.names),
  ];
  return Array.from({ length: table.rowCount }, (_, row) => ({
    line: table.lineOf(row),
    tx: txs?.[row],
    rx: rxs?.[row],
    frequencyMHz: frequenciesMHz?.[row],
    powerW: powersW?.[row],
    timeMs: timesMs?.[row],
  }));
}
