import { max } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import { clamp } from '../../base/vector.ts';
import { AzimuthalMap } from '../../earth/azimuthal.ts';
import { LONGEST_HOP_KM, usualHops } from '../../radio/hops.ts';
import { refuseMedianAloft } from '../../radio/omissions.ts';
import { AIRBORNE_KM } from '../../ray/bounds.ts';
import type { Run } from '../../run/run.ts';
import { warnOfMissingLoss } from '../../scenario/load-radio.ts';
import { resolvePlace } from '../../scenario/place.ts';
import type { Scenario } from '../../scenario/schema.ts';
import { seriesLength } from '../../scenario/series.ts';
import { transmitterOf } from '../../scenario/terminals.ts';
import type { CoverageMap } from './result.ts';

/** So many cells span the range, within these bounds. */
const USUAL_CELL = { count: 120, leastKm: 100 / 3, mostKm: 100 } as const;
const MOST_CELLS_ACROSS = 1001;
/** A map that reaches this share of the way to the antipode is of the whole Earth. */
const WHOLE_EARTH_SHARE = 0.99;

function mapFor({ hops, coverage = {} }: Scenario, rangeKm: number, antipodeKm: number): CoverageMap {
  const { count, leastKm, mostKm } = USUAL_CELL;
  const usualKm = clamp((hops ? hops * LONGEST_HOP_KM : rangeKm) / count, leastKm, mostKm);
  // The map's own choice never passes the limit, however far it reaches beyond its hops.
  const { cellKm = (2 * rangeKm) / usualKm < MOST_CELLS_ACROSS - 1 ? usualKm : mostKm } = coverage;
  const half = Math.ceil(rangeKm / cellKm);
  const cellsAcross = 2 * half + 1;
  if (cellsAcross > MOST_CELLS_ACROSS)
    throw new InputError(
      `coverage.cellKm: the map would be ${cellsAcross} cells across, more than the limit of ${MOST_CELLS_ACROSS}; take larger cells or a smaller rangeKm`,
    );
  return { cellKm, cellsAcross, ...(Math.SQRT2 * half * cellKm > antipodeKm && { antipodeKm }) };
}

export async function settingsOf(run: Run) {
  const { scenario } = run;
  const { points, frequencyMHz, rays, hops, coverage = {}, statistics } = scenario;
  if (rays || frequencyMHz === undefined || seriesLength(frequencyMHz, 'frequencyMHz') !== 1)
    throw new InputError('frequencyMHz: a coverage map is of one frequency; give one number, and no "rays"');
  const medium = await run.onlyMedium();
  warnOfMissingLoss(scenario, medium, run.warn);
  const tx = transmitterOf(scenario, medium);
  if (statistics === 'monthly') refuseMedianAloft(tx.heightKm > AIRBORNE_KM);
  const places = (points ?? []).map((given) => ({ ...resolvePlace(given, medium), ...given }));
  const aloft = places.findIndex(({ heightKm = 0 }) => heightKm > 10);
  if (aloft >= 0)
    throw new InputError(`points[${aloft}].heightKm: coverage is on the ground; \`signal\` takes a receiver aloft`);
  const azimuthal = new AzimuthalMap(tx, medium.earth.meanRadiusKm);
  const antipodeKm = Math.PI * medium.earth.meanRadiusKm;
  const mapKm = Math.min(coverage.rangeKm ?? (points ? 0 : (hops ?? 1) * LONGEST_HOP_KM), antipodeKm);
  const rangeKm = Math.max(mapKm, max(places, (place) => Math.hypot(...azimuthal.offsetKm(place))) ?? 0);
  return {
    // The rays that reach the antipode go on over the same map.
    scenario: mapKm > WHOLE_EARTH_SHARE * antipodeKm ? { route: 'both' as const, ...scenario } : scenario,
    hops: hops ?? usualHops(rangeKm),
    rangeKm,
    places,
    map: points ? undefined : mapFor(scenario, rangeKm, antipodeKm),
  };
}

export type CoverageSettings = Awaited<ReturnType<typeof settingsOf>>;
