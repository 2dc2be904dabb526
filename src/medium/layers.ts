import type { Point } from '../earth/earth.ts';
import { tableExp } from '../numeric/table-math.ts';
import { clearSample, type DensityModel, type DensitySample, EMPTY_MHZ2, type Seam, type Symmetry } from './density.ts';

/** fN² = fo²·exp(½(1 − z − e⁻ᶻ)), z = (h − hm)/scale. */
export class ChapmanLayer implements DensityModel {
  readonly symmetry: Symmetry = { kind: 'stratified' };
  readonly seams: readonly Seam[];
  readonly floorKm: number;
  readonly crestKm: number;
  private readonly peakMHz2: number;
  private readonly perKm: number;

  constructor(foMHz: number, hmKm: number, scaleKm: number) {
    this.peakMHz2 = foMHz * foMHz;
    this.perKm = 1 / scaleKm;
    this.crestKm = hmKm;
    const decades = Math.max(Math.log(this.peakMHz2 / EMPTY_MHZ2), 1);
    this.floorKm = hmKm - scaleKm * Math.log(5 + 2 * decades);
    // A sporadic layer is thin enough to lie between two stages of a step.
    this.seams = scaleKm < 5 ? [{ fromKm: this.floorKm, toKm: hmKm + 4 * scaleKm }] : [];
  }

  evaluate(point: Point, dst: DensitySample): void {
    const z = Math.max((point.heightKm - this.crestKm) * this.perKm, -7);
    const falling = tableExp(-z);
    const value = this.peakMHz2 * tableExp(0.5 * (1 - z - falling));
    const slope = 0.5 * value * (falling - 1) * this.perKm;
    dst.plasmaMHz2 = value;
    dst.gradientX = slope * point.upX;
    dst.gradientY = slope * point.upY;
    dst.gradientZ = slope * point.upZ;
    dst.rateMHz2PerS = 0;
  }
}

/** Croft and Hoogasian (1968): fN² = fo²·(1 − ((r − rm)/ym)²·(rb/r)²) where positive, rb = rm − ym. */
export class QuasiParabolicLayer implements DensityModel {
  readonly symmetry: Symmetry = { kind: 'stratified' };
  readonly seams: readonly Seam[];
  readonly floorKm: number;
  readonly crestKm: number;
  private readonly peakMHz2: number;
  private readonly earthRadiusKm: number;
  private readonly baseOverYm: number;

  constructor(foMHz: number, hmKm: number, ymKm: number, earthRadiusKm: number) {
    this.peakMHz2 = foMHz * foMHz;
    this.earthRadiusKm = earthRadiusKm;
    this.floorKm = hmKm - ymKm;
    this.crestKm = hmKm;
    this.baseOverYm = (earthRadiusKm + this.floorKm) / ymKm;
    const topKm = (earthRadiusKm + hmKm) / (1 - 1 / this.baseOverYm) - earthRadiusKm;
    this.seams = [this.floorKm, topKm].map((kinkKm) => ({ fromKm: kinkKm, toKm: kinkKm }));
  }

  evaluate(point: Point, dst: DensitySample): void {
    const perRadius = 1 / (this.earthRadiusKm + point.heightKm);
    const ratio = (this.earthRadiusKm + this.crestKm) * perRadius;
    const depth = this.baseOverYm * (1 - ratio);
    if (depth * depth > 1) {
      clearSample(dst);
      return;
    }
    const slope = -2 * this.peakMHz2 * depth * this.baseOverYm * ratio * perRadius;
    dst.plasmaMHz2 = this.peakMHz2 * (1 - depth * depth);
    dst.gradientX = slope * point.upX;
    dst.gradientY = slope * point.upY;
    dst.gradientZ = slope * point.upZ;
    dst.rateMHz2PerS = 0;
  }
}
