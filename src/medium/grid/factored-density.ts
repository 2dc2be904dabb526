import { ANY_FLOAT } from '../../base/constants.ts';
import type { FactorGrid, GridAxis } from '../../base/grid.ts';
import { clamp } from '../../base/vector.ts';
import type { Point } from '../../earth/earth.ts';
import { commonSymmetry, type DensityModel, type DensitySample, type Seam, type Symmetry } from '../density.ts';
import type { GroundCoordinate } from './coordinates.ts';
import { reachBeyond } from './edges.ts';
import { isBounded } from './grid-density.ts';
import { greatestRates, seamsOfRate } from './rate-outline.ts';
import { GridSpline } from './spline.ts';

/** Outside its grid a factor fades to 1 within the width of the last cell, but within these bounds, in each axis's unit. */
const FADE = { heightKm: [10, 50], rangeKm: [50, 500], deg: [0.5, 5] } as const;
/** Meanwhile its own spline levels off, within this share of a cell or less. */
const LEVELLING_CELLS = 0.5;
/** A grid with no heights has the same factors at these two, between which all rays stay. */
const ALL_HEIGHTS_KM = Float64Array.of(-1e3, 1e6);
/** Every topside falls faster than this, so a factor that rises more slowly with height turns no ray back. */
const LEAST_RISE_PER_KM = 1 / 2000;
/** A cell thinner than a ray's step is a seam where the factor changes by this share per km. */
const SEAM = { thinnerKm: 4, sharePerKm: 0.3 } as const;

/** The share of the factor's change from 1 that is left at a position along one axis. */
export class FactorFade {
  share = ANY_FLOAT;
  perUnit = ANY_FLOAT;
  readonly first: number;
  readonly last: number;
  readonly below: number;
  readonly above: number;

  constructor(axis: GridAxis) {
    const { name, values } = axis;
    const [least, most] = FADE[name === 'heightKm' || name === 'rangeKm' ? name : 'deg'];
    const end = values.length - 1;
    [this.first, this.last] = isBounded(axis) ? [values[0], values[end]] : [-Infinity, Infinity];
    this.below = clamp(values[1] - values[0], least, most);
    this.above = clamp(values[end] - values[end - 1], least, most);
  }

  evaluate(position: number): void {
    const width = position < this.first ? -this.below : this.above;
    const t = Math.min((position - clamp(position, this.first, this.last)) / width, 1);
    this.share = 1 - t * t * t * (10 + t * (6 * t - 15));
    this.perUnit = (-30 * t * t * (1 - t) * (1 - t)) / width;
  }
}

function withHeights(grid: FactorGrid): FactorGrid {
  if (grid.axes.at(-1)?.name === 'heightKm') return grid;
  const twice = (values: ArrayLike<number>): Float64Array =>
    Float64Array.from({ length: 2 * values.length }, (_, i) => values[i >> 1]);
  const axes = [...grid.axes, { name: 'heightKm' as const, values: ALL_HEIGHTS_KM }];
  return { axes, factors: twice(grid.factors), ratesPerS: grid.ratesPerS && twice(grid.ratesPerS) };
}

/** The greatest height at which the factor rises, and where it changes abruptly. */
function outlineOf(heightsKm: Float64Array, factors: ArrayLike<number>, fade: FactorFade): [number, Seam[]] {
  const count = heightsKm.length;
  const isSeam = new Uint8Array(count);
  let crestKm = 0;
  for (let at = 0; at < factors.length; at++) {
    const k = at % count;
    const cellKm = k > 0 ? heightsKm[k] - heightsKm[k - 1] : fade.below;
    const lower = k > 0 ? factors[at - 1] : 1;
    const risePerKm = (factors[at] - lower) / Math.max(factors[at], lower) / cellKm;
    if (risePerKm > LEAST_RISE_PER_KM) crestKm = Math.max(crestKm, heightsKm[Math.min(k + 1, count - 1)]);
    if (k === count - 1 && 1 - factors[at] > LEAST_RISE_PER_KM * fade.above && heightsKm !== ALL_HEIGHTS_KM)
      crestKm = fade.last + fade.above;
    if (cellKm < SEAM.thinnerKm && Math.abs(risePerKm) > SEAM.sharePerKm) isSeam[k] = 1;
  }
  return [
    crestKm,
    [...isSeam.keys()].flatMap((k) => (isSeam[k] ? { fromKm: heightsKm[k - 1], toKm: heightsKm[k] } : [])),
  ];
}

/** A grid of factors as a smooth function of position. `evaluate` sets its value, gradient and rate of change. */
export class Factor {
  value = ANY_FLOAT;
  gradientX = ANY_FLOAT;
  gradientY = ANY_FLOAT;
  gradientZ = ANY_FLOAT;
  ratePerS = ANY_FLOAT;
  readonly symmetry: Symmetry;
  readonly crestKm: number;
  readonly seams: readonly Seam[];
  private readonly spline: GridSpline;
  private readonly rate: GridSpline | undefined;
  private readonly coordinates: readonly GroundCoordinate[];
  /** One for each coordinate, and then that of height. */
  private readonly fades: readonly FactorFade[];
  /** Below and above the grid, the height at which the spline is read levels off within these distances. */
  private readonly levellingKm: readonly number[];

  /** `coordinates` has one entry for each axis but height. */
  constructor(grid: FactorGrid, coordinates: readonly GroundCoordinate[]) {
    const { axes, factors, ratesPerS } = withHeights(grid);
    const heightsKm = axes[coordinates.length].values;
    this.coordinates = coordinates;
    this.spline = new GridSpline(axes, factors, 1, true);
    this.rate = ratesPerS && new GridSpline(axes, ratesPerS, 1, false);
    this.fades = axes.map((axis) => new FactorFade(axis));
    this.symmetry = coordinates.map(({ symmetry }) => symmetry).reduce(commonSymmetry, { kind: 'stratified' });
    const [crestKm, seams] = outlineOf(heightsKm, factors, this.fades[coordinates.length]);
    this.crestKm = crestKm;
    this.seams = [...seams, ...seamsOfRate(heightsKm, greatestRates(heightsKm.length, ratesPerS ?? []))];
    const reachesOf = (axis: number): number[] =>
      ([0, 1] as const).map((end) => reachBeyond(this.spline, axes, axis, end, LEVELLING_CELLS, 1));
    for (const [i, { reach }] of this.spline.ground.entries()) {
      if (!axes[i].periodic) reach.set(reachesOf(i));
      this.rate?.ground[i].reach.set(reach);
    }
    const cellsKm = [1, heightsKm.length - 1].map((k) => heightsKm[k] - heightsKm[k - 1]);
    this.levellingKm = reachesOf(coordinates.length).map((share, end) => share * cellsKm[end]);
  }

  evaluate(point: Point): void {
    const { spline, rate, coordinates, fades } = this;
    const vertical = fades[coordinates.length];
    vertical.evaluate(point.heightKm);
    let share = vertical.share;
    for (let i = 0; i < coordinates.length && share > 0; i++) {
      coordinates[i].evaluate(point);
      fades[i].evaluate(coordinates[i].value);
      share *= fades[i].share;
      spline.ground[i].position = coordinates[i].value;
      if (rate) rate.ground[i].position = coordinates[i].value;
    }
    this.value = 1;
    this.gradientX = this.gradientY = this.gradientZ = this.ratePerS = 0;
    if (!(share > 0)) return;
    const edgeKm = clamp(point.heightKm, vertical.first, vertical.last);
    const beyond = (point.heightKm - edgeKm) / this.levellingKm[Number(point.heightKm > edgeKm)];
    const shrink = 1 / Math.sqrt(1 + beyond * beyond);
    spline.heightKm = edgeKm + (point.heightKm - edgeKm) * shrink;
    spline.evaluate();
    const change = share * (Math.max(spline.value, 0) - 1);
    const kept = spline.value < 0 ? 0 : share;
    const perKm = kept * spline.perKm * shrink * shrink * shrink + (change * vertical.perUnit) / vertical.share;
    this.value = 1 + change;
    this.gradientX = perKm * point.upX;
    this.gradientY = perKm * point.upY;
    this.gradientZ = perKm * point.upZ;
    for (let i = 0; i < coordinates.length; i++) {
      const along =
        kept * (i === 0 ? spline.perFirst : spline.perSecond) + (change * fades[i].perUnit) / fades[i].share;
      this.gradientX += along * coordinates[i].gradientX;
      this.gradientY += along * coordinates[i].gradientY;
      this.gradientZ += along * coordinates[i].gradientZ;
    }
    if (rate === undefined) return;
    rate.heightKm = spline.heightKm;
    rate.evaluate();
    this.ratePerS = share * rate.value;
  }
}

/** A density times a grid of factors. */
export class FactoredDensity implements DensityModel {
  readonly symmetry: Symmetry;
  readonly floorKm: number;
  readonly crestKm: number;
  readonly seams: readonly Seam[];
  readonly extent?: NonNullable<DensityModel['extent']>;
  private readonly background: DensityModel;
  private readonly factor: Factor;

  constructor(background: DensityModel, factor: Factor) {
    this.background = background;
    this.factor = factor;
    this.symmetry = commonSymmetry(background.symmetry, factor.symmetry);
    this.floorKm = background.floorKm;
    this.crestKm = Math.max(background.crestKm, factor.crestKm);
    this.seams = [...background.seams, ...factor.seams];
    if (background.extent) this.extent = background.extent;
  }

  evaluate(point: Point, dst: DensitySample): void {
    const { factor } = this;
    this.background.evaluate(point, dst);
    factor.evaluate(point);
    const { plasmaMHz2 } = dst;
    dst.plasmaMHz2 = plasmaMHz2 * factor.value;
    dst.gradientX = dst.gradientX * factor.value + plasmaMHz2 * factor.gradientX;
    dst.gradientY = dst.gradientY * factor.value + plasmaMHz2 * factor.gradientY;
    dst.gradientZ = dst.gradientZ * factor.value + plasmaMHz2 * factor.gradientZ;
    dst.rateMHz2PerS = dst.rateMHz2PerS * factor.value + plasmaMHz2 * factor.ratePerS;
  }
}
