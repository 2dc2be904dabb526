// Where an ionogram's traces end: their noses, and for each mode and number of hops the MUF, wherever the sweep stops.

import { groups, max, sort } from 'd3-array';
import type { Mode, Muf } from '../../base/results.ts';
import type { Root, Searched } from '../../gpu/search.ts';
import type { Described } from '../../link/echo.ts';
import { greatestGain } from '../../link/jacobian.ts';
import type { Link } from '../../link/link.ts';
import type { LinkSearch } from '../../link/link-search.ts';
import { endTraces, type OpenTrace, type TraceEnd } from '../../link/nose.ts';
import type { Bin } from '../../link/search.ts';
import { tracesOf } from '../../link/traces.ts';
import type { Machine } from '../../run/run.ts';
import { aboveEnd, aboveSweep, askedOf, inOrder, ofMode } from './frequencies.ts';

type WantedEnd = OpenTrace & Pick<Muf, 'mode' | 'hops'>;
export type End = WantedEnd & TraceEnd;

/** A MUF is found to the first, a vertical sounding's to the second, and any other nose to the third. */
const RESOLUTION_MHZ = { muf: 2e-4, critical: 1e-3, nose: 0.008 } as const;
/** A trace that ends with rays more sensitive than this has faded, and has no nose. */
export const NOSE_KM_PER_DEG = 2000;
/** So many of the strongest rays at the highest frequency of a hop count are followed to its MUF. */
const MUF_RAYS = 4;
/** Where a MUF is sought only the strongest rays matter, so a level splits at most so many halves. */
const MUF_HALVES = 96;
/** The search looks above the MUFs at most so often. Each time is a wait for the device. */
const MOST_CHECKS = 3;

const lastOf = (trace: readonly Described[]): Described => trace[trace.length - 1];
const kmPerDegOf = (trace: readonly Described[]): number => greatestGain(lastOf(trace).hit.jacobian);
const mufMHzOf = (ends: readonly End[], mode: Mode, hops: number): number =>
  max(ends, (end) => (end.isMuf && end.mode === mode && end.hops === hops ? end.endMHz : 0)) ?? 0;

/** Only the highest echoes of each hop count lead to a MUF, so no root is homed below a known end or a gentle, settled root. */
function highestRoots(searched: readonly Searched[], ends: readonly End[]): Searched[] {
  const isSure = ({ missKm, jacobian }: Root): boolean => missKm === 0 && greatestGain(jacobian) < NOSE_KM_PER_DEG;
  return searched.map(({ wave, roots, dropped }) => {
    const { mode, frequencyMHz } = wave;
    const above = searched.filter((other) => other.wave.mode === mode && other.wave.frequencyMHz > frequencyMHz);
    const sure = above.flatMap((other) => other.roots.filter(isSure).map(({ arrival }) => arrival));
    const isHighest = ({ arrival }: Root): boolean =>
      !sure.includes(arrival) && frequencyMHz > mufMHzOf(ends, mode, arrival + 1);
    return { wave, dropped, roots: roots.filter(isHighest) };
  });
}

/** Of one mode's bins, the traces whose ends are wanted. One that outlives the highest bin, as to a satellite, has no end. */
function openTraces(bins: readonly Bin[], link: Link, noses: number): WantedEnd[] {
  const frequenciesMHz = bins.map(({ wave }) => wave.frequencyMHz);
  const endMHz = (trace: readonly Described[]): number => lastOf(trace).echo.frequencyMHz;
  const traces = tracesOf(bins);
  // A high ray's nose is that of a low ray, which is cheaper to follow.
  const lowOnes = (all: Described[][]): Described[][] => all.filter((trace) => !lastOf(trace).isHigh);
  const highest = groups(traces, (trace) => lastOf(trace).echo.hops).flatMap(([, alike]) => {
    const top = alike.filter((trace) => endMHz(trace) === max(alike, endMHz));
    return sort(lowOnes(top).length > 0 ? lowOnes(top) : top, kmPerDegOf).slice(0, MUF_RAYS);
  });
  // A vertical trace ends at a critical frequency, where fine steps show little and the rays are chaotic under waves.
  const others = lowOnes(traces).filter(
    (trace) => !link.isVertical && !highest.includes(trace) && kmPerDegOf(trace) < NOSE_KM_PER_DEG,
  );
  const longest = sort(others, (trace) => -trace.length).slice(0, Math.max(noses - highest.length, 0));
  return [...highest, ...longest].flatMap((trace) => {
    const beyondMHz = frequenciesMHz.find((mhz) => mhz > endMHz(trace));
    const isMuf = highest.includes(trace);
    const resolutionMHz = RESOLUTION_MHZ[isMuf ? (link.isVertical ? 'critical' : 'muf') : 'nose'];
    const { mode, hops } = lastOf(trace).echo;
    const trail = trace
      .slice(-3)
      .map(({ hit }) => hit)
      .reverse();
    return beyondMHz ? { trail, beyondMHz, resolutionMHz, mode, hops, isMuf } : [];
  });
}

/**
 * Each link's ends, of which `nosesOf` bounds those that are no MUF, and its bins with those above its sweep.
 * The links share one search.
 */
export async function findEnds(
  { onCpu, warn }: Pick<Machine, 'onCpu' | 'warn'>,
  links: readonly LinkSearch[],
  modes: readonly Mode[],
  swept: readonly Bin[][],
  nosesOf: (at: LinkSearch) => number,
): Promise<{ bins: Bin[]; ends: End[] }[]> {
  const found = swept.map((bins) => ({ bins, ends: [] as End[] }));
  let asked = askedOf(links, modes, ({ survey }, mode, i) => {
    const top = ofMode(swept[i], mode).at(-1);
    return top?.echoes.length ? aboveSweep(top.wave.frequencyMHz, survey) : [];
  });
  for (let checks = 0; checks <= MOST_CHECKS; checks++) {
    const above = await links[0].search.find(
      asked.map((each, i) => ({
        ...each,
        mostHalves: MUF_HALVES,
        // Aloft, an arrival may have any number of hops.
        ...(!links[i].link.isAirborne && { sieve: (all: readonly Searched[]) => highestRoots(all, found[i].ends) }),
      })),
    );
    const open = links.map((at, i) => {
      const bins = inOrder([...found[i].bins, ...above[i]]);
      if (checks === 0) found[i].bins = bins;
      return modes
        .flatMap((mode) => openTraces(ofMode(bins, mode), at.link, checks === 0 ? nosesOf(at) : 0))
        .filter(({ trail, mode, hops }) => trail[0].frequencyMHz > mufMHzOf(found[i].ends, mode, hops));
    });
    if (open.flat().length === 0) break;
    if (checks > 0) warn('muf: the highest traces break into short pieces, so a MUF may be too low');
    for (const [i, ended] of (await endTraces(onCpu, links, open)).entries())
      found[i].ends.push(...open[i].map((trace, n) => ({ ...trace, ...ended[n] })));
    asked = askedOf(links, modes, (_, mode, i) => {
      const searchedMHz = ofMode(found[i].bins, mode).map(({ wave }) => wave.frequencyMHz);
      const hopCounts = new Set(open[i].flatMap((trace) => (trace.isMuf && trace.mode === mode ? trace.hops : [])));
      return [...hopCounts].flatMap((hops) => aboveEnd(mufMHzOf(found[i].ends, mode, hops), searchedMHz));
    });
  }
  return found;
}
