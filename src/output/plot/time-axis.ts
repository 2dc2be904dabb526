import { scaleUtc } from 'd3-scale';
import { type Axis, type Domain, roundTicks } from './panel.ts';

/** Longer spans are labelled by the clock, and the longest by the date. */
const MOST_SECONDS = 3600;
const MOST_CLOCK_S = 3 * 86_400;

/** An axis of seconds since `startMs`. */
export function timeAxis(domain: Domain, startMs: number | undefined): Axis {
  const spanS = domain[1] - domain[0];
  if (spanS <= MOST_SECONDS) return { label: 'Time (s)', domain };
  if (startMs === undefined) {
    const hours = roundTicks([domain[0] / 3600, domain[1] / 3600], 8);
    return { label: 'Time (h)', domain, ticks: hours.map(({ value, label }) => ({ value: 3600 * value, label })) };
  }
  const dates = scaleUtc()
    .domain(domain.map((seconds) => startMs + 1000 * seconds))
    .ticks(spanS > MOST_CLOCK_S ? Math.min(Math.floor(spanS / 86_400), 5) : 8);
  const ticks = dates.map((date) => ({
    value: (date.getTime() - startMs) / 1000,
    label: spanS > MOST_CLOCK_S ? date.toISOString().slice(0, 10) : date.toISOString().slice(11, 16),
  }));
  return { label: spanS > MOST_CLOCK_S ? 'Date' : `UT, from ${dates[0].toISOString().slice(0, 10)}`, domain, ticks };
}
