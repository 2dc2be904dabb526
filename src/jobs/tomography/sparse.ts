/** Weights on some of a mesh's nodes. */
export interface SparseRow {
  readonly nodes: Int32Array;
  readonly weights: Float32Array;
}

export function dotRow({ nodes, weights }: SparseRow, values: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < nodes.length; k++) sum += weights[k] * values[nodes[k]];
  return sum;
}

/** Sums weights node by node, at a cost that depends only on the nodes touched. */
export class RowBuilder {
  private readonly sums: Float64Array;
  private readonly isTouched: Uint8Array;
  private readonly touched: Int32Array;
  private count = 0;

  constructor(size: number) {
    this.sums = new Float64Array(size);
    this.isTouched = new Uint8Array(size);
    this.touched = new Int32Array(size);
  }

  add(node: number, weight: number): void {
    this.sums[node] += weight;
    if (this.isTouched[node]) return;
    this.isTouched[node] = 1;
    this.touched[this.count++] = node;
  }

  addRow({ nodes, weights }: SparseRow, factor: number): this {
    for (let k = 0; k < nodes.length; k++) this.add(nodes[k], factor * weights[k]);
    return this;
  }

  /** The sums so far times a factor. The builder is then empty. */
  take(factor = 1): SparseRow {
    const nodes = this.touched.slice(0, this.count);
    const weights = new Float32Array(this.count);
    for (let k = 0; k < nodes.length; k++) {
      weights[k] = factor * this.sums[nodes[k]];
      this.sums[nodes[k]] = 0;
      this.isTouched[nodes[k]] = 0;
    }
    this.count = 0;
    return { nodes, weights };
  }
}
