import { RAD_PER_DEG } from '../../base/constants.ts';
import { clamp } from '../../base/vector.ts';
import { Reach } from '../../gpu/bake/reach.ts';
import { AIRBORNE_KM } from '../../ray/bounds.ts';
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

/** A level gradient turns a ray by about its size times this path, and sideways by this share of the range more. */
const TURNING_PATH_KM = 300;
const TURNING_RANGE_SHARE = 0.1;
/** Sines of how far a ray may be turned: by the field alone, and by any gradient. */
const LEAST_TILT = 0.05;
const MOST_TILT = Math.sin(62 * RAD_PER_DEG);
/** The shortest wave is seen from the transmitter at this many angles, from about this far away. */
const SAMPLES_PER_WAVE = 8;
const LEVER_KM = { along: 600, across: 400 } as const;
/** Bounds of the steps. Beyond `LONG_KM`, a degree of pitch moves a landing so far that the coarsest step is less. */
const YAW_STEP_DEG = [1.5, 8] as const;
const PITCH_STEP_DEG = { least: 0.75, long: 1, short: 2 } as const;
const LONG_KM = 1000;
/** The CPU's thinner mesh may have steps up to these. */
const COARSEST_DEG = { pitch: 3, yaw: 10 } as const;
/** No layer lies below the first. Beyond the second, a link may have rays along the horizon. */
const LOWEST_MIRROR_KM = 50;
const HORIZON_LINK_KM = 300;
/** Lingering at a peak can raise a ray's virtual height to this many times the ceiling. */
const HIGHEST_MIRROR_CEILINGS = 4;
/** Rays that come to the receiver are baked for this far around the transmitter at most, and this far past the receiver. */
const AROUND_KM = 600;
const BEYOND_KM = 200;
/** Off the link's bearing they go less far: to nothing at the first angle, but no less than the share, up to the last. */
const OFF_BEARING = { fadeDeg: 25, leastShare: 0.55, mostDeg: 30, stepDeg: 2 } as const;

function axis(fromDeg: number, toDeg: number, stepDeg: number): MeshAxis {
  const patches = Math.ceil((toDeg - fromDeg) / (2 * stepDeg));
  return { fromDeg, stepDeg: (toDeg - fromDeg) / (2 * patches), patches };
}

/** A mesh as wide as the medium's gradients can turn a ray, and as fine as its structure. */
export function meshFor(link: Link, { along, across }: Survey, hops: number, ceilingKm: number): Mesh {
  const { rangeKm } = link;
  const tiltDeg = (perKm: number, pathKm: number): number =>
    Math.asin(Math.min(LEAST_TILT + perKm * pathKm, MOST_TILT)) / RAD_PER_DEG;
  const stepDeg = (wavelengthKm: number, leverKm: number): number =>
    wavelengthKm / SAMPLES_PER_WAVE / (leverKm * hops) / RAD_PER_DEG;
  const yawDeg = tiltDeg(across.perKm, TURNING_PATH_KM + TURNING_RANGE_SHARE * rangeKm);
  const yaw = axis(
    -yawDeg,
    yawDeg,
    clamp(stepDeg(across.wavelengthKm, Math.max(LEVER_KM.across, rangeKm / 2)), ...YAW_STEP_DEG),
  );
  const pitchStepDeg = clamp(
    stepDeg(along.wavelengthKm, LEVER_KM.along),
    PITCH_STEP_DEG.least,
    PITCH_STEP_DEG[rangeKm > LONG_KM ? 'long' : 'short'],
  );
  if (link.isAirborne)
    return [link.tx.heightKm > AIRBORNE_KM ? axis(-180, 180, pitchStepDeg) : axis(0, 180, pitchStepDeg), yaw];
  const leanDeg = tiltDeg(along.perKm, TURNING_PATH_KM);
  const mirrorDeg = (heightKm: number): number => Math.atan2(2 * heightKm, rangeKm) / RAD_PER_DEG;
  const lowestDeg = rangeKm > HORIZON_LINK_KM ? 0 : Math.max(mirrorDeg(LOWEST_MIRROR_KM) - leanDeg, 0);
  const highestDeg = Math.min(
    mirrorDeg(HIGHEST_MIRROR_CEILINGS * ceilingKm * hops) +
      leanDeg * Math.sin(mirrorDeg(ceilingKm * hops) * RAD_PER_DEG) ** 2,
    180,
  );
  return [axis(lowestDeg, highestDeg, pitchStepDeg), yaw];
}

export const launchCount = ([pitch, yaw]: Mesh, isInPlane = false): number =>
  (2 * pitch.patches + 1) * (isInPlane ? 1 : 2 * yaw.patches + 1);

/** The same span with no more launches than given. Yaw gives way first: refinement recovers most of what it loses. */
export function thinnedMesh([pitch, yaw]: Mesh, mostLaunches: number): Mesh {
  const widened = ({ fromDeg, stepDeg, patches }: MeshAxis, factor: number): MeshAxis =>
    factor > 1 ? axis(fromDeg, fromDeg + 2 * patches * stepDeg, stepDeg * factor) : { fromDeg, stepDeg, patches };
  const fewer = widened(yaw, Math.min(launchCount([pitch, yaw]) / mostLaunches, COARSEST_DEG.yaw / yaw.stepDeg));
  return [
    widened(pitch, Math.min(launchCount([pitch, fewer]) / mostLaunches, COARSEST_DEG.pitch / pitch.stepDeg)),
    fewer,
  ];
}

/** Where a ray of the mesh can be and still come to the receiver. */
export function reachOf(link: Link, [pitch, yaw]: Mesh, ceilingKm: number): Reach {
  const backwardDeg = pitch.fromDeg + 2 * pitch.patches * pitch.stepDeg - 90;
  const tiltDeg = Math.min(Math.max(-yaw.fromDeg, backwardDeg), 45);
  const reach = Reach.everywhere(Math.min(2 * ceilingKm * Math.tan(tiltDeg * RAD_PER_DEG), AROUND_KM));
  const { fadeDeg, leastShare, mostDeg, stepDeg } = OFF_BEARING;
  const widestDeg = Math.min(-yaw.fromDeg, mostDeg);
  for (let offDeg = -widestDeg; offDeg <= widestDeg; offDeg += stepDeg)
    reach.add(
      link.bearingDeg + offDeg,
      (link.rangeKm + BEYOND_KM) * Math.max(1 - Math.abs(offDeg) / fadeDeg, leastShare),
    );
  return reach;
}
