import { bisectCenter, least, pairs, range } from 'd3-array';
import { image } from '../../output/plot/cell-image.ts';
import { colorKey } from '../../output/plot/color-by.ts';
import { colorBar } from '../../output/plot/color-scale.ts';
import { evenlySpaced } from '../../output/plot/contours.ts';
import { createLayout } from '../../output/plot/layout.ts';
import { caption, legend } from '../../output/plot/legend.ts';
import { createPanel } from '../../output/plot/panel.ts';
import type { FigureStyle, Means } from '../job.ts';
import { rxAsideDegOf, scanValues } from './arrays.ts';
import { axisOf, ScanMap, scanScale } from './map.ts';
import { SCAN_QUANTITIES, type ScanResult } from './result.ts';

export const COLOR_KEYS = SCAN_QUANTITIES;
/** As many as a PNG of the figure shows along a side. */
const MOST_PIXELS = 960;

/** Evenly spaced values that span an axis in any order and spacing, and the index of the nearest to each. */
function evenAxis(values: readonly number[]): { even: number[]; nearest: number[] } {
  const order = range(values.length).sort((a, b) => values[a] - values[b]);
  const sorted = order.map((i) => values[i]);
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  const step = least(pairs(sorted, (a, b) => b - a).filter((gap) => gap > 0));
  const even = step ? evenlySpaced(low, high, Math.min(Math.round((high - low) / step) + 1, MOST_PIXELS)) : [low];
  return { even, nearest: even.map((value) => order[bisectCenter(sorted, value)]) };
}

/** Maps over frequency and elevation, with the modes side by side and the hops one below the other. */
export async function draw(result: ScanResult, style: FigureStyle, means: Means): Promise<string> {
  const { scenario, coordinates, arrays } = result;
  const medium = await means.medium(scenario);
  const quantity = colorKey(COLOR_KEYS, style.colorBy) ?? 'groundRangeKm';
  const { mode: modes, frequencyMHz, elevationDeg, hop: hops } = coordinates;
  const [across, up] = [evenAxis(frequencyMHz), evenAxis(elevationDeg)];
  const mapOf = (hop: number, mode: number): ScanMap => {
    const map = new ScanMap(across.even.length, up.even.length);
    const cells = new Int32Array(map.columns * map.rows).map((_, i) => {
      const wave = mode * frequencyMHz.length + across.nearest[Math.floor(i / map.rows)];
      return (wave * elevationDeg.length + up.nearest[i % map.rows]) * hops.length + hop;
    });
    map.add({ columns: range(map.columns), values: scanValues(scenario, medium, arrays, cells) });
    return map;
  };
  const maps = hops.map((_, hop) => modes.map((_, mode) => mapOf(hop, mode)));
  const scale = scanScale(maps.flat(), quantity);
  const layout = createLayout(style, {
    rowsPx: maps.map(() => (maps.length > 1 ? 260 : 400)),
    headings: modes.map((mode) => `${mode} mode, bearing ${Number(coordinates.azimuthDeg[0].toFixed(1))}°`),
    bars: scale ? 1 : 0,
  });
  const { theme } = layout;
  const [x, y] = [axisOf('frequencyMHz', across.even), axisOf('elevationDeg', up.even)];
  const panels = maps.flatMap((row, hop) =>
    row.map((map, column) => {
      const box = layout.box(hop, column);
      const panel = createPanel(box, x, y, { ...theme, rule: 'none' });
      return (
        panel.draw(image(box, map.pixels(quantity, scale, theme), map.columns), map.contour(box)) +
        (maps.length > 1 ? caption(box, `hop ${hop + 1}`, theme) : '') +
        legend(box, map.legendEntries(quantity, theme, rxAsideDegOf(scenario, medium)))
      );
    }),
  );
  return layout.svg(...panels, scale ? colorBar(layout.box(0, modes.length - 1), scale, theme) : '');
}
