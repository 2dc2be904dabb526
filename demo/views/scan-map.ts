import { quantile } from 'd3-array';
import { FATES } from '../../src/api/parts/base.ts';
import { SCAN_QUANTITIES, type ScanPiece, type ScanQuantity, type ScanValues } from '../../src/api/parts/jobs.ts';
import type { Domain } from '../../src/api/parts/plot.ts';

export type Segment = readonly [column: number, row: number, toColumn: number, toRow: number];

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

  add({ columns, values }: Pick<ScanPiece, 'columns' | 'values'>): void {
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
    return column - done < 16 ? done : -1;
  }

  /** Holds all but the extremes of a sample of the rays that land. */
  domainOf(quantity: ScanQuantity): Domain {
    const sample: number[] = [];
    for (let column = 0; column < this.columns; column += 16) {
      for (let at = column * this.rows; this.isDone[column] && at < (column + 1) * this.rows; at += 4)
        if (FATES[this.values.fate[at]] === 'ground') sample.push(this.values[quantity][at]);
    }
    const [low, high] = [quantile(sample, 0.002) ?? 0, quantile(sample, 0.985) ?? 1];
    return [low, Math.max(high, low + 1)];
  }

  /** Marching squares over the columns that are done. A cell with a ray that does not land has no contour. */
  receiverContour(): Segment[] {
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
