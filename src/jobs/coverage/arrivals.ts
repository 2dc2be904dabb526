// Adds up what the routes, the hops and the direct ray bring to each of some places.

import { max, sum } from 'd3-array';
import { RAD_PER_DEG } from '../../base/constants.ts';
import { BEYOND_KM } from '../../fan/landings.ts';
import type { HopFluxes } from '../../fan/tubes.ts';
import { directFluxes, type MapPlaces } from './direct.ts';
import { type Median, medianAt, type Way } from './median.ts';
import type { MapPlan } from './plan.ts';
import type { SkipLadder } from './skips.ts';

/** What comes to one place. Only the month's median has a circuit and a MUF. */
export type Arrivals = Pick<Median, 'arriving' | 'taken'> & Partial<Median>;

export function waysTo({ medium, route }: MapPlan, { offsetsKm }: MapPlaces, place: number): Way[] {
  const [eastKm, northKm] = [offsetsKm[2 * place], offsetsKm[2 * place + 1]];
  const short = {
    bearingDeg: Math.atan2(eastKm, northKm) / RAD_PER_DEG,
    rangeKm: Math.hypot(eastKm, northKm),
    isLong: false,
  };
  const roundKm = 2 * Math.PI * medium.earth.meanRadiusKm;
  const long = { bearingDeg: short.bearingDeg + 180, rangeKm: roundKm - short.rangeKm, isLong: true };
  if (route === 'long') return [long];
  return route === 'short' || long.rangeKm < roundKm / 2 + BEYOND_KM ? [short] : [short, long];
}

/** With a ladder they are the month's median, and `byRoute` has the fluxes of each of a place's ways. Without, its hops are already summed. */
export function arrivalsAt(
  plan: MapPlan,
  ladder: SkipLadder | undefined,
  byRoute: readonly HopFluxes[],
  places: MapPlaces,
): (place: number) => Arrivals {
  const { offsetsKm } = places;
  const direct = directFluxes(plan, places);
  if (ladder === undefined) {
    const [[arriving], [taken]] = [byRoute[0].arriving, byRoute[0].taken];
    return (place) => ({
      arriving: direct.arriving[place] + arriving[place],
      taken: direct.taken[place] + taken[place],
    });
  }
  return (place) => {
    const at = [place, [offsetsKm[2 * place], offsetsKm[2 * place + 1]]] as const;
    const routes = waysTo(plan, places, place).map((way, i) => medianAt(plan, ladder, byRoute[i], at, way));
    return {
      arriving: direct.arriving[place] + sum(routes, (route) => route.arriving),
      taken: direct.taken[place] + sum(routes, (route) => route.taken),
      circuit: routes[0].circuit,
      mufMHz: max(routes, (route) => route.mufMHz),
    };
  };
}
