import type { Point } from '../earth/earth.ts';
import {
  clearSample,
  type DensityLattice,
  type DensityModel,
  type DensitySample,
  type Seam,
  type Symmetry,
} from './density.ts';

/** The density falls to nothing within this distance below the floor, which a ray feels as a sharp edge. */
const FADE_KM = 0.02;

/** A density with no plasma below a height. */
export class FlooredDensity implements DensityModel {
  readonly symmetry: Symmetry;
  readonly floorKm: number;
  readonly crestKm: number;
  readonly seams: readonly Seam[];
  readonly extent?: NonNullable<DensityModel['extent']>;
  /** Rays take space below `floorKm` as empty, so what the lattice has there does not matter. */
  readonly lattice?: DensityLattice;
  private readonly whole: DensityModel;

  constructor(whole: DensityModel, floorKm: number) {
    this.whole = whole;
    this.symmetry = whole.symmetry;
    this.floorKm = floorKm;
    this.crestKm = Math.max(whole.crestKm, floorKm);
    this.seams = [{ fromKm: floorKm - FADE_KM, toKm: floorKm }, ...whole.seams.filter(({ toKm }) => toKm > floorKm)];
    if (whole.extent) this.extent = whole.extent;
    if (whole.lattice) this.lattice = whole.lattice;
  }

  evaluate(point: Point, dst: DensitySample): void {
    const t = 1 - (this.floorKm - point.heightKm) / FADE_KM;
    if (t > 0) this.whole.evaluate(point, dst);
    else clearSample(dst);
    if (t >= 1 || t <= 0) return;
    const fade = t * t * (3 - 2 * t);
    const upwardPerKm = (dst.plasmaMHz2 * 6 * t * (1 - t)) / FADE_KM;
    dst.plasmaMHz2 *= fade;
    dst.rateMHz2PerS *= fade;
    dst.gradientX = fade * dst.gradientX + upwardPerKm * point.upX;
    dst.gradientY = fade * dst.gradientY + upwardPerKm * point.upY;
    dst.gradientZ = fade * dst.gradientZ + upwardPerKm * point.upZ;
  }
}
