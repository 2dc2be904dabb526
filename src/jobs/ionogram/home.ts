import type { RadioWave } from '../../base/results.ts';
import type { Medium } from '../../medium/medium.ts';
import type { Ground } from '../../radio/ground.ts';
import type { CpuTask } from '../cpu-task.ts';
import { type Described, describe } from './echo.ts';
import { explains, type Hit, Homer, type HomingSettings, isSameRay, isTooWeak } from './homing/homer.ts';
import { apart } from './homing/jacobian.ts';
import { type LinkSettings, Shooter } from './homing/shooter.ts';
import type { Candidate } from './scan.ts';

export interface EchoSettings extends LinkSettings {
  readonly homing: HomingSettings;
  readonly paths: boolean;
  readonly ground: Ground;
}

/** A known ray this near, as a share of a start's reach, is the one that the start would lead to. */
const EXPLAINED_SHARE = { certain: 0.15, twin: 0.5, doubtful: 1 } as const;
/** Doubtful candidates that are tried for one wave. It bounds the work where rays are chaotic. */
const MAX_DOUBTFUL = 16;

/** Homes rays, and describes those that are new. */
export class EchoFinder {
  readonly homer: Homer;
  private readonly medium: Medium;
  private readonly settings: EchoSettings;

  constructor(medium: Medium, settings: EchoSettings) {
    this.homer = new Homer(new Shooter(medium, settings), settings.homing);
    this.medium = medium;
    this.settings = settings;
  }

  describe(hit: Hit): Described {
    return describe(this.medium, this.settings.ground, this.homer.shooter, hit, this.settings.paths);
  }

  /** The ray on the other side of a fold near a hit, unless it is among the known ones. */
  twinOf(hit: Hit, known: readonly Hit[]): Described | undefined {
    const start = this.homer.twinStart(hit);
    if (start === undefined || known.some((other) => explains(other, hit.arrival, start, EXPLAINED_SHARE.twin))) return;
    const twin = this.homer.home(hit, start, false);
    return twin && !isTooWeak(twin) && !known.some((other) => isSameRay(other, twin)) ? this.describe(twin) : undefined;
  }

  /** Homes one wave's candidates. Several often point to one ray, or to one place that no ray reaches, and are tried once. */
  homeAll(wave: RadioWave, candidates: readonly Candidate[]): Described[] {
    const found: Described[] = [];
    const failed: Candidate[] = [];
    let doubtful = 0;
    for (const candidate of candidates) {
      const { arrival, isCertain } = candidate;
      const share = EXPLAINED_SHARE[isCertain ? 'certain' : 'doubtful'];
      if (found.some(({ hit }) => explains(hit, arrival, candidate, share))) continue;
      const isNearFailure = failed.some(
        (other) => other.arrival === arrival && apart(other.aimDeg, candidate.aimDeg) < candidate.reachDeg,
      );
      if (!isCertain && (isNearFailure || doubtful++ >= MAX_DOUBTFUL)) continue;
      const hit = this.homer.home({ ...wave, arrival }, candidate, true);
      if (hit === undefined) failed.push(candidate);
      if (hit === undefined || isTooWeak(hit) || found.some((other) => isSameRay(other.hit, hit))) continue;
      found.push(this.describe(hit));
      const twin = isCertain
        ? undefined
        : this.twinOf(
            hit,
            found.map((other) => other.hit),
          );
      if (twin) found.push(twin);
    }
    return found;
  }
}

export interface ScannedWave {
  readonly wave: RadioWave;
  readonly candidates: readonly Candidate[];
}

export const HOME_CANDIDATES: CpuTask<EchoSettings, ScannedWave, Described[]> = {
  name: 'home candidates',
  prepare(medium: Medium, settings: EchoSettings): (scanned: ScannedWave) => Described[] {
    const finder = new EchoFinder(medium, settings);
    return ({ wave, candidates }: ScannedWave): Described[] => finder.homeAll(wave, candidates);
  },
};
