// Warnings of what a map leaves out.

import { range } from 'd3-array';
import { LONGEST_HOP_KM, spanningHops } from '../../radio/hops.ts';
import { warnOfNoDRegion, warnOfUncheckedMedian } from '../../radio/omissions.ts';
import type { Run } from '../../run/run.ts';
import { circuitTo } from './median.ts';
import type { MapPlan } from './plan.ts';

/** As for the echo search. */
const NOTABLE_SHARE = 0.05;
/** The D region is sought on the way to about so many of the places. */
const PROBED_PLACES = 40;

interface Found {
  readonly offsetsKm: Float64Array;
  readonly unresolvedShare: number;
  isHeard(place: number): boolean;
}

export function warnOfOmissions(
  { scenario, warn }: Run,
  plan: MapPlan,
  { offsetsKm, isHeard, unresolvedShare }: Found,
): void {
  const { hops } = scenario;
  const count = offsetsKm.length / 2;
  const rangeKmOf = (place: number): number => Math.sqrt(offsetsKm[2 * place] ** 2 + offsetsKm[2 * place + 1] ** 2);
  let [farthestHeardKm, nearestCutKm] = [-1, Infinity];
  for (let place = 0; place < count; place++) {
    const rangeKm = rangeKmOf(place);
    if (isHeard(place)) farthestHeardKm = Math.max(farthestHeardKm, rangeKm);
    if (hops && hops < spanningHops(rangeKm) && (!isHeard(place) || rangeKm > hops * LONGEST_HOP_KM))
      nearestCutKm = Math.min(nearestCutKm, rangeKm);
  }
  if (nearestCutKm < Infinity)
    warn(
      `hops: ${hops} may be too few from ${Math.round(nearestCutKm)} km on, so signals there are missing or too weak; ` +
        'leave "hops" out to take all that matter',
    );
  if (unresolvedShare > NOTABLE_SHARE)
    warn(
      `the map leaves out ${Math.round(100 * unresolvedShare)}% of the power that lands, where neighbouring rays stay too far apart; ` +
        '`signal` searches one place more closely',
    );
  for (const place of range(0, count, Math.ceil(count / PROBED_PLACES)))
    warnOfNoDRegion(plan.medium, circuitTo(plan, offsetsKm[2 * place], offsetsKm[2 * place + 1]), warn);
  if (plan.isMonthly && farthestHeardKm >= 0)
    warnOfUncheckedMedian(plan.route === 'short' ? farthestHeardKm : plan.reachKm, [plan.waves[0].frequencyMHz], warn);
}
