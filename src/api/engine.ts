import { CHOICES, MAX_THREADS } from '../base/constants.ts';
import { InputError } from '../base/errors.ts';
import type { DensityGrid } from '../base/grid.ts';
import type { Host } from '../base/host.ts';
import { type BackendReport, Backends, type KernelOpeners } from '../gpu/backends.ts';
import type { FanKernel } from '../gpu/kernel.ts';
import { TextureCache } from '../gpu/texture-cache.ts';
import type { Coverage, LinkHour } from '../jobs/coverage/result.ts';
import type { CoverageSettings } from '../jobs/coverage/settings.ts';
import type { FigureStyle, FileFormat, Means, Settings } from '../jobs/job.ts';
import { JOBS, type JobName, jobNamed, jobOf, type ResultOf } from '../jobs/list.ts';
import type { ScanPiece } from '../jobs/scan/result.ts';
import type { Medium } from '../medium/medium.ts';
import type { Write } from '../output/text/output.ts';
import { writeJson } from '../output/text/table.ts';
import { type Resources, Run } from '../run/run.ts';
import { soundingsCaption } from '../run/soundings.ts';
import type { ChunkConsumer, FanHeader, ResultHeader, RunOptions } from '../run/types.ts';
import { Media } from '../scenario/media.ts';
import type { FitScenario, Scenario } from '../scenario/schema.ts';
import { validateScenario } from '../scenario/validate.ts';
import { type StartThread, WorkerPool } from './worker-pool.ts';

/** What differs between Node and a browser. */
export interface Platform {
  readonly kernels: KernelOpeners;
  /** Serves runs that bring no host of their own. */
  readonly host: Host;
  /** How many threads a run has, unless it says. */
  readonly threads?: number;
  /** No run gets more threads than this, since the rest would only take memory. */
  readonly cores?: number;
  readonly startThread: StartThread;
}

/** Plain JavaScript has no compiler to catch a misspelt option. */
function checked(options: RunOptions): RunOptions {
  for (const [key, words] of Object.entries<readonly unknown[]>(CHOICES)) {
    const given = options[key as keyof typeof CHOICES];
    if (given !== undefined && !words.includes(given))
      throw new InputError(`${key}: "${given}" is not one of ${words.join(', ')}`);
  }
  const { threads = 1 } = options;
  if (!(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS))
    throw new InputError(`threads: ${threads} is not a whole number from 1 to ${MAX_THREADS}`);
  return options;
}

type JobMethods = {
  readonly [Name in JobName]: (scenario: FitScenario, options?: RunOptions) => Promise<ResultOf<Name>>;
};

/** A figure needs a result's scenario, and of a fan no more than that. */
type Drawn = Pick<ResultHeader, 'job' | 'scenario' | 'soundings'>;

const SERIES_JOBS = JOBS.flatMap(({ name, takesSeries }) => (takesSeries ? name : []));

export interface Engine extends JobMethods {}

/** Runs scenarios, by a method for each job. It keeps the device, the shaders and unchanged media from one run to the next. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the constructor adds the method of each listed job.
export class Engine {
  readonly media: Media;
  private readonly resources: Resources;
  private readonly threads: number;
  private readonly cores: number;
  private readonly pool: WorkerPool;

  constructor({ kernels, host, threads = 1, cores = threads, startThread }: Platform) {
    this.media = new Media(host);
    this.threads = Math.min(threads, cores);
    this.cores = cores;
    this.pool = new WorkerPool(startThread);
    this.resources = {
      media: this.media,
      backends: new Backends(kernels),
      textures: new TextureCache(),
      ductTextures: new TextureCache(),
      seriesJobs: `${SERIES_JOBS.slice(0, -1).join(', ')} and ${SERIES_JOBS.at(-1)}`,
      onCpu: (run) => this.pool.forRun(run),
    };
    for (const { name } of JOBS) Object.assign(this, { [name]: this.run.bind(this, name) });
  }

  async run(name: string, scenario: FitScenario, options: RunOptions = {}): Promise<ResultHeader> {
    const [run, settings] = await this.settle(name, scenario, options);
    const found = await (await jobNamed(name).run())(run, settings);
    return { ...run.header(), ...found };
  }

  /** A result as SVG. */
  async figure(result: Drawn, options: RunOptions = {}, style: FigureStyle = {}): Promise<string> {
    const { draw } = await jobOf(result).figure();
    const title = style.title ?? result.scenario.title;
    const footnote = result.soundings && soundingsCaption(result.soundings);
    return draw(result as ResultHeader, { ...style, title, footnote }, this.meansFor(options));
  }

  /** A result as a table or a file, in JSON or in one of the formats that its job has a writer for. */
  async write(result: ResultHeader, format: FileFormat, write: Write, options: RunOptions = {}): Promise<void> {
    const job = jobOf(result);
    const writer = (await job.tables()).writers[format];
    if (writer) return writer(result, write, this.meansFor(options));
    if (format !== 'json') throw new InputError(`${job.name} has no ${format} format`);
    return writeJson(result, write);
  }

  meansFor(given: RunOptions): Means {
    const options = { ...given, onProgress: (): void => undefined };
    return {
      medium: (scenario, elapsedS) => this.medium(scenario, options, elapsedS),
      rays: async (scenario) => (await this.fan(scenario, { ...options, paths: true })).rays,
      echoes: async (scenario) => (await this.ionogram(scenario, options)).echoes,
      points: async (scenario) => (await this.sample(scenario, options)).points,
    };
  }

  /** The same rays as `fan`, in chunks of columns and in bounded memory. */
  async streamFan(scenario: Scenario, consume: ChunkConsumer, options: RunOptions = {}): Promise<FanHeader> {
    return (await import('../fan/fan.ts')).streamRays(this.begin('fan', scenario, options), consume);
  }

  /** A scan in pieces from coarse to fine. */
  async interlaceScan(
    scenario: Scenario,
    onPiece: (piece: ScanPiece) => unknown,
    options: RunOptions = {},
  ): Promise<void> {
    const [run] = await this.settle('scan', scenario, options);
    return (await import('../jobs/scan/scan.ts')).interlaceScan(run, onPiece);
  }

  /** Ever finer maps of the flux of a fan over elevation and azimuth. */
  async surveyCoverage(scenario: Scenario, onMap: (map: Coverage) => unknown, options: RunOptions = {}): Promise<void> {
    const [run, settings] = await this.settle('coverage', scenario, options);
    return (await import('../jobs/coverage/survey.ts')).runSurvey(run, settings as CoverageSettings, onMap);
  }

  /** The month's median at `rx` and one moment, as those maps have it. */
  async surveyLink(scenario: Scenario, options: RunOptions = {}): Promise<LinkHour> {
    return (await import('../jobs/coverage/survey-link.ts')).runLinkSurvey(this.begin('coverage', scenario, options));
  }

  /** The density at the nodes of `grid`. `checkAxes` may refuse them before the work. */
  async sampleGrid(
    scenario: Scenario,
    options: RunOptions = {},
    checkAxes?: (axes: DensityGrid['axes']) => void,
  ): Promise<DensityGrid> {
    const run = this.begin('sample', scenario, options);
    return (await import('../jobs/sample/sample-grid.ts')).runSampleGrid(run, checkAxes);
  }

  /** A valid scenario's medium, by default at its first moment. */
  medium(scenario: Scenario, options?: RunOptions, elapsedS?: number): Promise<Medium> {
    return this.media.load(scenario, options, elapsedS);
  }

  /** Which back ends work here, fastest first. */
  backends(): Promise<BackendReport[]> {
    return this.resources.backends.report(this.threads);
  }

  /** Has `auto` pass over a kernel, and warn with this reason. */
  distrust(name: FanKernel['name'], reason: string): void {
    this.resources.backends.distrusted.set(name, reason);
  }

  /** Frees the device and the kept media. A later run starts them again. */
  async close(): Promise<void> {
    this.media.clear();
    this.resources.textures.clear();
    this.resources.ductTextures.clear();
    this.pool.close();
    await this.resources.backends.close();
  }

  async settle(name: string, scenario: FitScenario, options: RunOptions): Promise<[Run, Settings]> {
    const given = this.begin(name, scenario, options);
    const settings = await (await jobNamed(name).settings?.())?.(given);
    return settings ? [given.settled(settings.scenario), settings] : [given, { scenario: given.scenario }];
  }

  private begin(name: string, scenario: FitScenario, options: RunOptions): Run {
    const valid = validateScenario(scenario);
    const { stepKm } = options;
    return new Run(
      name,
      stepKm === undefined ? valid : validateScenario({ ...valid, stepKm }),
      { ...checked(options), threads: Math.min(options.threads ?? this.threads, this.cores) },
      this.resources,
    );
  }
}
