import { InputError } from '../../base/errors.ts';
import type { AxisName, DensityGrid, GridAxis } from '../../base/grid.ts';
import { FORMAT_VERSION } from '../../base/version.ts';
import { checkLimit } from '../limits.ts';
import { quoted } from '../messages.ts';
import { arrange } from './arrange.ts';
import { checkUnits } from './check-units.ts';
import { chooseVariable } from './choose-variable.ts';
import { applyConventions, splitColumns } from './conventions.ts';
import { markRadians, toCanonicalUnits } from './coordinates.ts';
import {
  type Dataset,
  longDimensions,
  numberAttribute,
  type ReadContext,
  type ReadSpec,
  type Role,
  sizeOf,
} from './dataset.ts';
import { type Coordinate, findAxes } from './find-axes.ts';
import { gather } from './gather.ts';
import { type Census, convert, fillGaps, heightsWithData, keepHeights, type Mended, warnOfMending } from './mend.ts';
import { unitOf } from './names.ts';
import { commonHeightsKm, onHeights, ownHeightsKm, type Profiles } from './own-heights.ts';
import { BY_UNIT_ALONE } from './quantity.ts';
import { checkOneProfile, dropEmptyRecords, firstProfile, keepRows } from './rows.ts';
import { settingOf } from './setting.ts';
import { blend, chooseTime, type TimeChoice } from './time-axis.ts';
import { type DensityUnit, parseDensityUnit } from './units.ts';

/** A grid, with how it was understood. */
export interface GridReading {
  readonly grid: DensityGrid;
  readonly format: string;
  readonly variable: string;
  readonly units: string;
  /** The variable that gave each axis. */
  readonly sources: Partial<Record<Role, string>>;
  /** What in the file says that the density and each axis are such. */
  readonly evidence: Partial<Record<Role | 'density', string>>;
  readonly time?: TimeChoice['described'];
  readonly mended: Mended;
}

const AS_STORED: DensityUnit = { kind: 'density', factor: 1 };

function checkVersion({ attributes }: Dataset, file: string): void {
  const [version] = numberAttribute(attributes, 'rayfan_format_version');
  if (!(version > FORMAT_VERSION)) return;
  throw new InputError(
    `${file}: written in rayfan's format ${version}, and this release reads up to format ${FORMAT_VERSION}; update rayfan`,
  );
}

function statedTrack({ attributes }: Dataset): DensityGrid['track'] {
  const [latDeg, lonDeg, bearingDeg] = ['origin_lat_deg', 'origin_lon_deg', 'bearing_deg'].map(
    (name) => numberAttribute(attributes, name)[0],
  );
  return Math.abs(latDeg) <= 90 && Number.isFinite(lonDeg + bearingDeg) ? { latDeg, lonDeg, bearingDeg } : undefined;
}

/** Makes a clean grid of what a parser found. */
export async function assemble(parsed: Dataset, spec: ReadSpec, context: ReadContext): Promise<GridReading> {
  const { file } = spec;
  checkVersion(parsed, file);
  const conventional = await applyConventions(await keepRows(parsed, spec), spec);
  const dataset = splitColumns(conventional, chooseVariable(conventional, spec).density, spec) ?? conventional;
  const { density, evidence } = chooseVariable(dataset, dataset === conventional ? spec : { file, axes: spec.axes });
  if (evidence === BY_UNIT_ALONE && !/^(?:values|column \d+)$/.test(density.name))
    context.warn(
      `${file}: ${quoted(density.name)} is taken as the electron density by its unit alone; \`variable\` confirms it`,
    );
  const isList = longDimensions(density).length === 1;
  for (const length of density.shape) checkLimit(file, isList ? 'nodes' : 'axisNodes', length);
  const coordinates = markRadians(await findAxes(dataset, density, spec, context.warn), file, context.warn);
  for (const coordinate of coordinates) if (!coordinate.spread) toCanonicalUnits(coordinate, file, context);
  if (isList) await dropEmptyRecords(coordinates, density, file);
  const { axes: sorted, time: timeAxis, track: ownTrack } = arrange(coordinates, density, file, context);
  checkLimit(file, 'nodes', sizeOf(sorted.map((axis) => axis.values.length)));
  const [height, clock] = ['heightKm', 'time'].map(
    (role) => coordinates.find((each) => each.role === role) as Coordinate,
  );
  const time = timeAxis && chooseTime(clock.variable, timeAxis.values, file, context);
  const steps =
    time && timeAxis ? [time.before, time.before + 1].map((rank) => ({ axis: timeAxis, rank })) : [undefined];
  const nearest = Math.round(time?.weight ?? 0);
  const rows = isList ? firstProfile(density, sorted, steps[nearest]) : [];
  const used = [density, ...coordinates.map(({ variable }) => variable)];
  if (isList) await checkOneProfile(dataset, used, rows, height.values, file, context.warn);

  const unit = parseDensityUnit(spec.units ?? unitOf(density) ?? '') ?? AS_STORED;
  const census: Census = { fills: 0, negatives: 0, storedPeak: 0 };
  const { isLevels, values: levels } = sorted[sorted.length - 1];
  const profiles: Profiles[] = [];
  let repeats = 0;
  for (const step of steps) {
    const { values, ...gathered } = await gather(density, sorted, step, file);
    const heightsKm = isLevels ? await ownHeightsKm(height, density, sorted, step, file, context) : levels;
    // A level that a profile does not have is no missing value.
    for (let at = 0; isLevels && at < values.length; at++) if (Number.isNaN(heightsKm[at])) values[at] = 0;
    convert(values, unit, census);
    profiles.push({ values, heightsKm, levels: levels.length });
    repeats = Math.max(repeats, gathered.repeats);
  }
  const km = isLevels ? commonHeightsKm(profiles[nearest]) : levels;
  const laid = profiles.map((each) => (isLevels ? onHeights(each, km) : each.values));
  const hasGaps = census.fills > 0 || isLevels;
  const heights = laid.map((values) => (hasGaps && km.length > 0 ? heightsWithData(values, km.length) : km.length));
  if (Math.min(...heights) < 2) {
    throw new InputError(
      `${file}: ${quoted(density.name)} holds next to nothing but fill values${time ? ` at a step beside ${time.described.taken}` : ''}`,
    );
  }
  const units = checkUnits(dataset, density, census.storedPeak, km[km.length - 1], spec, context);

  const kept = Math.max(...heights);
  const axes = sorted.map(
    ({ role, values, periodic }): GridAxis => ({
      name: role as AxisName,
      values: role === 'heightKm' ? km.slice(0, kept) : values,
      ...(periodic && { periodic }),
    }),
  );
  const moments = laid.map((values) => keepHeights(values, km.length, kept));
  if (hasGaps) for (const values of moments) fillGaps(values, axes);
  if (time) blend(moments, time);
  const mended = { fills: census.fills, negatives: census.negatives, repeats };
  warnOfMending(mended, isList, file, context.warn);
  const track = axes[0].name === 'rangeKm' ? (ownTrack ?? statedTrack(dataset)) : undefined;
  const roles = new Set([...sorted, timeAxis].map((axis) => axis?.role));
  const found = await settingOf(
    dataset,
    density,
    coordinates.filter(({ role }) => !roles.has(role)),
    rows,
    file,
  );
  const setting = Object.entries(found).filter(
    ([key]) => !roles.has(key === 'timeMs' ? 'time' : (key as Role)) && (key === 'timeMs' || !track),
  );
  const inUse = coordinates.filter(({ role }) => roles.has(role) || (track && role !== 'time'));
  return {
    grid: {
      axes,
      densityM3: moments[0],
      ...(time && { rateM3PerS: moments[1] }),
      ...(track && { track }),
      ...(setting.length > 0 && { setting: Object.fromEntries(setting) }),
    },
    format: dataset.format,
    variable: density.name,
    units,
    sources: Object.fromEntries(inUse.map(({ role, variable }) => [role, variable.name])),
    evidence: {
      density: evidence,
      ...Object.fromEntries(inUse.map((each) => [each.role, evidenceOf(each, Boolean(isLevels))])),
    },
    ...(time && { time: time.described }),
    mended,
  };
}

function evidenceOf({ role, evidence, conversion, isInRadians }: Coordinate, isLevels: boolean): string {
  const notes = [
    conversion && `converted from ${conversion}`,
    isInRadians && role.endsWith('Deg') && 'in radians',
    role === 'heightKm' && isLevels && 'each profile has its own',
  ];
  return [evidence, ...notes.filter(Boolean)].join('; ');
}
