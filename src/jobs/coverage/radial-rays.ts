// The month's median from rays along a few great circles. The page's map and its chart of a link's day are both made by this.

import { group, least, range, sort } from 'd3-array';
import { nearDeg } from '../../base/vector.ts';
import { Landings } from '../../fan/landings.ts';
import { addRadial } from '../../fan/radials.ts';
import { type Fineness, Spokes } from '../../fan/spokes.ts';
import type { HopFluxes } from '../../fan/tubes.ts';
import type { FanKernel } from '../../gpu/kernel.ts';
import { kernelPartsOf } from '../../medium/kernel-parts.ts';
import type { Run } from '../../run/run.ts';
import { type Arrivals, arrivalsAt, waysTo } from './arrivals.ts';
import type { MapPlaces } from './direct.ts';
import type { MapPlan } from './plan.ts';
import { type Rungs, rungElevationsDeg, rungsMHzOf, SkipLadder } from './skips.ts';

/** The ladder has a third of the command's rays on each bearing. On a long link it places a MUF only to half a rung. */
export const LADDER = { ratio: 1.11, elevations: 30 } as const;
/** Sporadic E lies so low that it turns back as much as an F layer with this many times its critical frequency. */
const THIN_LAYER_GAIN = 1.5;
/** Of a map's budget of new rays, for each spoke. It is about a dozen rays in each round, at three hops. */
const BUDGET_SHARE_PER_SPOKE = 0.005;

type Radials = NonNullable<Fineness['radials']>;

export async function traceRadials(
  run: Run,
  plan: MapPlan,
  kernel: FanKernel | undefined,
  radials: Radials,
): Promise<Spokes> {
  const landings = await Landings.on(run, plan, kernel);
  const budgetShare = BUDGET_SHARE_PER_SPOKE * radials.azimuthsDeg.length;
  const spokes = new Spokes(landings, plan.waves, { radials, budgetShare });
  await run.timed('traceMs', async () => {
    await landings.trace();
    await spokes.split();
  });
  return spokes;
}

/** Rungs that serve every frequency, from some critical frequencies along the way. */
export function coarseRungsMHz({ medium }: MapPlan, criticalsMHz: Iterable<number>): number[] {
  const thinMHz = kernelPartsOf(medium.density).layers.map(({ peakMHz2 }) => THIN_LAYER_GAIN * Math.sqrt(peakMHz2));
  return rungsMHzOf([...criticalsMHz, ...thinMHz], LADDER.ratio);
}

export async function traceLadder(
  run: Run,
  plan: MapPlan,
  kernel: FanKernel | undefined,
  { azimuthsDeg, highestDeg, ...circle }: Radials & Omit<Rungs, 'elevationsDeg'>,
): Promise<SkipLadder> {
  const landings = await Landings.on(run, plan, kernel);
  const ladder = new SkipLadder(landings, plan, azimuthsDeg, {
    ...circle,
    elevationsDeg: rungElevationsDeg(LADDER.elevations).filter((deg) => highestDeg === 90 || deg <= highestDeg),
  });
  await run.timed('traceMs', () => landings.trace());
  return ladder;
}

/** What the spokes of the plan's waves bring to some places, each of which lies on a spoke. */
export function radialArrivals(
  plan: MapPlan,
  { landings, wheels }: Spokes,
  ladder: SkipLadder,
  places: MapPlaces,
): (place: number) => Arrivals {
  const count = places.offsetsKm.length / 2;
  const own = wheels.filter(({ wave }) => plan.waves.includes(wave));
  const spokeToward = (deg: number): number =>
    least(own[0].spokes.keys(), (i) => Math.abs(nearDeg(own[0].spokes[i].azimuthDeg - deg, 0))) ?? 0;
  const ways = range(count).flatMap((place) =>
    waysTo(plan, places, place).map((way, route) => ({ ...way, place, route })),
  );
  const blank = (): Float32Array[] => range(plan.settings.hops).map(() => new Float32Array(count));
  const byRoute = range(plan.route === 'both' ? 2 : 1).map(
    (): HopFluxes => ({ arriving: blank(), taken: blank(), plain: blank() }),
  );
  const sorted = sort(ways, ({ rangeKm }) => rangeKm);
  for (const [route, bySpoke] of group(
    sorted,
    (way) => way.route,
    (way) => spokeToward(way.bearingDeg),
  )) {
    for (const [spoke, along] of bySpoke) {
      const stations = { rangesKm: along.map(({ rangeKm }) => rangeKm), places: along.map(({ place }) => place) };
      for (const { spokes } of own) addRadial(landings, spokes[spoke], stations, byRoute[route]);
    }
  }
  return arrivalsAt(plan, ladder, byRoute, places);
}
