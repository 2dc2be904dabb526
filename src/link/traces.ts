// Joins echoes into traces, from frequency to frequency and from moment to moment, and names them.

import { group, max, rollups, sort } from 'd3-array';
import { RAD_PER_DEG } from '../base/constants.ts';
import type { Echo, SortedEcho } from '../base/results.ts';
import type { Described } from './echo.ts';
import { isSameSheet } from './homer.ts';
import { apart } from './jacobian.ts';
import type { Link } from './link.ts';
import type { Bin } from './search.ts';

/** An echo from further off the vertical is an extra one, even where it is the only one. */
const STRAY_TILT_DEG = 15;
/** From one frequency to the next a launch moves by less than this, and this much more for a doubling. */
const STRIDE_DEG = { least: 3, perRatio: 100 } as const;
/** Apexes this near are in one layer, whatever it is called. */
const SAME_LAYER_KM = 10;
/** The error of a phase path, and what the mean group path may lie outside its two ends by, from all other causes. */
const PHASE_NOISE_KM = 0.003;
const MEAN_PATH_KM = 0.3;

/**
 * How unlike two echoes of neighbouring frequencies are, for one trace; over 1 where they are not on one. Along a trace
 * the group path is d(f·P)/df, P being the phase path, so the phase paths give the mean group path between the two.
 */
function mismatchOf(low: Described, high: Described): number {
  const [a, b] = [low.echo, high.echo];
  const isOneLayer = low.route === high.route || Math.abs(a.apexKm - b.apexKm) < SAME_LAYER_KM;
  if (low.hit.arrival !== high.hit.arrival || !isOneLayer || !isSameSheet(low.hit.jacobian, high.hit.jacobian))
    return Infinity;
  const ratio = b.frequencyMHz / a.frequencyMHz - 1;
  const meanKm = ((1 + ratio) * b.phasePathKm - a.phasePathKm) / ratio;
  const allowedKm =
    Math.abs(b.groupPathKm - a.groupPathKm) / 2 + MEAN_PATH_KM + PHASE_NOISE_KM / ratio + a.groupPathKm * ratio ** 2;
  return Math.max(
    Math.abs(meanKm - (a.groupPathKm + b.groupPathKm) / 2) / allowedKm,
    apart(low.hit.aimDeg, high.hit.aimDeg) / (STRIDE_DEG.least + STRIDE_DEG.perRatio * ratio),
  );
}

/** Pairs the items of two lists, the nearest first, so that none is in two pairs. */
function paired<A, B>(pairs: readonly (readonly [a: A, b: B, apart: number])[]): Map<B, A> {
  const [taken, partners] = [new Set<A>(), new Map<B, A>()];
  for (const [a, b] of sort(pairs, (pair) => pair[2])) {
    if (taken.has(a) || partners.has(b)) continue;
    taken.add(a);
    partners.set(b, a);
  }
  return partners;
}

const byGroupPath = ({ echoes }: Bin): Described[] => sort(echoes, ({ echo }) => echo.groupPathKm);

/** The traces of bins that are in the order of mode and frequency. Each rises in frequency. */
export function tracesOf(bins: readonly Bin[]): Described[][] {
  const traceOf = new Map<Described | undefined, Described[]>();
  for (const [i, bin] of bins.entries()) {
    const lower = bins[i - 1]?.wave.mode === bin.wave.mode ? bins[i - 1].echoes : [];
    // Mirror images about a link have the same paths, so the nearest in launch are joined first.
    const below = paired(
      lower.flatMap((low) =>
        bin.echoes
          .filter((high) => mismatchOf(low, high) < 1)
          .map((high) => [low, high, apart(low.hit.aimDeg, high.hit.aimDeg)] as const),
      ),
    );
    for (const point of byGroupPath(bin)) {
      const trace = traceOf.get(below.get(point)) ?? [];
      trace.push(point);
      traceOf.set(point, trace);
    }
  }
  return [...new Set(traceOf.values())];
}

/** The echoes of such bins by mode, frequency and group path, with traces numbered from `first`. */
export function sortIntoTraces(link: Link, bins: readonly Bin[], first = 1): SortedEcho[] {
  const tiltDeg = ({ hit }: Described): number => apart(hit.aimDeg, [90, 0]);
  const isStray = (point: Described, { echoes }: Bin): boolean =>
    tiltDeg(point) > STRAY_TILT_DEG ||
    echoes.some((other) => other.route === point.route && tiltDeg(other) < tiltDeg(point));
  const strays = new Set(bins.flatMap((bin) => bin.echoes.filter((point) => isStray(point, bin))));
  const named = new Map<Described, SortedEcho>();
  for (const [i, trace] of tracesOf(bins).entries()) {
    // A vertical trace is an extra one if at most frequencies another of its kind is nearer the vertical.
    const isExtra = 2 * trace.filter((point) => strays.has(point)).length > trace.length;
    for (const point of trace) {
      const { mode, frequencyMHz, hops, ...rest } = point.echo;
      const traceName = point.route + suffixOf(link, point, isExtra) + (link.isLong ? ' long' : '');
      named.set(point, { mode, frequencyMHz, hops, trace: first + i, traceName, ...rest });
    }
  }
  return bins.flatMap(byGroupPath).flatMap((point) => named.get(point) ?? []);
}

function suffixOf(link: Link, { route, isHigh }: Described, isExtra: boolean): string {
  if (link.isAirborne) return '';
  if (link.isVertical) return isExtra ? ' extra' : '';
  if (isHigh) return ' high';
  return route === '1F' ? ' low' : '';
}

/** A ray keeps its number from one moment to the next while its launch moves by less than this. */
const MOMENT_STRIDE_DEG = 10;

/** Renumbers each moment's traces in turn, so that a ray keeps its number and a new one gets a number not yet used. */
export function traceKeeper(): <Row extends Echo>(echoes: readonly Row[]) => Row[] {
  let [before, lastNumber]: [readonly Echo[], number] = [[], 0];
  // A vertical trace may become the extra one, and stays the same ray.
  const kindOf = ({ mode, frequencyMHz, traceName }: Echo): string =>
    `${mode} ${frequencyMHz} ${traceName.replace(' extra', '')}`;
  const apartDeg = (a: Echo, b: Echo): number => {
    const [up, otherUp, turn] = [a.elevationDeg, b.elevationDeg, a.azimuthDeg - b.azimuthDeg].map(
      (deg) => deg * RAD_PER_DEG,
    );
    const cosine = Math.sin(up) * Math.sin(otherUp) + Math.cos(up) * Math.cos(otherUp) * Math.cos(turn);
    return Math.acos(Math.min(cosine, 1)) / RAD_PER_DEG;
  };
  return (echoes) => {
    const earlier = group(before, kindOf);
    const sameRays = paired(
      echoes
        .flatMap((echo) => (earlier.get(kindOf(echo)) ?? []).map((old) => [old, echo, apartDeg(old, echo)] as const))
        .filter(([, , deg]) => deg < MOMENT_STRIDE_DEG)
        // Rays with nearly one launch may differ much in length, so a share of the path counts as so many radians.
        .map(
          ([old, echo, deg]) =>
            [old, echo, deg * RAD_PER_DEG + Math.abs(Math.log(echo.groupPathKm / old.groupPathKm))] as const,
        ),
    );
    // Each trace takes the number that most of its rays had.
    const votes = rollups(
      sameRays,
      (pairs) => [pairs[0][1].trace, pairs[0][0].trace, -pairs.length] as const,
      ([echo, old]) => `${old.trace} ${echo.trace}`,
    );
    const numbers = paired(votes.map(([, vote]) => vote));
    for (const { trace } of sort(echoes, (echo) => echo.trace))
      if (!numbers.has(trace)) numbers.set(trace, ++lastNumber);
    const renumbered = echoes.map((echo) => ({ ...echo, trace: numbers.get(echo.trace) ?? echo.trace }));
    lastNumber = Math.max(lastNumber, max(renumbered, (echo) => echo.trace) ?? 0);
    before = renumbered;
    return renumbered;
  };
}
