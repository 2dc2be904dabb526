import { quantile } from 'd3-array';
import { interpolateViridis } from 'd3-scale-chromatic';
import { type ColumnKey, labelOf } from '../../base/columns.ts';
import { FATES } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import type { ColorScale } from '../../output/plot/color-scale.ts';
import type { LegendEntry } from '../../output/plot/legend.ts';
import { bandedRamp, channelsOf, pixelsOf, smoothScale } from '../../output/plot/palette.ts';
import { type Axis, paddedDomain } from '../../output/plot/panel.ts';
import { type Box, brief, element, line, type Pixel, pathData } from '../../output/plot/svg.ts';
import type { Theme } from '../../output/plot/theme.ts';
import { SCAN_QUANTITIES, type ScanQuantity, type ScanValues } from './result.ts';

/** For each of `FATES`: Okabe and Ito's colours, which readers of every kind of colour vision tell apart. */
const FATE_COLORS = ['#009e73', '#56b4e9', '#e69f00', '#999999', '#cc79a7', '#d55e00'];
const RAMP = bandedRamp(interpolateViridis, 32);
/** The colours span the quantiles `low` to `high` of about `sample` landings, as a few rays linger or graze. */
const SPAN = { low: 0.002, high: 0.985, sample: 20_000 } as const;
/** A finished column is drawn in place of up to this many unfinished ones after it, which is the first pass's stride. */
const STAND_IN_COLUMNS = 16;

/** From the near side of the first cell to the far side of the last. A lone cell has no width to mark. */
export const axisOf = (key: ColumnKey, values: ArrayLike<number> & Iterable<number>): Axis => ({
  label: labelOf(key),
  domain: paddedDomain(values, 0.5 / Math.max(values.length - 1, 1)),
  ...(values.length === 1 && { ticks: [{ value: values[0], label: brief(values[0], 3) }] }),
});

/** One scale for the landings of some maps. Fates have a legend in its place. */
export function scanScale(maps: readonly ScanMap[], quantity: ScanQuantity): ColorScale | undefined {
  if (quantity === 'fate') return undefined;
  const sample = maps.flatMap((map) => map.sample(quantity));
  const [low, high] = [quantile(sample, SPAN.low) ?? 0, quantile(sample, SPAN.high) ?? 1];
  return smoothScale(labelOf(quantity), [low, Math.max(high, low + 1)], RAMP);
}

const swatch = (label: string, fill: string): LegendEntry => ({
  label,
  mark: ([x, y]: Pixel): string => element('rect', { x: x + 1, y: y - 6, width: 12, height: 12, fill }),
});

/** A fan that is turned further from the receiver misses it by more than rays stray. */
const AIMED_DEG = 1;

/** Neighbours that land this far apart lie across a duct's edge or the antipode, and no ray lands between them. */
const LEAP_KM = 10_000;

type Segment = readonly [column: number, row: number, toColumn: number, toRow: number];

/** The values of an elevation–frequency scan, as far as its columns have come. */
export class ScanMap {
  readonly columns: number;
  readonly rows: number;
  readonly values: ScanValues;
  private readonly isDone: Uint8Array;

  constructor(columns: number, rows: number) {
    const keys = [...SCAN_QUANTITIES, 'overshootKm'];
    this.columns = columns;
    this.rows = rows;
    this.values = Object.fromEntries(keys.map((key) => [key, new Float32Array(columns * rows)])) as ScanValues;
    this.isDone = new Uint8Array(columns);
  }

  add({ columns, values }: { columns: readonly number[]; values: ScanValues }): void {
    const { rows } = this;
    for (const [i, column] of columns.entries()) {
      for (const key of Object.keys(values) as (keyof ScanValues)[])
        this.values[key].set(values[key].subarray(i * rows, (i + 1) * rows), column * rows);
      this.isDone[column] = 1;
    }
  }

  /** The column that stands in for one that is still to come; −1 for none. */
  standIn(column: number): number {
    const done = this.isDone.lastIndexOf(1, column);
    return column - done < STAND_IN_COLUMNS ? done : -1;
  }

  /** Of the rays that land. An odd stride falls in line with no usual number of rows. */
  sample(quantity: ScanQuantity): number[] {
    const { fate, [quantity]: values } = this.values;
    const sample: number[] = [];
    for (let at = 0; at < fate.length; at += 1 + 2 * Math.floor(fate.length / SPAN.sample / 2))
      if (fate[at] === 0 && this.isDone[Math.floor(at / this.rows)]) sample.push(values[at]);
    return sample;
  }

  /** RGBA from the top left, clear where nothing is known. With no scale it shows the fates. */
  pixels(quantity: ScanQuantity, scale: ColorScale | undefined, theme: Theme): Uint8ClampedArray<ArrayBuffer> {
    const { columns, rows, values } = this;
    const [low, high] = scale?.domain ?? [0, 1];
    const ramp = new Uint32Array(pixelsOf(RAMP).buffer);
    const colors = scale ? FATES.map(() => theme.rule) : FATE_COLORS;
    const ofFate = new Uint32Array(Uint8Array.from(colors.flatMap((color) => [...channelsOf(color), 255])).buffer);
    const pixels = new Uint32Array(columns * rows);
    const shown = values[quantity];
    for (let column = 0; column < columns; column++) {
      const start = this.standIn(column) * rows;
      for (let row = 0; row < rows && start >= 0; row++) {
        const fate = values.fate[start + row];
        const level = Math.round(255 * clamp((shown[start + row] - low) / (high - low), 0, 1));
        pixels[(rows - 1 - row) * columns + column] =
          fate === 0 && scale ? ramp[level] : (ofFate[fate] ?? (scale ? ofFate[0] : 0));
      }
    }
    return new Uint8ClampedArray(pixels.buffer);
  }

  /** The launches that land at the receiver's distance, as a line that shows on any colour. */
  contour({ left, top, width, height }: Box): string {
    const at = (column: number, row: number): Pixel => [
      left + (width * (column + 0.5)) / this.columns,
      top + height * (1 - (row + 0.5) / this.rows),
    ];
    const d = this.receiverContour()
      .map(([a, b, c, e]) => pathData([at(a, b), at(c, e)]))
      .join('');
    const stroked = (stroke: string, widthPx: number): string =>
      element('path', { d, stroke, 'stroke-width': widthPx, 'stroke-linecap': 'round', fill: 'none' });
    return stroked('#000', 3.6) + stroked('#fff', 2);
  }

  legendEntries(quantity: ScanQuantity, theme: Theme, rxAsideDeg: number | undefined): LegendEntry[] {
    const reaching: LegendEntry = {
      label: rxAsideDeg === undefined ? 'returns to Tx' : rxAsideDeg < AIMED_DEG ? 'reaches Rx' : 'as far as Rx',
      stroke: { stroke: '#000', 'stroke-width': 4 },
      mark: ([x, y]: Pixel): string =>
        line(
          [
            [x - 13, y],
            [x + 13, y],
          ],
          { stroke: '#fff', 'stroke-width': 2 },
        ),
    };
    if (quantity !== 'fate') return [reaching, swatch('no landing', theme.rule)];
    const codes = [...new Set(this.values.fate)].filter((code) => code >= 0);
    return [reaching, ...codes.sort().map((code) => swatch(FATES[code], FATE_COLORS[code]))];
  }

  /** Marching squares over the columns that are done. A cell with a ray that does not land has no contour. */
  private receiverContour(): Segment[] {
    const { rows } = this;
    const { overshootKm } = this.values;
    const done = [...this.isDone.keys()].filter((column) => this.isDone[column]);
    const segments: Segment[] = [];
    for (let i = 1; i < done.length; i++) {
      const [left, right] = [done[i - 1], done[i]];
      for (let row = 0; row + 1 < rows; row++) {
        const a = overshootKm[left * rows + row];
        const b = overshootKm[right * rows + row];
        const c = overshootKm[right * rows + row + 1];
        const d = overshootKm[left * rows + row + 1];
        const beyond = Number(a > 0) + Number(b > 0) + Number(c > 0) + Number(d > 0);
        if (beyond % 4 === 0 || Number.isNaN(a + b + c + d)) continue;
        if (Math.max(a, b, c, d) - Math.min(a, b, c, d) > LEAP_KM) continue;
        const corners = [
          [left, row, a],
          [right, row, b],
          [right, row + 1, c],
          [left, row + 1, d],
        ];
        const crossings = corners.flatMap(([x, y, km], k) => {
          const [toX, toY, toKm] = corners[(k + 1) % 4];
          const share = km / (km - toKm);
          return km > 0 === toKm > 0 ? [] : [x + share * (toX - x), y + share * (toY - y)];
        });
        for (let k = 0; k < crossings.length; k += 4)
          segments.push([crossings[k], crossings[k + 1], crossings[k + 2], crossings[k + 3]]);
      }
    }
    return segments;
  }
}
