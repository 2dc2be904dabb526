import { FORMAT_VERSION, InputError, PRODUCT_VERSION } from '../../../api/parts/base.ts';
import { type NetcdfVariable, writeNetcdf } from '../../../api/parts/formats.ts';
import { parseTimeMs } from '../../../api/parts/scenario.ts';
import { csvLines, ECHO_KEYS, type EchoRecord, echoRecords } from '../../../api/parts/text.ts';
import { streamAtomic, writeAtomic } from '../../../platform/node/atomic.ts';
import { endingOf } from '../../shared/destination.ts';
import type { StoredResult } from './store.ts';

/** Calls `add` with each result in turn. */
export type Results = (add: (name: string, result: StoredResult) => void | Promise<void>) => Promise<void>;

type Row = EchoRecord & { scenario: string; time: number | undefined };

const KEYS = ['scenario', 'time', ...ECHO_KEYS] as const;
type Key = (typeof KEYS)[number];

const TEXT_KEYS: readonly Key[] = ['scenario', 'mode', 'traceName', 'integrator'];
const WHOLE_KEYS: readonly Key[] = ['hops', 'trace'];
/** Classic netCDF holds 2 GB. */
const MAX_NETCDF_ROWS = 8_000_000;

const UNITS: readonly (readonly [RegExp, string])[] = [
  [/^time$/, 'milliseconds since 1970-01-01 00:00:00'],
  [/PerDeg$/, 'km degree-1'],
  [/LatDeg$/, 'degrees_north'],
  [/LonDeg$/, 'degrees_east'],
  [/Deg$/, 'degree'],
  [/MHz$/, 'MHz'],
  [/Hz$/, 'Hz'],
  [/Km$/, 'km'],
  [/Db$/, 'dB'],
  [/M$/, 'm'],
  [/S$/, 's'],
];

/** `time` is each echo's own, in ms since 1970: the scenario's time plus `elapsedS`. */
function rowsOf(name: string, result: StoredResult): Row[] {
  const { time } = result.scenario;
  const startMs = time === undefined ? undefined : parseTimeMs(time, 'time');
  return echoRecords(result).map((echo) => ({
    ...echo,
    scenario: name,
    time: startMs === undefined ? undefined : startMs + Math.round(1000 * (echo.elapsedS ?? 0)),
  }));
}

function mergeCsv(path: string, results: Results): Promise<void> {
  // Every time has its milliseconds, because pandas takes the first row's layout for all.
  const spelt = (row: Row): Omit<Row, 'time'> & { time: string } => ({
    ...row,
    time: row.time === undefined ? '' : new Date(row.time).toISOString(),
  });
  return streamAtomic(path, async (write) => {
    await write(`${KEYS.join(',')}\n`);
    await results((name, result) => write(csvLines(KEYS, rowsOf(name, result).map(spelt))));
  });
}

/** Gathers one column, a result at a time. */
class Column {
  private readonly key: Key;
  private readonly texts: string[] = [];
  private readonly parts: Float64Array[] = [];

  constructor(key: Key) {
    this.key = key;
  }

  add(rows: readonly Row[]): void {
    if (TEXT_KEYS.includes(this.key)) for (const row of rows) this.texts.push(String(row[this.key]));
    else this.parts.push(Float64Array.from(rows, (row) => Number(row[this.key] ?? Number.NaN)));
  }

  variable(length: number): NetcdfVariable {
    const { key } = this;
    const shape = { name: key, dimensions: ['echo'] };
    if (TEXT_KEYS.includes(key)) return { ...shape, values: this.texts };
    const values = new (key === 'leftGrid' ? Int8Array : WHOLE_KEYS.includes(key) ? Int32Array : Float64Array)(length);
    let at = 0;
    for (const part of this.parts.splice(0)) {
      values.set(part, at);
      at += part.length;
    }
    const units = UNITS.find(([ending]) => ending.test(key))?.[1];
    const attributes = {
      ...(units && { units }),
      ...(values instanceof Float64Array && { _FillValue: Number.NaN }),
      // This is how xarray marks true and false.
      ...(key === 'leftGrid' && { dtype: 'bool' }),
    };
    return { ...shape, values, attributes };
  }
}

async function mergeNetcdf(path: string, results: Results): Promise<void> {
  const columns = KEYS.map((key) => new Column(key));
  let length = 0;
  await results((name, result) => {
    const rows = rowsOf(name, result);
    length += rows.length;
    if (length > MAX_NETCDF_ROWS) {
      throw new InputError(`--merge ${path}: a .nc table holds ${MAX_NETCDF_ROWS} echoes at most; merge to .csv`);
    }
    for (const column of columns) column.add(rows);
  });
  const attributes = {
    Conventions: 'CF-1.8',
    title: 'Echoes of synthetic ionograms',
    source: `rayfan ${PRODUCT_VERSION}`,
    rayfan_version: PRODUCT_VERSION,
    rayfan_format_version: FORMAT_VERSION,
  };
  const variables = columns.map((column) => column.variable(length));
  await writeAtomic(path, writeNetcdf({ dimensions: { echo: length }, variables, attributes }));
}

/** Writes every echo of every result as one table. */
export function mergeResults(path: string, results: Results): Promise<void> {
  return endingOf(path) === '.nc' ? mergeNetcdf(path, results) : mergeCsv(path, results);
}
