import { InputError } from '../../base/errors.ts';
import { checkLimit } from '../limits.ts';
import type { SortedAxis } from './coordinates.ts';
import { type Floats, longDimensions, sizeOf, stridesOf, type Variable } from './dataset.ts';
import { readAll, readInto } from './values.ts';

/** One step of a time axis. */
export interface Step {
  readonly axis: SortedAxis;
  readonly rank: number;
}

interface Gathered {
  /** As stored, in the order of the axes. NaN where the file has no value. */
  readonly values: Floats;
  /** Nodes given again with another value; in an array, coordinates given again. */
  readonly repeats: number;
}

export function offsetsOf(density: Variable, axes: readonly SortedAxis[], step: Step | undefined): Int32Array[] {
  const offsets = density.shape.map((length) => new Int32Array(length));
  const strides = stridesOf(
    axes.map((axis) => axis.values.length),
    'last',
  );
  for (const [a, { dimension, ranks }] of axes.entries()) {
    const places = offsets[dimension];
    for (let i = 0; i < places.length; i++) {
      places[i] = places[i] < 0 || ranks[i] < 0 ? -1 : places[i] + ranks[i] * strides[a];
    }
  }
  for (const [i, rank] of step?.axis.ranks.entries() ?? []) {
    if (step && rank !== step.rank) offsets[step.axis.dimension][i] = -1;
  }
  return offsets;
}

/** Rows that go round one axis in order and stop part of the way have lost their end. */
function checkComplete(density: Variable, axes: readonly SortedAxis[], file: string): void {
  for (const { role, ranks, values } of axes) {
    const period = values.length;
    if (ranks.length % period === 0 || ranks.length < 2 * period) continue;
    if (!ranks.every((rank, row) => rank === ranks[row % period])) continue;
    const place = density.lineOf ? `${file}, line ${density.lineOf(ranks.length - 1)}` : file;
    throw new InputError(
      `${place}: the rows stop after ${ranks.length % period} of ${period} values of ${role}; is the file cut short?`,
    );
  }
}

/** A list of nodes. One given several times takes the mean. */
async function gatherList(density: Variable, places: Int32Array, values: Floats, file: string): Promise<number> {
  const stored = await readAll(density, file);
  const counts = new Uint8Array(values.length);
  let [conflicts, firstConflict] = [0, 0];
  for (let row = 0; row < places.length; row++) {
    const node = places[row];
    if (node < 0 || Number.isNaN(stored[row])) continue;
    // A negative value may be a fill value, which must not enter a mean.
    if (counts[node] === 0 || values[node] < 0) {
      values[node] = stored[row];
      counts[node] = 1;
    } else if (stored[row] >= 0) {
      if (Math.abs(stored[row] - values[node]) > 1e-6 * values[node] && conflicts++ === 0) firstConflict = row;
      counts[node] = Math.min(counts[node] + 1, 255);
      values[node] += (stored[row] - values[node]) / counts[node];
    }
  }
  if (conflicts <= Math.max(2, values.length / 3)) return conflicts;
  const place = density.lineOf ? `${file}, line ${density.lineOf(firstConflict)}` : file;
  throw new InputError(
    `${place}: this and ${conflicts - 1} more rows give a node again with another density, so the rows must differ in something else. If that is a coordinate, name it in \`axes\`; or keep one of its values with \`where\``,
  );
}

/** The density's values in the order of `axes`, at one step of time. */
export async function gather(
  density: Variable,
  axes: readonly SortedAxis[],
  step: Step | undefined,
  file: string,
): Promise<Gathered> {
  const size = sizeOf(axes.map((axis) => axis.values.length));
  checkLimit(file, 'nodes', size);
  const offsets = offsetsOf(density, axes, step);
  const values = (density.single ? new Float32Array(size) : new Float64Array(size)).fill(NaN);
  const long = longDimensions(density);
  if (long.length === 1) {
    const repeats = await gatherList(density, offsets[long[0]], values, file);
    if ((axes.length > 1 || step) && !axes.some(({ isLevels }) => isLevels)) checkComplete(density, axes, file);
    return { values, repeats };
  }
  let repeats = 0;
  for (const [d, places] of offsets.entries()) {
    const seen = new Set<number>();
    // A global grid that repeats its first longitude at its end has no fault.
    const isRing = axes.some((axis) => axis.dimension === d && axis.periodic);
    for (const [i, place] of places.entries()) {
      if (place < 0) continue;
      if (seen.has(place)) [places[i], repeats] = [-1, repeats + Number(!isRing)];
      seen.add(place);
    }
  }
  await readInto(density, values, offsets);
  return { values, repeats };
}
