import { InputError } from '../../base/errors.ts';
import type { AxisName, DensityGrid } from '../../base/grid.ts';
import { quoted } from '../messages.ts';
import { type SortedAxis, sortAxis } from './coordinates.ts';
import { longDimensions, type ReadContext, type ReadSpec, type Variable } from './dataset.ts';
import type { Coordinate } from './find-axes.ts';
import { untangle } from './node-list.ts';

const AXIS_ORDER: readonly AxisName[] = ['latDeg', 'lonDeg', 'geomagColatDeg', 'rangeKm', 'heightKm'];

/** The spatial axes in a grid's order, and the time axis. */
export function arrange(
  coordinates: readonly Coordinate[],
  density: Variable,
  { file, isFactor }: ReadSpec,
  context: ReadContext,
): { axes: SortedAxis[]; time: SortedAxis | undefined; track: DensityGrid['track'] } {
  const sorted = coordinates
    .map((coordinate) => ({ ...sortAxis(coordinate, file), isLevels: coordinate.spread !== undefined }))
    .filter((axis) => axis.values.length > 1);
  const groups = longDimensions(density).map((d) => {
    const shared = sorted.filter((axis) => axis.dimension === d);
    if (shared.length === 0) {
      throw new InputError(`${file}: the coordinates along dimension ${d + 1} of ${quoted(density.name)} do not vary`);
    }
    // Others along a dimension that has its own variable only describe it, unless they lay out a track.
    const own = coordinates.find(({ variable }) => variable.name === density.dimensions?.[d]);
    const alone = shared.filter((axis) => axis.role === own?.role && /^(?:height|geomag|time)/.test(axis.role));
    return untangle(alone.length > 0 ? alone : shared, file, context);
  });
  const kept = groups.flatMap((group) => group.axes);
  const axes = AXIS_ORDER.flatMap((role) => kept.filter((axis) => axis.role === role));
  const roles = axes.map((axis) => axis.role).join(', ');
  if (!roles.endsWith('heightKm') && !isFactor) {
    throw new InputError(
      `${file}: ${quoted(density.name)} needs two heights or more, and its \`axes\` have none that vary`,
    );
  }
  const ground = roles.replace(/(?:, )?heightKm/, '');
  if (ground.includes(',') && ground !== 'latDeg, lonDeg') {
    throw new InputError(`${file}: a volume's \`axes\` are latDeg, lonDeg and heightKm, and these are ${roles}`);
  }
  return { axes, time: kept.find((axis) => axis.role === 'time'), track: groups.find((group) => group.track)?.track };
}
