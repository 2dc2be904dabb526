import { range, tickStep } from 'd3-array';
import { interpolatePlasma, interpolatePuOr } from 'd3-scale-chromatic';
import { DENSITY_M3_PER_MHZ2 } from '../../base/constants.ts';
import { clamp } from '../../base/vector.ts';
import { type Domain, paddedDomain, roundTicks, type Tick } from './panel.ts';
import { type Box, element, line, text, textWidthPx, uprightText } from './svg.ts';
import type { Theme } from './theme.ts';

export interface ColorScale {
  readonly label: string;
  readonly domain: Domain;
  /** The lower edge of each band of colour. */
  readonly levels: readonly number[];
  /** Its values are counts. */
  readonly whole?: boolean;
  /** In place of round values. */
  readonly ticks?: readonly Tick[];
  color(value: number): string;
}

function banded(label: string, domain: Domain, bands: number, ramp: (share: number) => string): ColorScale {
  const step = (domain[1] - domain[0]) / bands;
  const band = (value: number): number => clamp(Math.floor((value - domain[0]) / step + 1e-9), 0, bands - 1);
  const levels = range(bands).map((i) => domain[0] + i * step);
  return { label, domain, levels, color: (value: number): string => ramp(band(value) / (bands - 1)) };
}

const MOST_BANDS = 30;

/** Round bands from zero up to a peak, for filled contours. */
export function contourScale(label: string, peak: number, theme: Theme): ColorScale {
  const top = peak > 0 ? peak : 1;
  const least = top / MOST_BANDS;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 2.5, 5].find((round) => round * decade >= least) ?? 10);
  const bands = Math.ceil(top / step - 1e-6);
  return banded(label, [0, bands * step], bands, theme.density);
}

/** About a dozen round bands that cover some values. */
export function roundScale(label: string, [least, most]: Domain, ramp: (share: number) => string): ColorScale {
  const step = tickStep(least, most, 14) || 1;
  const [first, last] = [Math.floor(least / step), Math.floor(most / step) + 1];
  return banded(label, [first * step, Math.max(last, first + 2) * step], Math.max(last - first, 2), ramp);
}

/** For marks and lines. A signed quantity gets a diverging map about zero. */
export function valueScale(label: string, values: readonly number[], signed = false): ColorScale {
  if (!signed) return banded(label, paddedDomain(values, 0), 64, (share) => interpolatePlasma(0.88 * share));
  const reach = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return banded(label, [-reach, reach], 65, (share) => interpolatePuOr(0.95 - 0.9 * share));
}

export type DensityQuantity = 'plasmaMHz' | 'densityM3';

/** How a density is shown: its scale, and the number on that scale for a density. */
export interface DensityScale extends ColorScale {
  convert(densityM3: number): number;
}

export function densityScale(peakM3: number, theme: Theme, quantity: DensityQuantity = 'plasmaMHz'): DensityScale {
  const [label, convert] =
    quantity === 'plasmaMHz'
      ? ['Plasma frequency (MHz)', (densityM3: number): number => Math.sqrt(densityM3 / DENSITY_M3_PER_MHZ2)]
      : ['Electron density (10¹² m⁻³)', (densityM3: number): number => densityM3 / 1e12];
  return { ...contourScale(label, convert(peakM3), theme), convert };
}

export const COLOR_BAR_PX = 92;

/** Stands to the right of a box, in the `slot`-th space of `COLOR_BAR_PX`. */
export function colorBar(beside: Box, scale: ColorScale, theme: Theme, slot = 0): string {
  const { top, height } = beside;
  const x = beside.left + beside.width + 14 + slot * COLOR_BAR_PX;
  const [low, high] = scale.domain;
  const toY = (value: number): number => top + (height * (high - value)) / (high - low);
  // Each band runs to the top and the next covers it, which leaves no hairlines between them.
  const bands = scale.levels.map((level) =>
    element('rect', { x, y: top, width: 13, height: toY(level) - top, fill: scale.color(level) }),
  );
  const ticks =
    scale.ticks ?? roundTicks(scale.domain, Math.min(Math.max(3, height / 50), scale.whole ? high - low : Infinity));
  const marks = ticks.map(
    ({ value, label }) =>
      line(
        [
          [x + 13, toY(value)],
          [x + 17, toY(value)],
        ],
        { stroke: theme.ink },
      ) + text([x + 20, toY(value) + 4.5], label),
  );
  const titleX = x + 38 + Math.max(...ticks.map(({ label }) => textWidthPx(label)));
  const frame = element('rect', { x, y: top, width: 13, height, fill: 'none', stroke: theme.ink });
  return bands.join('') + frame + marks.join('') + uprightText([titleX, top + height / 2], scale.label);
}
