import type { Point } from '../earth/earth.ts';
import { clearSample, commonSymmetry, type DensityModel, DensitySample, type Seam, type Symmetry } from './density.ts';
import type { SporadicLayer } from './sporadic-e.ts';

/** Densities that add. */
export class DensitySum implements DensityModel {
  readonly symmetry: Symmetry;
  readonly floorKm: number;
  readonly crestKm: number;
  readonly seams: readonly Seam[];
  readonly extent?: NonNullable<DensityModel['extent']>;
  private readonly parts: readonly DensityModel[];
  private readonly part = new DensitySample();

  constructor(parts: readonly DensityModel[]) {
    this.parts = parts;
    this.symmetry = parts.map((part) => part.symmetry).reduce(commonSymmetry);
    this.floorKm = Math.min(...parts.map((part) => part.floorKm));
    this.crestKm = Math.max(...parts.map((part) => part.crestKm));
    this.seams = parts.flatMap((part) => part.seams);
    const extents = parts.flatMap(({ extent }) => extent?.added ?? extent ?? []);
    if (extents.length === 0) return;
    const topKm = Math.min(...extents.map((extent) => extent.topKm));
    this.extent = { topKm, sides: extents.flatMap((extent) => extent.sides) };
  }

  evaluate(point: Point, dst: DensitySample): void {
    const { parts, part } = this;
    part.needsRate = dst.needsRate;
    clearSample(dst);
    for (let i = 0; i < parts.length; i++) {
      parts[i].evaluate(point, part);
      dst.plasmaMHz2 += part.plasmaMHz2;
      dst.gradientX += part.gradientX;
      dst.gradientY += part.gradientY;
      dst.gradientZ += part.gradientZ;
      dst.rateMHz2PerS += part.rateMHz2PerS;
    }
  }
}

/** Kernels have the layers as formulas, and a lattice of the rest. */
export class WithSporadicE extends DensitySum {
  readonly sporadic: { readonly layers: readonly SporadicLayer[]; readonly rest: DensityModel };

  constructor(rest: DensityModel, layers: readonly SporadicLayer[]) {
    super([rest, ...layers]);
    this.sporadic = { layers, rest };
  }
}
