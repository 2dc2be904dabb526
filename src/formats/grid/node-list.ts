import { max } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import type { DensityGrid } from '../../base/grid.ts';
import { dot } from '../../base/vector.ts';
import { type Geodetic, WGS84 } from '../../earth/earth.ts';
import { bearingDeg, Track } from '../../earth/track.ts';
import { type SortedAxis, sortAxis } from './coordinates.ts';
import { type ReadContext, type Role, sizeOf } from './dataset.ts';

interface Untangled {
  readonly axes: readonly SortedAxis[];
  readonly track?: DensityGrid['track'];
}

/** Fewer heights than this, on average, make no profile. */
const LEAST_LEVELS = 3;

const nodeCount = (axes: readonly SortedAxis[]): number => sizeOf(axes.map((axis) => axis.values.length));
const without = (axes: readonly SortedAxis[], ...roles: Role[]): SortedAxis[] =>
  axes.filter((axis) => !roles.includes(axis.role));

/** Whether one coordinate only drifts as another grows, like an occultation's latitude with its height. */
function drifts(axis: SortedAxis, along: SortedAxis): boolean {
  const ranks = new Int32Array(along.values.length).fill(-1);
  for (const [row, rank] of along.ranks.entries()) if (rank >= 0 && axis.ranks[row] >= 0) ranks[rank] = axis.ranks[row];
  const known = ranks.filter((rank) => rank >= 0);
  const travel = known.reduce((sum, rank, i) => sum + (i === 0 ? 0 : Math.abs(rank - known[i - 1])), 0);
  return travel <= 2.5 * (axis.values.length - 1);
}

/** The distinct places of a list, where they lie along a line and not over an area. */
function placesAlongLine(lat: SortedAxis, lon: SortedAxis): Map<number, Geodetic> | undefined {
  const places = new Map<number, Geodetic>();
  const most = Math.min(lat.values.length + lon.values.length, nodeCount([lat, lon]) / 2);
  for (const [row, rank] of lat.ranks.entries()) {
    if (rank < 0 || lon.ranks[row] < 0) continue;
    places.set(rank * lon.values.length + lon.ranks[row], {
      latDeg: lat.values[rank],
      lonDeg: lon.values[lon.ranks[row]],
      heightKm: 0,
    });
    if (places.size > most) return undefined;
  }
  return places.size > 1 ? places : undefined;
}

/** Turns latitudes and longitudes along one great circle into ranges along it; `range` is the file's own, if it has one. */
function asTrack(
  lat: SortedAxis,
  lon: SortedAxis,
  range: SortedAxis | undefined,
  file: string,
  context: ReadContext,
): Untangled | undefined {
  const places = placesAlongLine(lat, lon);
  if (!places) return undefined;
  const earth = context.earth ?? WGS84;
  const keyOfRow = (row: number): number => lat.ranks[row] * lon.values.length + lon.ranks[row];
  const all = [...places.values()];
  const farthestFrom = (from: Geodetic): Geodetic => {
    const closeness = (place: Geodetic): number =>
      dot(earth.position(place), earth.position(from)) / Math.hypot(...earth.position(place));
    return all.reduce((best, place) => (closeness(place) < closeness(best) ? place : best));
  };
  const ends = [farthestFrom(farthestFrom(all[0])), farthestFrom(all[0])];
  const atRank = (rank: number): Geodetic | undefined => range && places.get(keyOfRow(range.ranks.indexOf(rank)));
  const [origin, end] = [atRank(0) ?? ends[0], atRank((range?.values.length ?? 0) - 1) ?? ends[1]];
  const track = { latDeg: origin.latDeg, lonDeg: origin.lonDeg, bearingDeg: bearingDeg(earth, origin, end) };
  const line = new Track(earth, origin, track.bearingDeg);
  if (range?.values[0] === 0) return { axes: [range], track };

  const lengthKm = line.rangeKm(earth.position(end));
  const offKm = all.reduce((most, place) => Math.max(most, Math.abs(dot(earth.position(place), line.left))), 0);
  const found = `${file}: latitude and longitude vary together, along a line that strays ${offKm.toFixed(0)} km from a great circle`;
  if (offKm > 0.05 * lengthKm) {
    throw new InputError(
      `${found}; to take the slice along one of them, set \`axes\`, with latDeg or lonDeg beside heightKm`,
    );
  }
  if (offKm > 1 + 0.002 * lengthKm) context.warn(`${found}; the slice is laid along that circle`);
  const rangesKm = new Map([...places].map(([key, place]) => [key, line.rangeKm(earth.position(place))]));
  const values = Float64Array.from(lat.ranks, (_, row) => rangesKm.get(keyOfRow(row)) ?? NaN);
  return { axes: [sortAxis({ role: 'rangeKm', dimension: lat.dimension, values }, file)], track };
}

/** Counts the rows of each profile, where the other coordinates span a grid of profiles with heights of their own. */
function asLevels(height: SortedAxis, others: readonly SortedAxis[]): SortedAxis | undefined {
  const profiles = nodeCount(others);
  if (others.length === 0 || LEAST_LEVELS * profiles > height.ranks.length) return undefined;
  const counts = new Int32Array(profiles);
  const ranks = height.ranks.map((rank, row) => {
    if (rank < 0 || others.some((axis) => axis.ranks[row] < 0)) return -1;
    return counts[others.reduce((at, axis) => at * axis.values.length + axis.ranks[row], 0)]++;
  });
  if (2 * counts.filter((count) => count > 1).length <= profiles) return undefined;
  return { ...height, ranks, values: new Float64Array(max(counts) ?? 0).map((_, level) => level), isLevels: true };
}

/**
 * Of the coordinates that share a dimension, as a table's columns do, keeps those that span a grid. The others only
 * describe its nodes: a profile's drifting place, or a slice's latitudes and longitudes.
 */
export function untangle(shared: readonly SortedAxis[], file: string, context: ReadContext): Untangled {
  if (shared.length < 2) return { axes: shared };
  const rows = shared[0].ranks.length;
  const spansGrid = (axes: readonly SortedAxis[]): boolean => nodeCount(axes) < 2 * rows;
  const [height, lat, lon, range, time] = (['heightKm', 'latDeg', 'lonDeg', 'rangeKm', 'time'] as const).map((role) =>
    shared.find((axis) => axis.role === role),
  );
  if (height && height.values.length > 0.7 * rows && shared.every((axis) => drifts(axis, height))) {
    return { axes: [height] };
  }

  // Along a radar's slanting beam the place drifts with height, and each record has places of its own.
  const isBeam = height && time && [lat, lon].some((axis) => axis && nodeCount([axis, time]) > 2 * rows);
  const gates = isBeam && asLevels(height, [time]);
  if (gates && time) return { axes: [time, gates] };

  const line = lat && lon ? asTrack(lat, lon, range, file, context) : undefined;
  let axes = shared;
  if (line) axes = [...without(shared, 'latDeg', 'lonDeg', 'rangeKm', 'geomagColatDeg'), ...line.axes];
  else if (lat || lon) axes = without(shared, 'rangeKm', 'geomagColatDeg');
  else if (range) axes = without(shared, 'geomagColatDeg');
  if (spansGrid(axes)) return { axes, track: line?.track };
  const levels = height && asLevels(height, without(axes, 'heightKm'));
  if (levels) return { axes: [...without(axes, 'heightKm'), levels], track: line?.track };
  if (time && spansGrid(without(axes, 'time')) && axes.length > 2) {
    context.warn(`${file}: its times differ from place to place, and are left unused`);
    return { axes: without(axes, 'time'), track: line?.track };
  }
  if (height && axes.length === 2 && time) {
    context.warn(`${file}: its rows have different times, and are taken as one profile`);
    return { axes: [height] };
  }
  const counts = axes.map((axis) => `${axis.values.length} of ${axis.role}`).join(', ');
  throw new InputError(
    `${file}: its ${rows} points do not form a grid: they have different values ${counts}. Interpolate them to a grid first`,
  );
}
