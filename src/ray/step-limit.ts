import { ANY_FLOAT } from '../base/constants.ts';
import type { DensityModel } from '../medium/density.ts';

/** No step climbs or runs further than this, so that no layer lies unseen between its stages. */
const MAX_CLIMB_KM = 40;
const MAX_RUN_KM = 200;
/** Above the crest the medium is smooth, and steps grow by this share of the height above it. */
const TOPSIDE_SHARE = 0.2;
/** A step may pass the floor by this much, so that the crossing lies within it. */
const PAST_FLOOR = { share: 1.001, km: 0.005 } as const;
/** Steps across a seam, and the least climb of one. */
const SEAM_STEPS = 6;
const LEAST_CLIMB_KM = 0.002;
/** A seam further than this is approached by the next share at a time, because a parabola only estimates the ray. */
const NEAR_SEAM_KM = 0.5;
const APPROACH_SHARE = 0.85;

/** The longest step that is safe at a height, given how the height changes. Set the three inputs, then `update`. */
export class StepLimit {
  heightKm = ANY_FLOAT;
  /** First and second derivatives of height by group path. */
  climb = ANY_FLOAT;
  bendPerKm = ANY_FLOAT;
  stepKm = ANY_FLOAT;
  private readonly floorKm: number;
  private readonly crestKm: number;
  /** From and to of each seam above the floor. */
  private readonly seamsKm: Float64Array;

  constructor({ seams, crestKm }: DensityModel, floorKm: number) {
    this.floorKm = floorKm;
    this.crestKm = crestKm;
    this.seamsKm = Float64Array.from(seams.flatMap(({ fromKm, toKm }) => (toKm > floorKm ? [fromKm, toKm] : [])));
  }

  update(): void {
    const { heightKm, climb, bendPerKm, seamsKm } = this;
    const freeKm = TOPSIDE_SHARE * Math.max(heightKm - this.crestKm, 0);
    let upKm = MAX_CLIMB_KM + freeKm;
    let downKm = Math.min(upKm, PAST_FLOOR.share * Math.max(heightKm - this.floorKm, 0) + PAST_FLOOR.km);
    for (let i = 0; i < seamsKm.length; i += 2) {
      const insideKm = Math.max((seamsKm[i + 1] - seamsKm[i]) / SEAM_STEPS, LEAST_CLIMB_KM);
      if (heightKm <= seamsKm[i + 1]) upKm = Math.min(upKm, approachKm(seamsKm[i] - heightKm) + insideKm);
      if (heightKm >= seamsKm[i]) downKm = Math.min(downKm, approachKm(heightKm - seamsKm[i + 1]) + insideKm);
    }
    this.stepKm = Math.min(MAX_RUN_KM + freeKm, reachKm(upKm, climb, bendPerKm), reachKm(downKm, -climb, -bendPerKm));
  }
}

const approachKm = (gapKm: number): number => (gapKm > NEAR_SEAM_KM ? APPROACH_SHARE * gapKm : Math.max(gapKm, 0));

/** The least s at which speed·s + bend·s²/2 equals a distance. */
function reachKm(distanceKm: number, speed: number, bendPerKm: number): number {
  const sum = speed + Math.sqrt(speed * speed + 2 * bendPerKm * distanceKm);
  return sum > 0 ? (2 * distanceKm) / sum : Infinity;
}
