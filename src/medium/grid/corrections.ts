// Along the ground a spline rings beside a noisy node or an uneven cell, and would make plasma that no node shows.
// Each cell is also a Bézier patch, which lies within the range of its points, and those follow from the derivatives at
// its corners. So the derivatives along the ground are scaled down at just the nodes whose points stray, and the change
// is kept as a Hermite correction to the spline. It passes through the same nodes, and a smooth grid has none.

import { sharedMemory } from '../../base/shared-memory.ts';
import { EMPTY_MHZ2 } from '../density.ts';
import type { SplineBasis } from './basis.ts';
import { PROFILE_OVERSHOOT } from './profile-slopes.ts';

/** Of the greatest of the nodes around a point. */
const OVERSHOOT = 0.04;

/** Each column has a value and a slope for each height, of: its derivative along the inner axis, the outer, both, and itself. */
const [INNER, OUTER, BOTH, OWN] = [0, 1, 2, 3];

export interface Corrections {
  /** For each column: its first cell with a change, the one after its last, and where that first one starts in `changes`. */
  readonly spans: Int32Array;
  /** For each node of those cells, a value and a slope of each kind. */
  readonly changes: Float32Array;
  /** One for a slice, and three for a volume. */
  readonly kinds: number;
}

export interface Columns {
  readonly outer: SplineBasis;
  readonly inner: SplineBasis;
  readonly heightsKm: Float64Array;
  /** The spline's coefficients: a value and a slope for each height, in each column. */
  readonly data: Float32Array | Float64Array;
  /** A node's own value, by its column and height. */
  nodeAt(column: number, k: number): number;
}

class Limiter {
  /** The derivatives at the nodes of one column, and after them its own values and slopes. */
  readonly fields: Float64Array[];
  private readonly columns: Columns;
  private readonly outerCount: number;
  /** A third of the way to the node before, to itself, and to the one after: 0 where there is none. */
  private readonly outerThirds = new Float64Array(3);
  private readonly innerThirds = new Float64Array(3);
  private readonly heightThirds = new Float64Array(3);

  constructor(columns: Columns, outerCount: number) {
    this.columns = columns;
    this.outerCount = outerCount;
    this.fields = [0, 1, 2, 3].map(() => new Float64Array(2 * columns.heightsKm.length));
  }

  read(i: number, j: number): void {
    const { outer, inner, data } = this.columns;
    const [alongInner, alongOuter, alongBoth, own] = this.fields.map((field) => field.fill(0));
    inner.position = inner.nodes[j];
    inner.evaluate();
    outer.position = outer.nodes[i];
    if (this.outerCount > 1) outer.evaluate();
    for (let a = 0; a < outer.terms; a++) {
      for (let b = 0; b < inner.terms; b++) {
        const from = ((outer.first + a) * inner.nodes.length + inner.first + b) * own.length;
        const perInner = outer.weights[a] * inner.slopes[b];
        const perOuter = outer.slopes[a] * inner.weights[b];
        const perBoth = outer.slopes[a] * inner.slopes[b];
        const weight = outer.weights[a] * inner.weights[b];
        if (perInner === 0 && perOuter === 0 && perBoth === 0 && weight === 0) continue;
        for (let at = 0; at < own.length; at++) {
          const coefficient = data[from + at];
          alongInner[at] += perInner * coefficient;
          alongOuter[at] += perOuter * coefficient;
          alongBoth[at] += perBoth * coefficient;
          own[at] += weight * coefficient;
        }
      }
    }
    thirdsAt(outer.nodes, i, this.outerCount, this.outerThirds);
    thirdsAt(inner.nodes, j, inner.nodes.length, this.innerThirds);
  }

  /** The share of its derivatives along the ground that a node of the column last read may keep. */
  keptShare(column: number, k: number): number {
    const { outerThirds, innerThirds, heightThirds, fields } = this;
    const { heightsKm } = this.columns;
    thirdsAt(heightsKm, k, heightsKm.length, heightThirds);
    const upKm = widest(heightThirds);
    const mostChange =
      widest(innerThirds) * largest(fields[INNER], k, upKm) +
      widest(outerThirds) * (largest(fields[OUTER], k, upKm) + widest(innerThirds) * largest(fields[BOTH], k, upKm));
    if (mostChange <= (OVERSHOOT - PROFILE_OVERSHOOT) * fields[OWN][2 * k] + EMPTY_MHZ2) return 1;
    let share = 1;
    for (let a = -1; a <= 1; a++) {
      for (let b = -1; b <= 1; b++) {
        const exists = (a === 0 || outerThirds[a + 1] !== 0) && (b === 0 || innerThirds[b + 1] !== 0);
        if (exists && (a !== 0 || b !== 0)) share = Math.min(share, this.shareToward(column, k, a, b));
      }
    }
    return Math.max(share, 0);
  }

  /** The same for the three points that lie toward one neighbouring column. */
  private shareToward(column: number, k: number, a: number, b: number): number {
    const { fields, columns } = this;
    const outerStep = a * columns.inner.nodes.length;
    const perOuter = this.outerThirds[a + 1];
    const perInner = this.innerThirds[b + 1];
    let share = 1;
    for (let c = -1; c <= 1; c++) {
      const upKm = this.heightThirds[c + 1];
      if (c !== 0 && upKm === 0) continue;
      const change =
        perInner * lifted(fields[INNER], k, upKm) +
        perOuter * (lifted(fields[OUTER], k, upKm) + perInner * lifted(fields[BOTH], k, upKm));
      const own = lifted(fields[OWN], k, upKm);
      let low = fields[OWN][2 * k];
      let high = low;
      let room = 0;
      // The far corner comes first, and is enough where the grid is smooth.
      for (let corner = 7; corner > 0 && room < Math.abs(change); corner--) {
        const value = columns.nodeAt(
          column + (corner & 1 ? b : 0) + (corner & 2 ? outerStep : 0),
          k + (corner & 4 ? c : 0),
        );
        if (value < low) low = value;
        if (value > high) high = value;
        room = (change > 0 ? high - own : own - low) + OVERSHOOT * high + EMPTY_MHZ2;
      }
      if (room < Math.abs(change)) share = Math.min(share, room / Math.abs(change));
    }
    return share;
  }
}

const lifted = (field: Float64Array, k: number, upKm: number): number => field[2 * k] + upKm * field[2 * k + 1];
const largest = (field: Float64Array, k: number, upKm: number): number =>
  Math.abs(field[2 * k]) + upKm * Math.abs(field[2 * k + 1]);
const widest = (thirds: Float64Array): number => Math.max(-thirds[0], thirds[2]);

function thirdsAt(nodes: Float64Array, i: number, count: number, dst: Float64Array): void {
  dst[0] = i > 0 ? (nodes[i - 1] - nodes[i]) / 3 : 0;
  dst[2] = i < count - 1 ? (nodes[i + 1] - nodes[i]) / 3 : 0;
}

/** Undefined where the spline needs none. */
export function correctionsOf(columns: Columns, isVolume: boolean): Corrections | undefined {
  const [outerCount, innerCount] = [isVolume ? columns.outer.nodes.length : 1, columns.inner.nodes.length];
  const [kinds, heights] = [isVolume ? 3 : 1, columns.heightsKm.length];
  const limiter = new Limiter(columns, outerCount);
  const spans = new Int32Array(sharedMemory(12 * outerCount * innerCount));
  const shares = new Float64Array(heights);
  const found: Float32Array[] = [];
  let length = 0;
  for (let column = 0; column < outerCount * innerCount; column++) {
    limiter.read(Math.floor(column / innerCount), column % innerCount);
    for (let k = 0; k < heights; k++) shares[k] = limiter.keptShare(column, k);
    const lowest = shares.findIndex(isLimited);
    if (lowest < 0) continue;
    const [first, last] = [Math.max(lowest - 1, 0), Math.min(shares.findLastIndex(isLimited) + 1, heights - 1)];
    const part = new Float32Array(2 * kinds * (last + 1 - first));
    for (let k = first, to = 0; k <= last; k++)
      for (let at = 0; at < 2 * kinds; at++) part[to++] = (shares[k] - 1) * limiter.fields[at >> 1][2 * k + (at & 1)];
    spans.set([first, last, length], 3 * column);
    found.push(part);
    length += part.length;
  }
  if (length === 0) return undefined;
  const changes = new Float32Array(sharedMemory(4 * length));
  for (const part of found.reverse()) {
    length -= part.length;
    changes.set(part, length);
  }
  return { spans, changes, kinds };
}

const isLimited = (share: number): boolean => share < 1;
