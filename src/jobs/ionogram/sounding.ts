import type { CoarseEcho, Mode, Muf, SortedEcho } from '../../base/results.ts';
import type { Series } from '../../scenario/schema.ts';
import type { CpuMap } from '../cpu-task.ts';
import type { Progress } from '../types.ts';
import { homeInBatches } from './batch-homing.ts';
import type { Described } from './echo.ts';
import type { Followed, OpenEnd } from './follow.ts';
import { aboveSweep, belowNose, fullyScanned, sweepOf } from './frequencies.ts';
import { FrequencyBin, type Sweep, type TracePoint } from './frequency-bin.ts';
import type { ScannedWave } from './home.ts';
import { greatestGain } from './homing/jacobian.ts';
import { joinTraces } from './join.ts';
import { launchCount } from './mesh.ts';
import type { Sampler } from './sampler.ts';
import { type ScanSettings, scanWaves, type WavePlan } from './scan.ts';
import { sortIntoTraces } from './traces.ts';

export interface SoundingJob {
  readonly scan: ScanSettings;
  /** About how many first launches are scanned together. */
  readonly groupRays: number;
  /** Homes the scan's candidates in batches. Without it, the simplex has them as they are, from the whole mesh. */
  readonly homingSampler: Sampler | undefined;
  readonly home: CpuMap<ScannedWave, Described[]>;
  readonly follow: CpuMap<OpenEnd, Followed>;
  readonly modes: readonly Mode[];
  readonly frequencyMHz: Series | undefined;
  /** Without, each frequency is scanned and homed by itself, and no trace is followed to its end. */
  readonly followsTraces: boolean;
  /** 0 for no fine steps near noses. */
  readonly noseStepMHz: number;
  onProgress(stage: Progress['stage'], fraction: number): void;
  readonly onCoarse: ((points: CoarseEcho[]) => void) | undefined;
  readonly onEchoes: ((echoes: Described['echo'][]) => void) | undefined;
}

/** For progress: the share of the work that is done once the sweep is homed, and once its traces are joined. */
const DONE = { homed: 0.6, joined: 0.8 } as const;
/** A trace that ends with rays more sensitive than this has faded, and has no nose. */
const NOSE_KM_PER_DEG = 2000;
/** Frequencies closer than this are the same. */
const SAME_MHZ = 1e-6;

/** One ionogram: scan, home, follow the traces, and step finely near their noses. */
export class Sounding {
  private readonly job: SoundingJob;
  private readonly sweeps: Sweep[];
  private readonly announced = new Set<TracePoint>();

  constructor(job: SoundingJob) {
    this.job = job;
    this.sweeps = job.modes.map((mode) =>
      sweepOf(job.frequencyMHz, mode, job.scan.survey).map(
        (frequencyMHz) => new FrequencyBin({ mode, frequencyMHz }, true),
      ),
    );
  }

  async run(): Promise<{ echoes: SortedEcho[]; muf: Muf[] }> {
    const { job, sweeps } = this;
    if (!job.followsTraces) {
      await this.fill(sweeps, job.onProgress);
      return { echoes: sortIntoTraces(job.scan.link, sweeps.flat()), muf: [] };
    }
    const join = async (from: number, to: number): Promise<void> => {
      await joinTraces(sweeps, job.follow, job.noseStepMHz > 0, (fraction) =>
        job.onProgress('home', from + fraction * (to - from)),
      );
      this.announce(sweeps.flat());
    };
    await this.fill(sweeps, (stage, fraction) => job.onProgress(stage, DONE.homed * fraction));
    await join(DONE.homed, DONE.joined);
    await this.fill(sweeps.map((sweep) => this.extendPastMuf(sweep)));
    await join(DONE.joined, DONE.joined);
    for (const sweep of sweeps) this.insertNoseBins(sweep);
    await join(DONE.joined, 1);
    job.onProgress('home', 1);
    return { echoes: sortIntoTraces(job.scan.link, sweeps.flat()), muf: sweeps.flatMap(mufOf) };
  }

  /** Scans and homes bins. Each group takes every nth, so that the first already shows the whole ionogram and its cost. */
  private async fill(sweeps: readonly Sweep[], onProgress?: SoundingJob['onProgress']): Promise<void> {
    const { job } = this;
    const { scan, homingSampler } = job;
    const plans = sweeps.flatMap((sweep): (WavePlan & { bin: FrequencyBin })[] => {
      const isFull = fullyScanned(
        sweep.map(({ wave }) => wave.frequencyMHz),
        scan.survey,
      );
      return sweep.map((bin, i) => ({ bin, wave: bin.wave, isInPlane: homingSampler !== undefined && !isFull[i] }));
    });
    const rays = plans.reduce((sum, { isInPlane }) => sum + launchCount(scan.mesh, isInPlane), 0);
    const groups = Math.min(Math.ceil(rays / job.groupRays), plans.length);
    const dealt = plans.toSorted((a, b) => Number(a.isInPlane) - Number(b.isInPlane));
    for (let group = 0; group < groups; group++) {
      const members = dealt.filter((_, i) => i % groups === group);
      const found = await scanWaves(members, scan);
      const scanned = homingSampler ? await homeInBatches(found, homingSampler, scan.arrivals) : found;
      job.onCoarse?.(scanned.flatMap((wave, i) => (members[i].bin.isReported ? coarseEchoes(wave) : [])));
      onProgress?.('scan', (group + 0.5) / groups);
      const homed = await job.home(scanned, (fraction) => onProgress?.('home', (group + 0.5 + fraction / 2) / groups));
      for (const [i, { bin }] of members.entries()) for (const echo of homed[i]) bin.add(echo);
      this.announce(members.map(({ bin }) => bin));
    }
  }

  /** Where the top of a sweep has echoes, adds and returns unreported bins up to beyond the MUF. */
  private extendPastMuf(sweep: Sweep): Sweep {
    const top = sweep.at(-1);
    if (top === undefined || top.points.length === 0) return [];
    const { mode } = top.wave;
    const above = aboveSweep(top.wave.frequencyMHz, this.job.scan.survey).map(
      (frequencyMHz) => new FrequencyBin({ mode, frequencyMHz }, false),
    );
    sweep.push(...above);
    return above;
  }

  /** Adds empty bins below each nose within the sweep, and opens the traces that are to be followed through them. */
  private insertNoseBins(sweep: Sweep): void {
    const { noseStepMHz } = this.job;
    if (noseStepMHz === 0) return;
    const wantedMHz = sweep
      .flatMap(({ points }) => points)
      .flatMap(({ hit, ends }) =>
        ends.up && greatestGain(hit.jacobian) < NOSE_KM_PER_DEG
          ? belowNose((ends.up.lastMHz + ends.up.beyondMHz) / 2, noseStepMHz)
          : [],
      );
    for (const frequencyMHz of new Set(wantedMHz)) {
      const at = sweep.findIndex(({ wave }) => wave.frequencyMHz > frequencyMHz - SAME_MHZ);
      if (at < 1 || !sweep[at].isReported || sweep[at].wave.frequencyMHz < frequencyMHz + SAME_MHZ) continue;
      for (const point of sweep[at - 1].points) point.up = undefined;
      for (const point of sweep[at].points) point.down = undefined;
      sweep.splice(at, 0, new FrequencyBin({ mode: sweep[at].wave.mode, frequencyMHz }, true));
    }
  }

  private announce(bins: readonly FrequencyBin[]): void {
    const fresh = bins.flatMap(({ isReported, points }) =>
      isReported ? points.filter((point) => !this.announced.has(point)) : [],
    );
    for (const point of fresh) this.announced.add(point);
    if (fresh.length > 0) this.job.onEchoes?.(fresh.map(({ echo }) => echo));
  }
}

/** A trace that outlives the highest bin, as one to a satellite does, has no MUF. */
function mufOf(sweep: Sweep): Muf[] {
  const highestMHz = new Map<number, number>();
  for (const bin of sweep) {
    for (const { echo, ends } of bin.points) {
      const lastMHz = bin === sweep.at(-1) ? Infinity : (ends.up?.lastMHz ?? echo.frequencyMHz);
      highestMHz.set(echo.hops, Math.max(highestMHz.get(echo.hops) ?? 0, lastMHz));
    }
  }
  return [...highestMHz]
    .filter(([, frequencyMHz]) => frequencyMHz < Infinity)
    .sort(([a], [b]) => a - b)
    .map(([hops, frequencyMHz]) => ({ mode: sweep[0].wave.mode, hops, frequencyMHz: Number(frequencyMHz.toFixed(4)) }));
}

const coarseEchoes = ({ wave, candidates }: ScannedWave): CoarseEcho[] =>
  candidates
    .filter(({ isCertain }) => isCertain)
    .map(({ arrival, groupPathKm }) => ({ ...wave, hops: arrival + 1, groupPathKm }));
