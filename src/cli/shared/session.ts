import type { Engine } from '../../api/engine.ts';
import type { FigureStyle, FileFormat } from '../../jobs/job.ts';
import { jobOf } from '../../jobs/list.ts';
import { spellCount, type Write } from '../../output/text/output.ts';
import { streamAtomic } from '../../platform/node/atomic.ts';
import { withEngine } from '../../platform/node/platform.ts';
import { say, warnOnce } from '../../platform/node/terminal.ts';
import type { FanHeader, Progress, ResultHeader, RunOptions } from '../../run/types.ts';
import type { Scenario } from '../../scenario/schema.ts';
import { checkEnding, checkOutputs, FIGURE_ENDINGS } from './destination.ts';
import { plotTo } from './draw.ts';
import { engineOptions, type SessionFlags } from './flags.ts';
import { interruptSignal } from './interrupt.ts';
import { ProgressBar, spellDuration } from './progress.ts';
import { namingScenario, readScenarioFile } from './scenario-file.ts';

/** One command's work on one scenario. */
export interface Session {
  readonly engine: Engine;
  readonly scenario: Scenario;
  readonly flags: SessionFlags;
  /** What the scenario's files are relative to. */
  readonly baseDir: string;
  readonly options: RunOptions & Required<Pick<RunOptions, 'host' | 'onWarning' | 'signal'>>;
  readonly bar: ProgressBar;
  /** Writes the result where `-o` says. */
  output<Result>(produce: (write: Write) => Promise<Result>): Promise<Result>;
  /** A line on standard error, unless `--quiet`. */
  note(line: string): void;
  /** Writes a whole result there, and notes its summary. A map that is drawn is written only where the flags ask for that too. */
  deliver(result: ResultHeader, format: FileFormat): Promise<void>;
  /** Draws a result, where `--plot` asks for it. */
  plot(result: Pick<ResultHeader, 'job' | 'scenario'>, style?: FigureStyle): Promise<void>;
}

const STAGE_LABELS: Record<Progress['stage'], string> = {
  trace: 'tracing',
  scan: 'scanning',
  home: 'homing',
  fit: 'fitting',
};

/** As in "12 rays in 0.1 s on webgpu: llvmpipe; steps of 10 km, 1 ray traced again". */
export function spellRun(what: string, { backend, adapter, timing, stepKm, retracedRays }: FanHeader): string {
  const steps = stepKm === undefined ? '' : stepKm === 'adaptive' ? '; adaptive steps' : `; steps of ${stepKm} km`;
  const again = retracedRays ? `, ${spellCount(retracedRays, 'ray')} traced again` : '';
  return `${what} in ${spellDuration(timing.totalS)} on ${backend}: ${adapter}${steps}${again}`;
}

/** Reads the scenario, makes sure of the outputs, and then runs `work` with an engine. */
export async function runSession(
  path: string,
  flags: SessionFlags,
  work: (session: Session) => Promise<void>,
): Promise<void> {
  checkEnding('--plot', flags.plot, FIGURE_ENDINGS);
  const onWarning = warnOnce();
  const { name, scenario, host, baseDir, inputs } = await readScenarioFile(path, onWarning);
  await checkOutputs(
    [flags.output, flags.plot, flags.animate, flags.save],
    flags.measured ? [...inputs, flags.measured] : inputs,
  );
  const bar = new ProgressBar(!flags.quiet);
  const onProgress = ({ stage, fraction }: Progress): void => bar.update(fraction, STAGE_LABELS[stage]);
  const options = { ...engineOptions(flags), host, signal: interruptSignal(), onWarning, onProgress };
  const output: Session['output'] = (produce) =>
    streamAtomic(flags.output ?? '-', (write) =>
      produce((data, position) => {
        // The result may be going to the terminal that the bar is on.
        if (flags.output === undefined && process.stdout.isTTY) bar.clear();
        return write(data, position);
      }),
    );
  const note = flags.quiet ? (): void => {} : say;
  await withEngine(flags.threads, (engine) => {
    const deliver: Session['deliver'] = async (result, format) => {
      const { isMap, summary } = await jobOf(result).tables();
      const isPictureOnly = isMap?.(result) && flags.plot && !flags.output && !flags.format;
      if (!isPictureOnly) await output((write) => engine.write(result, format, write, options));
      if (summary) note(spellRun(summary(result), result));
    };
    const plot: Session['plot'] = (result, style) =>
      plotTo(flags.plot, () => engine.figure(result, options, { colorBy: flags.colorBy, ...style }));
    const session = { engine, scenario, flags, baseDir, options, bar, output, note, deliver, plot };
    return namingScenario(name, () => work(session)).finally(() => bar.clear());
  });
}

/** The scenario with what a density file adds to it, such as its time. A streamed file needs that before its first ray. */
export async function scenarioWithDefaults({ engine, scenario, options }: Session): Promise<Scenario> {
  const { defaults } = await engine.medium(scenario, options);
  return { ...defaults, ...scenario };
}
