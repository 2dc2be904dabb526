import { InputError } from '../base/errors.ts';
import type { Host, Warn } from '../base/host.ts';
import { Pacer } from '../base/pacer.ts';
import type { BackendName } from '../base/results.ts';
import { FORMAT_VERSION, PRODUCT_VERSION } from '../base/version.ts';
import { type Backends, CPU_ADAPTER } from '../gpu/backends.ts';
import type { FanKernel } from '../gpu/kernel.ts';
import type { TextureCache } from '../gpu/texture-cache.ts';
import type { Medium } from '../medium/medium.ts';
import type { OnCpu } from '../ray/cpu-task.ts';
import type { Media } from '../scenario/media.ts';
import type { Scenario } from '../scenario/schema.ts';
import { momentsOf } from '../scenario/series.ts';
import { SoundingsTally } from './soundings.ts';
import type { ResultHeader, RunOptions } from './types.ts';

/** What an engine keeps between runs. */
export interface Resources {
  readonly media: Media;
  readonly backends: Backends;
  readonly textures: TextureCache;
  /** For the corridors of a fan's ducted rays, which serve beside the fan's own textures. */
  readonly ductTextures: TextureCache;
  /** Names the jobs that take a series of times, for the refusal of the others. */
  readonly seriesJobs: string;
  onCpu(machine: Machine): OnCpu;
}

/** One call of the library: its scenario, options and clocks. */
export class Run {
  readonly job: string;
  readonly scenario: Scenario;
  readonly options: RunOptions;
  readonly host: Host;
  readonly resources: Resources;
  readonly pacer: Pacer;
  readonly threads: number;
  readonly onCpu: OnCpu;
  setupMs = 0;
  traceMs = 0;
  kernelMs = 0;
  dispatches = 0;
  private startMs = performance.now();
  private readonly warned = new Set<string>();
  private soundings = new SoundingsTally();
  private defaults: Medium['defaults'];
  private backend: BackendName = 'cpu';
  private adapter = CPU_ADAPTER;

  readonly warn: Warn = (message) => {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    this.options.onWarning?.(message);
  };

  constructor(job: string, scenario: Scenario, options: RunOptions, resources: Resources) {
    options.signal?.throwIfAborted();
    this.job = job;
    this.scenario = scenario;
    this.options = options;
    this.host = options.host ?? resources.media.host;
    this.resources = resources;
    this.pacer = new Pacer({
      ...options,
      onProgress: (fraction) => options.onProgress?.({ stage: 'trace', fraction }),
    });
    this.threads = options.threads ?? 1;
    this.onCpu = resources.onCpu(this);
  }

  /** A piece of this run, with some keys changed. */
  with(keys: Partial<Scenario>): Run {
    return new Run(this.job, { ...this.scenario, ...keys }, this.options, this.resources);
  }

  /** Runs a piece with its own warnings and progress. Its time and its back end count as this run's. */
  async part<Result>(
    keys: Partial<Scenario>,
    options: RunOptions,
    work: (part: Run) => Promise<Result>,
  ): Promise<Result> {
    const part = new Run(this.job, { ...this.scenario, ...keys }, { ...this.options, ...options }, this.resources);
    part.soundings = this.soundings;
    const result = await work(part);
    for (const clock of ['setupMs', 'traceMs', 'kernelMs', 'dispatches'] as const) this[clock] += part[clock];
    [this.backend, this.adapter] = [part.backend, part.adapter];
    return result;
  }

  /** This run once its job has filled in the scenario's defaults. The clocks go on, and no warning is given again. */
  settled(scenario: Scenario): Run {
    const run = new Run(this.job, scenario, { ...this.options, onWarning: this.warn }, this.resources);
    [run.startMs, run.setupMs] = [this.startMs, this.setupMs];
    return run;
  }

  /** The medium of a command that has one moment only. */
  onlyMedium(): Promise<Medium> {
    const momentsS = momentsOf(this.scenario);
    if (momentsS.length > 1)
      throw new InputError(`elapsedS: only ${this.resources.seriesJobs} take a series of times; give one number`);
    return this.medium(momentsS[0]);
  }

  async medium(elapsedS: number): Promise<Medium> {
    const reading = { host: this.host, onWarning: this.warn };
    const medium = await this.timed('setupMs', () => this.resources.media.load(this.scenario, reading, elapsedS));
    this.defaults = medium.defaults;
    if (medium.soundings) this.soundings.add(medium.soundings, elapsedS);
    return medium;
  }

  /** Runs work on the back end asked for. Starting it counts as set-up. */
  onBackend<Result>(work: (kernel: FanKernel | undefined) => Promise<Result>): Promise<Result> {
    let sinceMs = performance.now();
    return this.resources.backends.use(this.options.backend ?? 'auto', this.threads, this.warn, (kernel) => {
      this.setupMs += performance.now() - sinceMs;
      this.backend = kernel?.name ?? 'cpu';
      this.adapter = kernel?.adapter ?? CPU_ADAPTER;
      if (kernel === undefined) this.noteNoFixedStep();
      return work(kernel).finally(() => {
        sinceMs = performance.now();
      });
    });
  }

  /** Says that the CPU does this run's tracing after all, so that no result names a back end that did not run. */
  noteCpuInstead(reason: string): void {
    if (this.options.backend === this.backend)
      this.warn(`the CPU traces these rays in place of ${this.backend}, because ${reason}`);
    this.backend = 'cpu';
    this.adapter = CPU_ADAPTER;
    this.noteNoFixedStep();
  }

  private noteNoFixedStep(): void {
    if (typeof this.scenario.stepKm === 'number')
      this.warn('stepKm: the CPU traces these rays with adaptive steps; only webgpu and gpujs take a fixed one');
  }

  async timed<Result>(clock: 'setupMs' | 'traceMs', work: () => Promise<Result>): Promise<Result> {
    const sinceMs = performance.now();
    try {
      return await work();
    } finally {
      this[clock] += performance.now() - sinceMs;
    }
  }

  header(): ResultHeader {
    const defaults = Object.entries(this.defaults ?? {}).filter(
      ([key]) => this.scenario[key as keyof Scenario] === undefined,
    );
    const seconds = (ms: number): number => Math.round(ms * 1e3) / 1e6;
    const soundings = this.soundings.report(this.warn);
    return {
      formatVersion: FORMAT_VERSION,
      rayfanVersion: PRODUCT_VERSION,
      job: this.job,
      scenario: { ...this.scenario, ...Object.fromEntries(defaults) },
      backend: this.backend,
      adapter: this.adapter,
      timing: {
        setupS: seconds(this.setupMs),
        traceS: seconds(this.traceMs),
        totalS: seconds(performance.now() - this.startMs),
        kernelS: seconds(this.kernelMs),
        dispatches: this.dispatches,
      },
      ...(soundings && { soundings }),
    };
  }
}

/** What tracing needs of a run: its devices, threads and clocks. It has no scenario, so settings come as arguments. */
export type Machine = Omit<Run, 'job' | 'scenario' | 'with' | 'part' | 'settled' | 'medium' | 'onlyMedium' | 'header'>;
