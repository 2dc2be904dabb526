import { ANY_FLOAT } from '../../base/constants.ts';
import { CellFinder } from './cells.ts';

const ORDER = 4;
/** Nodes on either side of the diagonal that the interpolation conditions couple. */
const BAND = 3;

/**
 * The B-splines that interpolate along one uneven axis: cubic with not-a-knot ends, or a parabola or line
 * where there are only three or two nodes.
 */
export class SplineBasis {
  /** Set `position`, call `evaluate`, and read `first`, `weights` and `slopes`. */
  position = ANY_FLOAT;
  first = 0;
  /** The cell, the share of it at which the position lies, and that share's derivative. */
  cell = 0;
  share = ANY_FLOAT;
  sharePerUnit = ANY_FLOAT;
  /** Beyond the first and the last node, the position levels off within these shares of a cell. */
  readonly reach = Float64Array.of(0.5, 0.5);
  readonly weights = new Float64Array(ORDER);
  readonly slopes = new Float64Array(ORDER);
  /** How many of the weights are in use. */
  readonly terms: number;
  readonly nodes: Float64Array;
  private readonly cells: CellFinder;
  /** For each cell, each of its B-splines as a cubic in the distance from the cell's start. */
  private readonly cubics: Float64Array;
  private readonly factors: Float64Array;

  constructor(nodes: Float64Array) {
    const count = nodes.length;
    this.nodes = nodes;
    this.terms = Math.min(ORDER, count);
    this.cells = new CellFinder(nodes);
    const knots = [
      ...Array<number>(this.terms).fill(nodes[0]),
      ...nodes.subarray(2, Math.max(count - 2, 2)),
      ...Array<number>(this.terms).fill(nodes[count - 1]),
    ];
    this.cubics = new Float64Array((count - 1) * ORDER * ORDER);
    for (let cell = 0; cell < count - 1; cell++) {
      const span = this.firstOf(cell) + this.terms - 1;
      this.cubics.set(cubicsOfSpan(knots, span, this.terms - 1, nodes[cell]), cell * ORDER * ORDER);
    }
    this.factors = this.factorize();
  }

  evaluate(): void {
    const { nodes, cubics, weights, slopes, position } = this;
    this.cells.value = position;
    const cell = this.cells.find();
    const width = nodes[cell + 1] - nodes[cell];
    let offset = position - nodes[cell];
    let stretch = 1;
    if (offset < 0 || offset > width) {
      const edge = offset < 0 ? 0 : width;
      const beyond = (offset - edge) / (width * this.reach[offset < 0 ? 0 : 1]);
      const shrink = 1 / Math.sqrt(1 + beyond * beyond);
      offset = edge + (offset - edge) * shrink;
      stretch = shrink * shrink * shrink;
    }
    this.cell = cell;
    this.share = offset / width;
    this.sharePerUnit = stretch / width;
    this.first = this.firstOf(cell);
    for (let term = 0, at = cell * ORDER * ORDER; term < ORDER; term++, at += ORDER) {
      weights[term] = cubics[at] + offset * (cubics[at + 1] + offset * (cubics[at + 2] + offset * cubics[at + 3]));
      slopes[term] = stretch * (cubics[at + 1] + offset * (2 * cubics[at + 2] + 3 * offset * cubics[at + 3]));
    }
  }

  /** Turns node values into coefficients, in place. Node i's values are the `run` entries from `start + i·run`. */
  fit(data: Float32Array | Float64Array, start: number, run: number): void {
    const count = this.nodes.length;
    const subtract = (row: number, column: number): void => {
      const factor = this.factors[bandIndex(row, column)];
      if (factor === 0) return;
      const to = start + row * run;
      const from = start + column * run;
      for (let i = 0; i < run; i++) data[to + i] -= factor * data[from + i];
    };
    for (let row = 1; row < count; row++) {
      for (let column = Math.max(0, row - BAND); column < row; column++) subtract(row, column);
    }
    for (let row = count - 1; row >= 0; row--) {
      for (let column = Math.min(count - 1, row + BAND); column > row; column--) subtract(row, column);
      const inverse = 1 / this.factors[bandIndex(row, row)];
      for (let i = 0; i < run; i++) data[start + row * run + i] *= inverse;
    }
  }

  private firstOf(cell: number): number {
    return Math.min(Math.max(cell - 1, 0), this.nodes.length - this.terms);
  }

  /** LU factors of the interpolation conditions. The matrix is totally positive, so it needs no pivoting. */
  private factorize(): Float64Array {
    const count = this.nodes.length;
    const matrix = new Float64Array(count * (2 * BAND + 1));
    for (let row = 0; row < count; row++) {
      this.position = this.nodes[row];
      this.evaluate();
      for (let term = 0; term < this.terms; term++) matrix[bandIndex(row, this.first + term)] = this.weights[term];
    }
    for (let pivot = 0; pivot < count; pivot++) {
      const last = Math.min(count - 1, pivot + BAND);
      for (let row = pivot + 1; row <= last; row++) {
        const factor = matrix[bandIndex(row, pivot)] / matrix[bandIndex(pivot, pivot)];
        matrix[bandIndex(row, pivot)] = factor;
        for (let column = pivot + 1; column <= last; column++) {
          matrix[bandIndex(row, column)] -= factor * matrix[bandIndex(pivot, column)];
        }
      }
    }
    return matrix;
  }
}

const bandIndex = (row: number, column: number): number => row * (2 * BAND + 1) + BAND + column - row;

/** The Cox–de Boor recurrence, carried out on polynomials in (x − origin). */
function cubicsOfSpan(knots: readonly number[], span: number, degree: number, origin: number): Float64Array {
  let lower = new Float64Array(ORDER * ORDER);
  lower[0] = 1;
  for (let level = 1; level <= degree; level++) {
    const higher = new Float64Array(ORDER * ORDER);
    for (let term = 0; term < level; term++) {
      const left = knots[span - level + 1 + term] - origin;
      const right = knots[span + 1 + term] - origin;
      for (let power = 0; power < level; power++) {
        const at = term * ORDER + power;
        const share = lower[at] / (right - left);
        higher[at] += right * share;
        higher[at + 1] -= share;
        higher[at + ORDER] -= left * share;
        higher[at + ORDER + 1] += share;
      }
    }
    lower = higher;
  }
  return lower;
}
