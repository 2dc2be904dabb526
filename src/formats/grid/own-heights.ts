// Profiles that each have their own heights, as a radar's records and a model's pressure levels do, are laid on common ones.

import { max, min, pairs, range, sort } from 'd3-array';
import { type SortedAxis, toCanonicalUnits } from './coordinates.ts';
import type { Floats, ReadContext, Variable } from './dataset.ts';
import type { Coordinate } from './find-axes.ts';
import { gather, type Step } from './gather.ts';
import { between } from './mend.ts';
import { computedVariable } from './strided.ts';

/** The densities of some profiles of `levels` each, and their heights. Either may be NaN. */
export interface Profiles {
  readonly values: Floats;
  readonly heightsKm: Float64Array;
  readonly levels: number;
}

/** Heights closer than this are one. */
const SAME_KM = 1e-3;
/** Common heights go on beyond those of the model profile in at most so many steps. */
const MOST_ADDED = 200;

/** The places of one profile's nodes, from the lowest up. */
function nodesOf({ values, heightsKm, levels }: Profiles, profile: number): number[] {
  const known = range(profile * levels, (profile + 1) * levels).filter(
    (at) => !Number.isNaN(values[at] + heightsKm[at]),
  );
  known.sort((a, b) => heightsKm[a] - heightsKm[b]);
  return known.filter((at, i) => i === 0 || heightsKm[at] - heightsKm[known[i - 1]] > SAME_KM);
}

/** A lone profile keeps its own. Several get those of a typical one, twice as fine, and wide enough for all. */
export function commonHeightsKm(profiles: Profiles): Float64Array {
  const all = range(profiles.values.length / profiles.levels).map((profile) =>
    nodesOf(profiles, profile).map((at) => profiles.heightsKm[at]),
  );
  const most = max(all, (km) => km.length) ?? 0;
  const full = sort(
    all.filter((km) => km.length === most),
    (km) => km[most >> 1],
  );
  const typical = full[full.length >> 1];
  if (all.length === 1 || most < 2) return Float64Array.from(typical);
  const fine = [typical[0], ...pairs(typical).flatMap(([low, high]) => [(low + high) / 2, high])];
  const onward = (endKm: number, innerKm: number, lastKm = endKm): number[] => {
    const steps = Math.min(Math.floor((lastKm - endKm) / (endKm - innerKm) / 2) * 2, MOST_ADDED);
    return range(1, steps + 1).map((i) => endKm + ((lastKm - endKm) * i) / steps);
  };
  const below = onward(
    fine[0],
    fine[1],
    min(all, (km) => km[0]),
  );
  const above = onward(
    fine[fine.length - 1],
    fine[fine.length - 2],
    max(all, (km) => km.at(-1)),
  );
  return Float64Array.from([...below.reverse(), ...fine, ...above]);
}

/** NaN above a profile's top, and from one of its cells below its bottom. */
export function onHeights(profiles: Profiles, commonKm: Float64Array): Floats {
  const count = profiles.values.length / profiles.levels;
  const laid = new (profiles.values instanceof Float32Array ? Float32Array : Float64Array)(
    count * commonKm.length,
  ).fill(NaN);
  for (let profile = 0; profile < count; profile++) {
    const nodes = nodesOf(profiles, profile);
    const [km, values] = [profiles.heightsKm, profiles.values].map((all) => nodes.map((at) => all[at]));
    for (let k = 0, cell = 0; k < commonKm.length && commonKm[k] <= km[km.length - 1] + SAME_KM && km.length > 1; k++) {
      while (cell + 2 < km.length && km[cell + 1] < commonKm[k]) cell++;
      if (commonKm[k] >= 2 * km[0] - km[1])
        laid[profile * commonKm.length + k] = between(values, km, cell, cell + 1, Math.max(commonKm[k], km[0]));
    }
  }
  return laid;
}

/** The height of each node of one step, where profiles have their own. */
export async function ownHeightsKm(
  height: Coordinate,
  density: Variable,
  axes: readonly SortedAxis[],
  step: Step | undefined,
  file: string,
  context: ReadContext,
): Promise<Float64Array> {
  const source =
    height.spread ?? computedVariable({ name: '', shape: density.shape, attributes: {} }, () => height.values);
  const values = Float64Array.from((await gather(source, axes, step, file)).values);
  if (height.spread) toCanonicalUnits({ ...height, values }, file, context);
  return values;
}
