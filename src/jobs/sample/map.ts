import { extent } from 'd3-array';
import { geoEquirectangular } from 'd3-geo';
import { interpolatePuOr, interpolateYlGnBu } from 'd3-scale-chromatic';
import { labelOf } from '../../base/columns.ts';
import type { AboveKey } from '../../base/results.ts';
import { nearDeg } from '../../base/vector.ts';
import { isoTime } from '../../formats/date.ts';
import { AXIS_LABELS } from '../../output/plot/axis-labels.ts';
import { colorBar, roundScale } from '../../output/plot/color-scale.ts';
import { filledContours, rasterOf } from '../../output/plot/contours.ts';
import { geography } from '../../output/plot/geography.ts';
import { createLayout, type FigureOptions } from '../../output/plot/layout.ts';
import { caption, legend } from '../../output/plot/legend.ts';
import { createPanel, type Domain } from '../../output/plot/panel.ts';
import { element, type Pixel } from '../../output/plot/svg.ts';
import { firstMomentMs } from '../../scenario/series.ts';
import type { RATIO_KEYS, SampleResult } from './result.ts';

const LARGEST_PX = { width: 860, height: 560 } as const;
const LEAST_RATIO_SPAN = 0.02;

/** A map of what stands above each place. The points come row by row of latitude, both ascending. */
export function columnMap(
  { scenario, points, soundings }: SampleResult,
  quantity: AboveKey | (typeof RATIO_KEYS)[number],
  style: FigureOptions,
): string {
  const timeMs = firstMomentMs(scenario);
  const [latsDeg, lonsDeg] = (['latDeg', 'lonDeg'] as const).map((key) => [
    ...new Set(points.map((each) => each[key])),
  ]);
  const [[south, north], [west, east]] = [latsDeg, lonsDeg].map((values) => extent(values) as Domain);
  const pxPerDeg = Math.min(LARGEST_PX.width / (east - west), LARGEST_PX.height / (north - south));
  const layout = createLayout(style, {
    rowsPx: [pxPerDeg * (north - south)],
    columnPx: pxPerDeg * (east - west),
    bars: 1,
  });
  const { theme } = layout;
  const box = layout.box(0);
  const x = { label: AXIS_LABELS.lonDeg, domain: [west, east] as const };
  const panel = createPanel(box, x, { label: AXIS_LABELS.latDeg, domain: [south, north] }, theme);
  const raster = rasterOf(lonsDeg, latsDeg, (column, row) => points[row * lonsDeg.length + column][quantity] ?? 0);
  const [least, most] = extent(raster.values) as Domain;
  const reach = Math.max(1 - least, most - 1, LEAST_RATIO_SPAN);
  // A ratio's colours part at 1.
  const scale = quantity.endsWith('Ratio')
    ? roundScale(labelOf(quantity), [1 - reach, 1 + reach], (share) => interpolatePuOr(0.15 + 0.7 * share))
    : roundScale(labelOf(quantity), [least, most], (share) => interpolateYlGnBu(0.72 * (1 - share)));
  const projection = geoEquirectangular()
    .rotate([-(west + east) / 2, 0])
    .scale((pxPerDeg * 180) / Math.PI)
    .translate([...panel.at((west + east) / 2, 0)])
    .clipExtent([
      [box.left - 2, box.top - 2],
      [box.left + box.width + 2, box.top + box.height + 2],
    ]);
  const land = geography(projection, timeMs, theme);
  const stations = soundings?.stations ?? [];
  const mark = ([cx, cy]: Pixel): string => element('circle', { cx, cy, r: 3.5, fill: theme.ink, stroke: theme.paper });
  return layout.svg(
    panel.draw(
      filledContours(raster, scale, panel.at),
      land.markup,
      ...stations.map(({ latDeg, lonDeg }) => mark(panel.at(nearDeg(lonDeg, (west + east) / 2), latDeg))),
    ),
    caption(box, timeMs === undefined ? '' : isoTime(timeMs), theme),
    legend(box, [...(stations.length > 0 ? [{ label: 'ionosonde', mark }] : []), ...land.legend]),
    colorBar(box, scale, theme),
  );
}
