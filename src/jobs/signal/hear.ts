// Searches a link at some moments, with all the hops that matter.

import { max, rollup, sum } from 'd3-array';
import type { Warn } from '../../base/host.ts';
import { type Mode, modesOf, type RadioWave } from '../../base/results.ts';
import type { SearchedRoute } from '../../link/echo-rows.ts';
import { type AskedLink, linkOf, routesOf, searchRoutes } from '../../link/links.ts';
import type { Bin } from '../../link/search.ts';
import { ratioOf } from '../../radio/budget.ts';
import { LONGEST_HOP_KM, MOST_HOPS, spanningHops, usualHops } from '../../radio/hops.ts';
import type { SkipRay } from '../../radio/monthly.ts';
import { refuseMedianAloft } from '../../radio/omissions.ts';
import { type Radio, strengthOf } from '../../radio/radio.ts';
import type { OnProgress } from '../../run/moments.ts';
import type { Machine } from '../../run/run.ts';
import type { RadioIn } from '../../scenario/load-radio.ts';
import { expandSeries } from '../../scenario/series.ts';
import type { SignalSettings } from './settings.ts';
import { mufProbe, mufsMHzOf, skipRaysOf, skipRungs } from './skip.ts';

export interface HeardRoute extends SearchedRoute {
  bins: readonly Bin[];
  /** Null where no ray reaches the receiver at any frequency, and for a terminal aloft. */
  readonly mufMHz: number | null;
  /** For the month's median alone. */
  readonly skips: readonly SkipRay[];
}

/** More hops are searched where they may add over this share of the power, unless the signal is below the field, far under any noise. */
const WORTH_MORE_HOPS = { share: 0.08, leastDbuVm: -60 } as const;
/** Each further hop count keeps at most this share of the last one's power, as on a long link over the sea. */
const SLOWEST_FALL = 0.8;

const keyOf = ({ wave }: Bin): string => `${wave.mode} ${wave.frequencyMHz}`;

/** Whether the hop counts beyond the last may matter at one frequency. Their powers fall about as a geometric series. */
function wantsMoreHops(bins: readonly Bin[], radio: Radio, hops: number): boolean {
  const strengths = bins.flatMap(({ echoes }) =>
    echoes.map(({ echo }) => ({
      hops: echo.hops,
      ...strengthOf(radio, echo, echo.spreadingLossDb + echo.absorptionDb + echo.groundLossDb),
    })),
  );
  if ((max(strengths, (each) => each.fieldStrengthDbuVm) ?? -Infinity) < WORTH_MORE_HOPS.leastDbuVm) return false;
  const powerOf = (some: typeof strengths): number => sum(some, (each) => ratioOf(each.receivedDbW));
  const byHops = rollup(strengths, powerOf, (each) => each.hops);
  const last = byHops.get(hops) ?? 0;
  const fall = Math.min(last / (byHops.get(hops - 1) ?? 0), SLOWEST_FALL);
  return (last * fall) / (1 - fall) > WORTH_MORE_HOPS.share * powerOf(strengths);
}

function warnOfCutLink({ link, bins, mufMHz }: HeardRoute, hops: number, warn: Warn): void {
  if (link.isAirborne || hops >= spanningHops(link.rangeKm)) return;
  const heardMHz = new Set(bins.flatMap(({ wave, echoes }) => (echoes.length > 0 ? wave.frequencyMHz : [])));
  const isSilent = ({ wave }: Bin): boolean =>
    wave.frequencyMHz < (mufMHz ?? Infinity) && !heardMHz.has(wave.frequencyMHz);
  if (link.rangeKm > hops * LONGEST_HOP_KM || bins.some(isSilent))
    warn(
      `hops: ${hops} may be too few for ${Math.round(link.rangeKm)} km, so signals are missing or too weak; ` +
        'leave "hops" out to take all that matter',
    );
}

/** The hops of a link's first search. */
export const firstHopsOf = ({ scenario, medium }: AskedLink): number =>
  scenario.hops ?? usualHops(Math.max(...routesOf(medium, scenario).map(({ rangeKm }) => rangeKm)));

/** For each link, its routes. The links share their transmitter and `firstHopsOf`. */
export async function hear(
  machine: Machine,
  asked: readonly AskedLink[],
  means: Pick<SignalSettings, 'settledKm'> & { readonly radioIn: RadioIn },
  onProgress: OnProgress,
): Promise<HeardRoute[][]> {
  const [{ scenario, medium }] = asked;
  const modes = modesOf(scenario);
  const highestMode: Mode = modes.includes('X') ? 'X' : 'O';
  const isMonthly = scenario.statistics === 'monthly';
  if (isMonthly) refuseMedianAloft(linkOf(medium, scenario).isAirborne);
  let openMHz = asked.map((each) => [
    ...new Set(expandSeries(each.scenario.frequencyMHz ?? [], 'frequencyMHz').sort()),
  ]);
  let hops = firstHopsOf(asked[0]);
  const wavesAt = (frequenciesMHz: readonly number[]): RadioWave[] =>
    modes.flatMap((mode) => frequenciesMHz.map((frequencyMHz) => ({ mode, frequencyMHz })));
  const withHops = (each: AskedLink): AskedLink => ({ ...each, scenario: { ...each.scenario, hops } });
  const heard = await searchRoutes(machine, asked.map(withHops), means, async (routes) => {
    const rungs = await skipRungs(routes, modes[0], !isMonthly);
    const probes = routes.map((route, i) => mufProbe(route, highestMode, rungs[i]));
    const bins = await routes[0].search.find(
      [...routes.map((route) => ({ means: route.means, waves: wavesAt(openMHz[route.index]) })), ...probes],
      { onProgress },
    );
    const mufsMHz = await mufsMHzOf(machine, routes, bins.slice(routes.length), highestMode, rungs);
    return routes.map((route, i) => ({
      link: route.link,
      radio: route.radio,
      bins: bins[i],
      mufMHz: mufsMHz[i],
      skips: isMonthly ? skipRaysOf(route, modes[0], rungs[i]) : [],
    }));
  });
  if (scenario.hops !== undefined) {
    for (const route of heard.flat()) warnOfCutLink(route, hops, machine.warn);
    return heard;
  }

  // Each frequency decides for itself, so that it has the same signal alone as in a sweep.
  for (;;) {
    openMHz = heard.map((routes, i) =>
      openMHz[i].filter((mhz) => {
        const bins = routes.flatMap((route) => route.bins.filter(({ wave }) => wave.frequencyMHz === mhz));
        return wantsMoreHops(bins, routes[0].radio, hops);
      }),
    );
    const open = [...heard.keys()].filter((i) => openMHz[i].length > 0);
    if (open.length === 0) return heard;
    if (hops === MOST_HOPS) {
      machine.warn(
        `hops: rays of more than the limit of ${MOST_HOPS} hops are left out, and may add a decibel or more`,
      );
      return heard;
    }
    hops = Math.min(2 * hops, MOST_HOPS);
    const again = await searchRoutes(
      machine,
      open.map((i) => withHops(asked[i])),
      means,
      (routes) =>
        routes[0].search.find(
          routes.map((route) => ({ means: route.means, waves: wavesAt(openMHz[open[route.index]]) })),
        ),
    );
    for (const [n, i] of open.entries())
      for (const [r, route] of heard[i].entries()) {
        const fresh = new Map(again[n][r].map((bin) => [keyOf(bin), bin]));
        route.bins = route.bins.map((bin) => fresh.get(keyOf(bin)) ?? bin);
      }
  }
}
