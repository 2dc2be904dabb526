// What the CF conventions 1.8 ask of a result's netCDF file: names, units, coordinates, a time and a map's projection.

import { pairs } from 'd3-array';
import { type ColumnKey, columnNamed } from '../base/columns.ts';
import type { NetcdfAttributes, NetcdfFile, NetcdfVariable } from '../formats/netcdf-writer.ts';
import { CF_CLAIM, PRODUCER } from '../formats/provenance.ts';
import type { Scenario } from '../scenario/schema.ts';
import { momentsOf, startMsOf } from '../scenario/series.ts';

/** What a file says of itself. */
export interface About {
  readonly title: string;
  readonly scenario?: Scenario;
  /** Of the azimuthal equidistant map that `eastKm` and `northKm` lie on. */
  readonly projection?: { readonly latDeg: number; readonly lonDeg: number; readonly radiusKm: number };
}

const STANDARD: Partial<Record<ColumnKey, NetcdfAttributes>> = {
  time: { standard_name: 'time', calendar: 'standard' },
  eastKm: { standard_name: 'projection_x_coordinate', axis: 'X' },
  northKm: { standard_name: 'projection_y_coordinate', axis: 'Y' },
};
const STANDARD_OF_UNITS: Record<string, NetcdfAttributes> = {
  degrees_north: { standard_name: 'latitude' },
  degrees_east: { standard_name: 'longitude' },
};

function meaningOf(key: string): NetcdfAttributes {
  // What is no column numbers the rows.
  const { name = key, type = 'whole', unit } = columnNamed(key) ?? {};
  if (!unit) return { long_name: name, ...((type === 'real' || type === 'whole') && { units: '1' }) };
  if (unit.udunits) return { long_name: `${name} in ${unit.cf}`, units: unit.udunits };
  return { long_name: name, units: unit.cf, ...STANDARD_OF_UNITS[unit.cf], ...STANDARD[key as ColumnKey] };
}

/** Adds `time`, or fills it in, where the scenario has one. It lies along `elapsedS`, or else is a single value. */
function withTime(variables: readonly NetcdfVariable[], scenario?: Scenario): readonly NetcdfVariable[] {
  const startMs = scenario && startMsOf(scenario);
  if (!scenario || startMs === undefined) return variables;
  const elapsed = variables.find(({ name }) => name === 'elapsedS');
  const elapsedS = (elapsed?.values ?? momentsOf(scenario).subarray(0, 1)) as Float64Array;
  // The rows of a scenario with no `elapsedS` have NaN there.
  const values = elapsedS.map((seconds) => startMs + Math.round(1000 * (seconds || 0)));
  const time = { name: 'time', dimensions: elapsed?.dimensions ?? [], values };
  const at = variables.findIndex(({ name }) => name === 'time');
  return at < 0 ? [time, ...variables] : variables.with(at, time);
}

const mappingOf = ({ latDeg, lonDeg, radiusKm }: NonNullable<About['projection']>): NetcdfVariable => ({
  name: 'crs',
  dimensions: [],
  values: Int32Array.of(0),
  attributes: {
    long_name: 'Projection of the map',
    grid_mapping_name: 'azimuthal_equidistant',
    latitude_of_projection_origin: Float64Array.of(latDeg),
    longitude_of_projection_origin: Float64Array.of(lonDeg),
    false_easting: Float64Array.of(0),
    false_northing: Float64Array.of(0),
    earth_radius: Float64Array.of(1000 * radiusKm),
  },
});

const isAxis = ({ name, dimensions, values }: NetcdfVariable): boolean =>
  dimensions[0] === name && ArrayBuffer.isView(values);

/** CF has a reader take a value as missing where its time is missing, so a time with gaps is no coordinate. */
const isWholeTime = ({ name, values }: NetcdfVariable): boolean =>
  name === 'time' && !(values as Float64Array).some(Number.isNaN);

function isMonotonic({ values }: NetcdfVariable): boolean {
  const steps = pairs(values as Float64Array, (before, after) => after - before);
  return steps.every((step) => step > 0) || steps.every((step) => step < 0);
}

/** A result's file with its attributes. `coordinates` names the variables that say where each value of the others lies. */
export function describedFile(
  content: Omit<NetcdfFile, 'attributes'>,
  coordinates: readonly string[],
  { title, scenario, projection }: About,
): NetcdfFile {
  const all = withTime(content.variables, scenario);
  const placing = all.filter((variable) => coordinates.includes(variable.name) || isWholeTime(variable));
  const linksOf = ({ dimensions }: NetcdfVariable): NetcdfAttributes => {
    const own = placing.filter((each) => !isAxis(each) && each.dimensions.every((name) => dimensions.includes(name)));
    return {
      ...(own.length > 0 && { coordinates: own.map(({ name }) => name).join(' ') }),
      ...(projection && { grid_mapping: 'crs' }),
    };
  };
  const variables = all.map((variable) => ({
    ...variable,
    attributes: {
      ...meaningOf(variable.name),
      ...variable.attributes,
      ...(!placing.includes(variable) && linksOf(variable)),
    },
  }));
  // An axis keeps the order of the scenario's list. CF allows only one that rises or falls throughout.
  const claim = all.filter(isAxis).every(isMonotonic) && CF_CLAIM;
  return {
    dimensions: content.dimensions,
    variables: projection ? [...variables, mappingOf(projection)] : variables,
    attributes: { ...claim, title, ...PRODUCER, ...(scenario && { scenario: JSON.stringify(scenario) }) },
  };
}
