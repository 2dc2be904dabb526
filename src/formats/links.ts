// A table of links: circuits as planners keep them, or WSPR spots as WSPRnet and wspr.live give them.

import { InputError } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import { LOCATOR, placeOfLocator } from '../earth/locator.ts';
import { ratioOf } from '../radio/budget.ts';
import { gunzip, isGzip } from './inflate.ts';
import { quoted, quotedList } from './messages.ts';
import { keyOf, tidy } from './table/label.ts';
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

/** Each quantity's names, its units with the usual one first, and its range in that one. */
const QUANTITIES = {
  frequencyMHz: {
    names: 'f|freq|frequency|',
    units: { mhz: (x: number) => x, khz: (x: number) => x / 1e3, hz: (x: number) => x / 1e6 },
    range: [0.1, 3000],
  },
  powerW: {
    names: '(?:tx)?(?:power|pwr)|',
    units: {
      w: (x: number) => x,
      watts: (x: number) => x,
      kw: (x: number) => x * 1e3,
      dbw: ratioOf,
      dbm: (x: number) => ratioOf(x - 30),
    },
    range: [1e-6, 1e9],
  },
} as const;
type Quantity = keyof typeof QUANTITIES;
/** wspr.live names no units. */
const LIVE_UNITS = { frequencyMHz: 'hz', powerW: 'dbm' } as const;

const patternOf = (key: Quantity): RegExp =>
  new RegExp(`^(?=.)(?:${QUANTITIES[key].names})(?:in)?(${Object.keys(QUANTITIES[key].units).join('|')})?$`);
const PATTERNS = [
  ...Object.values(namesOfEnd('tx')),
  ...Object.values(namesOfEnd('rx')),
  patternOf('frequencyMHz'),
  patternOf('powerW'),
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
    this.names = isArchive ? ARCHIVE_NAMES : table.columns.map(({ label }) => keyOf(tidy(label)));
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

  quantity(key: Quantity): Float64Array | undefined {
    const { table, names } = this;
    const column = this.find(patternOf(key));
    if (column < 0) {
      const unread = table.columns.find((each) => patternOf(key).test(each.key));
      if (unread === undefined) return undefined;
      const known = Object.keys(QUANTITIES[key].units).join(', ');
      throw new InputError(`${table.file}: ${quoted(unread.label)} has a unit that is not one of ${known}`);
    }
    const units: Readonly<Record<string, (stored: number) => number>> = QUANTITIES[key].units;
    const stated = patternOf(key).exec(names[column])?.[1] ?? (names.includes('txsign') ? LIVE_UNITS[key] : undefined);
    if (!stated) this.warn(`${table.file}: ${quoted(table.columns[column].label)} has no unit, and is read as ${key}`);
    return table.bounded(column, key, QUANTITIES[key].range, units[stated ?? Object.keys(units)[0]]);
  }

  private find(pattern: RegExp): number {
    return this.names.findIndex((name) => pattern.test(name));
  }
}

export async function parseLinks(bytes: Uint8Array, file: string, warn: Warn): Promise<LinkRow[]> {
  const links = new LinkTable(decodeText(isGzip(bytes) ? await gunzip(bytes, file) : bytes, file, warn), file, warn);
  const { table } = links;
  const [txs, rxs] = [links.places('tx'), links.places('rx')];
  if (!txs && !rxs) {
    const held = table.hasHeader
      ? `its columns are ${quotedList(table.columns.map(({ label }) => label))}`
      : 'it has no header';
    throw new InputError(`${file}: links need columns such as "rx lat" and "rx lon", or "rx locator", and ${held}`);
  }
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
