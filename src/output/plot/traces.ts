import { group, groups } from 'd3-array';
import { RAD_PER_DEG } from '../../base/constants.ts';
import type { Echo, Launch } from '../../base/results.ts';
import { angleRad, type Vec3 } from '../../base/vector.ts';

/** Two ends that are no more unlike than this meet at a fold. */
const FOLD_UNLIKENESS = 0.12;

/** East, north and up. */
function launchDirection({ elevationDeg, azimuthDeg }: Launch): Vec3 {
  const level = Math.cos(elevationDeg * RAD_PER_DEG);
  const azimuthRad = azimuthDeg * RAD_PER_DEG;
  return [level * Math.sin(azimuthRad), level * Math.cos(azimuthRad), Math.sin(elevationDeg * RAD_PER_DEG)];
}

const unlikeness = (a: Echo, b: Echo): number =>
  angleRad(launchDirection(a), launchDirection(b)) + Math.abs(Math.log(a.groupPathKm / b.groupPathKm));

/** Pairs, the most alike first, with no echo in two of them. */
function pairUp(first: readonly Echo[], second: readonly Echo[]): [Echo, Echo][] {
  const options = first.flatMap((a) => second.filter((b) => b !== a).map((b) => ({ a, b, cost: unlikeness(a, b) })));
  const taken = new Set<Echo>();
  const pairs: [Echo, Echo][] = [];
  for (const { a, b } of options.sort((p, q) => p.cost - q.cost)) {
    if (taken.has(a) || taken.has(b)) continue;
    taken.add(a).add(b);
    pairs.push([a, b]);
  }
  return pairs;
}

/** One trace's echoes as runs of rising frequency. Two runs that end at one frequency are joined: that is a fold. */
function runsOf(trace: readonly Echo[]): Echo[][] {
  const columns = groups(trace, (echo) => echo.frequencyMHz).sort(([a], [b]) => a - b);
  const runs: Echo[][] = [];
  const runOf = new Map<Echo, Echo[]>();
  for (const [i, [, echoes]] of columns.entries()) {
    const before = new Map(pairUp(echoes, columns[i - 1]?.[1] ?? []));
    for (const echo of echoes) {
      const previous = before.get(echo);
      const run = (previous && runOf.get(previous)) ?? [];
      if (run.length === 0) runs.push(run);
      run.push(echo);
      runOf.set(echo, run);
    }
  }
  const folds = [0, -1].flatMap((end) => {
    const ends = runs.flatMap((run) => run.at(end) ?? []);
    // At the ends of the sweep, two runs may be far apart and merely cut off.
    return groups(ends, (echo) => echo.frequencyMHz)
      .flatMap(([, echoes]) => pairUp(echoes, echoes))
      .filter(([a, b]) => unlikeness(a, b) < FOLD_UNLIKENESS);
  });
  return [...runs, ...folds];
}

/** From one moment to the next, a ray is no more unlike itself than this. */
const MOMENT_UNLIKENESS = 0.25;

/** The pairs of echoes that are one ray at two moments in a row. */
export function momentPairs(echoes: readonly Echo[], momentsS: readonly number[]): [Echo, Echo][] {
  return groups(echoes, (echo) => `${echo.mode} ${echo.hops} ${echo.frequencyMHz}`).flatMap(([, alike]) => {
    const atMoment = group(alike, (echo) => echo.elapsedS ?? 0);
    return momentsS
      .flatMap((timeS, i) => pairUp(atMoment.get(timeS) ?? [], atMoment.get(momentsS[i + 1]) ?? []))
      .filter(([a, b]) => unlikeness(a, b) < MOMENT_UNLIKENESS);
  });
}

/** The lines that join echoes along their traces. */
export function traceLines(echoes: readonly Echo[]): Echo[][] {
  const traces = groups(echoes, (echo) => `${echo.mode} ${echo.hops} ${echo.trace} ${echo.elapsedS}`);
  return traces.flatMap(([, trace]) => runsOf(trace));
}
