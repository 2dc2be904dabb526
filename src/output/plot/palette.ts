import { range } from 'd3-array';
import { scaleLinear } from 'd3-scale';
import type { ColorScale } from './color-scale.ts';
import type { Domain } from './panel.ts';
import { type Theme, type ThemeName, themeOf } from './theme.ts';

export type Ramp = (share: number) => string;

/** Both maps move steadily away from the paper's lightness. */
const STOPS = [0, 0.3, 0.55, 0.8, 1];
const SKIES = {
  light: { ground: '#e4e0d8', density: scaleLinear(STOPS, ['#ffffff', '#f4f5e3', '#d9ecd4', '#a2d6c1', '#5bb5a6']) },
  dark: { ground: '#262a31', density: scaleLinear(STOPS, ['#11151c', '#191d3c', '#1b3559', '#135c6b', '#2a8f7c']) },
};

/** The figures' theme, with a quieter sky and ground, against which thousands of faint rays still show. */
export function sectionTheme(name: ThemeName): Theme {
  return { ...themeOf(name), ...SKIES[name] };
}

/** Red, green and blue, 0 to 255, of `#rrggbb` or `rgb(r, g, b)`. */
export function channelsOf(color: string): number[] {
  if (color.startsWith('#')) return [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
  return (color.match(/[\d.]+/g) ?? []).map(Number);
}

/** 256 opaque pixels along a colour map. */
export const pixelsOf = (ramp: Ramp): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(range(256).flatMap((i) => [...channelsOf(ramp(i / 255)), 255]));

/** The same colours in even bands, whose edges show a map's contours. */
export const bandedRamp =
  (ramp: Ramp, bands: number): Ramp =>
  (share) =>
    ramp(Math.min(Math.floor(share * bands + 1e-9) / (bands - 1), 1));

/** A scale for a colour bar, with bands too thin to see. */
export function smoothScale(label: string, domain: Domain, ramp: Ramp): ColorScale {
  const [low, high] = domain;
  return {
    label,
    domain,
    levels: range(96).map((i) => low + ((high - low) * i) / 96),
    color: (value: number): string => ramp((value - low) / (high - low)),
  };
}
