import { ANY_FLOAT } from '../../base/constants.ts';
import type { GridAxis } from '../../base/grid.ts';
import { sharedMemory } from '../../base/shared-memory.ts';
import { SplineBasis } from './basis.ts';
import { CellFinder } from './cells.ts';
import { type Corrections, correctionsOf } from './corrections.ts';
import { ProfileSlopes } from './profile-slopes.ts';

/** Nodes copied beyond each end of a periodic axis. An end's influence falls by 0.27 a node: 1e-8 here. */
const WRAPPED_NODES = 14;
/** Larger grids keep their coefficients in single precision, which is as exact as such files are. */
const MAX_DOUBLE_NODES = 1e6;

/** A tensor-product cubic through a grid's nodes: B-splines along the ground, Hermite form in height. */
export class GridSpline {
  /** Set `heightKm` and the position of each of `ground`, call `evaluate`, and read the rest. */
  heightKm = ANY_FLOAT;
  readonly ground: readonly SplineBasis[];
  value = ANY_FLOAT;
  perKm = ANY_FLOAT;
  /** Derivatives along the first and second of `ground`. */
  perFirst = ANY_FLOAT;
  perSecond = ANY_FLOAT;
  /** The slower and the faster axis along the ground, with a stand-in for each that the grid lacks. */
  private readonly outer: SplineBasis;
  private readonly inner: SplineBasis;
  private readonly heightsKm: Float64Array;
  private readonly cells: CellFinder;
  /** Value and slope for each height, in each column. */
  private readonly data: Float32Array | Float64Array;
  private readonly corrections: Corrections | undefined;

  /** `density` says that the values must stay positive and free of ringing. */
  constructor(axes: readonly GridAxis[], values: ArrayLike<number>, factor: number, density: boolean) {
    const groundAxes = axes.slice(0, -1);
    this.heightsKm = axes[axes.length - 1].values;
    this.cells = new CellFinder(this.heightsKm);
    this.ground = groundAxes.map((axis) => new SplineBasis(axis.periodic ? wrapped(axis.values) : axis.values));
    this.outer = this.ground.at(-2) ?? singleNode();
    this.inner = this.ground.at(-1) ?? singleNode();
    const heights = this.heightsKm.length;
    const columns = this.ground.reduce((product, basis) => product * basis.nodes.length, 1);
    const nodes = columns * heights;
    this.data =
      nodes > MAX_DOUBLE_NODES ? new Float32Array(sharedMemory(8 * nodes)) : new Float64Array(sharedMemory(16 * nodes));

    const profile = new ProfileSlopes(this.heightsKm);
    const column = new Float64Array(heights);
    const fastest = groundAxes.at(-1);
    const stored = this.ground.at(-1)?.nodes.length ?? 1;
    const given = fastest?.values.length ?? 1;
    // Only longitude is periodic, and it is the last axis along the ground.
    const skipped = fastest?.periodic ? WRAPPED_NODES * (given - 1) : 0;
    const firsts = new Int32Array(columns).map(
      (_, index) => (Math.floor(index / stored) * given + (((index % stored) + skipped) % given)) * heights,
    );
    const nodeAt = (index: number, k: number): number => values[firsts[index] + k] * factor;
    for (let index = 0; index < columns; index++) {
      for (let k = 0; k < heights; k++) column[k] = nodeAt(index, k);
      profile.fit(column);
      if (density) profile.limit(column);
      for (let k = 0; k < heights; k++) {
        this.data[2 * (index * heights + k)] = column[k];
        this.data[2 * (index * heights + k) + 1] = profile.slopes[k];
      }
    }
    let block = this.data.length;
    for (const basis of this.ground) {
      for (let start = 0; start < this.data.length; start += block)
        basis.fit(this.data, start, block / basis.nodes.length);
      block /= basis.nodes.length;
    }
    const { outer, inner, heightsKm, data } = this;
    if (density && this.ground.length > 0)
      this.corrections = correctionsOf({ outer, inner, heightsKm, data, nodeAt }, this.ground.length === 2);
  }

  evaluate(): void {
    const { heightsKm, data, ground } = this;
    this.cells.value = this.heightKm;
    const cell = this.cells.find();
    const widthKm = heightsKm[cell + 1] - heightsKm[cell];
    const t = (this.heightKm - heightsKm[cell]) / widthKm;
    const column = 2 * heightsKm.length;
    const rest = 1 - t;
    const upperValue = t * t * (3 - 2 * t);
    const lowerSlope = t * rest * rest * widthKm;
    const upperSlope = -t * t * rest * widthKm;
    const stepPerKm = (6 * t * rest) / widthKm;
    const lowerSlopePerKm = rest * (1 - 3 * t);
    const upperSlopePerKm = t * (3 * t - 2);

    const { outer, inner } = this;
    if (ground.length === 2) outer.evaluate();
    if (ground.length > 0) inner.evaluate();
    const { weights, slopes } = inner;
    let value = 0;
    let perKm = 0;
    let perOuter = 0;
    let perInner = 0;
    for (let i = 0; i < outer.terms; i++) {
      let at = ((outer.first + i) * inner.nodes.length + inner.first) * column + 2 * cell;
      let rowValue = 0;
      let rowPerKm = 0;
      let rowPerInner = 0;
      for (let j = 0; j < inner.terms; j++, at += column) {
        const step = data[at + 2] - data[at];
        const here = data[at] + step * upperValue + data[at + 1] * lowerSlope + data[at + 3] * upperSlope;
        rowValue += here * weights[j];
        rowPerInner += here * slopes[j];
        rowPerKm += (step * stepPerKm + data[at + 1] * lowerSlopePerKm + data[at + 3] * upperSlopePerKm) * weights[j];
      }
      value += rowValue * outer.weights[i];
      perKm += rowPerKm * outer.weights[i];
      perInner += rowPerInner * outer.weights[i];
      perOuter += rowValue * outer.slopes[i];
    }
    const { corrections } = this;
    for (let corner = 0; corrections && corner < 2 * ground.length; corner++) {
      const { spans, changes, kinds } = corrections;
      const span = 3 * ((outer.cell + (corner >> 1)) * inner.nodes.length + inner.cell + (corner & 1));
      if (cell < spans[span] || cell >= spans[span + 1]) continue;
      hermite(inner, corner & 1, INNER_HERMITE);
      hermite(outer, corner >> 1, OUTER_HERMITE);
      for (let kind = 0, at = spans[span + 2] + 2 * kinds * (cell - spans[span]); kind < kinds; kind++, at += 2) {
        // Along an axis a change is one of slope, or else of value.
        const a = kind === 0 ? 0 : 2;
        const b = kind === 1 ? 0 : 2;
        const above = at + 2 * kinds;
        const step = changes[above] - changes[at];
        const here = changes[at] + step * upperValue + changes[at + 1] * lowerSlope + changes[above + 1] * upperSlope;
        const weight = OUTER_HERMITE[a] * INNER_HERMITE[b];
        value += here * weight;
        perKm += (step * stepPerKm + changes[at + 1] * lowerSlopePerKm + changes[above + 1] * upperSlopePerKm) * weight;
        perInner += here * OUTER_HERMITE[a] * INNER_HERMITE[b + 1];
        perOuter += here * OUTER_HERMITE[a + 1] * INNER_HERMITE[b];
      }
    }
    this.value = value;
    this.perKm = perKm;
    this.perFirst = ground.length === 2 ? perOuter : perInner;
    this.perSecond = ground.length === 2 ? perInner : 0;
  }
}

const [INNER_HERMITE, OUTER_HERMITE] = [new Float64Array(4), new Float64Array(4)];

/** The weights of the value and of the slope at one end of a basis's cell, each followed by its derivative. */
function hermite({ nodes, cell, share, sharePerUnit }: SplineBasis, end: number, dst: Float64Array): void {
  const t = end === 0 ? share : 1 - share;
  const toward = end === 0 ? 1 : -1;
  const width = nodes[cell + 1] - nodes[cell];
  dst[0] = 1 - t * t * (3 - 2 * t);
  dst[1] = -6 * t * (1 - t) * toward * sharePerUnit;
  dst[2] = t * (1 - t) * (1 - t) * toward * width;
  dst[3] = (1 - t) * (1 - 3 * t) * width * sharePerUnit;
}

function singleNode(): SplineBasis {
  const basis = Object.assign(new SplineBasis(Float64Array.of(0, 1)), {
    terms: 1,
    first: 0,
    cell: 0,
    share: 0,
    sharePerUnit: 0,
  });
  basis.weights.set([1, 0]);
  basis.slopes.fill(0);
  return basis;
}

function wrapped(lonDeg: Float64Array): Float64Array {
  const count = lonDeg.length;
  return Float64Array.from({ length: count + 2 * WRAPPED_NODES }, (_, i) => {
    const turns = Math.floor((i - WRAPPED_NODES) / count);
    return lonDeg[i - WRAPPED_NODES - turns * count] + 360 * turns;
  });
}
