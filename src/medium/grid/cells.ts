import { ANY_FLOAT } from '../../base/constants.ts';
/** Finds the cell of an uneven axis that holds a value, in constant time for any reasonable axis. */
export class CellFinder {
  /** Set this, and then `find`. As an argument it would be boxed on the heap. */
  value = ANY_FLOAT;
  private readonly nodes: Float64Array;
  private readonly firstCell: Int32Array;
  private readonly bucketsPerUnit: number;

  constructor(nodes: Float64Array) {
    const buckets = Math.min(4 * nodes.length, 2 ** 16);
    this.nodes = nodes;
    this.bucketsPerUnit = buckets / (nodes[nodes.length - 1] - nodes[0]);
    this.firstCell = new Int32Array(buckets + 1);
    for (let bucket = 0, cell = 0; bucket <= buckets; bucket++) {
      while (cell < nodes.length - 2 && nodes[cell + 1] <= nodes[0] + bucket / this.bucketsPerUnit) cell++;
      this.firstCell[bucket] = cell;
    }
  }

  /** A value beyond an end gets the cell at that end. */
  find(): number {
    const { nodes, firstCell, value } = this;
    const bucket = Math.min(Math.max((value - nodes[0]) * this.bucketsPerUnit, 0), firstCell.length - 1) | 0;
    let cell = firstCell[bucket];
    while (cell < nodes.length - 2 && nodes[cell + 1] <= value) cell++;
    return cell;
  }
}
