import { ANY_FLOAT, RAD_PER_DEG } from '../../base/constants.ts';
import { type Jacobian, type Pair, solve } from './homing/jacobian.ts';
import { SAMPLE, type Samples } from './sampler.ts';

/** Nodes run along pitch first. These are the first corners of a patch's four cells, and a cell's corners from it. */
export const CELLS = [0, 1, 3, 4] as const;
/** A patch in the link's plane has only these two. */
export const LINE_CELLS = [0, 1] as const;
export const NODES = [0, 1, 2, 3, 4, 5, 6, 7, 8] as const;
export const CENTRE = 4;

/** A patch is flat where no node is further from its linear model than this share of a step. */
const FLATNESS = 0.2;
/** A parabola bulges by 1/8 of its second difference; the rest is for what the nodes do not show. */
const BULGE = 0.5;
/** What a scan's rays err by, on the ground and in the sum of their apexes. */
const NOISE_KM = 0.05;
const APEX_NOISE_KM = 0.5;
/** Neighbours whose turning heights differ by more than this may have a layer's peak between them. */
const JUMP_KM = 15;
/** At an edge the group path grows by up to this much with each halving of the distance to it. */
const GROWTH_KM = 250;
/** A cell's image may exceed its corners' by this share of its size. Beside an edge, by the next, of at most that size. */
const OVERHANG = 0.1;
const EDGE_OVERHANG = 0.3;
const MAX_EDGE_SIZE_KM = 500;
/** A cell beside an edge has this share of the margins of one on it. */
const BESIDE_EDGE = 0.3;
/** Each halving of a cell leaves this share of the distance that gradients may still throw a ray in it. */
const THROW_PER_LEVEL = 0.6;
/** Rays whose group paths differ by less than this show no drift by lingering. */
const LEAST_LINGERING_KM = 50;

export interface EdgeRule {
  readonly rangeKm: number;
  /** How often the cell can still be halved, and how often it has been. */
  readonly levelsLeft: number;
  readonly level: number;
  readonly stepDeg: Pair;
  /** How far the medium's gradients may throw a lingering ray, along and across. */
  readonly throwKm: Pair;
}

/** Three by three neighbouring launches, and the tests for whether a ray between them can reach the receiver. */
export class Patch {
  readonly along = new Float64Array(9);
  readonly across = new Float64Array(9);
  readonly groupPathKm = new Float64Array(9);
  private readonly turn = new Float64Array(9);
  arrived = 0;
  private jumpKm = ANY_FLOAT;
  private hops = 1;
  private isInPlane = false;

  /** A patch in the link's plane is taken to pass through the receiver's line, as some yaw will make it. */
  read(samples: Samples, nodes: ArrayLike<number>, arrival: number, isInPlane: boolean): void {
    const { values } = samples;
    this.arrived = 0;
    this.hops = arrival + 1;
    this.isInPlane = isInPlane;
    this.jumpKm = isInPlane ? JUMP_KM : JUMP_KM * Math.sqrt(this.hops);
    for (let node = 0; node < 9; node++) {
      const at = samples.offsetOf(nodes[node], arrival);
      this.along[node] = values[at + SAMPLE.along];
      this.across[node] = isInPlane ? (Math.floor(node / 3) - 1) * NOISE_KM : values[at + SAMPLE.across];
      this.turn[node] = values[at + SAMPLE.turn];
      this.groupPathKm[node] = values[at + SAMPLE.groupPath];
      if (!Number.isNaN(this.along[node])) this.arrived++;
    }
  }

  /** Whether some corner of a cell does not arrive, or turns in another layer than its neighbour. */
  isEdge(cell: number): boolean {
    const { turn, along } = this;
    const jump = Math.max(
      Math.abs(turn[cell + 1] - turn[cell]),
      Math.abs(turn[cell + 4] - turn[cell + 3]),
      Math.abs(turn[cell + 3] - turn[cell]) / 2,
      Math.abs(turn[cell + 4] - turn[cell + 1]) / 2,
    );
    return !(jump < this.jumpKm) || Number.isNaN(along[cell] + along[cell + 1] + along[cell + 3] + along[cell + 4]);
  }

  get isWhole(): boolean {
    return this.arrived === 9 && !(this.isEdge(0) || this.isEdge(1) || this.isEdge(3) || this.isEdge(4));
  }

  /** A whole patch's slope, in km per step. */
  slope(): Jacobian {
    const { along, across } = this;
    return [
      (along[5] - along[3]) / 2,
      (along[7] - along[1]) / 2,
      (across[5] - across[3]) / 2,
      (across[7] - across[1]) / 2,
    ];
  }

  cellSlope(cell: number): Jacobian {
    const mean = (v: Float64Array, step: number): number =>
      (v[cell + step] - v[cell] + v[cell + 4] - v[cell + 4 - step]) / 2;
    return [mean(this.along, 1), mean(this.along, 3), mean(this.across, 1), mean(this.across, 3)];
  }

  /** Where a whole patch's linear model meets the receiver, in steps from the centre; undefined unless it is flat. */
  flatRoot(slope: Jacobian): Pair | undefined {
    const { along, across, turn } = this;
    // Landings on the two sides of a jump can fall in line by chance, and their apexes then show it.
    if (Math.abs(turn[3] - 2 * turn[4] + turn[5]) > FLATNESS * Math.abs(turn[5] - turn[3]) + APEX_NOISE_KM)
      return undefined;
    for (let node = 0; node < 9; node++) {
      const [pitch, yaw] = solve(slope, [along[node] - along[CENTRE], across[node] - across[CENTRE]]);
      if (!(Math.abs(pitch - (node % 3) + 1) < FLATNESS && Math.abs(yaw - Math.floor(node / 3) + 1) < FLATNESS))
        return undefined;
    }
    return solve(slope, [-along[CENTRE], -across[CENTRE]]);
  }

  /**
   * How far the receiver is from a cell's image along the direction (a, b), in margins: under 1, it may be inside.
   * The margin comes from the patch's curvature.
   */
  gapAlong(cell: number, a: number, b: number): number {
    const { along, across } = this;
    let alongPitch = 0;
    let alongYaw = 0;
    for (let line = 0; line < 3; line++) {
      const row = 3 * line;
      alongPitch = Math.max(
        alongPitch,
        Math.abs(
          a * (along[row] - 2 * along[row + 1] + along[row + 2]) +
            b * (across[row] - 2 * across[row + 1] + across[row + 2]),
        ),
      );
      alongYaw = Math.max(
        alongYaw,
        Math.abs(
          a * (along[line] - 2 * along[line + 3] + along[line + 6]) +
            b * (across[line] - 2 * across[line + 3] + across[line + 6]),
        ),
      );
    }
    let low = Infinity;
    let high = -Infinity;
    for (let corner = 0; corner < 4; corner++) {
      const value = a * along[cell + CELLS[corner]] + b * across[cell + CELLS[corner]];
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    return (
      Math.max(low, -high) /
      (BULGE * (alongPitch + alongYaw) + OVERHANG * (high - low) + NOISE_KM * Math.sqrt(a * a + b * b))
    );
  }

  /** The same for a cell of a patch that is not whole. Toward an edge rays linger, and drift without bound. */
  gapAtEdge(cell: number, { rangeKm, levelsLeft, level, stepDeg, throwKm }: EdgeRule): number {
    const { along, across, groupPathKm } = this;
    let [nearest, farthest, right, left, pathKm] = [Infinity, -Infinity, Infinity, -Infinity, Infinity];
    for (let corner = 0; corner < 4; corner++) {
      const node = cell + CELLS[corner];
      if (Number.isNaN(along[node])) continue;
      nearest = Math.min(nearest, along[node]);
      farthest = Math.max(farthest, along[node]);
      right = Math.min(right, across[node]);
      left = Math.max(left, across[node]);
      pathKm = Math.min(pathKm, groupPathKm[node]);
    }
    if (pathKm === Infinity) return Infinity;
    const isEdge = this.isEdge(cell);
    const share = isEdge ? 1 : BESIDE_EDGE;
    const loose = share * THROW_PER_LEVEL ** level;
    const alongMarginKm =
      EDGE_OVERHANG * Math.min(farthest - nearest, MAX_EDGE_SIZE_KM) +
      2 * pathKm * stepDeg[0] * RAD_PER_DEG +
      loose * throwKm[0] +
      NOISE_KM;
    const acrossMarginKm = share * pathKm * stepDeg[1] * RAD_PER_DEG + loose * throwKm[1] + NOISE_KM;
    const lingerKm = isEdge ? (levelsLeft + 1) * GROWTH_KM * this.hops : 0;
    const onwardKm = lingerKm * Math.min(Math.max(farthest + rangeKm, 0) / pathKm, 1);
    const [alongKm, acrossKm] = [lingerKm * this.drift(along), lingerKm * this.drift(across)];
    // Each hop has an edge of its own, and between two of them rays land short of both. A line can afford to look there.
    const shortKm = isEdge && this.isInPlane ? GROWTH_KM * (this.hops - 1) : 0;
    const alongGap =
      Math.max(nearest + Math.min(alongKm, -shortKm), -farthest - Math.max(onwardKm, alongKm)) / alongMarginKm;
    const acrossGap = Math.max(right + Math.min(acrossKm, 0), -left - Math.max(acrossKm, 0)) / acrossMarginKm;
    return Math.max(alongGap, acrossGap, 0);
  }

  /** How far the arrival moves for each km that a ray lingers, from the patch's quickest and slowest rays. */
  private drift(offsetKm: Float64Array): number {
    const { groupPathKm } = this;
    let quickest = -1;
    let slowest = -1;
    for (let node = 0; node < 9; node++) {
      if (Number.isNaN(offsetKm[node])) continue;
      if (quickest < 0 || groupPathKm[node] < groupPathKm[quickest]) quickest = node;
      if (slowest < 0 || groupPathKm[node] > groupPathKm[slowest]) slowest = node;
    }
    return (
      (offsetKm[slowest] - offsetKm[quickest]) / (groupPathKm[slowest] - groupPathKm[quickest] + LEAST_LINGERING_KM)
    );
  }

  /** The corner of a cell that lands nearest the receiver. */
  nearestCorner(cell: number): number {
    const missKm = (corner: number): number => Math.hypot(this.along[cell + corner], this.across[cell + corner]);
    return cell + CELLS.reduce((best: number, corner) => (missKm(corner) < missKm(best) ? corner : best), 0);
  }
}
