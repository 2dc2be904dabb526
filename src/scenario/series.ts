import { InputError } from '../base/errors.ts';
import type { Medium } from '../medium/medium.ts';
import type { Scenario, Series } from './schema.ts';
import { parseTimeMs } from './time.ts';

const MAX_SERIES_LENGTH = 10_000_000;

/** How many values a series has, without making them. `key` names it in an error. */
export function seriesLength(series: Series, key: string): number {
  if (typeof series === 'number') return 1;
  if (Array.isArray(series)) return series.length;
  const { from, to, step } = series;
  if (step === 0) throw new InputError(`${key}.step: must not be 0`);
  const steps = (to - from) / step;
  if (steps < 0) throw new InputError(`${key}.step: ${step} leads away from ${to}; change its sign`);
  // The end counts even where binary rounding leaves it a hair beyond the last step.
  return Math.floor(steps + 1e-7) + 1;
}

export function expandSeries(series: Series, key: string): Float64Array {
  const count = seriesLength(series, key);
  if (count > MAX_SERIES_LENGTH) {
    throw new InputError(`${key}: ${count} values are more than the limit of ${MAX_SERIES_LENGTH}; take a larger step`);
  }
  if (typeof series === 'number') return Float64Array.of(series);
  if (Array.isArray(series)) return Float64Array.from(series);
  // Rounding gives the decimal that the user meant: 3.3, not 3.3000000000000003.
  return Float64Array.from({ length: count }, (_, i) => Math.round((series.from + i * series.step) * 1e11) / 1e11);
}

/** Seconds since `time` of each moment that a scenario asks for. */
export const momentsOf = ({ elapsedS }: Scenario): Float64Array => expandSeries(elapsedS ?? 0, 'elapsedS');

/** A scenario's `time` in ms since 1970, where it has one. */
export const startMsOf = ({ time }: Scenario): number | undefined =>
  time === undefined ? undefined : parseTimeMs(time, 'time');

export function firstMomentMs(scenario: Scenario): number | undefined {
  const startMs = startMsOf(scenario);
  return startMs === undefined ? undefined : startMs + 1000 * momentsOf(scenario)[0];
}

/** The moment of a medium, by the scenario's time or else by that of its file. */
export function timeMsOf(
  scenario: Scenario,
  { defaults }: Pick<Medium, 'defaults'>,
  elapsedS: number,
): number | undefined {
  const startMs = startMsOf({ ...(defaults?.time && { time: defaults.time }), ...scenario });
  return startMs === undefined ? undefined : startMs + 1000 * elapsedS;
}

/** A row's `time`, where one is known. Each has its milliseconds, because pandas takes the first row's layout for all. */
export const stampOf = (startMs: number | undefined, elapsedS: number): { time?: string } =>
  startMs === undefined ? {} : { time: new Date(startMs + Math.round(1000 * elapsedS)).toISOString() };
