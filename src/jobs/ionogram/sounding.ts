// The ionograms of some links: the sweep, the frequencies above it that show the MUF, and fine steps below its noses.

import { groups, max, sort } from 'd3-array';
import type { Mode, Muf } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import { launchCount, type Root, type Searched } from '../../gpu/search.ts';
import type { Described } from '../../link/echo.ts';
import { greatestGain } from '../../link/jacobian.ts';
import type { Link } from '../../link/link.ts';
import type { LinkSearch } from '../../link/link-search.ts';
import { endTraces, type OpenTrace, type TraceEnd } from '../../link/nose.ts';
import type { Asked, Bin, Watcher } from '../../link/search.ts';
import { tracesOf } from '../../link/traces.ts';
import type { OnCpu } from '../../ray/cpu-task.ts';
import type { Series } from '../../scenario/schema.ts';
import { aboveSweep, belowNose, sweepOf } from './frequencies.ts';

export interface SoundingJob extends Required<Watcher> {
  /** They share one search. */
  readonly links: readonly LinkSearch[];
  readonly onCpu: OnCpu;
  readonly modes: readonly Mode[];
  readonly frequencyMHz: Series | undefined;
  /** 0 for no fine steps near noses. */
  readonly noseStepMHz: number;
}

type WantedEnd = OpenTrace & Pick<Muf, 'mode' | 'hops'>;
type End = WantedEnd & TraceEnd;

/** For progress: the share of the work that is done once the sweep is searched, and once its traces are ended. */
const DONE = { swept: 0.7, ended: 0.8 } as const;
/** A MUF is found to the first, a vertical sounding's to the second, and any other nose to the third. */
const RESOLUTION_MHZ = { muf: 2e-4, critical: 1e-3, nose: 0.008 } as const;
/** A trace that ends with rays more sensitive than this has faded, and has no nose. */
const NOSE_KM_PER_DEG = 2000;
/** Of each mode, so many noses get fine steps, or fewer where a frequency's first rays go this far in all. The highest always does. */
const FINE_NOSES = { most: 10, raysKm: 1.5e6 } as const;
/** So many of the strongest rays at the highest frequency of a hop count are followed to its MUF. */
const MUF_RAYS = 4;
/** Above the sweep only the strongest rays matter, so a level splits at most so many halves. */
const ABOVE_SWEEP_HALVES = 96;
/** Frequencies closer than this are the same. */
const SAME_MHZ = 1e-6;

const inOrder = (bins: readonly Bin[]): Bin[] =>
  sort(
    bins,
    ({ wave }) => wave.mode,
    ({ wave }) => wave.frequencyMHz,
  );
const ofMode = (bins: readonly Bin[], mode: Mode): Bin[] => bins.filter(({ wave }) => wave.mode === mode);
const lastOf = (trace: readonly Described[]): Described => trace[trace.length - 1];
const kmPerDegOf = (trace: readonly Described[]): number => greatestGain(lastOf(trace).hit.jacobian);

/** Only the highest echoes of each hop count lead to a MUF, so the roots below a gentle, settled one are not homed. */
function highestRoots(searched: readonly Searched[]): Searched[] {
  const isSure = ({ missKm, jacobian }: Root): boolean => missKm === 0 && greatestGain(jacobian) < NOSE_KM_PER_DEG;
  return searched.map(({ wave, roots, dropped }) => {
    const above = searched.filter(
      (other) => other.wave.mode === wave.mode && other.wave.frequencyMHz > wave.frequencyMHz,
    );
    const arrivals = above.flatMap((other) => other.roots.filter(isSure).map(({ arrival }) => arrival));
    return { wave, dropped, roots: roots.filter(({ arrival }) => !arrivals.includes(arrival)) };
  });
}

function fineNoses({ link, means }: LinkSearch, noseStepMHz: number): number {
  const affordable = Math.floor(FINE_NOSES.raysKm / (launchCount(means.mesh) * link.wayKm));
  return noseStepMHz > 0 ? clamp(affordable, 1, FINE_NOSES.most) : 0;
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

/** The fine steps below so many of one mode's noses, as far as they lie within the sweep and are new to it. */
function fineStepsMHz(
  swept: readonly Bin[],
  ends: readonly End[],
  link: Link,
  noses: number,
  stepMHz: number,
): number[] {
  const sweptMHz = swept.map(({ wave }) => wave.frequencyMHz);
  const isNew = (mhz: number): boolean =>
    mhz > sweptMHz[0] &&
    mhz < sweptMHz[sweptMHz.length - 1] &&
    sweptMHz.every((known) => Math.abs(known - mhz) > SAME_MHZ);
  const steps = sort(
    ends.filter(({ kmPerDeg }) => noses > 0 && (link.isVertical || kmPerDeg < NOSE_KM_PER_DEG)),
    ({ isMuf }) => Number(!isMuf),
    ({ endMHz }) => -endMHz,
  ).map(({ endMHz }) => belowNose(endMHz, stepMHz).filter(isNew));
  return [
    ...new Set(
      steps
        .filter(({ length }) => length > 0)
        .slice(0, noses)
        .flat(),
    ),
  ];
}

/** A fine step may show an echo above every trace of its kind that the sweep had. It bounds that MUF from below. */
function mufsOf(coarse: readonly Bin[], ends: readonly End[], fine: readonly Bin[]): Muf[] {
  const isEndless = ({ mode, hops }: Muf): boolean =>
    ofMode(coarse, mode)
      .at(-1)
      ?.echoes.some(({ echo }) => echo.hops === hops) ?? false;
  return [
    ...ends.filter(({ isMuf }) => isMuf).map(({ mode, hops, endMHz }) => ({ mode, hops, frequencyMHz: endMHz })),
    ...fine.flatMap(({ echoes }) => echoes.map(({ echo }) => echo)).filter((echo) => !isEndless(echo)),
  ].map(({ mode, hops, frequencyMHz }) => ({ mode, hops, frequencyMHz: Number(frequencyMHz.toFixed(4)) }));
}

/** Each link's ionogram. `muf` may have several rows for a mode and hop count, of which the highest holds. */
export async function sound(job: SoundingJob): Promise<{ bins: Bin[]; muf: Muf[] }[]> {
  const { links, modes, noseStepMHz } = job;
  const [{ search }] = links;
  const wavesOf = (frequenciesMHz: (at: LinkSearch, mode: Mode, index: number) => readonly number[]): Asked[] =>
    links.map((at, i) => ({
      means: at.means,
      waves: modes.flatMap((mode) => frequenciesMHz(at, mode, i).map((frequencyMHz) => ({ mode, frequencyMHz }))),
    }));
  const between = (from: number, to: number): Watcher => ({
    ...job,
    onProgress: (stage, fraction) => job.onProgress(stage, from + fraction * (to - from)),
  });
  const sweep = wavesOf(({ survey }, mode) => sweepOf(job.frequencyMHz, mode, survey));
  const swept = await search.find(sweep, between(0, DONE.swept));
  const beyond = wavesOf(({ survey }, mode, i) => {
    const top = ofMode(swept[i], mode).at(-1);
    return top?.echoes.length ? aboveSweep(top.wave.frequencyMHz, survey) : [];
  });
  const lightly = beyond.map((asked) => ({ ...asked, mostHalves: ABOVE_SWEEP_HALVES }));
  // Aloft, an arrival may have any number of hops.
  const above = await search.find(lightly, {}, links[0].link.isAirborne ? undefined : highestRoots);
  const coarse = swept.map((bins, i) => [...bins, ...above[i]]);

  const open = links.map((at, i) =>
    modes.flatMap((mode) => openTraces(ofMode(coarse[i], mode), at.link, fineNoses(at, noseStepMHz))),
  );
  const ended = await endTraces(job.onCpu, links, open);
  const ends = open.map((traces, i) => traces.map((trace, n): End => ({ ...trace, ...ended[i][n] })));
  job.onProgress('home', DONE.ended);

  const steps = wavesOf((at, mode, i) => {
    const ofThisMode = ends[i].filter((end) => end.mode === mode);
    return fineStepsMHz(ofMode(swept[i], mode), ofThisMode, at.link, fineNoses(at, noseStepMHz), noseStepMHz);
  });
  const fine = await search.find(steps, between(DONE.ended, 1));
  job.onProgress('home', 1);
  return links.map((_, i) => ({
    bins: inOrder([...swept[i], ...fine[i]]),
    muf: mufsOf(coarse[i], ends[i], fine[i]),
  }));
}
