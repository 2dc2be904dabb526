// For each number of hops, the highest frequency at which a ray in the link's plane reaches the receiver.

import { greatest, groups, max, min, range, sort } from 'd3-array';
import type { Mode } from '../../base/results.ts';
import { launchCount } from '../../gpu/search.ts';
import type { Described } from '../../link/echo.ts';
import type { LinkSearch } from '../../link/link-search.ts';
import { endTraces, type OpenTrace } from '../../link/nose.ts';
import { NODE, NODE_FLOATS } from '../../link/patch.ts';
import { isSkyWave } from '../../link/route.ts';
import type { Asked, Bin } from '../../link/search.ts';
import { Shooter } from '../../link/shooter.ts';
import type { SkipRay } from '../../radio/monthly.ts';
import { ladderMHz, rayToReceiver } from '../../radio/skip-ray.ts';
import { ABSORPTION_DB } from '../../ray/equations.ts';
import type { Machine } from '../../run/run.ts';

/** Frequencies fall from the highest possible by this ratio, to this share of the least critical frequency on the way. */
const LADDER = { ratio: 1.04, ofCritical: 0.7, lowestMHz: 1 } as const;
/** A shorter link may need steeper rays than a longer one's ladder has. */
const STEEP_LINK_KM = 200;
/** A trace is followed until its nose seems nearer than this share of the frequency. The MUF then errs by about a third of that. */
const MUF_RESOLUTION = 0.0005;
/** So many rays are followed, as the strongest may lie on a trace that ends lower. */
const MUF_RAYS = 2;
/** A ray near its nose is strong, so a probe splits few halves at a level: this share of its first launches. */
const PROBE_HALVES_SHARE = 0.12;
/** From about the E layer's longest hop on, a hop may land in a window that the ladder misses. So the rung above is probed too. */
const LONG_LINK_KM = 2200;
/** Where the first probe finds no ray, a second searches so many rungs above the highest. A window is about a rung wide. */
const FURTHER_RUNGS = [3, 2.5, 2, 1.5, 0.5, -1, -2, -3, -5, -7, -9, -11];

/** Where the ladder of frequencies first reaches the receiver with so many hops. */
export interface Rung extends Pick<SkipRay, 'hops' | 'mufMHz' | 'frequencyMHz'> {
  readonly pitchDeg: number;
}

interface Ladder {
  readonly frequenciesMHz: readonly number[];
  readonly pitchesDeg: readonly number[];
  /** For each hop count, rung and pitch: how far away the ray lands. */
  readonly landingsKm: readonly (readonly (readonly number[])[])[];
}

async function ladderOf({ link, survey, search, means }: LinkSearch, mode: Mode): Promise<Ladder> {
  const lowestMHz = Math.max(LADDER.ofCritical * survey.leastCriticalMHz, LADDER.lowestMHz);
  const frequenciesMHz = ladderMHz(survey.highestMHz, lowestMHz, LADDER.ratio);
  const waves = frequenciesMHz.map((frequencyMHz) => ({ mode, frequencyMHz }));
  const { pitchesDeg, nodes } = await search.inPlane({ means, waves });
  const landingKm = (node: Float32Array, at: number): number =>
    node[at + NODE.path] > 0 ? link.rangeKm + link.beyondKm(node[at + NODE.along], node[at + NODE.path]) : Infinity;
  const landingsKm = range(means.arrivals).map((arrival) =>
    nodes.map((rays) => rays.map((node) => landingKm(node, arrival * NODE_FLOATS))),
  );
  return { frequenciesMHz, pitchesDeg, landingsKm };
}

function rungsAt({ frequenciesMHz, pitchesDeg, landingsKm }: Ladder, rangeKm: number): Rung[] {
  return landingsKm.flatMap((ofHops, arrival) => {
    let aboveKm = Infinity;
    for (const [rung, frequencyMHz] of frequenciesMHz.entries()) {
      const beyondKm = ofHops[rung].map((km) => km - rangeKm);
      const [ray, skipKm = 0] = [rayToReceiver(beyondKm, rangeKm, arrival + 1), min(beyondKm)];
      if (ray !== undefined) {
        const toMuf = aboveKm > 0 && aboveKm < Infinity ? skipKm / (skipKm - aboveKm) : 0.5;
        const pitchDeg = pitchesDeg[0] + ray * (pitchesDeg[1] - pitchesDeg[0]);
        return { hops: arrival + 1, mufMHz: frequencyMHz * LADDER.ratio ** toMuf, frequencyMHz, pitchDeg };
      }
      aboveKm = skipKm;
    }
    return [];
  });
}

/**
 * The rungs of each route; one aloft has none. Rungs that only place a `mufProbe` may be rough, so routes that share a survey
 * then share the ladder of the longest. All the ladders go to the device before the host waits for any.
 */
export async function skipRungs(routes: readonly LinkSearch[], mode: Mode, mayBeRough: boolean): Promise<Rung[][]> {
  const sharing = groups(
    routes.filter(({ link }) => !link.isAirborne),
    (route) => (mayBeRough && route.link.rangeKm > STEEP_LINK_KM ? route.survey : route),
  );
  const rungs = new Map<LinkSearch, Rung[]>();
  await Promise.all(
    sharing.map(async ([, alike]) => {
      const ladder = await ladderOf(greatest(alike, ({ link }) => link.rangeKm) ?? alike[0], mode);
      for (const route of alike) rungs.set(route, rungsAt(ladder, route.link.rangeKm));
    }),
  );
  return routes.map((route) => rungs.get(route) ?? []);
}

/** The CPU traces each rung's ray, for its absorption. */
export function skipRaysOf({ medium, link, settings }: LinkSearch, mode: Mode, rungs: readonly Rung[]): SkipRay[] {
  const shooter = new Shooter(medium, settings);
  shooter.tracer.equations.density.needsRate = false;
  return rungs.flatMap(({ pitchDeg, ...rung }) => {
    const end = shooter.fly({ mode, frequencyMHz: rung.frequencyMHz, arrival: rung.hops - 1 }, [pitchDeg, 0]);
    if (end === undefined) return [];
    const { elevationDeg } = link.launchAngles(pitchDeg, 0);
    return { ...rung, elevationDeg, groupPathKm: end.groupPathKm, absorptionDb: end.state[ABSORPTION_DB] };
  });
}

const probeOf = ({ means }: LinkSearch, mode: Mode, frequenciesMHz: readonly number[]): Asked => ({
  means,
  waves: frequenciesMHz.map((frequencyMHz) => ({ mode, frequencyMHz })),
  mostHalves: Math.ceil(PROBE_HALVES_SHARE * launchCount(means.mesh)),
});

/** What the search is asked, to find rays that lead to the MUF. */
export function mufProbe(route: LinkSearch, mode: Mode, rungs: readonly Rung[]): Asked {
  const topMHz = max(rungs, ({ frequencyMHz }) => frequencyMHz);
  const ratios = route.link.rangeKm > LONG_LINK_KM ? [1, LADDER.ratio] : [1];
  return probeOf(route, mode, topMHz ? ratios.map((ratio) => ratio * topMHz) : []);
}

/** A rung may stand for rays that fall short of the receiver. The probe then goes down to the rung of the next hop count. */
function furtherMHz(rungs: readonly Rung[]): number[] {
  const [topMHz, nextMHz = 0] = sort(rungs, (rung) => -rung.frequencyMHz).map((rung) => rung.frequencyMHz);
  const frequenciesMHz = topMHz ? FURTHER_RUNGS.map((rung) => topMHz * LADDER.ratio ** rung) : [];
  return frequenciesMHz.filter((mhz) => mhz * LADDER.ratio ** 2 > nextMHz);
}

/** The strongest sky waves at the highest frequency of a probe that has any. */
function tracesToMuf(probed: readonly Bin[]): OpenTrace[] {
  const skyWaves = probed.map(({ echoes }) => echoes.filter(({ route }) => isSkyWave(route)));
  const rays = greatest(skyWaves, ([ray]) => ray?.hit.frequencyMHz ?? 0) ?? [];
  // A low ray and the high ray of its route end at the same nose.
  const isTwin = ({ route, isHigh }: Described): boolean =>
    isHigh && rays.some((other) => other.route === route && !other.isHigh);
  const strongest = sort(
    rays.filter((ray) => !isTwin(ray)),
    ({ echo }) => echo.kmPerDeg,
  ).slice(0, MUF_RAYS);
  return strongest.map(({ hit }) => {
    const beyondMHz = LADDER.ratio * hit.frequencyMHz;
    return { trail: [hit], beyondMHz, resolutionMHz: MUF_RESOLUTION * hit.frequencyMHz, isMuf: true };
  });
}

/** Follows the rays of each route's probe up to their noses. Null where the ladder has no rung. */
export async function mufsMHzOf(
  { onCpu, warn }: Machine,
  routes: readonly LinkSearch[],
  probed: readonly (readonly Bin[])[],
  mode: Mode,
  rungs: readonly (readonly Rung[])[],
): Promise<(number | null)[]> {
  const open = probed.map(tracesToMuf);
  const further = await routes[0].search.find(
    routes.map((route, i) => probeOf(route, mode, open[i].length > 0 ? [] : furtherMHz(rungs[i]))),
  );
  const ends = await endTraces(
    onCpu,
    routes,
    open.map((traces, i) => [...traces, ...tracesToMuf(further[i])]),
  );
  return ends.map((ofRoute, i) => {
    if (ofRoute.length === 0 && rungs[i].length > 0)
      warn(
        'mufMHz: some values are estimates from rays that land near the receiver, as none was found to reach it; they may be too high',
      );
    return max(ofRoute, ({ endMHz }) => endMHz) ?? max(rungs[i], ({ mufMHz }) => mufMHz) ?? null;
  });
}
