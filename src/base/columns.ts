// Every column of every result. Row types, tables, CSV, JSON, netCDF, Python's units, the labels of figures and the
// kernel's rows are all made from these entries.

import { FATES, INTEGRATORS, MODES } from './words.ts';

interface Unit {
  /** In a terminal. */
  readonly ascii: string;
  /** In netCDF and in Python. */
  readonly cf: string;
  /** In netCDF, where UDUNITS does not know `cf`. */
  readonly udunits?: string;
  /** In a figure. */
  readonly symbol: string;
  /** In a fan's CSV and JSON, at most nine. Of a length or an angle they give about 0.1 mm. */
  readonly decimals: number;
}

/** How a table in a terminal shows a column. */
export interface Look {
  readonly head: string;
  readonly width: number;
  /** After the point. */
  readonly digits?: number;
  readonly isExponential?: boolean;
}

export interface Column {
  /** A `given` number is the user's own, and keeps all its digits. A `word` is one of `words`. A `time` is ISO 8601 text, and in netCDF a number. */
  readonly type: 'real' | 'given' | 'whole' | 'flag' | 'word' | 'text' | 'time';
  readonly name: string;
  readonly unit?: Unit | undefined;
  readonly words?: readonly string[];
  readonly look?: Look | undefined;
}

const unit = (ascii: string, cf = ascii, symbol = ascii, decimals = 9): Unit => ({ ascii, cf, symbol, decimals });
const KM = unit('km', 'km', 'km', 7);
const MHZ = unit('MHz');
const DB = { ...unit('dB'), udunits: '0.1 lg(re 1)' };
/** A field is an amplitude, so 20 dB make a factor of ten. */
const DB_UV_M = { ...unit('dBuV/m', 'dB(uV/m)', 'dBµV/m'), udunits: '0.05 lg(re 1e-6 V m-1)' };
const DBW = unit('dBW');
const NT = unit('nT');
const DEG = unit('deg', 'degree', '°');
const NORTH = unit('deg', 'degrees_north', '°');
const EAST = unit('deg', 'degrees_east', '°');
const TECU = unit('TECU', '1e16 m-2', '10¹⁶ m⁻²');

const look = (head: string, width = head.length, digits = 0): Look => ({ head, width, digits });
const real = (name: string, unit?: Unit, look?: Look) => ({ type: 'real', name, unit, look }) as const;
const given = (name: string, unit: Unit, look: Look) => ({ type: 'given', name, unit, look }) as const;
const whole = (name: string, look?: Look) => ({ type: 'whole', name, look }) as const;
const text = (name: string, look?: Look) => ({ type: 'text', name, look }) as const;
/** A table marks a row that has it with a star. */
const flag = (name: string) => ({ type: 'flag', name, look: look('', 1) }) as const;
const word = <Words extends readonly string[]>(name: string, words: Words, look?: Look) =>
  ({ type: 'word', name, words, look }) as const;

export const COLUMNS = {
  scenario: text("The scenario's name"),
  /** In UTC. Only an echo of a series has it, and only where the scenario has a `time`. */
  time: { type: 'time', name: 'Time', unit: unit('ms', 'milliseconds since 1970-01-01 00:00:00') },
  /** Seconds since `time`; only where the scenario has `elapsedS`. */
  elapsedS: real('Elapsed time', unit('s'), look('elapsed', 8, 1)),

  mode: word('Mode', MODES, look('mode')),
  frequencyMHz: given('Frequency', MHZ, look('freq', 7, 3)),
  elevationDeg: given('Launch elevation', DEG, look('elev', 7, 3)),
  azimuthDeg: given('Launch azimuth', DEG, look('azim', 8, 3)),

  latDeg: real('Latitude', NORTH, look('lat', 8, 4)),
  lonDeg: real('Longitude', EAST, look('lon', 9, 4)),
  heightKm: real('Height', KM, look('height', 8, 2)),
  geomagColatDeg: real('Geomagnetic colatitude', NORTH),
  geomagLonDeg: real('Geomagnetic longitude', EAST),
  locator: text('Maidenhead locator'),
  eastKm: real('East of the transmitter', KM),
  northKm: real('North of the transmitter', KM),

  hop: whole('Hop', look('hop')),
  hops: whole('Number of hops', look('hops')),
  fate: word('Why the hop ended', FATES, look('fate', 10)),
  integrator: word('Integrator', INTEGRATORS),
  groundRangeKm: real('Ground range', KM, look('range', 9, 3)),
  skipKm: real('Skip distance', KM, look('skip', 8, 1)),
  groupPathKm: real('Group path', KM, look('group', 9, 3)),
  phasePathKm: real('Phase path', KM, look('phase', 9, 3)),
  /** The group path over the speed of light. */
  delayMs: real('Delay', unit('ms')),
  /** For the phase, along the wave normal. */
  refractiveIndex: real('Refractive index'),
  absorptionDb: real('Absorption', DB, look('absorb', 6, 2)),
  apexKm: real('Apex', KM, look('apex', 6, 1)),
  /** Where the wave comes from, as an antenna at the end of the hop sees it. */
  arrivalElevationDeg: real('Arrival elevation', DEG),
  arrivalAzimuthDeg: real('Arrival azimuth', DEG),
  /** The ray has been beyond the sides or the top of a density grid. */
  leftGrid: flag('Went beyond the density grid'),

  /** Echoes on one continuous curve of the ionogram share this number. */
  trace: whole('Trace'),
  /** Such as `1E`, `1F low`, `1F high`, `2F`. */
  traceName: text("The trace's name", look('trace', 8)),
  /** Half the group path; in a vertical ionogram only. */
  virtualHeightKm: real('Virtual height', KM, look('virtual', 9, 3)),
  missM: real('Distance from the receiver', unit('m'), look('miss', 6, 2)),
  apexLatDeg: real('Latitude of the apex', NORTH),
  apexLonDeg: real('Longitude of the apex', EAST),
  /** Against the power flux 1 km from an isotropic source. */
  spreadingLossDb: real('Spreading loss', DB, look('spread', 6, 1)),
  /** At the bounces between an echo's hops. */
  groundLossDb: real('Ground loss', DB),
  dopplerHz: real('Doppler shift', unit('Hz'), look('Doppler', 7, 3)),
  /** Minor over major axis of the polarisation ellipse; positive where right-handed (IEEE). */
  axialRatio: real('Axial ratio (+ right-handed)'),
  /** Of the major axis, from the vertical plane, clockwise as the wave travels. */
  polarizationTiltDeg: real('Polarisation tilt', DEG),
  /** How far the landing point moves with the launch direction, at most. */
  kmPerDeg: real('Sensitivity to the launch', unit('km/deg', 'km degree-1')),
  /** Along an echo's ray, on a link with a terminal in or above the ionosphere; or on the straight line from `tx` to a point. */
  slantTecU: real('Slant TEC', TECU, look('TEC', 7, 2)),
  /** On such a link, where both modes get through: the turn of a linear polarisation, clockwise as the wave travels. */
  faradayRotationDeg: real('Faraday rotation', DEG, look('Faraday', 9, 1)),
  mufMHz: real('Maximum usable frequency', MHZ, look('MUF', 6, 2)),
  /** The MUF lies above it on nine days in ten. */
  fotMHz: real('Optimum working frequency', MHZ, look('FOT', 6, 2)),
  /** Of the frequencies that were asked for: the lowest that has `requiredSnrDb`, and the one that works best. */
  lufMHz: real('Lowest usable frequency', MHZ, look('LUF', 6, 2)),
  bestMHz: real('Best frequency', MHZ, look('best', 6, 2)),
  /** The echo search's estimate of the share of the power that it did not find, before absorption and ground losses. */
  unresolvedShare: real('Unresolved share of the power'),

  /** With the scenario's power and antennas. */
  fieldStrengthDbuVm: real('Field strength', DB_UV_M, look('field', 7, 1)),
  receivedDbW: real('Received power', DBW, look('power', 7, 1)),
  noiseDbW: real('Noise', DBW, look('noise', 7, 1)),
  snrDb: real('Signal-to-noise ratio', DB, look('SNR', 6, 1)),
  /** Passed nine tenths, and one tenth, of the time in a month. */
  snrLowerDb: real('Lower decile of the signal-to-noise ratio', DB, look('low', 6, 1)),
  snrUpperDb: real('Upper decile of the signal-to-noise ratio', DB, look('high', 6, 1)),
  /** The share of a month's days on which the link has `requiredSnrDb`. */
  reliability: real('Reliability', undefined, look('works', 5, 2)),
  /** An echo's share of the received power at its frequency. */
  powerShare: real('Share of the power'),
  /** In a month's median: the share of the received power that no traced ray carries. */
  scatterShare: real('Scattered share of the power'),
  leadingEdgeKm: real('Leading edge', KM),

  landings: whole('Rays that land', look('landings')),
  nearestKm: real('Nearest landing', KM, look('nearest', 8, 1)),
  farthestKm: real('Farthest landing', KM, look('farthest', 8, 1)),
  steepestDeg: real('Steepest launch that lands', DEG, look('steepest', 8, 2)),

  densityM3: real('Electron density', unit('m-3'), { ...look('density', 10, 4), isExponential: true }),
  plasmaMHz: real('Plasma frequency', MHZ, look('plasma', 7, 4)),
  northNT: real('Northward field', NT, look('north', 8, 1)),
  eastNT: real('Eastward field', NT, look('east', 8, 1)),
  downNT: real('Downward field', NT, look('down', 8, 1)),
  foF2MHz: real('foF2', MHZ, look('foF2', 6, 3)),
  hmF2Km: real('hmF2', KM, look('hmF2', 6, 1)),
  /** Where IRI follows soundings: what they multiply its own values by. */
  foF2Ratio: real("foF2 over IRI's own", undefined, look('foF2/IRI', 8, 3)),
  hmF2Ratio: real("hmF2 over IRI's own", undefined, look('hmF2/IRI', 8, 3)),
  muf3000MHz: real('MUF(3000)', MHZ, look('MUF3000', 7, 2)),
  /** In 10¹⁶ electrons per square metre. */
  verticalTecU: real('Vertical TEC', TECU, look('TEC', 7, 2)),

  line: whole('Line of the table', look('line', 5)),
  txLatDeg: real("The transmitter's latitude", NORTH),
  txLonDeg: real("The transmitter's longitude", EAST),
  rxLatDeg: real("The receiver's latitude", NORTH),
  rxLonDeg: real("The receiver's longitude", EAST),
  powerW: real('Power sent', unit('W')),
  sigmaKm: real("The height's standard error", KM),
  phaseRad: real('Reduced phase', unit('rad')),
} as const satisfies Record<string, Column>;

type Columns = typeof COLUMNS;
export type ColumnKey = keyof Columns;
export type KeyOfType<Type extends Column['type']> = {
  [Key in ColumnKey]: Columns[Key]['type'] extends Type ? Key : never;
}[ColumnKey];

type Cell<Entry> = Entry extends { words: readonly (infer Word)[] }
  ? Word
  : Entry extends { type: 'text' | 'time' }
    ? string
    : Entry extends { type: 'flag' }
      ? boolean
      : number;
type Cells = { -readonly [Key in keyof Columns]: Cell<Columns[Key]> };

/** A row with some columns, of which it may lack the `Occasional` ones. */
export type Row<Key extends ColumnKey, Occasional extends ColumnKey = never> = Pick<Cells, Exclude<Key, Occasional>> &
  Partial<Pick<Cells, Occasional>>;

export const columnOf = (key: ColumnKey): Column => COLUMNS[key];

/** Undefined for a key that is no column. A key such as `lessModel.groupPathKm` has the entry of its last part. */
export const columnNamed = (key: string): Column | undefined => COLUMNS[key.split('.').at(-1) as ColumnKey];

/** As in "Group path (km)". */
export function labelOf(key: ColumnKey): string {
  const { name, unit } = columnOf(key);
  return unit ? `${name} (${unit.symbol})` : name;
}
