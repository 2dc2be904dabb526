import { groups, max } from 'd3-array';
import { schemeDark2 } from 'd3-scale-chromatic';
import { labelOf } from '../../base/columns.ts';
import { InputError } from '../../base/errors.ts';
import { ABOVE_KEYS } from '../../base/results.ts';
import { colorKey } from '../../output/plot/color-by.ts';
import { colorBar, valueScale } from '../../output/plot/color-scale.ts';
import { gridFigure, MAX_DRAWN_POINTS, profileFigure } from '../../output/plot/density-figures.ts';
import { createLayout, type FigureOptions } from '../../output/plot/layout.ts';
import { caption, legend, notice } from '../../output/plot/legend.ts';
import { createPanel, paddedDomain } from '../../output/plot/panel.ts';
import { thinned } from '../../output/plot/section.ts';
import { brief, element, line } from '../../output/plot/svg.ts';
import { timeAxis } from '../../output/plot/time-axis.ts';
import { momentsOf, startMsOf } from '../../scenario/series.ts';
import type { FigureStyle } from '../job.ts';
import { asksForMap, RATIO_KEYS, type SamplePoint, type SampleResult, type WithGrid } from './result.ts';

export const COLOR_KEYS = [...ABOVE_KEYS, ...RATIO_KEYS] as const;
/** A figure over time has a curve for so many places. */
const MOST_CURVES = 8;

/** A profile where the points share a place; otherwise their plasma frequency over the coordinates that vary. */
export function sampleFigure(input: FigureOptions & { readonly points: readonly SamplePoint[] }): string {
  const { points } = input;
  const varying = (['latDeg', 'lonDeg', 'heightKm'] as const)
    .map((name) => ({ name, count: groups(points, (point) => point[name].toFixed(6)).length }))
    .filter(({ count }) => count > 1);
  const [across, other] = varying.filter(({ name }) => name !== 'heightKm').sort((a, b) => b.count - a.count);
  if (!across && points.length > 0) {
    const sorted = points.toSorted((a, b) => a.heightKm - b.heightKm);
    return profileFigure(
      input,
      sorted.map((point) => point.heightKm),
      sorted.map((point) => point.densityM3),
    );
  }
  const isSection = varying.some(({ name }) => name === 'heightKm');
  const xKey = other && !isSection ? 'lonDeg' : (across?.name ?? 'latDeg');
  const yKey = isSection ? 'heightKm' : other ? 'latDeg' : 'plasmaMHz';
  const layout = createLayout(input, { rowsPx: [380], bars: 1 });
  const { theme } = layout;
  const box = layout.box(0);
  const [x, y] = ([xKey, yKey] as const).map((key) => ({
    label: labelOf(key),
    domain: paddedDomain(points.map((point) => point[key])),
  }));
  const panel = createPanel(box, x, y, theme);
  const scale = valueScale(labelOf('plasmaMHz'), [0, max(points, (point) => point.plasmaMHz) || 1]);
  const shown = thinned(points, MAX_DRAWN_POINTS);
  const dots = shown.map((point) => {
    const [cx, cy] = panel.at(point[xKey], point[yKey]);
    return element('circle', { cx, cy, r: shown.length > 500 ? 3 : 5, fill: scale.color(point.plasmaMHz) });
  });
  return layout.svg(
    panel.draw(...dots),
    colorBar(box, scale, theme),
    points.length === 0 ? notice(box, 'No points', theme) : '',
    shown.length < points.length ? caption(box, `${shown.length} of ${points.length} points`, theme) : '',
  );
}

/** A curve for each place: of its plasma frequency, or where none has a height, of what stands above it. */
function overTime(
  { scenario, points }: SampleResult,
  asked: (typeof COLOR_KEYS)[number] | undefined,
  style: FigureStyle,
): string {
  const key = asked ?? (points.every(({ foF2MHz }) => foF2MHz !== undefined) ? 'foF2MHz' : 'plasmaMHz');
  const nameOf = ({ latDeg, lonDeg, heightKm }: SamplePoint): string =>
    `${brief(latDeg)}°N ${brief(lonDeg)}°E${key === 'plasmaMHz' ? `, ${brief(heightKm)} km` : ''}`;
  const places = groups(points, nameOf);
  const curves = thinned(places, MOST_CURVES);
  const layout = createLayout(style, { rowsPx: [380] });
  const [box, { theme }] = [layout.box(0), layout];
  const x = timeAxis(paddedDomain(momentsOf(scenario), 0.02), startMsOf(scenario));
  const domain = paddedDomain(curves.flatMap(([, rows]) => rows.map((row) => row[key] ?? 0)));
  const panel = createPanel(box, x, { label: labelOf(key), domain }, theme);
  const entries = curves.map(([label], i) => ({ label, stroke: { stroke: schemeDark2[i], 'stroke-width': 1.6 } }));
  const lines = curves.map(([, rows], i) =>
    line(
      rows.map((row) => panel.at(row.elapsedS ?? 0, row[key] ?? 0)),
      entries[i].stroke,
    ),
  );
  const share = curves.length < places.length ? [{ label: `of ${places.length} places` }] : [];
  return layout.svg(panel.draw(...lines), legend(box, [...entries, ...share]));
}

const isSpread = (points: SampleResult['points']): boolean =>
  points[0].latDeg !== points[points.length - 1].latDeg && points[0].lonDeg !== points[points.length - 1].lonDeg;

export async function draw(result: WithGrid, style: FigureStyle): Promise<string> {
  const { scenario, points, grid } = result;
  if (grid) return gridFigure({ ...style, grid });
  const asked = colorKey(COLOR_KEYS, style.colorBy);
  if (asked && points.some((point) => point[asked] === undefined))
    throw new InputError(
      `colorBy: only places with no height have ${asked}${asked.endsWith('Ratio') ? ', and only where IRI follows soundings' : ''}`,
    );
  if (momentsOf(scenario).length > 1) return overTime(result, asked, style);
  if (!asksForMap(scenario) || !isSpread(points)) return sampleFigure({ ...style, points });
  const quantity = asked ?? 'foF2MHz';
  // The coastline is large.
  return (await import('./map.ts')).columnMap(result, quantity, style);
}
