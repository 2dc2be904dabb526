import { DENSITY_M3_PER_MHZ2 } from '../../base/constants.ts';
import type { DensityGrid, GridAxis } from '../../base/grid.ts';
import { clamp } from '../../base/vector.ts';
import type { Point } from '../../earth/earth.ts';
import {
  clearSample,
  commonSymmetry,
  type DensityModel,
  type DensitySample,
  EMPTY_MHZ2,
  type Seam,
  type Sides,
  type Symmetry,
} from '../density.ts';
import type { GroundCoordinate } from './coordinates.ts';
import { reachBeyond } from './edges.ts';
import { greatestRates, seamsOfRate } from './rate-outline.ts';
import { GridSpline } from './spline.ts';

/** Below its first height a grid fades to nothing within this distance or less, which a ray feels as a sharp edge. */
const FADE_KM = 0.1;
/** Above its last height a grid turns from its own slope to an exponential fall within this distance or less. */
const TURN_KM = 1;
/** Beyond its sides a grid levels off within this share of a cell or less. */
const LEVELLING_CELLS = 0.5;
/** A cell thinner than a ray's step is a seam if the density changes by this share of its level, or of the least, per km. */
const SEAM = { thinnerKm: 4, sharePerKm: 0.3, leastMHz2: 0.5 } as const;
/** The scale heights that a topside may have, and the one taken where the top cell does not fall. */
const TOPSIDE_KM = { least: 10, most: 2000, usual: 50 } as const;

/** A layer has ended within its grid where the edge has less than this share of its peak. */
const FADED_SHARE = 0.05;

/** A density grid as a smooth function of position, beyond its edges too. */
export class GridDensity implements DensityModel {
  readonly symmetry: Symmetry;
  readonly floorKm: number;
  readonly crestKm: number;
  readonly seams: readonly Seam[];
  readonly extent: NonNullable<DensityModel['extent']>;
  private readonly spline: GridSpline;
  private readonly rate: GridSpline | undefined;
  private readonly coordinates: readonly GroundCoordinate[];
  private readonly bottomKm: number;
  private readonly topKm: number;
  private readonly fallPerKm: number;
  private readonly fadeKm: number;
  private readonly turnKm: number;

  /** `coordinates` has one entry for each axis but height. */
  constructor(grid: DensityGrid, coordinates: readonly GroundCoordinate[]) {
    const { axes, densityM3, rateM3PerS } = grid;
    const heightsKm = axes[axes.length - 1].values;
    this.coordinates = coordinates;
    this.spline = new GridSpline(axes, densityM3, 1 / DENSITY_M3_PER_MHZ2, true);
    this.rate = rateM3PerS && new GridSpline(axes, rateM3PerS, 1 / DENSITY_M3_PER_MHZ2, false);
    this.symmetry = coordinates.map((coordinate) => coordinate.symmetry).reduce(commonSymmetry, { kind: 'stratified' });
    this.bottomKm = heightsKm[0];
    this.topKm = heightsKm[heightsKm.length - 1];
    const outline = outlineOf(heightsKm, densityM3);
    const rates = greatestRates(heightsKm.length, rateM3PerS ?? []);
    const firstChange = rates.findIndex((rate) => rate > EMPTY_MHZ2 * DENSITY_M3_PER_MHZ2);
    this.floorKm = Math.min(outline.floorKm, firstChange < 0 ? Infinity : heightsKm[Math.max(firstChange - 1, 0)]);
    this.crestKm = outline.crestKm;
    this.fallPerKm = outline.fallPerKm;
    const peak = outline.peakM3 / DENSITY_M3_PER_MHZ2;
    [this.fadeKm, this.turnKm] = ([0, 1] as const).map((end) => {
      const cellKm = end === 0 ? heightsKm[1] - this.bottomKm : this.topKm - heightsKm[heightsKm.length - 2];
      return cellKm * reachBeyond(this.spline, axes, axes.length - 1, end, [FADE_KM, TURN_KM][end] / cellKm, peak);
    });
    for (const [i, { reach }] of this.spline.ground.entries()) {
      for (const end of axes[i].periodic ? [] : ([0, 1] as const))
        reach[end] = reachBeyond(this.spline, axes, i, end, LEVELLING_CELLS, peak);
      this.rate?.ground[i].reach.set(reach);
    }
    this.seams = [
      { fromKm: this.bottomKm - this.fadeKm, toKm: this.bottomKm },
      ...outline.seams,
      ...seamsOfRate(heightsKm, rates),
    ];
    const sidesOf = (counts: (axis: number) => boolean): GridSides[] =>
      coordinates.flatMap((along, i) => (isBounded(axes[i]) && counts(i) ? [new GridSides(axes[i], along)] : []));
    const isCutOff = (axis: number): boolean => mostAtEdgeM3(grid, axis) > FADED_SHARE * outline.peakM3;
    const added = { topKm: isCutOff(coordinates.length) ? this.topKm : Infinity, sides: sidesOf(isCutOff) };
    this.extent = { topKm: this.topKm, sides: sidesOf(() => true), added };
  }

  evaluate(point: Point, dst: DensitySample): void {
    const { spline, rate, coordinates, fadeKm, turnKm } = this;
    let heightKm = point.heightKm;
    let fade = 1;
    let fadePerKm = 0;
    let stretch = 1;
    if (heightKm < this.bottomKm) {
      const t = Math.max(1 - (this.bottomKm - heightKm) / fadeKm, 0);
      fade = t * t * (3 - 2 * t);
      fadePerKm = (6 * t * (1 - t)) / fadeKm;
      heightKm = Math.max(heightKm, this.bottomKm - fadeKm);
    } else if (heightKm > this.topKm) {
      const aboveKm = heightKm - this.topKm;
      const roundedKm = Math.sqrt(aboveKm * aboveKm + turnKm * turnKm);
      const shrink = turnKm / roundedKm;
      fade = Math.exp(-this.fallPerKm * (roundedKm - turnKm));
      fadePerKm = (-fade * this.fallPerKm * aboveKm) / roundedKm;
      heightKm = this.topKm + aboveKm * shrink;
      stretch = shrink * shrink * shrink;
    }
    spline.heightKm = heightKm;
    for (let i = 0; i < coordinates.length; i++) {
      coordinates[i].evaluate(point);
      spline.ground[i].position = coordinates[i].value;
    }
    spline.evaluate();
    if (spline.value < 0) {
      clearSample(dst);
      return;
    }
    const perKm = spline.perKm * stretch * fade + spline.value * fadePerKm;
    dst.plasmaMHz2 = spline.value * fade;
    dst.gradientX = perKm * point.upX;
    dst.gradientY = perKm * point.upY;
    dst.gradientZ = perKm * point.upZ;
    for (let i = 0; i < coordinates.length; i++) {
      const along = (i === 0 ? spline.perFirst : spline.perSecond) * fade;
      dst.gradientX += along * coordinates[i].gradientX;
      dst.gradientY += along * coordinates[i].gradientY;
      dst.gradientZ += along * coordinates[i].gradientZ;
    }
    dst.rateMHz2PerS = 0;
    if (rate === undefined) return;
    rate.heightKm = heightKm;
    for (let i = 0; i < coordinates.length; i++) rate.ground[i].position = coordinates[i].value;
    rate.evaluate();
    dst.rateMHz2PerS = rate.value * fade;
  }
}

export const isBounded = ({ name, values, periodic }: GridAxis): boolean =>
  !periodic && !(name === 'latDeg' && values[0] <= -90 && values[values.length - 1] >= 90);

/** The greatest density at the two ends of an axis along the ground, or at the top. */
function mostAtEdgeM3({ axes, densityM3 }: DensityGrid, axis: number): number {
  const stride = axes.slice(axis + 1).reduce((product, { values }) => product * values.length, 1);
  const last = axes[axis].values.length - 1;
  let mostM3 = 0;
  for (let block = 0; block < densityM3.length; block += stride * (last + 1))
    for (let at = block; at < block + stride; at++)
      mostM3 = Math.max(mostM3, densityM3[at + last * stride], axis === axes.length - 1 ? 0 : densityM3[at]);
  return mostM3;
}

export class GridSides implements Sides {
  private readonly first: number;
  private readonly last: number;
  private readonly coordinate: GroundCoordinate;

  constructor({ values }: GridAxis, coordinate: GroundCoordinate) {
    this.first = values[0];
    this.last = values[values.length - 1];
    this.coordinate = coordinate;
  }

  beyondKm(point: Point): number {
    this.coordinate.evaluate(point);
    const { value, gradientX, gradientY, gradientZ } = this.coordinate;
    const perKm = Math.sqrt(gradientX * gradientX + gradientY * gradientY + gradientZ * gradientZ);
    return Math.max(this.first - value, value - this.last) / Math.max(perKm, 1e-6);
  }
}

interface Outline {
  peakM3: number;
  floorKm: number;
  crestKm: number;
  fallPerKm: number;
  seams: Seam[];
}

/** Where the grid's plasma starts, where it last rises, how it falls at the top, and where it changes abruptly. */
function outlineOf(heightsKm: Float64Array, densityM3: ArrayLike<number>): Outline {
  const count = heightsKm.length;
  const [greatestM3, totalM3, riseM3, changeM3] = [0, 1, 2, 3].map(() => new Float64Array(count));
  for (let start = 0; start < densityM3.length; start += count) {
    for (let k = 0; k < count; k++) {
      const here = densityM3[start + k];
      const step = k > 0 ? here - densityM3[start + k - 1] : 0;
      greatestM3[k] = Math.max(greatestM3[k], here);
      riseM3[k] = Math.max(riseM3[k], step);
      changeM3[k] = Math.max(changeM3[k], Math.abs(step));
      totalM3[k] += here;
    }
  }
  const emptyM3 = EMPTY_MHZ2 * DENSITY_M3_PER_MHZ2;
  const firstPlasma = greatestM3.findIndex((value) => value > emptyM3);
  const lastRise = riseM3.findLastIndex((value) => value > emptyM3);
  const topCellKm = heightsKm[count - 1] - heightsKm[count - 2];
  const fallPerKm = Math.log(totalM3[count - 2] / totalM3[count - 1]) / topCellKm;
  const seams: Seam[] = [];
  for (let k = 1; k < count; k++) {
    const cellKm = heightsKm[k] - heightsKm[k - 1];
    const level = Math.max(greatestM3[k], greatestM3[k - 1], SEAM.leastMHz2 * DENSITY_M3_PER_MHZ2);
    if (cellKm < SEAM.thinnerKm && changeM3[k] > SEAM.sharePerKm * cellKm * level)
      seams.push({ fromKm: heightsKm[k - 1], toKm: heightsKm[k] });
  }
  return {
    peakM3: greatestM3.reduce((a, b) => Math.max(a, b)),
    floorKm: heightsKm[Math.max(firstPlasma - 1, 0)],
    crestKm: heightsKm[Math.min(lastRise + 1, count - 1)] + (lastRise === count - 1 ? 10 * TURN_KM : 0),
    fallPerKm: fallPerKm > 0 ? clamp(fallPerKm, 1 / TOPSIDE_KM.most, 1 / TOPSIDE_KM.least) : 1 / TOPSIDE_KM.usual,
    seams,
  };
}
