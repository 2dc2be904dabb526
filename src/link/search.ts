// The echo search: from waves to their echoes, and to the power that it left unresolved.

import { groups, permute, range, sort } from 'd3-array';
import type { RadioWave } from '../base/results.ts';
import type { Dispatcher } from '../gpu/dispatcher.ts';
import {
  type CommonPlan,
  canSearch,
  launchCount,
  type PlannedWave,
  type Searched,
  type SearchPlan,
} from '../gpu/search.ts';
import { SearchGroups } from '../gpu/search-groups.ts';
import type { CpuMap, Numbered } from '../ray/cpu-task.ts';
import { gainOf } from './budget.ts';
import type { Described } from './echo.ts';
import { type Finished, isClear } from './finish.ts';
import { type Aimed, searchOnHost, type TraceNodes } from './host-search.ts';
import { traceAbsorbing } from './kernel-rays.ts';
import type { Link } from './link.ts';
import { meshNearCutoff } from './mesh.ts';
import { kernelNodes } from './nodes.ts';

/** The echoes of one wave. Fluxes are in square degrees of launch for a km² at the receiver, before any loss. */
export interface Bin extends Finished {
  readonly wave: RadioWave;
}

/** A link at one moment. */
export interface SearchMeans extends SearchPlan {
  readonly link: Link;
  /** Waves below this get a wider mesh. */
  readonly nearCutoffMHz: number;
  readonly traceOnCpu: TraceNodes;
  /** The kernel's own ray may stand for the echo of a clear root. */
  readonly takesKernelRays: boolean;
  /** The links of one moment share a `finish`, which knows each by its index. */
  readonly linkIndex: number;
  readonly finish: CpuMap<Numbered<Searched>, Finished>;
}

export interface Asked {
  readonly means: SearchMeans;
  readonly waves: readonly RadioWave[];
  /** Where only the strongest rays matter, a level splits at most so many halves. */
  readonly mostHalves?: number;
  /** Drops roots that are not worth homing. It is given all the waves together. */
  readonly sieve?: (searched: readonly Searched[]) => Searched[];
}

interface Sought extends PlannedWave {
  readonly plan: SearchMeans;
  readonly sieve: Asked['sieve'];
  bin?: Bin;
}

export interface Watcher {
  onRoots?(searched: readonly Searched[]): void;
  onEchoes?(echoes: readonly Described[]): void;
  onProgress?(stage: 'scan' | 'home', fraction: number): void;
}

/** First launches that the host searches together: enough to fill a kernel, few enough for a first picture soon. */
const HOST_GROUP_RAYS = { kernel: 50_000, cpu: 3000 } as const;
/** Steps of this share spread any run of waves evenly over the sweep, so that the first group shows all of it. */
const GOLDEN_SHARE = 0.618034;
/** Where nothing is found, what is left counts against a ray with this share of free space's flux. */
const FAINT_SHARE = 0.01;

/** The search of one transmitter's links, at the moments that a device's textures hold, or with no device on the CPU. */
export class EchoSearch {
  private readonly device: Dispatcher | undefined;
  /** Where the queues are on the device. */
  private readonly groups: SearchGroups | undefined;

  constructor(common: CommonPlan, device: Dispatcher | undefined) {
    this.device = device;
    this.groups = device && canSearch(device.kernel) ? new SearchGroups(device, device.kernel, common) : undefined;
  }

  async warmUp(): Promise<void> {
    await this.groups?.warmUp();
  }

  /** The bins of the waves that each link is asked for. Each wave is searched by itself, so its echoes do not depend on the others. */
  async find(asked: readonly Asked[], watcher: Watcher = {}): Promise<Bin[][]> {
    const sought = asked.map(({ means, waves, sieve, mostHalves = means.mostHalves }) => {
      const plan = { ...means, mostHalves };
      const wide = { ...plan, mesh: meshNearCutoff(plan.mesh) };
      return waves.map((wave): Sought => ({ wave, sieve, plan: wave.frequencyMHz < plan.nearCutoffMHz ? wide : plan }));
    });
    const waiting = sought.flatMap((all) =>
      permute(
        all,
        sort(range(all.length), (i) => (i * GOLDEN_SHARE) % 1),
      ),
    );
    const count = waiting.length;
    for (let done = 0; done < count; ) {
      const found = await (waiting.some(({ sieve }) => sieve) ? this.searchSieved(waiting) : this.searchSome(waiting));
      watcher.onRoots?.(found.map(([, searched]) => searched));
      watcher.onProgress?.('scan', done / count);
      for (const [finish, alike] of groups(found, ([{ plan }]) => plan.finish)) {
        const finished = await finish(
          alike.map(([{ plan }, searched]) => [plan.linkIndex, searched]),
          (share) => watcher.onProgress?.('home', (done + share * alike.length) / count),
        );
        for (const [i, [one, { wave, dropped }]] of alike.entries())
          one.bin = { ...finished[i], wave, leftFlux: finished[i].leftFlux + one.plan.link.freeFlux * gainOf(dropped) };
        done += alike.length;
        watcher.onEchoes?.(finished.flatMap(({ echoes }) => echoes));
      }
    }
    return sought.map((all) => all.flatMap(({ bin }) => bin ?? []));
  }

  /** The mesh's pitches, and for each wave the nodes of its rays at those pitches in the link's plane. */
  async inPlane({ means, waves }: Asked): Promise<{ pitchesDeg: number[]; nodes: Float32Array[][] }> {
    const [{ fromDeg, stepDeg, patches }] = means.mesh;
    const count = 2 * patches + 1;
    const pitchesDeg = range(count).map((i) => fromDeg + i * stepDeg);
    const launches = waves.flatMap((wave) => pitchesDeg.map((pitchDeg): Aimed => ({ ...wave, aimDeg: [pitchDeg, 0] })));
    const traced = await this.tracerOf(means)(launches, false);
    return { pitchesDeg, nodes: waves.map((_, i) => traced.slice(i * count, (i + 1) * count)) };
  }

  private tracerOf(means: SearchMeans): TraceNodes {
    return this.device ? kernelNodes(this.device, means, means.traceOnCpu) : means.traceOnCpu;
  }

  private async searchSieved(waiting: Sought[]): Promise<[Sought, Searched][]> {
    const found: [Sought, Searched][] = [];
    while (waiting.length > 0) found.push(...(await this.searchSome(waiting)));
    return groups(found, ([{ sieve }]) => sieve).flatMap(
      ([sieve, alike]) =>
        sieve?.(alike.map(([, searched]) => searched)).map((kept, i): [Sought, Searched] => [alike[i][0], kept]) ??
        alike,
    );
  }

  /** Takes some of the waiting waves, and searches them. */
  private async searchSome(waiting: Sought[]): Promise<[Sought, Searched][]> {
    if (this.groups === undefined) {
      const count = HOST_GROUP_RAYS[this.device ? 'kernel' : 'cpu'] / launchCount(waiting[0].plan.mesh);
      return eachOnHost(waiting.splice(0, Math.ceil(count)), (plan) => this.tracerOf(plan));
    }
    const { waves, outcomes } = await this.groups.searchSome(waiting);
    const those = (outcome: string): Sought[] => waves.filter((_, i) => outcomes[i] === outcome);
    waiting.unshift(...those('crowded'));
    const found = outcomes.flatMap((outcome, i): [Sought, Searched][] =>
      typeof outcome === 'string' ? [] : [[waves[i], outcome]],
    );
    if (this.device) await addKernelRays(this.device, found);
    return [...found, ...(await eachOnHost(those('unfinished'), (plan) => plan.traceOnCpu))];
  }
}

async function addKernelRays(device: Dispatcher, found: readonly [Sought, Searched][]): Promise<void> {
  const launches = found.flatMap(([{ plan, wave }, { roots }]) =>
    roots
      .filter((root) => plan.takesKernelRays && isClear(root))
      .map((root) => ({ ...wave, aimDeg: root.aimDeg, arrival: root.arrival, plan, root })),
  );
  for (const [i, ray] of (await traceAbsorbing(device, launches)).entries()) Object.assign(launches[i].root, { ray });
}

async function eachOnHost(
  waves: readonly Sought[],
  tracerOf: (plan: SearchMeans) => TraceNodes,
): Promise<[Sought, Searched][]> {
  const found: [Sought, Searched][] = [];
  for (const [plan, alike] of groups(waves, (one) => one.plan)) {
    const searched = await searchOnHost(
      alike.map(({ wave }) => wave),
      plan,
      tracerOf(plan),
    );
    for (const [i, one] of alike.entries()) found.push([one, searched[i]]);
  }
  return found;
}

/** The share of the power of some bins, as of one frequency's modes, that the search left unresolved. */
export function unresolvedShareOf(bins: readonly Bin[], { freeFlux }: Link): number {
  const total = (key: 'foundFlux' | 'leftFlux'): number => bins.reduce((sum, bin) => sum + bin[key], 0);
  return total('leftFlux') / (total('leftFlux') + Math.max(total('foundFlux'), FAINT_SHARE * freeFlux * bins.length));
}
