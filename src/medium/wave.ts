import { RAD_PER_DEG } from '../base/constants.ts';
import { length, normalize, type Vec3 } from '../base/vector.ts';
import { type Earth, type Geodetic, Point } from '../earth/earth.ts';
import { tableArcRad, tableCos, tableExp } from '../numeric/table-math.ts';
import { commonSymmetry, type DensityModel, DensitySample, EMPTY_MHZ2, type Seam, type Symmetry } from './density.ts';

export interface TravellingWave {
  readonly source: Geodetic;
  readonly amplitude: number;
  readonly horizontalKm: number;
  readonly verticalKm: number;
  readonly phaseDeg: number;
  readonly peakKm: number;
  readonly widthKm: number;
  readonly periodS?: number | undefined;
}

const TURN_RAD = 2 * Math.PI;

/**
 * A density times 1 + amplitude·exp(−((h − peak)/width)²)·cos(2π(s/horizontal + h/vertical − t/period) + phase).
 * `shaders/waves.wgsl` has the same formula.
 */
export class DisturbedDensity implements DensityModel {
  readonly symmetry: Symmetry;
  readonly floorKm: number;
  readonly crestKm: number;
  readonly seams: readonly Seam[];
  readonly extent?: NonNullable<DensityModel['extent']>;
  readonly background: DensityModel;
  readonly sourceX: number;
  readonly sourceY: number;
  readonly sourceZ: number;
  readonly amplitude: number;
  readonly peakKm: number;
  readonly perWidthKm: number;
  /** Phase per radian of arc from the source, per km of height, and per second. */
  readonly radPerRad: number;
  readonly radPerKm: number;
  readonly radPerS: number;
  readonly phaseRad: number;

  constructor(background: DensityModel, wave: TravellingWave, earth: Earth, elapsedS: number) {
    const ground = earth.position({ ...wave.source, heightKm: 0 });
    const axis = normalize(ground);
    [this.sourceX, this.sourceY, this.sourceZ] = axis;
    this.background = background;
    this.amplitude = wave.amplitude;
    this.peakKm = wave.peakKm;
    this.perWidthKm = 1 / wave.widthKm;
    this.radPerRad = (TURN_RAD * length(ground)) / wave.horizontalKm;
    this.radPerKm = TURN_RAD / wave.verticalKm;
    this.radPerS = wave.periodS === undefined ? 0 : -TURN_RAD / wave.periodS;
    this.phaseRad = wave.phaseDeg * RAD_PER_DEG + this.radPerS * elapsedS;
    this.symmetry = commonSymmetry(background.symmetry, { kind: 'axial', axis });
    this.floorKm = background.floorKm;
    this.seams = background.seams;
    this.crestKm = raisedCrestKm(background, wave, earth, axis);
    if (background.extent) this.extent = background.extent;
  }

  evaluate(point: Point, dst: DensitySample): void {
    this.background.evaluate(point, dst);
    const perRadius = 1 / point.radiusKm;
    const cosArc = (point.x * this.sourceX + point.y * this.sourceY + point.z * this.sourceZ) * perRadius;
    const awayX = cosArc * point.x * perRadius - this.sourceX;
    const awayY = cosArc * point.y * perRadius - this.sourceY;
    const awayZ = cosArc * point.z * perRadius - this.sourceZ;
    const sinArc = Math.sqrt(awayX * awayX + awayY * awayY + awayZ * awayZ);
    const phaseRad = this.radPerRad * tableArcRad(sinArc, cosArc) + this.radPerKm * point.heightKm + this.phaseRad;
    const offPeak = (point.heightKm - this.peakKm) * this.perWidthKm;
    const envelope = this.amplitude * tableExp(-offPeak * offPeak);
    const swing = envelope * tableCos(phaseRad);
    const value = dst.plasmaMHz2;
    const perPhaseRad = value * envelope * tableCos(phaseRad + Math.PI / 2);
    const upward = perPhaseRad * this.radPerKm - 2 * value * swing * offPeak * this.perWidthKm;
    const outward = (perPhaseRad * this.radPerRad * perRadius) / Math.max(sinArc, 1e-9);
    const factor = 1 + swing;
    dst.plasmaMHz2 = value * factor;
    dst.gradientX = dst.gradientX * factor + upward * point.upX + outward * awayX;
    dst.gradientY = dst.gradientY * factor + upward * point.upY + outward * awayY;
    dst.gradientZ = dst.gradientZ * factor + upward * point.upZ + outward * awayZ;
    dst.rateMHz2PerS = dst.rateMHz2PerS * factor + perPhaseRad * this.radPerS;
  }
}

/** The greatest height at which the wave, at its worst phase, can outweigh the background's fall with height. */
function raisedCrestKm(background: DensityModel, wave: TravellingWave, earth: Earth, axis: Vec3): number {
  const stepKm = 5;
  const point = new Point();
  const sample = new DensitySample();
  const around = background.symmetry.kind === 'stratified' ? [] : [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
  const columns = [
    axis,
    ...around.map((i) =>
      normalize([
        axis[0] + Math.sin(i * 2.4) * i * 0.05,
        axis[1] + Math.cos(i * 2.4) * i * 0.05,
        axis[2] + Math.sin(i) * 0.3,
      ]),
    ),
  ];
  const topKm = Math.min(wave.peakKm + 4 * wave.widthKm, 5000);
  for (let heightKm = topKm; heightKm > background.crestKm; heightKm -= stepKm) {
    const offPeak = (heightKm - wave.peakKm) / wave.widthKm;
    const envelope = Math.abs(wave.amplitude) * Math.exp(-offPeak * offPeak);
    const risePerKm =
      (envelope * Math.hypot(TURN_RAD / wave.verticalKm, (2 * offPeak) / wave.widthKm)) /
      Math.sqrt(1.0001 - envelope ** 2);
    for (const column of columns) {
      background.evaluate(earth.pointToward(...column, heightKm, point), sample);
      const slope = sample.gradientX * point.upX + sample.gradientY * point.upY + sample.gradientZ * point.upZ;
      if (slope + risePerKm * sample.plasmaMHz2 > EMPTY_MHZ2) return heightKm + stepKm;
    }
  }
  return background.crestKm;
}
