// The first half of reading any grid: which array it is, along which axes, and at which time steps.

import { InputError } from '../../base/errors.ts';
import type { DensityGrid } from '../../base/grid.ts';
import { FORMAT_VERSION } from '../../base/version.ts';
import { checkLimit } from '../limits.ts';
import { quoted } from '../messages.ts';
import { arrange } from './arrange.ts';
import { type Chosen, chooseVariable } from './choose-variable.ts';
import { applyConventions, splitColumns } from './conventions.ts';
import { markRadians, type SortedAxis, toCanonicalUnits } from './coordinates.ts';
import { type Dataset, longDimensions, numberAttribute, type ReadContext, type ReadSpec, sizeOf } from './dataset.ts';
import { type Coordinate, findAxes } from './find-axes.ts';
import type { Step } from './gather.ts';
import { BY_UNIT_ALONE } from './quantity.ts';
import { dropEmptyRecords, keepRows } from './rows.ts';
import { chooseTime, type TimeChoice } from './time-axis.ts';

export interface LaidOut extends Chosen {
  readonly dataset: Dataset;
  /** The array is a list of nodes, as in a table. */
  readonly isList: boolean;
  readonly coordinates: readonly Coordinate[];
  /** In a grid's order. */
  readonly sorted: readonly SortedAxis[];
  readonly track: DensityGrid['track'];
  readonly time: TimeChoice | undefined;
  /** The two steps around the moment, or with no time axis the one array. */
  readonly steps: readonly (Step | undefined)[];
  /** The steps before and after those two, where the file has them. */
  readonly outerSteps: readonly (Step | undefined)[];
}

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

export async function layOut(parsed: Dataset, spec: ReadSpec, context: ReadContext): Promise<LaidOut> {
  const { file } = spec;
  checkVersion(parsed, file);
  const conventional = await applyConventions(await keepRows(parsed, spec), spec);
  const dataset = splitColumns(conventional, chooseVariable(conventional, spec).density, spec) ?? conventional;
  const { density, evidence } = chooseVariable(
    dataset,
    dataset === conventional ? spec : { ...spec, variable: undefined },
  );
  if (evidence === BY_UNIT_ALONE && !/^(?:values|column \d+)$/.test(density.name))
    context.warn(
      `${file}: ${quoted(density.name)} is taken as the electron density by its unit alone; \`variable\` confirms it`,
    );
  const isList = longDimensions(density).length === 1;
  for (const length of density.shape) checkLimit(file, isList ? 'nodes' : 'axisNodes', length);
  const coordinates = markRadians(await findAxes(dataset, density, spec, context.warn), file, context.warn);
  for (const coordinate of coordinates) if (!coordinate.spread) toCanonicalUnits(coordinate, file, context);
  if (isList) await dropEmptyRecords(coordinates, density, file);
  const { axes: sorted, time: axis, track: ownTrack } = arrange(coordinates, density, spec, context);
  checkLimit(file, 'nodes', sizeOf(sorted.map(({ values }) => values.length)));
  const clock = coordinates.find(({ role }) => role === 'time');
  const time = axis && clock && chooseTime(clock.variable, axis.values, spec, context);
  const stepAt = (offset: number): Step | undefined => {
    const rank = (time?.before ?? 0) + offset;
    return axis && rank >= 0 && rank < axis.values.length ? { axis, rank } : undefined;
  };
  const track = sorted[0]?.role === 'rangeKm' ? (ownTrack ?? statedTrack(dataset)) : undefined;
  const [steps, outerSteps] = [time ? [0, 1] : [0], [-1, 2]].map((offsets) => offsets.map(stepAt));
  return { dataset, density, evidence, isList, coordinates, sorted, track, time, steps, outerSteps };
}
