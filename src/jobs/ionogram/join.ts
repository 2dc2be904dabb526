import type { CpuMap } from '../cpu-task.ts';
import { MAX_KNOTS } from './extrapolate.ts';
import { type Followed, isAlike, MAX_STRIDE_DEG, type OpenEnd } from './follow.ts';
import { type FrequencyBin, opposite, type Sweep, type TracePoint, type Way } from './frequency-bin.ts';
import { type Hit, isHigh } from './homing/homer.ts';
import { apart } from './homing/jacobian.ts';

/** One task follows a trace through this many bins at most, so that no thread is left alone with a long trace. */
const BINS_AHEAD = 24;
/** Beyond the rounds that the longest trace needs. Each turn of a trace at a nose takes one. */
const EXTRA_ROUNDS = 6;
/** The mean group path over a step lies within this share of its change from the mean of the two ends, plus a path. */
const MEAN_PATH_SHARE = 0.2;
const MEAN_PATH_KM = 0.3;

/**
 * Whether two echoes of neighbouring bins lie on one trace, by a test that needs no ray. Along a trace the group path
 * is d(f·P)/df, P being the phase path, so the phase paths give the mean group path between the two.
 */
function isNextOnTrace(a: Hit, b: Hit): boolean {
  if (!isAlike(a, b) || apart(a.aimDeg, b.aimDeg) > MAX_STRIDE_DEG) return false;
  const stepMHz = b.frequencyMHz - a.frequencyMHz;
  const meanKm = (b.frequencyMHz * b.phasePathKm - a.frequencyMHz * a.phasePathKm) / stepMHz;
  const noiseKm = MEAN_PATH_KM + Math.abs((a.frequencyMHz * (a.missKm + b.missKm)) / stepMHz);
  const offKm = Math.abs(meanKm - (a.groupPathKm + b.groupPathKm) / 2);
  return offKm < MEAN_PATH_SHARE * Math.abs(b.groupPathKm - a.groupPathKm) + noiseKm;
}

/** Where two traces come to one echo, one of them has slipped across a fold, and ends. */
function link(from: TracePoint, to: TracePoint, way: Way): boolean {
  const isFree = !to[opposite(way)];
  from[way] = isFree ? to : null;
  if (isFree) to[opposite(way)] = from;
  return isFree;
}

function linkByPhasePath(sweep: Sweep): void {
  for (let i = 0; i + 1 < sweep.length; i++) {
    const pairs = sweep[i].points
      .filter((point) => point.up === undefined)
      .flatMap((low) =>
        sweep[i + 1].points.filter((high) => isNextOnTrace(low.hit, high.hit)).map((high) => [low, high]),
      );
    // Mirror images about a link have the same paths, so the nearest in launch are joined first.
    const apartDeg = ([low, high]: TracePoint[]): number => apart(low.hit.aimDeg, high.hit.aimDeg);
    for (const [low, high] of pairs.sort((a, b) => apartDeg(a) - apartDeg(b)))
      if (!low.up && !high.down) link(low, high, 'up');
  }
}

interface FollowTask {
  readonly point: TracePoint;
  /** The point's own bin, and then those ahead. */
  readonly bins: readonly FrequencyBin[];
  readonly end: OpenEnd;
}

function tasksOf(sweep: Sweep, way: Way, hasFineSteps: boolean): FollowTask[] {
  const ordered = way === 'up' ? sweep : sweep.toReversed();
  const topMHz = new Map(sweep.flatMap(({ points }) => points.map(({ echo }) => [echo.hops, echo.frequencyMHz])));
  const mayBeMuf = ({ echo }: TracePoint): boolean => way === 'up' && echo.frequencyMHz === topMHz.get(echo.hops);
  return ordered.slice(0, -1).flatMap((bin, i) =>
    bin.points
      .filter((point) => point[way] === undefined && (bin.isReported || mayBeMuf(point)))
      .map((point) => {
        const bins = ordered.slice(i, i + 1 + BINS_AHEAD);
        const behind: Hit[] = [];
        for (let at: TracePoint['up'] = point; at && behind.length < MAX_KNOTS; at = at[opposite(way)])
          behind.unshift(at.hit);
        const known = bins.map(({ wave, points }) => ({
          frequencyMHz: wave.frequencyMHz,
          hits: points.map(({ hit }) => hit).filter(({ arrival }) => arrival === point.hit.arrival),
        }));
        // A high ray's nose is that of a low ray, which is cheaper to follow.
        const hasLowRay = isHigh(point.hit) && known[0].hits.some((other) => !isHigh(other));
        const mufFromMHz = hasLowRay ? Infinity : (topMHz.get(point.echo.hops) ?? 0);
        return { point, bins, end: { behind, bins: known, end: point.ends[way], mufFromMHz, hasFineSteps } };
      }),
  );
}

function record({ point, bins }: FollowTask, { echoes, end, twin }: Followed, way: Way): void {
  let last = point;
  for (const [i, echo] of echoes.entries()) {
    const next = bins[i + 1].add(echo);
    if (last[way] !== undefined || !link(last, next, way)) return;
    last = next;
  }
  if (end === undefined || last[way] !== undefined) return;
  last[way] = null;
  last.ends[way] = end;
  if (twin) bins[echoes.length].add(twin);
}

/** Follows every open end of a trace, up and down. That joins echoes into traces, closes their gaps and finds their ends. */
export async function joinTraces(
  sweeps: readonly Sweep[],
  follow: CpuMap<OpenEnd, Followed>,
  hasFineSteps: boolean,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const rounds = EXTRA_ROUNDS + Math.max(...sweeps.map(({ length }) => length)) / BINS_AHEAD;
  for (let round = 0, isOpen = true, done = 0; isOpen && round < rounds; round++) {
    isOpen = false;
    for (const way of ['up', 'down'] as const) {
      sweeps.forEach(linkByPhasePath);
      const tasks = sweeps.flatMap((sweep) => tasksOf(sweep, way, hasFineSteps));
      // How many passes there will be is not known, so each counts for half of what is left.
      const share = tasks.length > 0 ? (1 - done) / 2 : 0;
      const ends = tasks.map(({ end }) => end);
      const results = await follow(ends, (fraction) => onProgress(done + share * fraction));
      for (const [i, task] of tasks.entries()) record(task, results[i], way);
      done += share;
      isOpen ||= tasks.length > 0;
    }
  }
}
