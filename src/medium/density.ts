import { ANY_FLOAT } from '../base/constants.ts';
import { cross, length, type Vec3 } from '../base/vector.ts';
import type { Point } from '../earth/earth.ts';
import type { HeightScale } from './height-scale.ts';

/** Plasma frequency squared at a point. Reused in hot loops. */
export class DensitySample {
  plasmaMHz2 = ANY_FLOAT;
  /** Its gradient in Earth-fixed axes, MHz² per km. */
  gradientX = ANY_FLOAT;
  gradientY = ANY_FLOAT;
  gradientZ = ANY_FLOAT;
  rateMHz2PerS = ANY_FLOAT;
  /** Unless the caller sets this, a model whose rate is costly gives 0 for it. */
  needsRate = false;
}

/** What a density depends on besides height: nothing, the angle from an axis, the angle around one, or more. */
export type Symmetry = { kind: 'stratified' } | { kind: 'axial' | 'meridional'; axis: Vec3 } | { kind: 'none' };

/** Plasma thinner than this bends no ray measurably, and counts as empty space. */
export const EMPTY_MHZ2 = 1e-9;

/** A slab in which the density or its gradient changes too quickly for an integrator to notice by itself. */
export interface Seam {
  readonly fromKm: number;
  readonly toKm: number;
  /** It is the rate of change that is thin here. The kernel's steps do not see that, so a Doppler shift needs the CPU. */
  readonly isOfRate?: boolean;
}

/** The control points of a cubic B-spline in height, with a column at every whole degree. It is zero at its base. */
export interface DensityLattice {
  readonly heights: HeightScale;
  /** Within this angle of a pole the density eases into the pole's own. */
  readonly capRad: number;
  /** fN² in MHz², from node −1 up to at least `lastNode`. The angles may be a little beyond a pole or a turn. */
  column(latDeg: number, lonDeg: number, lastNode: number): Float32Array;
}

/** An electron density: never negative, and with a continuous gradient outside its seams. */
export interface DensityModel {
  /** Overwrites every value of `dst`, and allocates nothing. */
  evaluate(point: Point, dst: DensitySample): void;
  readonly symmetry: Symmetry;
  /** Rays take space below this height as empty, and are refracted there by Snell's law. */
  readonly floorKm: number;
  /** The density nowhere rises with height above this one. */
  readonly crestKm: number;
  readonly seams: readonly Seam[];
  /** For data of limited extent. Where it is `added` to another density, only the edges at which it has not faded count. */
  readonly extent?: Extent & { readonly added?: Extent };
  /** Where the density is a lattice of some formulas: fN² against height, by the formulas themselves. */
  profileAt?(latDeg: number, lonDeg: number): (heightKm: number) => number;
  /** Where there are sporadic layers: the density without them. */
  readonly sporadic?: { readonly rest: DensityModel };
  /** Where the density is such a spline, kernels take it as it is. */
  readonly lattice?: DensityLattice;
}

/** A top, and sides if there are any. */
export interface Extent {
  readonly topKm: number;
  readonly sides: readonly Sides[];
}

/** The two ends of one axis along the ground. */
export interface Sides {
  /** The ground distance of a point beyond them; negative between them. */
  beyondKm(point: Point): number;
}

export function beyondKm(sides: readonly Sides[], point: Point): number {
  let farthestKm = -Infinity;
  for (let i = 0; i < sides.length; i++) farthestKm = Math.max(farthestKm, sides[i].beyondKm(point));
  return farthestKm;
}

export function clearSample(dst: DensitySample): void {
  dst.plasmaMHz2 = dst.gradientX = dst.gradientY = dst.gradientZ = dst.rateMHz2PerS = 0;
}

export function commonSymmetry(a: Symmetry, b: Symmetry): Symmetry {
  if (a.kind === 'stratified') return b;
  if (b.kind === 'stratified') return a;
  if (a.kind === 'none' || b.kind !== a.kind) return { kind: 'none' };
  return length(cross(a.axis, b.axis)) < 1e-9 ? a : { kind: 'none' };
}

const probe = new DensitySample();

/** The rise of fN² with height, in MHz² per km. */
export function upwardSlope(density: DensityModel, point: Point): number {
  density.evaluate(point, probe);
  return probe.gradientX * point.upX + probe.gradientY * point.upY + probe.gradientZ * point.upZ;
}
