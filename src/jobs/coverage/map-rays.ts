// Traces a map's rays, and gives what they bring to some places. The command and the page both do it by this.

import { range } from 'd3-array';
import { BEYOND_KM, Landings } from '../../fan/landings.ts';
import { Places } from '../../fan/places.ts';
import { type Fineness, Spokes } from '../../fan/spokes.ts';
import { type Fluxes, spreadTubes } from '../../fan/tubes.ts';
import type { FanKernel } from '../../gpu/kernel.ts';
import { MAX_FOCUSING_DB } from '../../link/echo.ts';
import type { Run } from '../../run/run.ts';
import { type Arrivals, arrivalsAt, waysTo } from './arrivals.ts';
import type { MapPlaces } from './direct.ts';
import type { MapPlan } from './plan.ts';
import { SkipLadder } from './skips.ts';

export interface Arrived {
  at(place: number): Arrivals;
  readonly unresolvedShare: number;
}

export class MapRays {
  readonly spokes: Spokes;
  private readonly run: Run;
  private readonly plan: MapPlan;
  private ladder: SkipLadder | undefined;

  private constructor(run: Run, plan: MapPlan, spokes: Spokes) {
    this.run = run;
    this.plan = plan;
    this.spokes = spokes;
    this.ladder = plan.isMonthly ? new SkipLadder(spokes.landings, plan, []) : undefined;
  }

  /** Traces the first rays. They make a draft, with no scatter in the month's median. */
  static async begin(run: Run, plan: MapPlan, kernel: FanKernel | undefined, fineness?: Fineness): Promise<MapRays> {
    const landings = await Landings.on(run, plan, kernel);
    const spokes = new Spokes(landings, plan.waves, fineness);
    await run.timed('traceMs', () => landings.trace());
    return new MapRays(run, plan, spokes);
  }

  /** Traces all the other rays. The skip rays of the month's median are for places on any bearing, unless the places are given. */
  finish(places?: MapPlaces, onProgress?: (fraction: number) => void): Promise<void> {
    const { plan, spokes } = this;
    if (plan.isMonthly) {
      const ways = places && range(places.offsetsKm.length / 2).flatMap((place) => waysTo(plan, places, place));
      this.ladder = new SkipLadder(spokes.landings, plan, ways?.map((way) => way.bearingDeg) ?? range(360));
    }
    return this.run.timed('traceMs', () => spokes.split(onProgress));
  }

  async spread(places: MapPlaces): Promise<Arrived> {
    const { plan, ladder } = this;
    const radiusKm = plan.medium.earth.meanRadiusKm;
    const sorted = new Places(places.offsetsKm, radiusKm);
    // A caustic lies elsewhere each day, so the month's median has no focusing.
    const mostFocusingDb = plan.isMonthly ? 0 : MAX_FOCUSING_DB;
    const byRoute: Fluxes[] = [];
    for (const [fromKm, toKm] of spansOf(plan)) {
      const spreading = { mostFocusingDb, fromKm, toKm, isByHop: plan.isMonthly };
      byRoute.push(await spreadTubes(this.spokes, sorted, spreading, this.run.pacer));
    }
    return { at: arrivalsAt(plan, ladder, byRoute, places), unresolvedShare: byRoute[0].unresolvedShare };
  }
}

/**
 * How far along the ground the rays of each route land. Near the antipode the two are one, as they are for a link. They are
 * kept apart only for the month's median, whose terms differ.
 */
function spansOf({ medium, route, reachKm, isMonthly }: MapPlan): [fromKm: number, toKm: number][] {
  const antipodeKm = Math.PI * medium.earth.meanRadiusKm;
  if (route === 'long') return [[antipodeKm - BEYOND_KM, reachKm]];
  if (route === 'short' || !isMonthly) return [[-Infinity, reachKm + BEYOND_KM]];
  return [
    [-Infinity, antipodeKm + BEYOND_KM],
    [antipodeKm + BEYOND_KM, reachKm],
  ];
}
