import { sum } from 'd3-array';
import { LIGHT_KM_PER_S, RAD_PER_DEG } from '../base/constants.ts';
import type { FoundEcho } from '../base/results.ts';
import { latDegOf, lonDegOf } from '../earth/earth.ts';
import type { Medium } from '../medium/medium.ts';
import { decibels } from '../radio/budget.ts';
import { bounceGain, type Ground, soilAt } from '../radio/ground.ts';
import { Arrival } from '../ray/arrival.ts';
import { ABSORPTION_DB, DOPPLER_HZ, PHASE_KM, STATE_SIZE, WAVE } from '../ray/equations.ts';
import { pathOf } from '../ray/path.ts';
import { polarizationOf } from '../ray/polarization.ts';
import type { RayEnd } from '../ray/ray-end.ts';
import { contentAlong } from './content.ts';
import type { Hit } from './homer.ts';
import { determinant, greatestGain, norm, type Pair, solve } from './jacobian.ts';
import { completedHops, type KernelRay } from './kernel-rays.ts';
import type { Link } from './link.ts';
import { routeOf } from './route.ts';
import type { Shooter } from './shooter.ts';

/** A hit, its echo before that is sorted into a trace, and its name so far: the layers that it turned in. */
export interface Described {
  readonly hit: Hit;
  readonly echo: FoundEcho;
  readonly route: string;
  /** A high ray lands further away when it is launched more steeply. */
  readonly isHigh: boolean;
}

/** A ray that has reached the receiver. */
interface Flown {
  /** The last is where it arrives. */
  readonly hops: readonly RayEnd[];
  /** The ray tube's cross-section for each steradian at the transmitter. */
  readonly tubeKm2: number;
  readonly groundLossDb: number;
  /** As a `Flight` records it, where the echo is to have its path. */
  readonly path: readonly number[] | undefined;
}

/** Rays alone give infinite power at a caustic, where diffraction does not. The gain over free space stops here. */
export const MAX_FOCUSING_DB = 15;
/** A terminal above this is a rocket's or a satellite's. */
const SATELLITE_KM = 80;
/** Even a ray near a critical frequency gains less group path than this many times the move of its landing. */
const MOST_GROUP_PER_MISS = 30;

export function groundLossDb(
  medium: Medium,
  ground: Ground,
  frequencyMHz: number,
  bounces: readonly Pick<RayEnd, 'state'>[],
): number {
  const arrival = new Arrival(medium.earth);
  return bounces.reduce((lossDb, { state }) => {
    const { point, elevationDeg } = arrival.read(state);
    const soil = soilAt(ground, latDegOf(point), lonDegOf(point));
    return lossDb - decibels(bounceGain(soil, frequencyMHz, Math.abs(Math.sin(elevationDeg * RAD_PER_DEG))) + 1e-30);
  }, 0);
}

/** The hit's ray is traced once more, unless it was the last and needs no path. */
function flownOnCpu(shooter: Shooter, hit: Hit, withPath: boolean): Pick<Flown, 'hops' | 'path'> {
  const { tracer } = shooter;
  const { flight } = tracer;
  flight.path = withPath ? [] : undefined;
  tracer.accuracy = hit.tolerance;
  if (flight.path || shooter.lastAimDeg !== hit.aimDeg) shooter.fly(hit, hit.aimDeg);
  const end = flight.arrivals.items[hit.arrival];
  const { path } = flight;
  flight.path = undefined;
  return { hops: [...flight.hops.items.slice(0, end.hop - 1), end], path };
}

/** All that a hit's echo carries, from the kernel's ray where that is given. */
export function describe(
  medium: Medium,
  { ground, paths: withPath }: { readonly ground: Ground; readonly paths: boolean },
  shooter: Shooter,
  hit: Hit,
  ray: KernelRay | undefined,
): Described {
  const { link, tracer } = shooter;
  const isToSatellite = Math.max(link.tx.heightKm, link.rx.heightKm) > SATELLITE_KM;
  const { hops, path } = ray
    ? { hops: completedHops(medium, hit.frequencyMHz, ray), path: undefined }
    : flownOnCpu(shooter, hit, withPath || isToSatellite);
  const end = hops[hops.length - 1];
  const arrival = new Arrival(medium.earth).read(end.state);

  let steepness = Math.abs(Math.sin(arrival.elevationDeg * RAD_PER_DEG));
  if (link.rx.heightKm > tracer.flight.floorKm) {
    // In the plasma, power flows along the ray and not along the wave normal.
    const [slope, { point }] = [new Float64Array(STATE_SIZE), arrival];
    tracer.equations.slope(end.state, slope);
    steepness =
      Math.abs(slope[0] * point.upX + slope[1] * point.upY + slope[2] * point.upZ) /
      Math.hypot(slope[0], slope[1], slope[2]);
  }
  const { jacobian } = hit;
  const tubeKm2 = (Math.abs(determinant(jacobian)) * steepness) / (RAD_PER_DEG ** 2 * link.solidShare(hit.aimDeg));
  const lossDb = groundLossDb(medium, ground, hit.frequencyMHz, hops.slice(0, -1));
  const echo = {
    ...echoOf(medium, link, hit, { hops, tubeKm2, groundLossDb: lossDb, path: undefined }),
    ...(ray && { integrator: 'rk4' as const }),
    ...(path && isToSatellite && contentAlong(medium, hit.frequencyMHz, path)),
    ...(path && withPath && { path: pathOf(medium, path) }),
  };
  // Past the antipode a tube is turned inside out, so the sign of det J tells a high ray only on a nearer link.
  link.measure(end.state);
  const onwardKmPerDeg = jacobian[0] * link.headingAlong + jacobian[2] * link.headingAcross;
  return {
    hit,
    echo,
    route: routeOf(medium, hops),
    isHigh: (link.isPolar ? onwardKmPerDeg : determinant(jacobian)) > 0,
  };
}

/** The paths of the ray that would hit the receiver exactly, to first order in the miss. */
function exactPaths(link: Link, { jacobian, offsetKm }: Hit, { state, groupPathKm }: RayEnd): Pair {
  const [pitchDeg, yawDeg] = solve(jacobian, offsetKm);
  const groupKm = -jacobian[4] * pitchDeg - jacobian[5] * yawDeg;
  // The wave vector is the gradient of the phase path.
  const phaseKm = sum([0, 1, 2], (axis) => state[WAVE + axis] * (link.targetAxes[axis] - state[axis]));
  // At a fold the slopes say nothing, and the group path moves about as the phase path does.
  const isSound = Math.abs(groupKm) < MOST_GROUP_PER_MISS * norm(offsetKm);
  return [groupPathKm + (isSound ? groupKm : phaseKm), state[PHASE_KM] + phaseKm];
}

export function echoOf(medium: Medium, link: Link, hit: Hit, { hops, tubeKm2, groundLossDb, path }: Flown): FoundEcho {
  const end = hops[hops.length - 1];
  const highest = hops.reduce((best, hop) => (hop.apexKm > best.apexKm ? hop : best));
  const apex = medium.earth.geodetic([highest.apex[0], highest.apex[1], highest.apex[2]]);
  const arrival = new Arrival(medium.earth).read(end.state);
  const [groupPathKm, phasePathKm] = exactPaths(link, hit, end);
  return {
    mode: hit.mode,
    frequencyMHz: hit.frequencyMHz,
    hops: end.hop,
    ...link.launchAngles(...hit.aimDeg),
    groupPathKm,
    ...(link.isVertical && { virtualHeightKm: groupPathKm / 2 }),
    phasePathKm,
    missM: hit.missKm * 1000,
    integrator: end.usedBdf ? ('bdf' as const) : ('dopri' as const),
    apexKm: highest.apexKm,
    apexLatDeg: apex.latDeg,
    apexLonDeg: apex.lonDeg,
    arrivalElevationDeg: arrival.elevationDeg,
    arrivalAzimuthDeg: arrival.azimuthDeg,
    absorptionDb: Math.max(end.state[ABSORPTION_DB], 0),
    spreadingLossDb: Math.max(
      10 * Math.log10(tubeKm2),
      20 * Math.log10(Math.abs(end.state[PHASE_KM]) + 1e-3) - MAX_FOCUSING_DB,
    ),
    dopplerHz: end.state[DOPPLER_HZ] + 0,
    ...polarizationOf(medium, hit, end.state),
    kmPerDeg: greatestGain(hit.jacobian),
    leftGrid: end.leftGrid,
    groundLossDb,
    delayMs: (1000 * groupPathKm) / LIGHT_KM_PER_S,
    ...(path && { path: pathOf(medium, path) }),
  };
}
