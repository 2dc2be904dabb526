import { clamp } from '../../base/vector.ts';
import { SplineBasis } from './basis.ts';

/** A cell's Bézier points stay within this share of the range of its two nodes, and the cubic within three quarters of it. */
export const PROFILE_OVERSHOOT = 0.025;

/**
 * Node slopes for the cubic in height. They are those of the interpolating spline wherever the profile is smooth.
 * Near a kink or a step they are limited, because the spline's ringing would be a layer that gives false echoes.
 */
export class ProfileSlopes {
  readonly slopes: Float64Array;
  private readonly heightsKm: Float64Array;
  private readonly basis: SplineBasis;
  private readonly coefficients: Float64Array;
  /** For each node, its first B-spline and the slopes of all four there. */
  private readonly atNodes: Float64Array;
  private readonly secants: Float64Array;
  /** Half the second derivative at each node. */
  private readonly bends: Float64Array;

  constructor(heightsKm: Float64Array) {
    const count = heightsKm.length;
    this.heightsKm = heightsKm;
    this.basis = new SplineBasis(heightsKm);
    this.slopes = new Float64Array(count);
    this.coefficients = new Float64Array(count);
    this.secants = new Float64Array(count - 1);
    this.bends = new Float64Array(count);
    this.atNodes = new Float64Array(5 * count);
    for (const [node, heightKm] of heightsKm.entries()) {
      this.basis.position = heightKm;
      this.basis.evaluate();
      this.atNodes.set([this.basis.first, ...this.basis.slopes], 5 * node);
    }
  }

  /** Sets `slopes` to the spline's. */
  fit(values: Float64Array): void {
    const { basis, coefficients, slopes, atNodes } = this;
    coefficients.set(values);
    basis.fit(coefficients, 0, 1);
    for (let node = 0; node < values.length; node++) {
      const first = atNodes[5 * node] | 0;
      let slope = 0;
      for (let term = 0; term < basis.terms; term++) slope += atNodes[5 * node + 1 + term] * coefficients[first + term];
      slopes[node] = slope;
    }
  }

  /** Limits `slopes`, so that the cubic makes no extremum that the values do not show, stays near them, and is never negative. */
  limit(values: Float64Array): void {
    const { heightsKm, secants, bends, slopes } = this;
    const last = values.length - 1;
    for (let cell = 0; cell < last; cell++) {
      secants[cell] = (values[cell + 1] - values[cell]) / (heightsKm[cell + 1] - heightsKm[cell]);
    }
    for (let node = 1; node < last; node++) {
      bends[node] = (secants[node] - secants[node - 1]) / (heightsKm[node + 1] - heightsKm[node - 1]);
    }
    bends[0] = bends[1];
    bends[last] = bends[last - 1];
    for (let node = 1; node < last; node++) slopes[node] = this.innerSlope(node);
    slopes[0] = this.endSlope(0, 0, 1);
    slopes[last] = this.endSlope(last, last - 1, last - 1);
    for (let cell = 0; cell < last; cell++) {
      const perKm = 3 / (heightsKm[cell + 1] - heightsKm[cell]);
      const greater = Math.max(values[cell], values[cell + 1]);
      const low = Math.max(Math.min(values[cell], values[cell + 1]) - PROFILE_OVERSHOOT * greater, 0);
      const high = (1 + PROFILE_OVERSHOOT) * greater;
      slopes[cell] = clamp(slopes[cell], perKm * (low - values[cell]), perKm * (high - values[cell]));
      slopes[cell + 1] = clamp(slopes[cell + 1], perKm * (values[cell + 1] - high), perKm * (values[cell + 1] - low));
    }
  }

  private innerSlope(node: number): number {
    const { heightsKm, secants, bends } = this;
    const below = secants[node - 1];
    const above = secants[node];
    // Only at a smooth inflection does the slope lie outside the two secants.
    const spanKm = heightsKm[node + 1] - heightsKm[node - 1];
    const excess = 0.5 * spanKm * Math.min(Math.abs(bends[node - 1]), Math.abs(bends[node + 1]));
    const slope = clamp(this.slopes[node], Math.min(below, above) - excess, Math.max(below, above) + excess);
    const rounded = alike(bends[node], bends[node - 1]) && alike(bends[node], bends[node + 1]);
    const besideExtremum = secants[Math.max(node - 2, 0)] * secants[Math.min(node + 1, secants.length - 1)] <= 0;
    if (rounded && (besideExtremum || below * above <= 0)) return slope;
    // Fritsch and Carlson (1980): a cubic is monotone where its slopes are within three times its secant.
    if (below * above <= 0 || slope * above <= 0) return 0;
    return Math.sign(above) * Math.min(Math.abs(slope), 3 * Math.abs(below), 3 * Math.abs(above));
  }

  private endSlope(node: number, cell: number, neighbour: number): number {
    const secant = this.secants[cell];
    // An end cell bends no more than twice as much as its other end shows.
    const swing =
      2 * Math.abs(this.slopes[neighbour] - secant) + 0.02 * Math.abs(secant) * Math.abs(Math.sign(this.bends[node]));
    const slope = clamp(this.slopes[node], secant - swing, secant + swing);
    return clamp(slope, Math.min(0, 3 * secant), Math.max(0, 3 * secant));
  }
}

const alike = (a: number, b: number): boolean => a * b > 0 && Math.abs(b) > 0.1 * Math.abs(a);
