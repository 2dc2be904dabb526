import { mean, sum } from 'd3-array';
import type { AxisName, DensityGrid } from '../base/grid.ts';
import { isoTime } from './date.ts';
import { checkLimit } from './limits.ts';
import { type NetcdfAttributes, type NetcdfVariable, writeNetcdf } from './netcdf-writer.ts';
import { CF_CLAIM, PRODUCER } from './provenance.ts';

const WRITTEN_AXES: Record<AxisName, { name: string; column: string; attributes: NetcdfAttributes }> = {
  heightKm: {
    name: 'height',
    column: 'height_km',
    attributes: {
      units: 'km',
      standard_name: 'height_above_reference_ellipsoid',
      long_name: 'height',
      positive: 'up',
      axis: 'Z',
    },
  },
  latDeg: {
    name: 'lat',
    column: 'lat_deg',
    attributes: { units: 'degrees_north', standard_name: 'latitude', long_name: 'latitude', axis: 'Y' },
  },
  lonDeg: {
    name: 'lon',
    column: 'lon_deg',
    attributes: { units: 'degrees_east', standard_name: 'longitude', long_name: 'longitude', axis: 'X' },
  },
  geomagColatDeg: {
    name: 'geomag_colat',
    column: 'geomag_colat_deg',
    attributes: { units: 'degrees', long_name: 'geomagnetic colatitude' },
  },
  rangeKm: { name: 'range', column: 'range_km', attributes: { units: 'km', long_name: 'ground range' } },
};

/** JSON in which no text of a user's can open a spreadsheet's cell, let alone a formula. */
function inertJson(value: unknown): string {
  const escaped = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/"(?:[^"\\]|\\.)*"|,/g, (token) =>
    token === ',' ? ', ' : token.replace(/[,;=+@|]/g, escaped),
  );
}

function provenance({ track }: DensityGrid, scenarioJson: string): Record<string, string | number> {
  return {
    ...PRODUCER,
    ...(track && { origin_lat_deg: track.latDeg, origin_lon_deg: track.lonDeg, bearing_deg: track.bearingDeg }),
    scenario: scenarioJson,
  };
}

function writeCsv(grid: DensityGrid, scenario: unknown): Uint8Array {
  const { timeMs, latDeg, lonDeg } = grid.setting ?? {};
  const setting = { time: timeMs === undefined ? undefined : isoTime(timeMs), lat_deg: latDeg, lon_deg: lonDeg };
  const notes = Object.entries({ ...setting, ...provenance(grid, inertJson(scenario)) })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `# ${key}: ${value}\n`);
  const header = [...grid.axes.map((axis) => WRITTEN_AXES[axis.name].column), 'electron_density_m3'].join(',');
  const encoder = new TextEncoder();
  const parts = [encoder.encode(`${notes.join('')}${header}\n`)];
  const { densityM3 } = grid;
  // Nine digits give any float32 back exactly.
  const spell = (m3: number): string => (densityM3 instanceof Float32Array ? m3.toExponential(8) : m3.toExponential());
  let node = 0;
  const addRows = (depth: number, start: string): void => {
    const { values } = grid.axes[depth];
    if (depth < grid.axes.length - 1) for (const value of values) addRows(depth + 1, `${start}${value},`);
    else parts.push(encoder.encode(Array.from(values, (km) => `${start}${km},${spell(densityM3[node++])}\n`).join('')));
  };
  addRows(0, '');
  const file = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    file.set(part, at);
    at += part.length;
  }
  return file;
}

/** A grid as netCDF by the CF conventions, or as a table of one node a row. Both carry the versions and the scenario that made it. */
export function writeGrid(grid: DensityGrid, format: 'netcdf' | 'csv', meta: { scenario: unknown }): Uint8Array {
  const scenario = meta.scenario ?? null;
  if (format === 'csv') return writeCsv(grid, scenario);
  // CF's order is height, then latitude, then longitude.
  const axes = [grid.axes[grid.axes.length - 1], ...grid.axes.slice(0, -1)].map(({ name, values }) => ({
    ...WRITTEN_AXES[name],
    values,
  }));
  const [heights, columns] = [axes[0].values.length, grid.densityM3.length / axes[0].values.length];
  const values = grid.densityM3.map((_, at) => grid.densityM3[(at % columns) * heights + Math.floor(at / columns)]);
  const fixed = scalarCoordinates(grid);
  return writeNetcdf({
    dimensions: Object.fromEntries(axes.map(({ name, values }) => [name, values.length])),
    attributes: { ...CF_CLAIM, title: 'Electron density', ...provenance(grid, JSON.stringify(scenario)) },
    variables: [
      ...axes.map(({ name, values, attributes }) => ({ name, dimensions: [name], values, attributes })),
      ...fixed,
      {
        name: 'electron_density',
        dimensions: axes.map((axis) => axis.name),
        values,
        attributes: {
          units: 'm-3',
          long_name: 'electron density',
          ...(fixed.length > 0 && { coordinates: fixed.map(({ name }) => name).join(' ') }),
        },
      },
    ],
  });
}

function scalarCoordinates({ setting = {} }: DensityGrid): NetcdfVariable[] {
  const time = {
    name: 'time',
    attributes: {
      units: 'seconds since 1970-01-01 00:00:00',
      standard_name: 'time',
      long_name: 'time',
      calendar: 'standard',
      axis: 'T',
    },
  };
  const known = [
    [time, (setting.timeMs ?? NaN) / 1000],
    [WRITTEN_AXES.latDeg, setting.latDeg],
    [WRITTEN_AXES.lonDeg, setting.lonDeg],
  ] as const;
  return known.flatMap(([{ name, attributes }, value = NaN]) =>
    Number.isNaN(value) ? [] : [{ name, attributes, dimensions: [], values: Float64Array.of(value) }],
  );
}

/** A density with all its digits, as in `1.2345678901234567e+11`, and the end of its line. */
const DENSITY_CHARACTERS = 23;

/** Refuses, before the work, a grid whose CSV rayfan could not read again. */
export function checkCsvSize(axes: DensityGrid['axes']): void {
  const nodes = axes.reduce((product, { values }) => product * values.length, 1);
  const coordinates = sum(axes, ({ values }) => mean(values, (value) => String(value).length + 1));
  checkLimit(
    'grid: as CSV it could not be read again, and -o FILE.nc could',
    'textBytes',
    Math.round(nodes * (coordinates + DENSITY_CHARACTERS)),
  );
}
