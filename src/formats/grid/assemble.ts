import { InputError } from '../../base/errors.ts';
import type { AxisName, DensityGrid, GridAxis } from '../../base/grid.ts';
import { quoted } from '../messages.ts';
import { checkUnits } from './check-units.ts';
import type { Dataset, Floats, ReadContext, ReadSpec, Role } from './dataset.ts';
import type { Coordinate } from './find-axes.ts';
import { gather, type Step } from './gather.ts';
import { layOut } from './lay-out.ts';
import { type Census, convert, fillGaps, heightsWithData, keepHeights, type Mended, warnOfMending } from './mend.ts';
import { unitOf } from './names.ts';
import { commonHeightsKm, onHeights, ownHeightsKm, type Profiles } from './own-heights.ts';
import { checkOneProfile, firstProfile } from './rows.ts';
import { settingOf } from './setting.ts';
import type { TimeChoice } from './time-axis.ts';
import { blend } from './time-blend.ts';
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

/** Makes a clean grid of what a parser found. */
export async function assemble(parsed: Dataset, spec: ReadSpec, context: ReadContext): Promise<GridReading> {
  const { file } = spec;
  const laidOut = await layOut(parsed, spec, context);
  const { dataset, density, evidence, isList, coordinates, sorted, track, time, steps } = laidOut;
  const height = coordinates.find(({ role }) => role === 'heightKm') as Coordinate;
  const nearest = Math.round(time?.weight ?? 0);
  const rows = isList ? firstProfile(density, sorted, steps[nearest]) : [];
  const used = [density, ...coordinates.map(({ variable }) => variable)];
  if (isList) await checkOneProfile(dataset, used, rows, height.values, file, context.warn);

  const unit = parseDensityUnit(spec.units ?? unitOf(density) ?? '') ?? AS_STORED;
  const census: Census = { fills: 0, negatives: 0, storedPeak: 0 };
  const { isLevels, values: levels } = sorted[sorted.length - 1];
  const profilesAt = async (step: Step | undefined, counts: Census): Promise<Profiles & { repeats: number }> => {
    const { values, repeats } = await gather(density, sorted, step, file);
    const heightsKm = isLevels ? await ownHeightsKm(height, density, sorted, step, file, context) : levels;
    // A level that a profile does not have is no missing value.
    for (let at = 0; isLevels && at < values.length; at++) if (Number.isNaN(heightsKm[at])) values[at] = 0;
    convert(values, unit, counts);
    return { values, heightsKm, levels: levels.length, repeats };
  };
  const profiles = [await profilesAt(steps[0], census), ...(time ? [await profilesAt(steps[1], census)] : [])];
  const repeats = Math.max(...profiles.map((each) => each.repeats));
  const km = isLevels ? commonHeightsKm(profiles[nearest]) : levels;
  const lay = (each: Profiles): Floats => (isLevels ? onHeights(each, km) : each.values);
  const laid = profiles.map(lay);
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
  // An outer step gives only slopes, so one that is all fill is done without.
  const outerAt = async (step: Step | undefined): Promise<Floats | undefined> => {
    const values = step && keepHeights(lay(await profilesAt(step, { ...census })), km.length, kept);
    if (values === undefined || heightsWithData(values, kept) < 2) return undefined;
    if (values.some(Number.isNaN)) fillGaps(values, axes);
    return values;
  };
  if (time) {
    const [earlier, later] = [await outerAt(laidOut.outerSteps[0]), await outerAt(laidOut.outerSteps[1])];
    blend({ earlier, before: moments[0], after: moments[1], later }, time);
  }
  const mended = { fills: census.fills, negatives: census.negatives, repeats };
  warnOfMending(mended, isList, file, context.warn);
  const roles = new Set([...sorted, steps[0]?.axis].map((axis) => axis?.role));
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
