import { InputError } from '../../base/errors.ts';
import type { Mode } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import type { Series } from '../../scenario/schema.ts';
import { expandSeries, seriesLength } from '../../scenario/series.ts';
import type { Survey } from './survey.ts';

const MAX_FREQUENCIES = 20_000;
const LOWEST_MHZ = 1;
const ROUND_STEPS_MHZ = [0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 5];
const MOST_OWN_FREQUENCIES = 160;
/** Fine steps begin at most this far below a nose. */
const NOSE_SPAN_MHZ = 0.1;
const MAX_NOSE_STEPS = 200;
/** A sounder hears no X echo below this many gyrofrequencies, as the resonance absorbs it. */
const LEAST_X_GYROS = 1.15;
/** Above a sweep, frequencies rise by about the first ratio to the second beyond the survey's highest, in so many steps. */
const ABOVE_SWEEP = { ratio: 1.08, margin: 1.05, mostSteps: 10 } as const;
/** The whole mesh is scanned at frequencies this ratio apart. Structure makes short traces out of the link's plane. */
const FULL_SCAN_RATIO = { none: 1.3, across: 1.05, overhead: 1 } as const;
/** A frequency this far from its neighbour can learn little from it. */
const LONE_RATIO = 1.1;

export function checkFrequencies(series: Series | undefined): void {
  const count = series === undefined ? 0 : seriesLength(series, 'frequencyMHz');
  if (count > MAX_FREQUENCIES)
    throw new InputError(
      `frequencyMHz: ${count} frequencies are more than an ionogram's limit of ${MAX_FREQUENCIES}; take a larger step`,
    );
}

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

/** The multiples of a step just below a nose. */
export function belowNose(noseMHz: number, stepMHz: number): number[] {
  const last = Math.floor(noseMHz / stepMHz);
  const first = last + 1 - clamp(Math.round(NOSE_SPAN_MHZ / stepMHz), 1, MAX_NOSE_STEPS);
  return [...expandSeries({ from: first * stepMHz, to: last * stepMHz, step: stepMHz }, 'homing.noseStepMHz')];
}

/**
 * Which of a sweep's frequencies are scanned over the whole mesh. The others are scanned in the link's plane alone, and
 * get their other echoes by following traces from these.
 */
export function fullyScanned(sweepMHz: readonly number[], { structure }: Survey): boolean[] {
  const ratio = FULL_SCAN_RATIO[structure];
  let lastMHz = 0;
  return sweepMHz.map((frequencyMHz, i) => {
    const nextMHz = sweepMHz[i + 1] ?? Infinity;
    const isFull = nextMHz > ratio * lastMHz || nextMHz > LONE_RATIO * frequencyMHz;
    if (isFull) lastMHz = frequencyMHz;
    return isFull;
  });
}
