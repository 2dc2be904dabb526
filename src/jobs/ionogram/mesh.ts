import { RAD_PER_DEG } from '../../base/constants.ts';
import { clamp } from '../../base/vector.ts';
import { Reach } from '../../gpu/bake/reach.ts';
import type { Link } from './homing/link.ts';
import type { Survey } from './survey.ts';

/** Launch angles from `fromDeg`, in `patches` runs of two steps each. */
export interface MeshAxis {
  readonly fromDeg: number;
  readonly stepDeg: number;
  readonly patches: number;
}

/** The first scan's launches: pitch, then yaw. */
export type Mesh = readonly [MeshAxis, MeshAxis];

/** A level gradient turns a ray by about its size times this path. */
const TURNING_PATH_KM = 300;
const MOST_TILT = Math.sin(62 * RAD_PER_DEG);
/** The shortest wave is seen from the transmitter at this many angles. */
const SAMPLES_PER_WAVE = 8;

function axis(fromDeg: number, toDeg: number, stepDeg: number): MeshAxis {
  const patches = Math.ceil((toDeg - fromDeg) / (2 * stepDeg));
  return { fromDeg, stepDeg: (toDeg - fromDeg) / (2 * patches), patches };
}

/** A mesh as wide as the medium's gradients can turn a ray, and as fine as its structure. */
export function meshFor(link: Link, { along, across }: Survey, hops: number, ceilingKm: number): Mesh {
  const { rangeKm } = link;
  const tiltDeg = (perKm: number, pathKm: number): number =>
    Math.asin(Math.min(0.05 + perKm * pathKm, MOST_TILT)) / RAD_PER_DEG;
  const stepDeg = (wavelengthKm: number, leverKm: number): number =>
    wavelengthKm / SAMPLES_PER_WAVE / (leverKm * hops) / RAD_PER_DEG;
  const yawDeg = tiltDeg(across.perKm, TURNING_PATH_KM + 0.1 * rangeKm);
  const yaw = axis(-yawDeg, yawDeg, clamp(stepDeg(across.wavelengthKm, Math.max(400, rangeKm / 2)), 1.5, 8));
  const pitchStepDeg = clamp(stepDeg(along.wavelengthKm, 600), 0.75, rangeKm > 1000 ? 1 : 2);
  if (link.isAirborne) return [link.tx.heightKm > 20 ? axis(-180, 180, pitchStepDeg) : axis(0, 180, pitchStepDeg), yaw];
  const leanDeg = tiltDeg(along.perKm, TURNING_PATH_KM);
  // The ray to a mirror half-way, which lingering at a peak can raise far above the ceiling.
  const mirrorDeg = (heightKm: number): number => Math.atan2(2 * heightKm, rangeKm) / RAD_PER_DEG;
  const lowestDeg = rangeKm > 300 ? 0 : Math.max(mirrorDeg(50) - leanDeg, 0);
  const highestDeg = Math.min(
    mirrorDeg(4 * ceilingKm * hops) + leanDeg * Math.sin(mirrorDeg(ceilingKm * hops) * RAD_PER_DEG) ** 2,
    180,
  );
  return [axis(lowestDeg, highestDeg, pitchStepDeg), yaw];
}

export const launchCount = ([pitch, yaw]: Mesh): number => (2 * pitch.patches + 1) * (2 * yaw.patches + 1);

/** The same span with no more launches than given. Yaw gives way first: refinement recovers most of what it loses. */
export function thinnedMesh([pitch, yaw]: Mesh, mostLaunches: number): Mesh {
  const widened = ({ fromDeg, stepDeg, patches }: MeshAxis, factor: number): MeshAxis =>
    factor > 1 ? axis(fromDeg, fromDeg + 2 * patches * stepDeg, stepDeg * factor) : { fromDeg, stepDeg, patches };
  const fewer = widened(yaw, Math.min(launchCount([pitch, yaw]) / mostLaunches, 10 / yaw.stepDeg));
  return [widened(pitch, Math.min(launchCount([pitch, fewer]) / mostLaunches, 3 / pitch.stepDeg)), fewer];
}

/** Where a ray of the mesh can be and still come to the receiver. */
export function reachOf(link: Link, [, yaw]: Mesh): Reach {
  const reach = Reach.everywhere(600);
  const widestDeg = Math.min(-yaw.fromDeg, 30);
  for (let offDeg = -widestDeg; offDeg <= widestDeg; offDeg += 2) {
    reach.add(link.bearingDeg + offDeg, (link.rangeKm + 200) * Math.max(1 - Math.abs(offDeg) / 25, 0.55));
  }
  return reach;
}
