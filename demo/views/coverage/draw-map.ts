import type { Coverage } from '../../../src/jobs/coverage/result.ts';
import type { LegendEntry } from '../../../src/output/plot/legend.ts';
import { roundTicks } from '../../../src/output/plot/panel.ts';
import { element, pathData, SMALL_FONT_PX, text } from '../../../src/output/plot/svg.ts';
import { haloOf, type Theme } from '../../../src/output/plot/theme.ts';
import { OVERHEAD_KM } from '../../section/facts.ts';
import { RIM_KM } from '../../state/map-camera.ts';
import type { MapFrame, World } from './world.ts';

const NIGHT_DASH_PX = [7, 4];

export const skipRangesKm = ({ skipEdge }: Coverage): number[] =>
  skipEdge.flatMap((edge) => (edge ? Math.hypot(...edge) : []));

export interface MapLayers {
  readonly world: World;
  readonly timeMs: number | undefined;
  /** Its image fills the frame's box. */
  readonly signal: { readonly image: OffscreenCanvas; readonly opacity: number } | undefined;
}

/** The land, the signal, the night and the coasts. */
export function paintMap(
  context: CanvasRenderingContext2D,
  frame: MapFrame,
  { world, timeMs, signal }: MapLayers,
  theme: Theme,
): void {
  const { origin, pxPerKm, box } = frame;
  const stroke = (path: Path2D, color: string, opacity: number, widthPx: number): void => {
    Object.assign(context, { strokeStyle: color, globalAlpha: opacity, lineWidth: widthPx / pxPerKm });
    context.stroke(path);
  };
  const fill = (path: Path2D, color: string, opacity: number): void => {
    Object.assign(context, { fillStyle: color, globalAlpha: opacity });
    context.fill(path);
  };
  context.translate(...origin);
  context.scale(pxPerKm, pxPerKm);
  context.lineJoin = 'bevel';
  fill(world.land, theme.rule, 1);
  const dark = timeMs === undefined ? undefined : world.nightAt(timeMs);
  if (dark) fill(dark.night, '#04102e', 0.16);
  if (signal) {
    context.globalAlpha = signal.opacity;
    const [westKm, northKm] = frame.offsetKm([box.left, box.top]);
    context.drawImage(signal.image, westKm, -northKm, box.width / pxPerKm, box.height / pxPerKm);
  }
  stroke(world.graticule, theme.faintInk, 0.22, 0.5);
  // At no more than a pixel of the canvas, a line is many times quicker to draw.
  stroke(world.land, theme.ink, 0.85, 0.5);
  context.setLineDash(NIGHT_DASH_PX.map((px) => px / pxPerKm));
  if (dark) stroke(dark.edge, theme.ink, 0.9, 1.4);
}

export const nightEntry = (theme: Theme): LegendEntry => ({
  label: 'day–night line',
  stroke: { stroke: theme.ink, 'stroke-dasharray': NIGHT_DASH_PX.join(' ') },
});

export function rangeRings({ origin: [cx, cy], pxPerKm, box }: MapFrame, theme: Theme): string {
  const rings = roundTicks([0, Math.min(box.width / 2 / pxPerKm, RIM_KM)], Math.max(box.width / 300, 2)).slice(1);
  const ring = (km: number): string =>
    element('circle', { cx, cy, r: km * pxPerKm, fill: 'none', stroke: theme.ink, 'stroke-opacity': 0.25 });
  const lettering = { 'font-size': SMALL_FONT_PX, ...haloOf(theme) };
  return (
    ring(RIM_KM) +
    rings
      .map(({ value, label }) => ring(value) + text([cx - value * pxPerKm + 4, cy + 4], `${label} km`, lettering))
      .join('')
  );
}

export const hasSkipZone = (coverage: Coverage): boolean => skipRangesKm(coverage).some((km) => km > OVERHEAD_KM);

export const skipEntry = (theme: Theme): LegendEntry => ({
  label: 'skip zone',
  stroke: { stroke: theme.mode.O, 'stroke-width': 1.4 },
});

export function skipLine({ skipEdge }: Coverage, frame: MapFrame, theme: Theme): string {
  const sides = skipEdge.map((edge, i) => {
    const next = skipEdge[(i + 1) % skipEdge.length];
    return edge && next ? pathData([edge, next].map(([eastKm, southKm]) => frame.at(eastKm, -southKm))) : '';
  });
  return element('path', { d: sides.join(''), fill: 'none', ...skipEntry(theme).stroke });
}
