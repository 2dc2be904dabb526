import { greatest } from 'd3-array';
import type { AdapterCheck } from '../../src/api/benchmark/check-adapter.ts';
import type { FanMeasure } from '../../src/api/benchmark/compare.ts';
import type { CoarseEcho, FoundEcho, MeasuredPoint } from '../../src/base/results.ts';
import type { Coverage, LinkHour } from '../../src/jobs/coverage/result.ts';
import type { FitResult } from '../../src/jobs/fit/result.ts';
import type { IonogramResult } from '../../src/jobs/ionogram/result.ts';
import type { FigureStyle } from '../../src/jobs/job.ts';
import type { JobName } from '../../src/jobs/list.ts';
import type { ScanPiece } from '../../src/jobs/scan/result.ts';
import type { Write } from '../../src/output/text/output.ts';
import { droppedFileHost } from '../../src/platform/browser/host.ts';
import { createBrowserEngine } from '../../src/platform/browser/platform.ts';
import type { Progress, ResultHeader, RunOptions } from '../../src/run/types.ts';
import type { GridSpec, Scenario } from '../../src/scenario/schema.ts';
import { type Terminals, terminalsOf } from '../../src/scenario/terminals.ts';
import type { Source, Work } from '../state/state.ts';
import { adopt } from './adopt.ts';
import type { FileKind } from './file-kind.ts';
import type { GridSurvey, Question, Survey } from './survey-file.ts';
import { startThread } from './threads.ts';

/** What an ionogram tells before it is done. */
export interface IonogramNews {
  readonly coarse?: readonly CoarseEcho[];
  readonly echoes?: readonly FoundEcho[];
  readonly progress?: Progress;
}

/** What the benchmark has found, or the part of that which is new. */
export interface BenchmarkNews {
  readonly checks?: readonly AdapterCheck[];
  readonly backends?: readonly FanMeasure[];
  readonly steps?: readonly FanMeasure[];
}

/** A quarter of the benchmark's fan keeps the shortest step to seconds on a software adapter. */
const STEP_RAYS = 32_768;

type Tell = (progress: Progress) => void;

/** Each message to the page costs it time, so it hears of every hundredth only. */
function sparingly(tell: Tell): Tell {
  let toldFraction = 0;
  return (progress) => {
    if (Math.abs(progress.fraction - toldFraction) < 0.01) return;
    toldFraction = progress.fraction;
    tell(progress);
  };
}

/** The command line's own writers fill it, so that the page saves the same files. */
async function csvOf(fill: (write: Write) => Promise<unknown>): Promise<Blob> {
  const parts: Blob[] = [];
  await fill(async (data) => void parts.push(new Blob([data as BlobPart])));
  return new Blob(parts, { type: 'text/csv' });
}

/** Runs the library off the page's thread. A view's job stops the one before it, which then gives undefined. */
export class Jobs {
  private readonly engine = createBrowserEngine(startThread);
  /** Maps and day charts trace rays of many hops, for which a software adapter is the slower. */
  private readonly mapEngine = createBrowserEngine(startThread, true);
  private controller = new AbortController();
  private running: Promise<unknown> = Promise.resolve();
  private warn: (message: string) => void = () => undefined;

  onWarning(listener: (message: string) => void): void {
    this.warn = listener;
  }

  cancel(): void {
    this.controller.abort();
    this.controller = new AbortController();
  }

  ionogram(source: Source, tell?: (news: IonogramNews) => void): Promise<IonogramResult | undefined> {
    return this.alone(source, (options) =>
      this.engine.ionogram(source.scenario, {
        ...options,
        paths: true,
        onCoarse: (coarse) => tell?.({ coarse }),
        onEchoes: (echoes) => tell?.({ echoes }),
        onProgress: sparingly((progress) => tell?.({ progress })),
      }),
    );
  }

  scan(source: Source, onPiece: (piece: ScanPiece) => unknown): Promise<void> {
    return this.alone(source, (options) => this.engine.interlaceScan(source.scenario, onPiece, options));
  }

  coverage(source: Source, onMap: (coverage: Coverage) => unknown): Promise<void> {
    return this.alone(source, (options) => this.mapEngine.surveyCoverage(source.scenario, onMap, options));
  }

  /** One hour of a day's chart. The chart itself tells where soundings were near, and where the median is not checked. */
  hour(source: Source): Promise<LinkHour | undefined> {
    return this.alone(source, async (usual) => {
      const onWarning = (message: string): void =>
        void (/^(soundings|statistics):/.test(message) || this.warn(message));
      return (await import('./day-hours.ts')).hourOf(this.mapEngine, source, { ...usual, onWarning, threads: 1 });
    });
  }

  /** An ionogram follows its echoes up to the MUF. This finds it from above, where there are none. */
  mufMHz({ scenario, files }: Source): Promise<number | null | undefined> {
    const { statistics: _median, antennas: _antennas, links: _links, ...link } = scenario;
    return this.alone({ files }, async (options) => {
      const { usable } = await this.engine.signal({ hops: 1, ...link }, { ...options, onWarning: () => undefined });
      return usable?.[0].mufMHz;
    });
  }

  run(job: JobName, source: Source, tell: Tell = () => undefined): Promise<ResultHeader | undefined> {
    return this.alone(source, (options) =>
      this.engine.run(job, source.scenario, { ...options, onProgress: sparingly(tell) }),
    );
  }

  /** Its warnings belong with its result, and not over the picture. */
  fit(
    source: Source,
    style: FigureStyle,
    tell: Tell,
  ): Promise<{ result: FitResult; svg: string; warnings: string[] } | undefined> {
    return this.alone(source, async (options) => {
      const warnings = new Set<string>();
      const own = {
        ...options,
        onProgress: sparingly(tell),
        onWarning: (text: string): void => void warnings.add(text),
      };
      const result = await this.engine.fit(source.scenario, own);
      const svg = await this.engine.figure(result, own, style);
      return { result, svg, warnings: [...warnings] };
    });
  }

  /** Checks the kernels, measures each back end, and then the fastest kernel at several steps. */
  benchmark(tell: (news: BenchmarkNews) => void): Promise<Required<BenchmarkNews> | undefined> {
    return this.alone({ files: [] }, async ({ signal }) => {
      const { checkAdapters } = await import('../../src/api/benchmark/check-adapter.ts');
      const { compareBackends, compareSteps } = await import('../../src/api/benchmark/compare.ts');
      const stops = signal ? { signal } : {};
      const checks = await checkAdapters(this.engine, stops);
      tell({ checks });
      const backends = await compareBackends(this.engine, { ...stops, onRow: (row) => tell({ backends: [row] }) });
      const fastest = greatest(backends, ({ backend, raysPerS }) => (backend === 'cpu' ? undefined : raysPerS));
      const onRow = (row: FanMeasure): void => tell({ steps: [row] });
      const steps = fastest
        ? await compareSteps(this.engine, fastest.backend, { ...stops, rays: STEP_RAYS, onRow })
        : [];
      return { checks, backends, steps };
    });
  }

  async decode(blob: Blob, name: string): Promise<string> {
    const { decodeText } = await import('../../src/formats/text.ts');
    return decodeText(new Uint8Array(await blob.arrayBuffer()), name, this.warn);
  }

  async rewrite(text: string, scenario: Scenario): Promise<string> {
    return (await import('./rewrite.ts')).rewritten(text, scenario);
  }

  async kindOf(files: Source['files'], names: readonly string[], takesSao: boolean): Promise<FileKind> {
    return (await import('./file-kind.ts')).kindOf(files, names, takesSao);
  }

  async describeFiles(source: Source): Promise<string> {
    return (await import('./survey-file.ts')).describeFiles(source);
  }

  async parse(text: string, name: string): Promise<Scenario> {
    return (await import('../../src/api/exports.ts')).parseScenario(text, name, this.warn);
  }

  async surveyGrid(source: Source, spec: GridSpec): Promise<GridSurvey | Question> {
    return (await import('./survey-file.ts')).surveyGrid(source, spec, this.warn);
  }

  async surveyEchoes(source: Source, file: string): Promise<Survey | undefined> {
    return (await import('./survey-file.ts')).surveyEchoes(source, file, this.warn);
  }

  async measured(source: Source): Promise<MeasuredPoint[]> {
    return source.scenario.fit ? (await import('./survey-file.ts')).measuredPoints(source) : [];
  }

  /** Loads the medium, so that a scenario that fails does so before it replaces the current work. */
  async adopt(source: Source, isTyped = false): Promise<{ work: Work; remarks: string[] }> {
    const { scenario } = source;
    return adopt(scenario, await this.engine.medium(scenario, this.optionsFor(source)), isTyped);
  }

  async terminals(source: Source): Promise<Terminals> {
    return terminalsOf(source.scenario, await this.engine.medium(source.scenario, this.optionsFor(source)));
  }

  async fanCsv(source: Source): Promise<Blob> {
    const { writeRays } = await import('../../src/output/text/fan-text.ts');
    const options = this.optionsFor(source);
    return csvOf((write) =>
      writeRays((consume) => this.engine.streamFan(source.scenario, consume, options), 'csv', write),
    );
  }

  async coverageCsv(source: Source): Promise<Blob> {
    return this.csv(await this.mapEngine.coverage(source.scenario, this.optionsFor(source)));
  }

  csv(result: ResultHeader): Promise<Blob> {
    return csvOf((write) => this.engine.write(result, 'csv', write));
  }

  svg(files: Source['files'], result: Pick<ResultHeader, 'job' | 'scenario'>, style: FigureStyle): Promise<string> {
    return this.engine.figure(result, this.optionsFor({ files }), style);
  }

  private optionsFor({ files }: Pick<Source, 'files'>): RunOptions {
    return { host: droppedFileHost(files), onWarning: (message) => void this.warn(message) };
  }

  private alone<Result>(
    source: Pick<Source, 'files'>,
    job: (options: RunOptions) => Promise<Result>,
  ): Promise<Result | undefined> {
    this.cancel();
    const { signal } = this.controller;
    const result = this.running
      .then(() => (signal.aborted ? undefined : job({ ...this.optionsFor(source), signal })))
      .catch((cause) => (signal.aborted ? undefined : Promise.reject(cause)));
    this.running = result.catch(() => undefined);
    return result;
  }
}
