// What each column of a table of echoes holds.

import { RAD_PER_DEG } from '../../base/constants.ts';
import type { Mode } from '../../base/results.ts';
import { parseTraceName } from '../../base/trace-name.ts';
import { keyOf, tidy } from '../table/label.ts';
import { FREQUENCY, namesOf, over, patternOf, type Quantity, times } from '../table/quantities.ts';
import type { Table } from '../table/table.ts';
import { TIME_NAMES } from '../table/times.ts';

const KM = { km: times(1), m: over(1e3) };
const DEG = { 'deg(?:rees)?': times(1), rad: over(RAD_PER_DEG) };
const MS = {
  'ms(?:ec)?|milliseconds?': times(1),
  's(?:ec(?:onds?)?)?': times(1e3),
  '[uμ]s(?:ec)?|microseconds?': over(1e3),
  'ns(?:ec)?|nanoseconds?': over(1e6),
};
const DELAY = '(?:group|time|propagation|echo)?delay|(?:travel|flight)time|timeofflight|tof';
const TWO_WAY = '(?:twoway|2way|roundtrip)';

export const QUANTITIES = {
  frequencyMHz: FREQUENCY,
  groupPathKm: { names: 'grouppath|grouprange|slantrange|p', units: KM, range: [1, 2e5] },
  virtualHeightKm: {
    names: 'virtualheight|virtualrange|virtual|hv|hvirt|hprime|height|h(?:e|f[12]?)?',
    units: KM,
    range: [1, 1e5],
  },
  rangeKm: { names: 'range', units: KM, range: [1, 2e5] },
  delayMs: { names: `(?:oneway)?(?:${DELAY})`, units: MS, range: [-1e4, 1e4] },
  roundTripMs: { names: `${TWO_WAY}(?:${DELAY}|time)?|(?:${DELAY})${TWO_WAY}|rtt`, units: MS, range: [-1e4, 1e4] },
  delayDifferenceMs: {
    names: 'delaydiff(?:erence)?|(?:relative|differential)delay|tdoa',
    units: MS,
    range: [-1e3, 1e3],
  },
  pathDifferenceKm: { names: '(?:group)?pathdiff(?:erence)?', units: KM, range: [-1e5, 1e5] },
  dopplerHz: { names: 'doppler(?:shift)?', units: { hz: times(1) }, range: [-1000, 1000] },
  // Noise takes a vertical echo past 90°.
  arrivalElevationDeg: { names: 'arrivalelevation|aoa|elevation|elev|el', units: DEG, range: [-90, 100] },
  arrivalAzimuthDeg: { names: 'arrivalazimuth|azimuth|azim|az|bearing', units: DEG, range: [-360, 360] },
  elapsedS: {
    names: 'elapsed|t|time',
    units: { 's(?:ec(?:onds)?)?': times(1), 'min(?:utes)?': times(60), 'h(?:ours)?': times(3600) },
    range: [-1e9, 1e9],
  },
  hops: { names: 'hops?', units: { '': times(1) }, range: [1, 20] },
} as const satisfies Record<string, Quantity>;
export type Key = keyof typeof QUANTITIES;

export const isMeasurement = (key: Key): boolean => !['frequencyMHz', 'elapsedS', 'hops'].includes(key);

export const WORDS = {
  mode: /^(?:mode|pol|polari[sz]ation|ox|xo)$/,
  trace: /^(?:tracename|layer|trace)$/,
  reference: /^(?:reference|ref)(?:trace(?:name)?)?$/,
  hours: /^(?:time)?utc?(?:h|hours?)?$/,
  localTime: /^(?:lt|localtime|timelt|timelocal)$/,
} as const;

export interface EchoColumn {
  readonly column: number;
  readonly key: Key;
  /** Without any mark of a mode, and with its unit. */
  readonly name: string;
  /** Where traces stand side by side: what the header says of this one. */
  readonly trace: { readonly mode?: Mode; readonly traceName?: string; readonly reference?: string };
}

/** In an ionogram's own CSV these are the angles of launch. */
const LAUNCH_LABELS = ['elevationDeg', 'azimuthDeg'];
const PATTERNS = Object.entries(QUANTITIES).map(([key, quantity]) => [key as Key, patternOf(quantity)] as const);
const MODE_MARK = /(?=((extraordinary|ordinary|o|x)(?:mode|trace|wave|ray)?))/g;
/** A Digisonde's list of echoes names no units, and its Doppler shifts and directions are only those of coarse channels. */
const DIGISONDE_NAMES: Readonly<Record<string, string>> = { freq: 'fmhz', range: 'virtualkm' };

const keyNamed = (name: string): Key | undefined => PATTERNS.find(([, pattern]) => pattern.test(name))?.[0];

/** Reads `hkm`, and with a mode `hokm`, `xfreq` or `okm`. */
function meaningOf(whole: string): Omit<EchoColumn, 'column'> | undefined {
  const marked = [...whole.slice(0, 60).matchAll(MODE_MARK)].map(({ 1: mark, 2: word, index }) => ({
    name: (whole.slice(0, index) + whole.slice(index + mark.length)).replace(/^(?=(?:km)?$)/, 'height'),
    mode: word.startsWith('o') ? ('O' as const) : ('X' as const),
  }));
  for (const { name, ...trace } of [{ name: whole }, ...marked]) {
    const key = keyNamed(name);
    const layer = /^h(e|f[12]?)(?:in)?(?:k?m)?$/.exec(name)?.[1];
    if (key && (name === whole || key === 'frequencyMHz' || isMeasurement(key)))
      return { key, name, trace: { ...trace, ...(layer && { traceName: layer.toUpperCase() }) } };
  }
  return undefined;
}

/** Reads `2F - 1F (ms)` and `X-O delay, us`. */
function differenceOf(label: string): Omit<EchoColumn, 'column'> | undefined {
  const [, traceName = '', reference = '', unit = ''] =
    /^(?:delay )?([\w ]{1,12}?) ?- ?([\w ]{1,12}?)(?: delay)?(?:[ _,([]+(\S{0,9}[smc])[)\]]?)?$/i.exec(tidy(label)) ??
    [];
  const name = [`tdoa${keyOf(unit)}`, `pathdiff${keyOf(unit)}`].find(keyNamed) ?? '';
  const key = keyNamed(name);
  return key && parseTraceName(traceName) && parseTraceName(reference)
    ? { key, name, trace: { traceName, reference } }
    : undefined;
}

export const isEchoName = (key: string): boolean =>
  meaningOf(key) !== undefined || [...Object.values(WORDS), TIME_NAMES].some((pattern) => pattern.test(key));

export const isDigisondeList = (names: readonly string[]): boolean =>
  ['freq', 'range', 'pol', 'mpa'].every((name) => names.includes(name));

export function echoColumns(table: Table): EchoColumn[] {
  const names = namesOf(table);
  return table.columns.flatMap(({ label }, column) => {
    if (LAUNCH_LABELS.includes(label) || WORDS.mode.test(names[column])) return [];
    const name = isDigisondeList(names) ? (DIGISONDE_NAMES[names[column]] ?? '') : names[column];
    const meaning = differenceOf(label) ?? meaningOf(name);
    return meaning ? { column, ...meaning } : [];
  });
}
