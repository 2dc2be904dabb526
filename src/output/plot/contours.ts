import { contours } from 'd3-contour';
import { clamp } from '../../base/vector.ts';
import type { ColorScale } from './color-scale.ts';
import { element, type Pixel, pathData } from './svg.ts';

/** Values at the nodes of a rectangular mesh, `x` varying fastest. */
export interface Raster {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly values: Float64Array;
}

export function rasterOf(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  valueAt: (column: number, row: number) => number,
): Raster {
  const values = new Float64Array(x.length * y.length).map((_, i) => valueAt(i % x.length, Math.floor(i / x.length)));
  return { x, y, values };
}

export const evenlySpaced = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

/** d3 puts node i at i + ½. */
function coordinate(nodes: ArrayLike<number>, position: number): number {
  const index = clamp(position - 0.5, 0, nodes.length - 1);
  const below = Math.min(Math.floor(index), nodes.length - 2);
  return nodes[below] + (index - below) * (nodes[below + 1] - nodes[below]);
}

/** Drops the points that lie within a tenth of a pixel of the line on from the last one kept. */
function straightened(ring: readonly Pixel[]): Pixel[] {
  const kept = [ring[0]];
  let strayPx = 0;
  for (let i = 1; i < ring.length - 1; i++) {
    const [[ax, ay], [bx, by], [cx, cy]] = [kept[kept.length - 1], ring[i], ring[i + 1]];
    strayPx += Math.abs((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / (Math.hypot(cx - ax, cy - ay) || 1);
    if (strayPx < 0.1) continue;
    kept.push(ring[i]);
    strayPx = 0;
  }
  return kept;
}

/** Bands of a scale as vector shapes. `convert` takes a raster's value to the scale's. The first takes in all below it, unless that is clear. */
export function filledContours(
  raster: Raster,
  scale: ColorScale & { convert?(value: number): number },
  at: (x: number, y: number) => Pixel,
  isClearBelow = false,
): string {
  const values = Array.from(raster.values, (value) => scale.convert?.(value) ?? value);
  const tracer = contours().size([raster.x.length, raster.y.length]);
  const bands = scale.levels.map((level, i) => {
    const rings = tracer.contour(values, i === 0 && !isClearBelow ? -Number.MAX_VALUE : level).coordinates.flat();
    const pixels = rings.map((ring) => ring.map(([u, v]) => at(coordinate(raster.x, u), coordinate(raster.y, v))));
    const d = pixels.map((ring) => `${pathData(straightened(ring))}Z`).join('');
    return d === '' ? '' : element('path', { d, fill: scale.color(level) });
  });
  const edges = { stroke: '#000', 'stroke-opacity': 0.13, 'stroke-width': 0.5 };
  return element('g', { 'fill-rule': 'evenodd', ...edges }, ...bands);
}
