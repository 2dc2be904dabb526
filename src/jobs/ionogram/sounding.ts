import type { Pacer } from '../../base/pacer.ts';
import type { CoarseEcho, Echo, Mode, Muf } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import { type Medium, withoutCollisions } from '../../medium/medium.ts';
import { DEFAULT_TOLERANCE, RayTracer, type TracerSettings } from '../../ray/tracer.ts';
import type { Series } from '../../scenario/schema.ts';
import { type Described, describe } from './echo.ts';
import { Follower } from './follow.ts';
import { aboveSweep, belowNose, sweepOf } from './frequencies.ts';
import { Homer, type HomingSettings, MAX_KM_PER_DEG } from './homing/homer.ts';
import { greatestGain } from './homing/jacobian.ts';
import type { Link } from './homing/link.ts';
import { Shooter } from './homing/shooter.ts';
import { launchCount, type Mesh, thinnedMesh } from './mesh.ts';
import { type Node, Rung } from './rung.ts';
import { Sampler, type ScanKernel } from './sampler.ts';
import { type Candidate, type ScanSettings, scanWaves } from './scan.ts';
import type { Survey } from './survey.ts';
import { sortIntoTraces } from './traces.ts';

export interface SoundingJob extends Pick<TracerSettings, 'hops' | 'ceilingKm' | 'integrator'> {
  readonly medium: Medium;
  readonly link: Link;
  readonly survey: Survey;
  readonly mesh: Mesh;
  readonly device: ScanKernel | undefined;
  readonly modes: readonly Mode[];
  readonly frequencyMHz: Series | undefined;
  /** 0 for no fine steps near noses. */
  readonly noseStepMHz: number;
  readonly homing: HomingSettings;
  readonly paths: boolean;
  readonly pacer: Pacer;
  onProgress(stage: 'scan' | 'home', fraction: number): void;
  readonly onCoarse: ((points: CoarseEcho[]) => void) | undefined;
  readonly onEchoes: ((echoes: Described['echo'][]) => void) | undefined;
}

/** A ray that takes this much longer than the way to the receiver is ducted away, and a scan drops it. */
const LINGERING_KM = 3000;
/** A scan's CPU rays need only be as good as a kernel's. */
const SCAN_TOLERANCE = 2e-6;
/** The CPU is some 30 times slower than a kernel, so its first mesh has about this many launches at most. */
const CPU_MESH_LAUNCHES = 1000;
/** First rays scanned together: enough to fill a GPU, few enough for a first picture soon. */
const GROUP_RAYS = 40_000;
/** Shares of the work, for progress. */
const SHARES = { scan: 0.45, home: 0.35 } as const;

/** One ionogram: scan, home, follow the traces, and step finely near their noses. */
export class Sounding {
  private readonly job: SoundingJob;
  private readonly homer: Homer;
  private readonly describer: Shooter;
  private readonly scan: ScanSettings;
  private readonly described = new Map<Node, Described>();

  constructor(job: SoundingJob) {
    const { medium, link, homing, pacer, hops, ceilingKm, integrator } = job;
    const maxHopKm =
      1.5 * (link.rangeKm + link.tx.heightKm + link.rx.heightKm) +
      2 * Math.max(ceilingKm, link.tx.heightKm) +
      LINGERING_KM;
    const settings = { tx: link.tx, receiverKm: link.rx.heightKm, hops, ceilingKm, integrator };
    const exact = { ...settings, tolerance: DEFAULT_TOLERANCE * clamp(homing.targetKm * 1000, 0.02, 1) };
    const lossless = withoutCollisions(medium);
    this.job = job;
    this.homer = new Homer(new Shooter(link, new RayTracer(lossless, exact)), homing);
    this.describer = new Shooter(link, new RayTracer(medium, exact));
    const sampler = new Sampler(
      link,
      new RayTracer(lossless, { ...settings, maxHopKm, tolerance: SCAN_TOLERANCE }),
      pacer,
      job.device,
    );
    const mesh = job.device ? job.mesh : thinnedMesh(job.mesh, CPU_MESH_LAUNCHES);
    this.scan = { link, survey: job.survey, mesh, arrivals: link.isAirborne ? 2 * hops : hops, sampler };
  }

  async run(): Promise<{ echoes: Echo[]; muf: Muf[] }> {
    const { job } = this;
    const ladders = job.modes.map((mode) =>
      sweepOf(job.frequencyMHz, mode, job.survey).map((frequencyMHz) => new Rung({ mode, frequencyMHz }, true)),
    );
    await this.fill(ladders.flat(), job.onProgress);
    const follower = new Follower(this.homer, job.pacer);
    for (const [i, rungs] of ladders.entries()) {
      await follower.join(rungs);
      await this.climbPastMuf(rungs, follower);
      job.onProgress('home', SHARES.scan + SHARES.home + (0.1 * (i + 1)) / ladders.length);
    }
    await this.fill(ladders.flatMap((rungs) => this.insertNoseRungs(rungs)));
    for (const rungs of ladders) await follower.join(rungs);
    this.announce(ladders.flat());
    const echoes = sortIntoTraces(job.link, ladders.flat(), (node) => this.describe(node));
    job.onProgress('home', 1);
    return { echoes, muf: ladders.flatMap((rungs) => this.mufOf(rungs)) };
  }

  /** Scans and homes rungs. Each group takes every nth, so that the first already shows the whole ionogram. */
  private async fill(rungs: readonly Rung[], onProgress?: SoundingJob['onProgress']): Promise<void> {
    const { job } = this;
    const raysPerWave = launchCount(this.scan.mesh);
    const groups = Math.min(
      Math.ceil((rungs.length * raysPerWave) / (job.device ? GROUP_RAYS : GROUP_RAYS / 10)),
      rungs.length,
    );
    const found = new Map<Rung, Candidate[]>();
    for (let group = 0; group < groups; group++) {
      const members = rungs.filter((_, i) => i % groups === group);
      const candidates = await scanWaves(members, this.scan);
      for (const [i, rung] of members.entries()) found.set(rung, candidates[i]);
      job.onCoarse?.(members.flatMap((rung, i) => (rung.isReported ? coarseEchoes(rung, candidates[i]) : [])));
      onProgress?.('scan', (SHARES.scan * (group + 1)) / groups);
    }
    for (const [i, rung] of rungs.entries()) {
      rung.home(found.get(rung) ?? [], this.homer);
      this.announce([rung]);
      onProgress?.('home', SHARES.scan + (SHARES.home * (i + 1)) / rungs.length);
      await job.pacer.breathe();
    }
  }

  /** Adds unreported rungs above the sweep for as long as its top has echoes, so that the MUF lies within the ladder. */
  private async climbPastMuf(rungs: Rung[], follower: Follower): Promise<void> {
    const top = rungs.at(-1);
    if (top === undefined) return;
    const above = aboveSweep(top.frequencyMHz, this.job.survey).map(
      (frequencyMHz) => new Rung({ mode: top.mode, frequencyMHz }, false),
    );
    while (above.length > 0 && rungs[rungs.length - 1].nodes.length > 0) {
      const next = above.splice(0, 2);
      await this.fill(next);
      rungs.push(...next);
      await follower.join(rungs);
    }
  }

  /** Adds rungs below each nose within the sweep, and returns them. The traces that they cut are to be followed anew. */
  private insertNoseRungs(rungs: Rung[]): Rung[] {
    const { noseStepMHz } = this.job;
    // A trace that ends because its rays have grown too weak has no nose.
    const strong = rungs
      .flatMap(({ nodes }) => nodes)
      .filter(({ hit }) => greatestGain(hit.jacobian) < MAX_KM_PER_DEG / 25);
    const wantedMHz =
      noseStepMHz > 0 ? strong.flatMap(({ lastMHz }) => (lastMHz ? belowNose(lastMHz, noseStepMHz) : [])) : [];
    const added: Rung[] = [];
    for (const frequencyMHz of new Set(wantedMHz)) {
      const at = rungs.findIndex((rung) => rung.frequencyMHz > frequencyMHz - 1e-6);
      if (at < 1 || !rungs[at].isReported || rungs[at].frequencyMHz < frequencyMHz + 1e-6) continue;
      for (const node of rungs[at - 1].nodes) node.beside[0] = undefined;
      for (const node of rungs[at].nodes) node.beside[1] = undefined;
      const rung = new Rung({ mode: rungs[at].mode, frequencyMHz }, true);
      rungs.splice(at, 0, rung);
      added.push(rung);
    }
    return added;
  }

  /** A trace that outlives the highest rung, as one to a satellite does, has no MUF. */
  private mufOf(rungs: readonly Rung[]): Muf[] {
    const highestMHz = new Map<number, number>();
    for (const rung of rungs) {
      for (const node of rung.nodes) {
        if (node.beside[0]) continue;
        const { hops } = this.describe(node).echo;
        highestMHz.set(
          hops,
          Math.max(highestMHz.get(hops) ?? 0, rung === rungs.at(-1) ? Infinity : (node.lastMHz ?? rung.frequencyMHz)),
        );
      }
    }
    const rows = [...highestMHz].filter(([, frequencyMHz]) => frequencyMHz < Infinity).sort(([a], [b]) => a - b);
    return rows.map(([hops, frequencyMHz]) => ({
      mode: rungs[0].mode,
      hops,
      frequencyMHz: Math.round(frequencyMHz * 1e4) / 1e4,
    }));
  }

  private describe(node: Node): Described {
    const known = this.described.get(node) ?? describe(this.job.medium, this.describer, node.hit, this.job.paths);
    this.described.set(node, known);
    return known;
  }

  private announce(rungs: readonly Rung[]): void {
    const fresh = rungs.flatMap((rung) =>
      rung.isReported ? rung.nodes.filter((node) => !this.described.has(node)) : [],
    );
    const echoes = fresh.map((node) => this.describe(node).echo);
    if (echoes.length > 0) this.job.onEchoes?.(echoes);
  }
}

const coarseEchoes = ({ mode, frequencyMHz }: Rung, candidates: readonly Candidate[]): CoarseEcho[] =>
  candidates
    .filter(({ isCertain }) => isCertain)
    .map(({ arrival, groupPathKm }) => ({ mode, frequencyMHz, hops: arrival + 1, groupPathKm }));
