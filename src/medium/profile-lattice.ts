import { ANY_FLOAT, RAD_PER_DEG } from '../base/constants.ts';
import { CAN_SHARE_MEMORY, sharedMemory } from '../base/shared-memory.ts';
import type { Earth, Point } from '../earth/earth.ts';
import type { DensityLattice, DensityModel, DensitySample, Seam, Symmetry } from './density.ts';
import { type HeightScale, heightKmAt, nodeAt } from './height-scale.ts';
import { smoothStep } from './iri/transitions.ts';
import { type ProfileSource, sampleColumn } from './profile-source.ts';
import { RATE_STEP_S, RateLattice } from './rate-lattice.ts';

// Nodes are evenly spaced in level = LEVEL_SCALE·x/(x + HALF_SCALE_KM), x being the height above the floor. That puts
// them 1.2 km apart in the E layer, 3 km apart at 300 km and 50 km apart at 2,000 km.
const FLOOR_KM = 55;
const LEVEL_SCALE = 350;
const HALF_SCALE_KM = 300;
const TOP_LEVEL = 347;
const HEIGHTS: HeightScale = {
  baseKm: FLOOR_KM,
  baseStepKm: HALF_SCALE_KM / LEVEL_SCALE,
  stretchPerKm: 1 / HALF_SCALE_KM,
};

/** A column's nodes, from level −1 to one above the top. */
const NODE_KM = Float64Array.from({ length: TOP_LEVEL + 3 }, (_, node) => heightKmAt(HEIGHTS, node - 1));

const samples = new Float64Array(NODE_KM.length);

const fadeAt = ({ fadeKm }: ProfileSource, heightKm: number): number =>
  smoothStep(heightKm, 58, 65) * smoothStep(heightKm, fadeKm[1], fadeKm[0]);

/** Columns stand at every whole degree. The globe's take 91 MB, of which only the used part is touched. */
const COLUMNS = 181 * 360;
/** Few rays go above this node (780 km), so the rest of a column is computed only when one does. */
const USUAL_NODES = 250;
const STENCIL_COLUMNS = 16;
/** Within this angle of a pole the density eases into the pole's own, which does not depend on longitude. */
const CAP_DEG = 2;
/** A point on a cell's very border finds its cell afresh, so that a value never depends on earlier calls. */
const INSIDE_DEG = 0.5 - 1e-9;
const DEG_PER_RAD = 1 / RAD_PER_DEG;
/** Of the angles −179.5°, −178.5° and so on. */
const MIDDLE_COS = Float64Array.from({ length: 360 }, (_, i) => Math.cos((i - 179.5) * RAD_PER_DEG));
const MIDDLE_SIN = Float64Array.from({ length: 360 }, (_, i) => Math.sin((i - 179.5) * RAD_PER_DEG));

/** Writes the four uniform cubic B-splines at `t`, then their slopes. */
function setBasis(t: number, dst: Float64Array): void {
  const s = 1 - t;
  dst[0] = s * s * s * (1 / 6);
  dst[1] = 2 / 3 - t * t * (1 - 0.5 * t);
  dst[2] = 2 / 3 - s * s * (1 - 0.5 * s);
  dst[3] = t * t * t * (1 / 6);
  dst[4] = -0.5 * s * s;
  dst[5] = t * (1.5 * t - 2);
  dst[6] = s * (2 - 1.5 * s);
  dst[7] = 0.5 * t * t;
}

/**
 * A smooth density over the whole globe, from profiles that are computed when a point first needs them.
 *
 * The samples are the control points of a cubic B-spline in latitude, longitude and height. Every value is thus a
 * weighted mean of nearby samples, with continuous curvature: it cannot ring or go negative, and corners are rounded.
 * An anchored peak between 250 and 400 km comes out within 0.05% and about 1 km.
 */
export class ProfileLattice implements DensityModel, DensityLattice {
  readonly symmetry: Symmetry = { kind: 'none' };
  readonly floorKm: number = FLOOR_KM;
  readonly crestKm: number;
  readonly seams: readonly Seam[] = [];
  readonly heights = HEIGHTS;
  readonly capRad = CAP_DEG * RAD_PER_DEG;

  private readonly source: ProfileSource;
  private readonly earth: Earth;
  private readonly rates: RateLattice;
  /** They are 0 at each end, so that the density meets empty space with no step in value or slope. */
  private readonly fades: Float64Array;
  private readonly topLevel: number;
  /** Threads share these two. Any of them writes the same values, and then how many of the column's there are. */
  private nodesMHz2: Float32Array = new Float32Array(0);
  private computed: Int32Array = new Int32Array(0);

  /** The last cell's row and meridian, the nodes that its columns have, and the starts of its 4 × 4 columns and of the nearer pole's. */
  private row = 0;
  private meridian = 0;
  private cellNodes = 0;
  private readonly stencil = new Int32Array(STENCIL_COLUMNS);
  private poleStart = 0;
  /** Cosine and sine of the latitude of the last cell's middle, and then of its longitude. */
  private readonly middle = new Float64Array(4);
  private readonly latBasis = new Float64Array(8);
  private readonly lonBasis = new Float64Array(8);

  /** `sourceAt` gives the model some milliseconds after the lattice's own moment. */
  constructor(sourceAt: (offsetMs: number) => ProfileSource, earth: Earth) {
    const source = sourceAt(0);
    this.fades = NODE_KM.map((heightKm) => fadeAt(source, heightKm));
    this.topLevel = Math.min(Math.ceil(nodeAt(HEIGHTS, source.fadeKm[1])) + 1, TOP_LEVEL);
    this.rates = new RateLattice(sourceAt(-1000 * RATE_STEP_S), sourceAt(1000 * RATE_STEP_S), NODE_KM, this.fades);
    this.source = source;
    this.earth = earth;
    // A node's influence ends two levels away.
    this.crestKm = heightKmAt(HEIGHTS, Math.ceil(nodeAt(HEIGHTS, source.highestPeakKm)) + 2);
  }

  get lattice(): DensityLattice {
    return this;
  }

  column(latDeg: number, lonDeg: number, lastNode: number): Float32Array {
    const start = this.columnStart(latDeg + 90, lonDeg + 180, nodesUpTo(lastNode));
    return this.nodesMHz2.subarray(start, start + NODE_KM.length);
  }

  profileAt(latDeg: number, lonDeg: number): (heightKm: number) => number {
    const profile = this.source.profile(latDeg, lonDeg);
    return (heightKm: number): number => fadeAt(this.source, heightKm) * profile(heightKm);
  }

  /** What a worker thread is sent. One that cannot share the columns starts with none. */
  portableFields(): object {
    this.allocate();
    return CAN_SHARE_MEMORY
      ? this
      : { ...this, cellNodes: 0, nodesMHz2: new Float32Array(0), computed: new Int32Array(0) };
  }

  evaluate(point: Point, dst: DensitySample): void {
    const { heightKm, upX, upY, upZ } = point;
    const perShiftedKm = 1 / (heightKm - FLOOR_KM + HALF_SCALE_KM);
    const level = LEVEL_SCALE * (heightKm - FLOOR_KM) * perShiftedKm;
    dst.rateMHz2PerS = 0;
    if (!(heightKm > FLOOR_KM && level < this.topLevel)) {
      dst.plasmaMHz2 = dst.gradientX = dst.gradientY = dst.gradientZ = 0;
      return;
    }
    const cosLat = Math.sqrt(upX * upX + upY * upY);
    const node = level | 0;
    // Two arc tangents would be a third of the cost, so the angles are taken from the middle of the last cell.
    const { middle } = this;
    const perCosLat = cosLat > 0 ? 1 / cosLat : 0;
    let northward = ANY_FLOAT;
    let eastward = ANY_FLOAT;
    for (let isEntered = false; ; isEntered = true) {
      const sinNorth = upZ * middle[0] - cosLat * middle[1];
      const sinEast = (upY * middle[2] - upX * middle[3]) * perCosLat;
      northward = 0.5 + DEG_PER_RAD * sinNorth * (1 + sinNorth * sinNorth * (1 / 6 + 0.075 * sinNorth * sinNorth));
      eastward = 0.5 + DEG_PER_RAD * sinEast * (1 + sinEast * sinEast * (1 / 6 + 0.075 * sinEast * sinEast));
      const isInside = Math.abs(northward - 0.5) < INSIDE_DEG && Math.abs(eastward - 0.5) < INSIDE_DEG;
      if (isEntered || (isInside && upX * middle[2] + upY * middle[3] > 0 && node + 4 <= this.cellNodes)) break;
      this.enterCell(point, node + 2);
    }
    const fromSouthDeg = this.row + northward;

    const { nodesMHz2, stencil, latBasis, lonBasis } = this;
    setBasis(northward, latBasis);
    setBasis(eastward, lonBasis);
    // The basis in height is used 16 times over, so it is kept in locals.
    const t = level - node;
    const s = 1 - t;
    const w0 = s * s * s * (1 / 6);
    const w1 = 2 / 3 - t * t * (1 - 0.5 * t);
    const w2 = 2 / 3 - s * s * (1 - 0.5 * s);
    const w3 = t * t * t * (1 / 6);
    const d0 = -0.5 * s * s;
    const d1 = t * (1.5 * t - 2);
    const d2 = s * (2 - 1.5 * s);
    const d3 = 0.5 * t * t;

    let value = 0;
    let perLevel = 0;
    let perLatDeg = 0;
    let perLonDeg = 0;
    for (let i = 0; i < 4; i++) {
      let rowValue = 0;
      let rowPerLevel = 0;
      let rowPerLonDeg = 0;
      for (let j = 0; j < 4; j++) {
        const at = stencil[4 * i + j] + node;
        const n0 = nodesMHz2[at];
        const n1 = nodesMHz2[at + 1];
        const n2 = nodesMHz2[at + 2];
        const n3 = nodesMHz2[at + 3];
        const column = w0 * n0 + w1 * n1 + (w2 * n2 + w3 * n3);
        rowValue += lonBasis[j] * column;
        rowPerLonDeg += lonBasis[j + 4] * column;
        rowPerLevel += lonBasis[j] * (d0 * n0 + d1 * n1 + (d2 * n2 + d3 * n3));
      }
      value += latBasis[i] * rowValue;
      perLatDeg += latBasis[i + 4] * rowValue;
      perLonDeg += latBasis[i] * rowPerLonDeg;
      perLevel += latBasis[i] * rowPerLevel;
    }

    for (let corner = 0; dst.needsRate && corner < 4; corner++) {
      const rates = this.rates.column(this.row + (corner >> 1), this.meridian + (corner & 1));
      const weight = (corner & 2 ? northward : 1 - northward) * (corner & 1 ? eastward : 1 - eastward);
      dst.rateMHz2PerS +=
        weight * (w0 * rates[node] + w1 * rates[node + 1] + w2 * rates[node + 2] + w3 * rates[node + 3]);
    }

    const fromPole = Math.min(fromSouthDeg, 180 - fromSouthDeg) * (1 / CAP_DEG);
    if (fromPole < 1) {
      const at = this.poleStart + node;
      const pole = w0 * nodesMHz2[at] + w1 * nodesMHz2[at + 1] + w2 * nodesMHz2[at + 2] + w3 * nodesMHz2[at + 3];
      const polePerLevel =
        d0 * nodesMHz2[at] + d1 * nodesMHz2[at + 1] + d2 * nodesMHz2[at + 2] + d3 * nodesMHz2[at + 3];
      const share = fromPole ** 3 * (10 + fromPole * (6 * fromPole - 15));
      const sharePerLatDeg = (-Math.sign(upZ) * 30 * (fromPole * (1 - fromPole)) ** 2) / CAP_DEG;
      perLatDeg = share * perLatDeg + sharePerLatDeg * (value - pole);
      perLonDeg *= share;
      perLevel = polePerLevel + share * (perLevel - polePerLevel);
      value = pole + share * (value - pole);
    }

    // Degrees become km by the ellipsoid's two radii of curvature.
    const { equatorKm, eccentricity2 } = this.earth;
    const bulge2 = 1 / (1 - eccentricity2 * upZ * upZ);
    const primeKm = equatorKm * Math.sqrt(bulge2);
    const north = (perLatDeg * DEG_PER_RAD) / (primeKm * (1 - eccentricity2) * bulge2 + heightKm);
    const east = (perLonDeg * DEG_PER_RAD * perCosLat) / (primeKm + heightKm);
    const up = perLevel * LEVEL_SCALE * HALF_SCALE_KM * perShiftedKm * perShiftedKm;
    dst.plasmaMHz2 = value;
    dst.gradientX = up * upX - (north * upZ * upX + east * upY) * perCosLat;
    dst.gradientY = up * upY - (north * upZ * upY - east * upX) * perCosLat;
    dst.gradientZ = up * upZ + north * cosLat;
  }

  /** Rows count from the south pole and meridians from 180°W. */
  private enterCell({ upX, upY, upZ }: Point, lastNode: number): void {
    const row = Math.min((90 + Math.atan(upZ / Math.sqrt(upX * upX + upY * upY)) * DEG_PER_RAD) | 0, 179);
    const meridian = Math.min((180 + Math.atan2(upY, upX) * DEG_PER_RAD) | 0, 359);
    const { middle } = this;
    middle[0] = MIDDLE_COS[row + 90];
    middle[1] = MIDDLE_SIN[row + 90];
    middle[2] = MIDDLE_COS[meridian];
    middle[3] = MIDDLE_SIN[meridian];
    const nodes = nodesUpTo(lastNode);
    for (let k = 0; k < STENCIL_COLUMNS; k++) {
      this.stencil[k] = this.columnStart(row - 1 + (k >> 2), meridian - 1 + (k & 3), nodes);
    }
    if (row < CAP_DEG || row >= 180 - CAP_DEG) this.poleStart = this.columnStart(row < 90 ? 0 : 180, 0, nodes);
    this.row = row;
    this.meridian = meridian;
    this.cellNodes = nodes;
  }

  private allocate(): void {
    if (this.computed.length > 0) return;
    this.nodesMHz2 = new Float32Array(sharedMemory(4 * COLUMNS * NODE_KM.length));
    this.computed = new Int32Array(sharedMemory(4 * COLUMNS));
  }

  private columnStart(row: number, meridian: number, nodes: number): number {
    this.allocate();
    // A row beyond a pole lies on the opposite meridian, and each pole has one column.
    if (row < 0 || row > 180) return this.columnStart(row < 0 ? -row : 360 - row, meridian + 180, nodes);
    const wrapped = row === 0 || row === 180 ? 180 : (meridian + 720) % 360;
    const column = row * 360 + wrapped;
    if (Atomics.load(this.computed, column) < nodes) this.compute(column, nodes);
    return column * NODE_KM.length;
  }

  private compute(column: number, nodes: number): void {
    sampleColumn(this.source, Math.floor(column / 360) - 90, (column % 360) - 180, NODE_KM, nodes, samples);
    const { nodesMHz2, fades } = this;
    const start = column * NODE_KM.length;
    for (let node = 0; node < nodes; node++) nodesMHz2[start + node] = fades[node] * samples[node];
    Atomics.store(this.computed, column, nodes);
  }
}

/** A column starts at node −1. */
const nodesUpTo = (lastNode: number): number => (lastNode + 2 > USUAL_NODES ? NODE_KM.length : USUAL_NODES);
