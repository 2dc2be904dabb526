import { groups, median, range } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../formats/messages.ts';
import type { BeaconRay } from '../../formats/phases.ts';

/** Rays of one station that share one unknown constant, in order of time. */
export type Run = readonly BeaconRay[];

export interface Runs {
  readonly runs: readonly Run[];
  readonly gaps: number;
  readonly slips: number;
  /** Of one phase, judged from the roughness of the records. */
  readonly noiseRad: number;
}

/** A step this many times the station's usual one is a gap. */
const GAP_STEPS = 1.75;
/** A slip stands out by this many times the local roughness, and by more than `LEAST_SLIP_RAD`. */
const SLIP_SIGMAS = 7;
const LEAST_SLIP_RAD = 1;
const NEIGHBOURS = 4;
const ROUGHNESS_BLOCK = 40;
const MEDIAN_PER_SIGMA = 0.6745;

/**
 * How far each kept step's phase lies from the cubic through the rates of the nearest other kept steps, scaled so that
 * white noise in the phases gives its own size.
 */
function surprisesRad(run: Run, kept: readonly number[]): number[] {
  const stepS = (i: number): number => run[i + 1].timeS - run[i].timeS;
  const middleS = (i: number): number => run[i].timeS - run[0].timeS + stepS(i) / 2;
  return kept.map((_, k) => {
    const first = Math.max(0, Math.min(k - NEIGHBOURS / 2, kept.length - NEIGHBOURS - 1));
    const stencil = kept.slice(first, first + NEIGHBOURS + 1);
    // The highest divided difference of the rates, as weights on the steps.
    const weights = stencil.map((i) =>
      stencil.reduce((weight, j) => (j === i ? weight : weight / (middleS(i) - middleS(j))), 1 / stepS(i)),
    );
    let [sum, variance] = [0, 0];
    for (const [n, i] of stencil.entries()) {
      sum += weights[n] * (run[i + 1].phaseRad - run[i].phaseRad);
      variance += 2 * weights[n] ** 2 - (stencil[n + 1] === i + 1 ? 2 * weights[n] * weights[n + 1] : 0);
    }
    // Near an end three steps share one stencil, and so share the blame.
    return Math.abs(sum) / Math.sqrt(variance);
  });
}

/** The steps at which the phase jumps, and the surprise of each of the others. */
function findSlips(run: Run): { slips: number[]; roughnessRad: number[] } {
  let kept = range(run.length - 1);
  const slips: number[] = [];
  while (kept.length > NEIGHBOURS) {
    const surprises = surprisesRad(run, kept);
    const sigmas = range(0, kept.length, ROUGHNESS_BLOCK).map(
      (k) =>
        (median(surprises.slice(Math.max(0, k - ROUGHNESS_BLOCK), k + 2 * ROUGHNESS_BLOCK)) ?? 0) / MEDIAN_PER_SIGMA,
    );
    // A jump of 1 rad amid even steps has a surprise of 6/√252.
    const isSlip = (k: number): boolean =>
      surprises[k] >
        Math.max(SLIP_SIGMAS * sigmas[Math.floor(k / ROUGHNESS_BLOCK)], (6 / Math.sqrt(252)) * LEAST_SLIP_RAD) &&
      surprises.slice(Math.max(0, k - NEIGHBOURS), k + NEIGHBOURS + 1).every((other) => other <= surprises[k]);
    const found = new Set(kept.filter((_, k) => isSlip(k)));
    if (found.size === 0) return { slips, roughnessRad: surprises };
    for (const step of found) slips.push(step);
    kept = kept.filter((step) => !found.has(step));
  }
  return { slips, roughnessRad: [] };
}

/** Pieces of a run, parted after each of some of its rays. */
function cutAfter(run: Run, cuts: readonly number[]): Run[] {
  const ends = [...cuts.toSorted((a, b) => a - b), run.length - 1];
  return ends.map((end, i) => run.slice(i === 0 ? 0 : ends[i - 1] + 1, end + 1));
}

/** In order of time, with a repeated row taken once. */
function ordered(rays: Run, file: string): Run {
  const sorted = rays.toSorted((a, b) => a.timeS - b.timeS);
  return sorted.filter((ray, i) => {
    const last = sorted[i - 1];
    if (last?.timeS !== ray.timeS) return true;
    if (Object.is(last.phaseRad, ray.phaseRad) && Object.is(last.satellite.latDeg, ray.satellite.latDeg)) return false;
    throw new InputError(
      `${file}: station ${quoted(ray.station)} has different rows for one time; give times to the second or finer, and a column "satellite" if it heard several`,
    );
  });
}

/** Parts each station's record at gaps, lost phases and cycle slips. A lone ray is no run. */
export function splitRuns(rays: readonly BeaconRay[], file: string): Runs {
  let [gaps, slips] = [0, 0];
  const roughnessRad: number[][] = [];
  // Sorted, so that the order of a table's rows changes nothing.
  const records = groups(rays, ({ station, arc }) => `${station}\n${arc}`).sort(([a], [b]) => (a < b ? -1 : 1));
  const runs = records.flatMap(([, rows]) => {
    const all = ordered(rows, file);
    const usualS = median(all.slice(1), (ray, i) => ray.timeS - all[i].timeS) ?? 0;
    const record = all.filter((ray) => !Number.isNaN(ray.phaseRad));
    const cuts = range(record.length - 1).filter((i) => record[i + 1].timeS - record[i].timeS > GAP_STEPS * usualS);
    gaps += cuts.length;
    return cutAfter(record, cuts).flatMap((unbroken) => {
      const found = findSlips(unbroken);
      const jumps = new Set(found.slips);
      slips += found.slips.filter((step) => !jumps.has(step - 1)).length;
      roughnessRad.push(found.roughnessRad);
      // A piece too short to be searched may hide a slip.
      return cutAfter(unbroken, found.slips).filter((run) => run.length > NEIGHBOURS + 1);
    });
  });
  return { runs, gaps, slips, noiseRad: (median(roughnessRad.flat()) ?? 0) / MEDIAN_PER_SIGMA };
}
