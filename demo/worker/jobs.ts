import type { FanMeasure } from '../../src/api/benchmark/compare.ts';
import type { CoarseEcho, FoundEcho, IonogramResult, Progress, RunOptions } from '../../src/api/parts/base.ts';
import { type Coverage, type ScanPiece, type Terminals, terminalsOf } from '../../src/api/parts/jobs.ts';
import type { ThemeName } from '../../src/api/parts/plot.ts';
import type { GridSpec, Scenario } from '../../src/api/parts/scenario.ts';
import { droppedFileHost } from '../../src/platform/browser/host.ts';
import { createBrowserEngine } from '../../src/platform/browser/platform.ts';
import type { Source, Work } from '../state/state.ts';
import { adopt } from './adopt.ts';
import type { GridSurvey, Question } from './survey-grid.ts';

/** What an ionogram tells before it is done. */
export interface IonogramNews {
  readonly coarse?: readonly CoarseEcho[];
  readonly echoes?: readonly FoundEcho[];
  readonly progress?: Progress;
}

/** Runs the library off the page's thread. A view's job stops the one before it, which then gives undefined. */
export class Jobs {
  private readonly engine = createBrowserEngine();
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
    let toldFraction = 0;
    return this.alone(source, (options) =>
      this.engine.ionogram(source.scenario, {
        ...options,
        paths: true,
        onCoarse: (coarse) => tell?.({ coarse }),
        onEchoes: (echoes) => tell?.({ echoes }),
        onProgress: (progress) => {
          if (progress.fraction < toldFraction + 0.01) return;
          toldFraction = progress.fraction;
          tell?.({ progress });
        },
      }),
    );
  }

  scan(source: Source, onPiece: (piece: ScanPiece) => unknown): Promise<void> {
    return this.alone(source, (options) => this.engine.interlaceScan(source.scenario, onPiece, options));
  }

  coverage(source: Source, onMap: (coverage: Coverage) => unknown): Promise<void> {
    return this.alone(source, (options) => this.engine.surveyCoverage(source.scenario, onMap, options));
  }

  benchmark(onRow: (row: FanMeasure) => void): Promise<FanMeasure[] | undefined> {
    return this.alone({ files: [] }, async ({ signal }) =>
      (await import('../../src/api/benchmark/compare.ts')).compareBackends(this.engine, {
        onRow,
        ...(signal && { signal }),
      }),
    );
  }

  async parse(text: Uint8Array | string, name: string): Promise<Scenario> {
    return (await import('../../src/api/exports.ts')).parseScenario(text, name, this.warn);
  }

  async surveyGrid(source: Source, spec: GridSpec): Promise<GridSurvey | Question> {
    return (await import('./survey-grid.ts')).surveyGrid(source, spec, this.warn);
  }

  /** Loads the medium, so that a scenario that fails does so before it replaces the current work. */
  async adopt(source: Source): Promise<{ work: Work; remarks: string[] }> {
    const { scenario } = source;
    return adopt(scenario, await this.engine.medium(scenario, this.optionsFor(source)));
  }

  async terminals(source: Source): Promise<Terminals> {
    return terminalsOf(source.scenario, await this.engine.medium(source.scenario, this.optionsFor(source)));
  }

  async fanCsv(source: Source): Promise<Blob> {
    return (await import('./downloads.ts')).fanCsv(this.engine, source.scenario, this.optionsFor(source));
  }

  async fanSvg(source: Source, theme: ThemeName): Promise<string> {
    const { traceFigure } = await import('../../src/api/figure.ts');
    return (await traceFigure(this.engine, source.scenario, this.optionsFor(source), { theme })).svg;
  }

  async echoCsv(result: IonogramResult): Promise<Blob> {
    return (await import('./downloads.ts')).echoCsv(result);
  }

  async ionogramSvg(source: Source, result: IonogramResult, theme: ThemeName): Promise<string> {
    return (await import('../../src/api/figure.ts')).figureOf(this.engine, result, this.optionsFor(source), { theme });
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
