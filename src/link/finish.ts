// The CPU's part of the search: it homes each root in double precision, and describes the echo.

import { sort, sum } from 'd3-array';
import type { RadioWave } from '../base/results.ts';
import { limitOf, type Root, type Searched } from '../gpu/search.ts';
import type { Medium } from '../medium/medium.ts';
import { ratioOf } from '../radio/budget.ts';
import type { Ground } from '../radio/ground.ts';
import { forSeveral } from '../ray/cpu-task.ts';
import { directEcho } from './direct.ts';
import { type Described, describe, MAX_FOCUSING_DB } from './echo.ts';
import { ledgeStarts, MAX_TWIN_DEG, twinStarts } from './further-starts.ts';
import {
  explains,
  type Hit,
  Homer,
  type HomingSettings,
  isSameRay,
  isSameSheet,
  isTooWeak,
  LOOSEST_TOLERANCE,
  type Start,
} from './homer.ts';
import { apart, determinant, greatestGain, type Pair } from './jacobian.ts';
import type { KernelRay } from './kernel-rays.ts';
import type { Link } from './link.ts';
import { type LinkSettings, Shooter } from './shooter.ts';

export interface EchoSettings extends LinkSettings {
  readonly homing: HomingSettings;
  /** Where set, a root on which Newton's steps settled is homed only to this miss. */
  readonly settledKm?: number | undefined;
  readonly paths: boolean;
  readonly ground: Ground;
}

export interface Finished {
  readonly echoes: readonly Described[];
  /** That of the echoes, and that of the roots that gave none. */
  readonly foundFlux: number;
  readonly leftFlux: number;
}

/** Newton's steps that end this near have met a fold or the kernel's noise, and the CPU may still find a ray. */
const HOPEFUL_KM = 1;
/** Below this slope the tracer's noise does not hinder homing. */
const GENTLE_KM_PER_DEG = 1500;
const NOISE_SHARE = limitOf('NOISE_SHARE');
const NOISE_DEG = limitOf('NOISE_DEG');
/** The ray of a settled root lies this near, and that of a doubtful one at least as near as the second. */
const REACH_DEG = { settled: 0.02, doubtful: 0.2 } as const;
/** A known ray this near, as a share of a start's reach, is the one that the start would lead to. */
const EXPLAINED_SHARE = { certain: 0.15, further: 0.5, doubtful: 1 } as const;
/** For one wave, homing stops at so many echoes, and at so many doubtful roots that gave none. They bound chaos's cost. */
const MOST = { echoes: 200, vainTries: 12 } as const;
/** About this share of the doubtful roots that are left untried would have given a new echo. */
const DOUBTFUL_YIELD = 0.2;
/** Rays that reach the antipode on every bearing are one echo. Yaw moves them by under this, and their pitches are this near. */
const RING = { kmPerDeg: 0.02, deg: 0.02 } as const;
/** A kernel's slope may be half again too steep, so the CPU decides up to this many times the limit. */
const WEAKNESS_MARGIN = 1.5;
/** From this share of that limit on, the tracer's noise defeats the simplex on a doubtful root. */
const SIMPLEX_MARGIN = 0.4;
/** A ray with less than this share of free space's flux is not worth the simplex, and a power takes the kernel's slopes for it. */
const SLIGHT_SHARE = 0.01;
/** Up to the first disagreement, nine roots in ten have slopes good to 0.2 dB. From the second, the kernel may see a pair of rays as one. */
const DISAGREEMENT = { exact: 0.15, fold: 0.5 } as const;
/** An echo that went the long way round has at least this share of that way as its group path. */
const LONG_SHARE = 0.9;

type Candidate = Root & Start & { readonly ray?: KernelRay | undefined };

/** Newton's steps settled on the root, and its slopes are as good as the CPU's would be. */
export const isClear = ({ missKm, disagreement }: Root): boolean => missKm === 0 && disagreement < DISAGREEMENT.exact;

const isHopeful = ({ missKm, jacobian, groupPathKm }: Root): boolean =>
  missKm < HOPEFUL_KM + NOISE_SHARE * groupPathKm + NOISE_DEG * greatestGain(jacobian);

/** Whether Newton's steps stopped far from the receiver in a patch that seemed flat and gentle. */
const hasStalled = (root: Root): boolean =>
  root.isCertain && root.missKm < Infinity && !isHopeful(root) && greatestGain(root.jacobian) < GENTLE_KM_PER_DEG;

/** Whether a root that the CPU could not home may be a ray. On a gentle slope, its least miss shows a fold that falls short. */
const mayBeLost = (root: Root, leastMissKm: number): boolean =>
  (isHopeful(root) || root.missKm === Infinity) &&
  (leastMissKm === Infinity || greatestGain(root.jacobian) > GENTLE_KM_PER_DEG);

/** Nothing where Newton's steps have shown that there is no ray. */
function candidateOf(root: Root): Candidate | [] {
  const { missKm, isCertain, reachDeg } = root;
  if (missKm === 0) return { ...root, isCertain: true, reachDeg: REACH_DEG.settled };
  if (isCertain) return root;
  return isHopeful(root) || missKm === Infinity ? { ...root, reachDeg: Math.max(reachDeg, REACH_DEG.doubtful) } : [];
}

/** Certain roots by their power, and then doubtful ones by their miss. The threads' order leaves no trace in it. */
function inTurn(candidates: readonly Candidate[], link: Link): Candidate[] {
  return sort(
    candidates,
    ({ isCertain }) => Number(!isCertain),
    (root) => (root.isCertain ? -fluxOf(link, root) : root.missKm / greatestGain(root.jacobian)),
    ({ aimDeg }) => Math.abs(aimDeg[1]),
    ({ aimDeg }) => aimDeg[1],
    ({ aimDeg }) => aimDeg[0],
  );
}

const fluxOf = (link: Link, { aimDeg, jacobian }: Pick<Start, 'aimDeg' | 'jacobian'>): number =>
  Math.min(link.solidShare(aimDeg) / Math.abs(determinant(jacobian)), ratioOf(MAX_FOCUSING_DB) * link.freeFlux);

/** The same launch, with its yaw within half a turn. */
const wrapped = <Aimed extends Pick<Start, 'aimDeg'>>(ray: Aimed): Aimed => {
  const [pitchDeg, yawDeg] = ray.aimDeg;
  return Math.abs(yawDeg) > 180 ? { ...ray, aimDeg: [pitchDeg, yawDeg - 360 * Math.round(yawDeg / 360)] } : ray;
};

/** Neighbouring patches give one root twice. A root that settled stands only for others that settled on its side of a fold. */
const isRepeatOf = (first: Candidate, next: Candidate, withinDeg: number): boolean =>
  first.arrival === next.arrival &&
  apart(first.aimDeg, next.aimDeg) < withinDeg &&
  (first.missKm > 0 || (next.missKm === 0 && isSameSheet(first.jacobian, next.jacobian)));

/** Near a fold rays come in pairs. There Newton's steps do not settle, or they settle on slopes that disagree. */
function mayHaveTwin(root: Candidate, all: readonly Candidate[]): boolean {
  if (root.missKm > 0) return !(root.isCertain && root.missKm === Infinity);
  const isTwin = (other: Candidate): boolean =>
    other.missKm === 0 &&
    other.arrival === root.arrival &&
    !isSameSheet(other.jacobian, root.jacobian) &&
    apart(other.aimDeg, root.aimDeg) < MAX_TWIN_DEG;
  return root.disagreement > DISAGREEMENT.fold && greatestGain(root.jacobian) < GENTLE_KM_PER_DEG && !all.some(isTwin);
}

/** Nothing where the kernel's ray, with its own error, may miss by more than a power allows. */
function kernelHit(link: Link, settings: EchoSettings, wave: RadioWave, candidate: Candidate): Hit | undefined {
  const { ray, arrival, aimDeg, jacobian } = candidate;
  if (ray === undefined) return undefined;
  const { state, apexKm, groupPathKm } = ray.hops[arrival];
  link.measure(state);
  const missKm = link.missKm + ray.errorKm;
  if (!(missKm < Math.min(settings.settledKm ?? 0, settings.homing.acceptKm))) return undefined;
  const offsetKm = [link.alongKm, link.acrossKm] as const;
  return { ...wave, arrival, aimDeg, jacobian, offsetKm, missKm, apexKm, groupPathKm, tolerance: LOOSEST_TOLERANCE };
}

function finish(medium: Medium, settings: EchoSettings, homer: Homer, { wave, roots }: Searched): Finished {
  const { shooter } = homer;
  const { link } = shooter;
  const direct = directEcho(medium, link, wave, settings.paths);
  const echoes: Described[] = direct ? [direct] : [];
  const known: Hit[] = [];
  homer.known = known;
  const isOnRing = (arrival: number, [pitchDeg]: Pair): boolean =>
    link.hasAnyBearing &&
    echoes.some(
      ({ hit }) =>
        hit.arrival === arrival &&
        Math.hypot(hit.jacobian[1], hit.jacobian[3]) < RING.kmPerDeg &&
        Math.abs(hit.aimDeg[0] - pitchDeg) < RING.deg,
    );
  const isExplained = (arrival: number, start: Start, share: number): boolean =>
    isOnRing(arrival, start.aimDeg) || known.some((hit) => explains(hit, arrival, start, share));
  const keep = (hit: Hit, ray?: KernelRay): boolean => {
    if (isOnRing(hit.arrival, hit.aimDeg) || known.some((other) => isSameRay(other, hit))) return false;
    known.push(hit);
    if (isTooWeak(hit)) return false;
    if (link.isLong && hit.groupPathKm < LONG_SHARE * link.rangeKm) return false;
    const found = describe(medium, settings, shooter, hit, ray);
    return !(direct && found.route === direct.route) && echoes.push(found) > 0;
  };
  const tried: Candidate[] = [];
  let [leftFlux, vainTries] = [0, 0];
  const candidates = inTurn(roots.flatMap(candidateOf).map(wrapped), link);
  for (const candidate of candidates) {
    const { arrival, isCertain, aimDeg, reachDeg, missKm } = candidate;
    const share = EXPLAINED_SHARE[isCertain ? 'certain' : 'doubtful'];
    const isTried = tried.some((other) => isRepeatOf(other, candidate, share * reachDeg));
    const isUnderground = aimDeg[0] < link.horizonDeg && !link.isAirborne;
    if (isTried || isUnderground || isTooWeak(candidate, WEAKNESS_MARGIN) || isExplained(arrival, candidate, share))
      continue;
    const flux = fluxOf(link, candidate);
    if (echoes.length >= MOST.echoes || (!isCertain && vainTries >= MOST.vainTries)) {
      tried.push(candidate);
      leftFlux += (isCertain ? 1 : DOUBTFUL_YIELD) * flux;
      continue;
    }
    // Near a fold only a fine miss tells a pair of rays from none.
    const isSlight = flux < SLIGHT_SHARE * link.freeFlux;
    const targetKm = isClear(candidate) || isSlight ? settings.settledKm : undefined;
    const isExact = isClear(candidate) || (missKm === 0 && targetKm !== undefined);
    const isFaint = !isCertain && (isSlight || isTooWeak(candidate, SIMPLEX_MARGIN));
    const effort = isFaint || hasStalled(candidate) ? 'secant' : 'full';
    const byKernel = kernelHit(link, settings, wave, candidate);
    const hit = byKernel ?? homer.home({ ...wave, arrival }, { ...candidate, isExact }, effort, targetKm);
    if (hit === undefined || missKm === 0) tried.push(candidate);
    if (hit === undefined && (isCertain ? mayBeLost(candidate, homer.leastMissKm) : isFaint))
      leftFlux += (isCertain ? 1 : DOUBTFUL_YIELD) * flux;
    const isNew = hit !== undefined && keep(wrapped(hit), byKernel && candidate.ray);
    if (!isCertain && !isNew) vainTries++;
    const starts = [
      ...(isNew && mayHaveTwin(candidate, candidates) ? twinStarts(shooter, hit) : []),
      ...(hasStalled(candidate) ? ledgeStarts(shooter, { ...wave, arrival }, candidate) : []),
    ];
    for (const start of starts) {
      const further =
        !isExplained(arrival, start, EXPLAINED_SHARE.further) && homer.home({ ...wave, arrival }, start, 'guess');
      if (further) keep(wrapped(further));
    }
  }
  return { echoes, foundFlux: sum(echoes, ({ hit }) => fluxOf(link, hit)), leftFlux };
}

export const FINISH_ROOTS = forSeveral<EchoSettings, Searched, Finished>({
  name: 'finish roots',
  prepare(medium: Medium, settings: EchoSettings): (searched: Searched) => Finished {
    const homer = new Homer(new Shooter(medium, settings), settings.homing);
    return (searched: Searched): Finished => finish(medium, settings, homer, searched);
  },
});
