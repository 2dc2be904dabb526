// The frequencies that an ionogram searches.

import { sort } from 'd3-array';
import type { Mode } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import type { LinkSearch } from '../../link/link-search.ts';
import type { Asked, Bin } from '../../link/search.ts';
import type { Survey } from '../../link/survey.ts';
import type { Series } from '../../scenario/schema.ts';
import { expandSeries } from '../../scenario/series.ts';

const LOWEST_MHZ = 1;
const ROUND_STEPS_MHZ = [0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 5];
export const MOST_OWN_FREQUENCIES = 160;
/** Fine steps begin at most this far below a nose. */
const NOSE_SPAN_MHZ = 0.1;
const MAX_NOSE_STEPS = 200;
/** A sounder hears no X echo below this many gyrofrequencies, as the resonance absorbs it. */
const LEAST_X_GYROS = 1.15;
/** Above a sweep, frequencies rise by about the first ratio to the second beyond the survey's highest, in so many steps. */
const ABOVE_SWEEP = { ratio: 1.08, margin: 1.05, mostSteps: 10 } as const;

/** A trace that does not join the one followed may lie above its end. It is sought at these ratios to that end. */
const ABOVE_END_RATIOS = [1.002, 1.01, 1.03];

export const askedOf = (
  links: readonly LinkSearch[],
  modes: readonly Mode[],
  frequenciesMHz: (at: LinkSearch, mode: Mode, index: number) => readonly number[],
): Asked[] =>
  links.map((at, i) => ({
    means: at.means,
    waves: modes.flatMap((mode) => frequenciesMHz(at, mode, i).map((frequencyMHz) => ({ mode, frequencyMHz }))),
  }));

export const inOrder = (bins: readonly Bin[]): Bin[] =>
  sort(
    bins,
    ({ wave }) => wave.mode,
    ({ wave }) => wave.frequencyMHz,
  );
export const ofMode = (bins: readonly Bin[], mode: Mode): Bin[] => bins.filter(({ wave }) => wave.mode === mode);

/** The scenario's frequencies in rising order, each once; or round ones that span the medium's echoes. */
export function sweepOf(series: Series | undefined, mode: Mode, { highestMHz, gyroMHz }: Survey): number[] {
  if (series !== undefined) return [...new Set(expandSeries(series, 'frequencyMHz').sort())];
  const to = Math.max(highestMHz, 2 * LOWEST_MHZ);
  const step = ROUND_STEPS_MHZ.find((stepMHz) => (to - LOWEST_MHZ) / stepMHz <= MOST_OWN_FREQUENCIES) ?? 10;
  return [...expandSeries({ from: LOWEST_MHZ, to, step }, 'frequencyMHz')].filter(
    (f) => mode === 'O' || f > LEAST_X_GYROS * gyroMHz,
  );
}

/** A few frequencies from the top of a sweep to beyond every echo, so that the MUF is found wherever the sweep ends. */
export function aboveSweep(topMHz: number, { highestMHz }: Survey): number[] {
  const ratio = Math.max(highestMHz / topMHz, 1) * ABOVE_SWEEP.margin;
  const count = Math.min(Math.ceil(Math.log(ratio) / Math.log(ABOVE_SWEEP.ratio)), ABOVE_SWEEP.mostSteps);
  return Array.from({ length: count }, (_, i) => topMHz * ratio ** ((i + 1) / count));
}

/** A few frequencies between the end of a trace and the next one that was searched. */
export const aboveEnd = (endMHz: number, searchedMHz: readonly number[]): number[] =>
  ABOVE_END_RATIOS.map((ratio) => ratio * endMHz).filter(
    (mhz) => !searchedMHz.some((known) => known > endMHz && known <= mhz) && mhz < searchedMHz[searchedMHz.length - 1],
  );

/** The multiples of a step just below a nose. */
export function belowNose(noseMHz: number, stepMHz: number): number[] {
  const last = Math.floor(noseMHz / stepMHz);
  const first = last + 1 - clamp(Math.round(NOSE_SPAN_MHZ / stepMHz), 1, MAX_NOSE_STEPS);
  return [...expandSeries({ from: first * stepMHz, to: last * stepMHz, step: stepMHz }, 'homing.noseStepMHz')];
}
