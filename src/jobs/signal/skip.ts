// For each number of hops, the frequency at which the skip zone reaches the receiver, from rough rays along the link.

import { least, range } from 'd3-array';
import type { Mode } from '../../base/results.ts';
import { SAMPLE, Samples } from '../ionogram/sampler.ts';
import type { ScanSettings } from '../ionogram/scan.ts';

/** The first frequencies are this ratio apart. Each later pass cuts the gap at the MUF into so many parts, down to 1.4%. */
const SEARCH = { ratio: 1.25, passes: 2, parts: 4, lowestMHz: 1 } as const;
/** So many hops cannot span the link if their nearest landing misses by more than this share of it, and this much more. */
const SHORT_OF = { share: 0.15, km: 150 } as const;

export interface SkipRay {
  readonly hops: number;
  readonly mufMHz: number;
  /** The ray that lands nearest the receiver, a little below that frequency. */
  readonly frequencyMHz: number;
  readonly pitchDeg: number;
}

export async function skipRays(
  { link, survey, mesh: [pitch], arrivals, sampler }: ScanSettings,
  mode: Mode,
): Promise<SkipRay[]> {
  const samples = new Samples(arrivals);
  const pitchesDeg = range(2 * pitch.patches + 1).map((i) => pitch.fromDeg + i * pitch.stepDeg);
  /** The first launch of each frequency. */
  const firsts = new Map<number, number>();
  const trace = (frequenciesMHz: readonly number[]): Promise<void> => {
    for (const frequencyMHz of frequenciesMHz) {
      if (firsts.has(frequencyMHz)) continue;
      firsts.set(frequencyMHz, samples.waves.length);
      for (const pitchDeg of pitchesDeg) samples.add({ mode, frequencyMHz }, pitchDeg, 0);
    }
    return sampler.trace(samples);
  };
  const beyondKm = (mhz: number, arrival: number): number[] =>
    pitchesDeg.map((_, i) => samples.values[samples.offsetOf((firsts.get(mhz) ?? 0) + i, arrival) + SAMPLE.along]);
  const highestWithin = (arrival: number): number =>
    Math.max(0, ...[...firsts.keys()].filter((mhz) => beyondKm(mhz, arrival).some((km) => km <= 0)));

  const steps = Math.log(survey.highestMHz / SEARCH.lowestMHz) / Math.log(SEARCH.ratio);
  await trace(range(steps + 1).map((step) => SEARCH.lowestMHz * SEARCH.ratio ** step));
  let ratio: number = SEARCH.ratio;
  for (let pass = 0; pass < SEARCH.passes; pass++) {
    ratio **= 1 / SEARCH.parts;
    const belowMHz = range(arrivals).map(highestWithin).filter(Boolean);
    await trace(belowMHz.flatMap((mhz) => range(1, SEARCH.parts).map((part) => mhz * ratio ** part)));
  }
  return range(arrivals).flatMap((arrival) => {
    const frequencyMHz = highestWithin(arrival);
    const missesKm = frequencyMHz ? beyondKm(frequencyMHz, arrival).map(Math.abs) : [];
    const nearest = least(missesKm.keys(), (i) => missesKm[i]);
    if (nearest === undefined || missesKm[nearest] > SHORT_OF.km + SHORT_OF.share * link.rangeKm) return [];
    return { hops: arrival + 1, mufMHz: frequencyMHz * Math.sqrt(ratio), frequencyMHz, pitchDeg: pitchesDeg[nearest] };
  });
}
