import { type Command, InvalidArgumentError, Option } from 'commander';
import { CHOICES, MAX_THREADS, STEP_KM } from '../../base/constants.ts';
import type { StepKm } from '../../base/results.ts';
import { FORMATS, type Format } from '../../output/text/output.ts';
import type { RunOptions } from '../../run/types.ts';

export const SCENARIO_HELP = 'a JSON or YAML file, or - for standard input';

/** The flags that go to the engine as they are. */
export type EngineFlags = Pick<RunOptions, 'backend' | 'integrator' | 'homing' | 'stepKm' | 'paths' | 'threads'>;

export interface OutputFlags {
  format?: Format;
  output?: string;
  plot?: string;
  quiet?: boolean;
}

export interface SessionFlags extends EngineFlags, OutputFlags {
  animate?: string;
  colorBy?: string;
  measured?: string;
  save?: string;
}

/** Only the flags that shape a result, each with its value. */
export function engineOptions({
  backend = 'auto',
  integrator = 'auto',
  homing = 'auto',
  paths = false,
  stepKm,
}: EngineFlags): EngineFlags {
  return { backend, integrator, homing, paths, ...(stepKm !== undefined && { stepKm }) };
}

/** A flag that takes one of some words, in any letter case. */
export function choice(flags: string, description: string, words: readonly string[]): Option {
  return new Option(flags, description).choices(words).argParser((given) => {
    const word = words.find((each) => each.toLowerCase() === given.toLowerCase());
    if (word === undefined) throw new InvalidArgumentError(`Give one of ${words.join(', ')}.`);
    return word;
  });
}

function parseThreads(given: string): number {
  if (!/^[1-9]\d*$/.test(given) || Number(given) > MAX_THREADS)
    throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_THREADS}.`);
  return Number(given);
}

function parseStep(given: string): StepKm {
  if (given.toLowerCase() === 'adaptive') return 'adaptive';
  const { least, most } = STEP_KM;
  if (/^[\d.]+$/.test(given) && Number(given) >= least && Number(given) <= most) return Number(given);
  throw new InvalidArgumentError(`Give a number of km from ${least} to ${most}, or adaptive.`);
}

/** The flags of `EngineFlags`. `--paths` is left out where a command gives no single rays. */
export function addTraceFlags(command: Command, hasRays = true): Command {
  command
    .addOption(choice('--backend <name>', 'what traces the fan; only auto falls back', CHOICES.backend).default('auto'))
    .addOption(choice('--integrator <name>', 'for rays traced on the CPU', CHOICES.integrator).default('auto'))
    .addOption(choice('--homing <name>', 'how an ionogram refines echoes', CHOICES.homing).default('auto'))
    .option('--step-km <km>', "the kernel's fixed RK4 step, or adaptive, in place of the scenario's stepKm", parseStep)
    .option(
      '--threads <n>',
      'the most threads to use (default and limit: the cores that this process may use)',
      parseThreads,
    );
  return hasRays ? command.option('--paths', "add each ray's points to the JSON") : command;
}

/** `--format`, `-o`, `--plot` and `--quiet`. */
export function addOutputFlags(command: Command): Command {
  return command
    .addOption(choice('--format <name>', "by default the ending of -o's file, or else table", FORMATS))
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .option('--plot <file>', 'also draw a figure, as .svg or .png')
    .option('-q, --quiet', 'say only warnings and errors');
}

/** The end of a command's help: `command.addHelpText('after', examples(...))`. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
