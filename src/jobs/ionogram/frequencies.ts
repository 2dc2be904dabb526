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
  // A sounder hears no X echo near the gyrofrequency, which absorbs it.
  return [...expandSeries({ from: LOWEST_MHZ, to, step }, 'frequencyMHz')].filter(
    (f) => mode === 'O' || f > 1.15 * gyroMHz,
  );
}

/** A few frequencies from the top of a sweep to beyond every echo, so that the MUF is found wherever the sweep ends. */
export function aboveSweep(topMHz: number, { highestMHz }: Survey): number[] {
  const ratio = Math.max(highestMHz / topMHz, 1) * 1.05;
  const count = Math.min(Math.ceil(Math.log(ratio) / Math.log(1.08)), 10);
  return Array.from({ length: count }, (_, i) => topMHz * ratio ** ((i + 1) / count));
}

/** The multiples of a step just below a nose. */
export function belowNose(noseMHz: number, stepMHz: number): number[] {
  const last = Math.floor(noseMHz / stepMHz);
  const first = last + 1 - clamp(Math.round(NOSE_SPAN_MHZ / stepMHz), 1, 200);
  return [...expandSeries({ from: first * stepMHz, to: last * stepMHz, step: stepMHz }, 'homing.noseStepMHz')];
}
