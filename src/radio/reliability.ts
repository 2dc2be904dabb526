// The spread of a month's signal-to-noise ratios, and how often a link works: ITU-R P.842, Tables 1 and 2.

import { bisectRight, greatest, max } from 'd3-array';
import type { Row } from '../base/columns.ts';
import { clamp } from '../base/vector.ts';
import type { NoiseLevel } from './noise.ts';

/** The signal's deciles from day to day, at these ratios of the frequency to the MUF. They are widest where the MUF comes and goes. */
const OVER_MUF = [0.8, 1, 1.2, 1.4, 1.6, 1.8, 2, 3, 4, 5];
const DAY_TO_DAY_DB = {
  usual: { lower: [8, 12, 13, 10, 8, 8, 8, 7, 6, 5], upper: [6, 8, 12, 13, 12, 9, 9, 8, 7, 7] },
  auroral: { lower: [11, 16, 17, 13, 11, 11, 11, 9, 8, 7], upper: [9, 11, 12, 13, 12, 9, 9, 8, 7, 7] },
} as const;
/** Fading within the hour. */
const FADING_DB = { lower: 8, upper: 5 } as const;

export interface Median {
  readonly snrDb: number;
  readonly frequencyMHz: number;
  readonly mufMHz: number;
  /** The path reaches 60° of geomagnetic latitude, at least 1,000 km from both its ends. */
  readonly isAuroral: boolean;
}

type Deciles = Row<'snrLowerDb' | 'snrUpperDb'>;

function tabled(values: readonly number[], ratio: number): number {
  const above = clamp(bisectRight(OVER_MUF, ratio), 1, OVER_MUF.length - 1);
  const share = clamp((ratio - OVER_MUF[above - 1]) / (OVER_MUF[above] - OVER_MUF[above - 1]), 0, 1);
  return values[above - 1] + share * (values[above] - values[above - 1]);
}

/** The ratios that are passed nine tenths and one tenth of the time. */
export function decilesOf({ snrDb, frequencyMHz, mufMHz, isAuroral }: Median, noise: NoiseLevel): Deciles {
  const { lower, upper } = DAY_TO_DAY_DB[isAuroral ? 'auroral' : 'usual'];
  return {
    snrLowerDb: snrDb - Math.hypot(tabled(lower, frequencyMHz / mufMHz), FADING_DB.lower, noise.upperDb),
    snrUpperDb: snrDb + Math.hypot(tabled(upper, frequencyMHz / mufMHz), FADING_DB.upper, noise.lowerDb),
  };
}

/** From 0 to 1. The Recommendation's curve gives 0.1, 0.5 and 0.9 at the deciles and the median. */
export function reliabilityOf(snrDb: number, { snrLowerDb, snrUpperDb }: Deciles, requiredSnrDb: number): number {
  const marginDb = snrDb - requiredSnrDb;
  const decileDb = marginDb >= 0 ? snrDb - snrLowerDb : snrUpperDb - snrDb;
  return clamp(0.5 + (0.8 * marginDb) / (decileDb + Math.abs(marginDb)), 0, 1);
}

/** The most reliable of some signals, and of those the strongest. */
export function surestOf<Each extends { snrDb: number | null; reliability?: number | undefined }>(
  signals: readonly Each[],
): Each | undefined {
  const surest = max(signals, ({ reliability }) => reliability);
  return greatest(
    signals.filter(({ reliability }) => reliability === surest),
    ({ snrDb }) => snrDb,
  );
}
