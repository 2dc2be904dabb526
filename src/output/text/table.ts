import type { Echo, Mode, RayRow, SamplePoint } from '../../base/results.ts';

/** Widths are fixed, so that rows which arrive later still line up. */
export interface TableColumn<Row> {
  readonly label: string;
  readonly unit: string;
  readonly width: number;
  readonly text: (row: Row) => string;
}

type KeyOf<Row, Value> = { [Key in keyof Row]-?: Required<Row>[Key] extends Value ? Key : never }[keyof Row];

export function word<Row>(key: KeyOf<Row, string | number>, label: string, width = label.length): TableColumn<Row> {
  return { label, unit: '', width, text: (row) => String(row[key]) };
}

export function fixed<Row>(
  key: KeyOf<Row, number | null>,
  label: string,
  unit: string,
  width: number,
  places: number,
): TableColumn<Row> {
  return {
    label,
    unit,
    width,
    text: (row) => (row[key] as number | null | undefined)?.toFixed(places).replace(/^-(?=[0.]*$)/, '') ?? '–',
  };
}

export const elapsedColumn = <Row extends { elapsedS?: number }>([first]: readonly Row[]): TableColumn<Row>[] =>
  first?.elapsedS === undefined ? [] : [fixed<{ elapsedS?: number }>('elapsedS', 'elapsed', 's', 8, 1)];

const LEFT_GRID: TableColumn<{ leftGrid: boolean }> = {
  label: '',
  unit: '',
  width: 1,
  text: ({ leftGrid }) => (leftGrid ? '*' : ''),
};
export const LEFT_GRID_NOTE = '* went beyond the density grid\n';

export const RAY_COLUMNS: readonly TableColumn<RayRow>[] = [
  word('mode', 'mode'),
  fixed('frequencyMHz', 'freq', 'MHz', 7, 3),
  fixed('elevationDeg', 'elev', 'deg', 7, 3),
  fixed('azimuthDeg', 'azim', 'deg', 8, 3),
  word('hop', 'hop'),
  word('fate', 'fate', 10),
  fixed('latDeg', 'lat', 'deg', 8, 4),
  fixed('lonDeg', 'lon', 'deg', 9, 4),
  fixed('groundRangeKm', 'range', 'km', 9, 3),
  fixed('groupPathKm', 'group', 'km', 9, 3),
  fixed('phasePathKm', 'phase', 'km', 9, 3),
  fixed('apexKm', 'apex', 'km', 6, 1),
  fixed('absorptionDb', 'absorb', 'dB', 6, 2),
  LEFT_GRID,
];

const SATELLITE_COLUMNS: readonly TableColumn<Echo>[] = [
  fixed('slantTecU', 'TEC', 'TECU', 7, 2),
  fixed('faradayRotationDeg', 'Faraday', 'deg', 9, 1),
];

/** The columns that these echoes have something to say in. */
export function echoColumns([first]: readonly Echo[]): TableColumn<Echo>[] {
  const isVertical = first.virtualHeightKm !== undefined;
  return [
    ...elapsedColumn([first]),
    word('mode', 'mode'),
    fixed('frequencyMHz', 'freq', 'MHz', 7, 3),
    word('traceName', 'trace', 8),
    isVertical ? fixed('virtualHeightKm', 'virtual', 'km', 9, 3) : fixed('groupPathKm', 'group', 'km', 9, 3),
    fixed('elevationDeg', 'elev', 'deg', 7, 3),
    fixed('azimuthDeg', 'azim', 'deg', 8, 3),
    fixed('apexKm', 'apex', 'km', 6, 1),
    fixed('absorptionDb', 'absorb', 'dB', 6, 2),
    fixed('spreadingLossDb', 'spread', 'dB', 6, 1),
    fixed('fieldStrengthDbuVm', 'field', 'dBuV/m', 6, 1),
    fixed('dopplerHz', 'Doppler', 'Hz', 7, 3),
    fixed('missM', 'miss', 'm', 6, 2),
    ...(first.slantTecU === undefined ? [] : SATELLITE_COLUMNS),
    LEFT_GRID,
  ];
}

const POINT_COLUMNS: readonly TableColumn<SamplePoint>[] = [
  fixed('latDeg', 'lat', 'deg', 8, 4),
  fixed('lonDeg', 'lon', 'deg', 9, 4),
  fixed('heightKm', 'height', 'km', 8, 2),
  { label: 'density', unit: 'm-3', width: 10, text: ({ densityM3 }) => densityM3.toExponential(4) },
  fixed('plasmaMHz', 'plasma', 'MHz', 7, 4),
  fixed('northNT', 'north', 'nT', 8, 1),
  fixed('eastNT', 'east', 'nT', 8, 1),
  fixed('downNT', 'down', 'nT', 8, 1),
];

const ABOVE_COLUMNS: readonly TableColumn<SamplePoint>[] = [
  fixed('foF2MHz', 'foF2', 'MHz', 6, 3),
  fixed('hmF2Km', 'hmF2', 'km', 6, 1),
  fixed('muf3000MHz', 'MUF3000', 'MHz', 7, 2),
  fixed('verticalTecU', 'TEC', 'TECU', 7, 2),
];

export const pointColumns = (points: readonly SamplePoint[]): TableColumn<SamplePoint>[] => [
  ...POINT_COLUMNS,
  ...(points.some((point) => 'foF2MHz' in point) ? ABOVE_COLUMNS : []),
  ...(points.some((point) => 'slantTecU' in point) ? [fixed<SamplePoint>('slantTecU', 'slant', 'TECU', 7, 2)] : []),
];

/** The landings of one wave's hop. */
export interface ScanSummary {
  readonly mode: Mode;
  readonly frequencyMHz: number;
  readonly hop: number;
  readonly landings: number;
  readonly nearestKm: number;
  readonly farthestKm: number;
  readonly steepestDeg: number;
}

export const SCAN_COLUMNS: readonly TableColumn<ScanSummary>[] = [
  word('mode', 'mode'),
  fixed('frequencyMHz', 'freq', 'MHz', 7, 3),
  word('hop', 'hop'),
  word('landings', 'landings'),
  fixed('nearestKm', 'nearest', 'km', 8, 1),
  fixed('farthestKm', 'farthest', 'km', 8, 1),
  fixed('steepestDeg', 'steepest', 'deg', 8, 2),
];

function line<Row>(columns: readonly TableColumn<Row>[], text: (column: TableColumn<Row>) => string): string {
  const cells = columns.map((column) => text(column).padStart(column.width));
  return `${cells.join('  ').trimEnd()}\n`;
}

export function tableHead<Row>(columns: readonly TableColumn<Row>[]): string {
  return line(columns, ({ label }) => label) + line(columns, ({ unit }) => unit);
}

export function tableBody<Row>(columns: readonly TableColumn<Row>[], rows: readonly Row[]): string {
  return rows.map((row) => line(columns, ({ text }) => text(row))).join('');
}
