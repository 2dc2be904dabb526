import { extent } from 'd3-array';
import { format } from 'd3-format';
import { scaleLinear } from 'd3-scale';
import { type Box, clipped, element, line, type Pixel, pathData, text, textWidthPx, uprightText } from './svg.ts';
import type { Theme } from './theme.ts';

export type Domain = readonly [number, number];

export interface Tick {
  readonly value: number;
  readonly label: string;
}

export interface Axis {
  readonly label: string;
  readonly domain: Domain;
  /** In place of round values of the domain. */
  readonly ticks?: readonly Tick[];
}

/** A framed area with two axes. */
export interface Panel {
  readonly box: Box;
  readonly theme: Theme;
  at(x: number, y: number): Pixel;
  /** The frame and axes, around content that is clipped to them. */
  draw(...content: string[]): string;
}

/** The extent of some values with a margin, never empty. */
export function paddedDomain(values: Iterable<number>, margin = 0.05, fallback: Domain = [0, 1]): Domain {
  const [low, high] = extent(values);
  if (low === undefined) return fallback;
  const same = high - low <= 1e-9 * Math.abs(high);
  const pad = same ? Math.abs(high) * 0.05 || 1 : (high - low) * margin;
  return [low - pad, high + pad];
}

export function roundTicks(domain: Domain, count: number): Tick[] {
  const scale = scaleLinear().domain(domain);
  const largest = Math.max(Math.abs(domain[0]), Math.abs(domain[1]));
  const label = largest >= 1e6 || largest < 1e-4 ? format('.4~g') : scale.tickFormat(count, 'f');
  return scale.ticks(count).map((value) => ({ value, label: label(value) }));
}

/** Tick marks and labels along an edge. `place` gives a value's point on it; they stand below or to the left. */
export function tickMarks(
  ticks: readonly Tick[],
  side: 'below' | 'left',
  place: (value: number) => Pixel,
  theme: Theme,
): string {
  const marks = ticks.map(({ value, label }) => {
    const [x, y] = place(value);
    const mark = line([[x, y], side === 'below' ? [x, y + 5] : [x - 5, y]], { stroke: theme.ink });
    if (side === 'below') return mark + text([x, y + 19], label, { 'text-anchor': 'middle' });
    return mark + text([x - 8, y + 4.5], label, { 'text-anchor': 'end' });
  });
  return marks.join('');
}

export function axisTitles(box: Box, xLabel: string, yLabel: string, yTicks: readonly Tick[]): string {
  const gapPx = 18 + Math.max(22, ...yTicks.map(({ label }) => textWidthPx(label)));
  return (
    text([box.left + box.width / 2, box.top + box.height + 39], xLabel, { 'text-anchor': 'middle' }) +
    uprightText([box.left - gapPx, box.top + box.height / 2], yLabel)
  );
}

export function createPanel(box: Box, x: Axis, y: Axis, theme: Theme): Panel {
  const [right, bottom] = [box.left + box.width, box.top + box.height];
  const toX = scaleLinear(x.domain, [box.left, right]);
  const toY = scaleLinear(y.domain, [bottom, box.top]);
  const at = (xValue: number, yValue: number): Pixel => [toX(xValue), toY(yValue)];
  const xTicks = x.ticks ?? roundTicks(x.domain, Math.max(3, box.width / 85));
  const yTicks = y.ticks ?? roundTicks(y.domain, Math.max(3, box.height / 55));
  const outline = `${pathData([
    [box.left, box.top],
    [right, box.top],
    [right, bottom],
    [box.left, bottom],
  ])}Z`;
  const rules = [
    ...xTicks.map(({ value }) => pathData(y.domain.map((end) => at(value, end)))),
    ...yTicks.map(({ value }) => pathData(x.domain.map((end) => at(end, value)))),
  ];
  const draw = (...content: string[]): string =>
    element('path', { d: rules.join(''), stroke: theme.rule, fill: 'none' }) +
    clipped(outline, ...content) +
    element('path', { d: outline, stroke: theme.ink, fill: 'none' }) +
    tickMarks(xTicks, 'below', (value) => [toX(value), bottom], theme) +
    tickMarks(yTicks, 'left', (value) => [box.left, toY(value)], theme) +
    axisTitles(box, x.label, y.label, yTicks);
  return { box, theme, at, draw };
}
