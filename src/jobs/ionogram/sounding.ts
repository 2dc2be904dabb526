// The ionograms of some links: the sweep, the ends of its traces, and fine steps below its noses.

import { sort } from 'd3-array';
import type { Mode, Muf } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import { launchCount } from '../../gpu/search.ts';
import type { Link } from '../../link/link.ts';
import type { LinkSearch } from '../../link/link-search.ts';
import type { Bin, Watcher } from '../../link/search.ts';
import type { Machine } from '../../run/run.ts';
import type { Series } from '../../scenario/schema.ts';
import { type End, findEnds, NOSE_KM_PER_DEG } from './ends.ts';
import { askedOf, belowNose, inOrder, ofMode, sweepOf } from './frequencies.ts';

export interface SoundingJob extends Required<Watcher>, Pick<Machine, 'onCpu' | 'warn'> {
  /** They share one search. */
  readonly links: readonly LinkSearch[];
  readonly modes: readonly Mode[];
  readonly frequencyMHz: Series | undefined;
  /** 0 for no fine steps near noses. */
  readonly noseStepMHz: number;
}

/** For progress: the share of the work that is done once the sweep is searched, and once its traces are ended. */
const DONE = { swept: 0.7, ended: 0.8 } as const;
/** Of each mode, so many noses get fine steps, or fewer where a frequency's first rays go this far in all. The highest always does. */
const FINE_NOSES = { most: 10, raysKm: 1.5e6 } as const;
/** Frequencies closer than this are the same. */
const SAME_MHZ = 1e-6;

function fineNoses({ link, means }: LinkSearch, noseStepMHz: number): number {
  const affordable = Math.floor(FINE_NOSES.raysKm / (launchCount(means.mesh) * link.wayKm));
  return noseStepMHz > 0 ? clamp(affordable, 1, FINE_NOSES.most) : 0;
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
  const between = (from: number, to: number): Watcher => ({
    ...job,
    onProgress: (stage, fraction) => job.onProgress(stage, from + fraction * (to - from)),
  });
  const sweep = askedOf(links, modes, ({ survey }, mode) => sweepOf(job.frequencyMHz, mode, survey));
  const swept = await search.find(sweep, between(0, DONE.swept));
  const ended = await findEnds(job, links, modes, swept, (at) => fineNoses(at, noseStepMHz));
  job.onProgress('home', DONE.ended);

  const steps = askedOf(links, modes, (at, mode, i) => {
    const ofThisMode = ended[i].ends.filter((end) => end.mode === mode);
    return fineStepsMHz(ofMode(swept[i], mode), ofThisMode, at.link, fineNoses(at, noseStepMHz), noseStepMHz);
  });
  const fine = await search.find(steps, between(DONE.ended, 1));
  job.onProgress('home', 1);
  return ended.map(({ bins, ends }, i) => ({
    bins: inOrder([...swept[i], ...fine[i]]),
    muf: mufsOf(bins, ends, fine[i]),
  }));
}
