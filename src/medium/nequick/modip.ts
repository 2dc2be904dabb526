import type { FieldModel } from '../field.ts';
import { siteAt } from '../iri/site.ts';

/** NeQuick's table has a row for every 5° from 95°S, and a column for every 10° from 190°W. */
export const MODIP_SIDE = 39;

/** Lagrange's cubic through the nodes −1 to 2 around a position, which counts from the second node of the table. */
function cubicAt(position: number, nodeAt: (node: number) => number): number {
  const cell = Math.min(Math.floor(position), MODIP_SIDE - 4);
  const t = position - cell;
  const [a, b, c, d] = [0, 1, 2, 3].map((node) => nodeAt(cell + node));
  return ((t - 1) * (t - 2) * (3 * (t + 1) * b - t * a) + t * (t + 1) * ((t - 1) * d - 3 * (t - 2) * c)) / 6;
}

/** The modified dip, from NeQuick's table or from a field. */
export class Modip {
  private readonly source: Float64Array | FieldModel;

  constructor(source: Float64Array | FieldModel) {
    this.source = source;
  }

  degAt(latDeg: number, lonDeg: number): number {
    const { source } = this;
    if (!(source instanceof Float64Array)) return siteAt(source, { latDeg: 0, lonDeg: 0 }, latDeg, lonDeg).modipDeg;
    const column = ((lonDeg + 540) % 360) / 10;
    return cubicAt((latDeg + 90) / 5, (row) => cubicAt(column, (i) => source[row * MODIP_SIDE + i]));
  }
}
