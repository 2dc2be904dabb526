import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { realpath } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { InputError, messageOf } from '../../../base/errors.ts';
import { writeAtomic } from '../../../platform/node/atomic.ts';
import { codeOf } from '../../../platform/node/file-errors.ts';
import { writeStdout } from '../../../platform/node/terminal.ts';
import type { BatchFlags, Plan } from './plan.ts';

const DEFAULT_TASKS = 16;

export interface Submission {
  readonly tasks: number;
  /** Slurm's `%M`, or nothing. */
  readonly throttle: string;
  readonly arrayOptions: readonly string[];
  readonly mergeOptions: readonly string[];
}

/** One word for the shell, whatever it holds. */
function quote(word: string): string {
  return `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/**
 * A second `--` starts the merge job's own options. Otherwise that job gets all of the array's options, because a
 * cluster may refuse a part of them, such as a partition of GPUs without a GPU.
 */
function splitOptions(options: readonly string[], { merge }: BatchFlags): (readonly string[])[] {
  const dashes = options.indexOf('--');
  if (dashes < 0) return [options, options];
  if (merge === undefined) throw new InputError('a second -- starts the options of the merge job, which needs --merge');
  if (options.lastIndexOf('--') > dashes)
    throw new InputError('give -- twice at most: for the array, and for the merge');
  return [options.slice(0, dashes), options.slice(dashes + 1)];
}

export function planSubmission(plan: Plan, flags: BatchFlags, sbatchOptions: readonly string[]): Submission {
  const [, tasks, throttle = ''] = /^([1-9]\d{0,6})(%[1-9]\d{0,6})?$/.exec(flags.tasks ?? `${DEFAULT_TASKS}`) ?? [];
  if (!tasks) throw new InputError(`--tasks ${flags.tasks}: expected a count such as 40, or 40%8 for 8 at a time`);
  const taken = sbatchOptions.find((option) => /^(-a|--(array|wrap)(=|$))/.test(option));
  if (taken) throw new InputError(`${taken}: rayfan writes the job array itself; give its size with --tasks`);
  const [arrayOptions, mergeOptions] = splitOptions(sbatchOptions, flags);
  const stray = [arrayOptions[0], mergeOptions[0]].find((first) => first?.startsWith('-') === false);
  if (stray !== undefined)
    throw new InputError(`${stray}: what follows -- goes to sbatch, so give scenarios before it`);
  const unlistable = plan.scenarioPaths.find((path) => /[\r\n]/.test(resolve(path)));
  if (unlistable) throw new InputError(`${JSON.stringify(unlistable)}: --slurm cannot list a path with a line break`);
  return { tasks: Math.min(Number(tasks), plan.jobCount), throttle, arrayOptions, mergeOptions };
}

/** The most tasks that the cluster allows in one array; without bound where `scontrol` does not say. */
function mostTasks(): number {
  const { stdout } = spawnSync('scontrol', ['show', 'config'], { encoding: 'utf8', timeout: 20_000 });
  const limits = [...(stdout ?? '').matchAll(/(?:^MaxArraySize\s*=\s*|max_array_tasks=)(\d+)/gm)].map(([, most]) =>
    Number(most),
  );
  if (limits.includes(0))
    throw new InputError('--slurm: this cluster allows no job arrays (MaxArraySize is 0); submit jobs with --shard');
  return Math.min(...limits);
}

/** In a log's name, Slurm expands `%`. With a backslash it expands nothing, so the tasks then share one log. */
function logOption(folder: string, pattern: string): string[] {
  if (!folder.includes('\\')) return [`--output=${join(folder.replaceAll('%', '%%'), pattern)}`];
  return [`--output=${join(folder.replaceAll('\\', '\\\\'), 'all.log')}`, '--open-mode=append'];
}

/** Runs sbatch with no shell, and gives the job's id. Its own complaints go straight to standard error. */
function sbatch(args: readonly string[], script: string): Promise<string> {
  return new Promise((done, fail) => {
    const child = spawn('sbatch', ['--parsable', ...args], { stdio: ['pipe', 'pipe', 'inherit'] });
    let printed = '';
    child.stdout.on('data', (text) => {
      printed += text;
    });
    // An sbatch that refuses its options reads no script, and its status says so.
    child.stdin.on('error', () => {}).end(script);
    child.on('error', (cause) => {
      const why = codeOf(cause) === 'ENOENT' ? "it is not on the PATH; run this on the cluster's login node" : '';
      fail(new Error(`cannot run sbatch: ${why || messageOf(cause)}`));
    });
    child.on('close', (status, signal) => {
      if (status === 0) done(/^\d+/m.exec(printed)?.[0] ?? '');
      else fail(new Error(`sbatch failed with ${signal ?? `status ${status}`}`));
    });
  });
}

/** Submits the array, and after it the merge if one was asked for. Gives a line that says what was submitted. */
export async function submit(plan: Plan, flags: BatchFlags, submission: Submission): Promise<string> {
  const { throttle, arrayOptions, mergeOptions } = submission;
  const tasks = Math.min(submission.tasks, mostTasks());
  const output = resolve(flags.output);
  const folder = join(output, 'slurm');
  // A list has no limit on its length as arguments do, and its name keeps it apart from a queued job's other list.
  const list = plan.scenarioPaths.map((path) => `"${resolve(path)}"\n`).join('');
  const listPath = join(folder, `scenarios-${createHash('sha256').update(list).digest('hex').slice(0, 16)}.txt`);
  await writeAtomic(listPath, list);

  const command = [process.execPath, await realpath(process.argv[1]), 'batch', '--list', listPath, '--output', output];
  for (const key of ['times', 'backend', 'integrator', 'homing'] as const) {
    if (flags[key] !== undefined) command.push(`--${key}`, flags[key]);
  }
  if (flags.threads) command.push('--threads', String(flags.threads));
  if (flags.stepKm !== undefined) command.push('--step-km', String(flags.stepKm));
  if (flags.paths) command.push('--paths');
  const script = (words: readonly string[], tail = ''): string =>
    `#!/bin/sh\nexec ${[...command, ...words].map(quote).join(' ')}${tail}\n`;

  const arrayId = await sbatch(
    ['--job-name=rayfan', ...logOption(folder, '%A_%a.log'), ...arrayOptions, `--array=0-${tasks - 1}${throttle}`],
    script(flags.force ? ['--force'] : [], ` --shard "$SLURM_ARRAY_TASK_ID/${tasks}"`),
  );
  // With sbatch's --test-only there is no job.
  if (arrayId === '') return 'sbatch submitted nothing';
  await writeStdout(`${arrayId}\n`);
  const fewer =
    tasks < submission.tasks ? ", which share all the work, as the cluster's MaxArraySize allows no more" : '';
  const submitted = `submitted job array ${arrayId} of ${tasks} tasks${fewer}; their logs are in ${folder}`;
  if (flags.merge === undefined) return submitted;
  const mergeId = await sbatch(
    ['--job-name=rayfan-merge', ...logOption(folder, '%j.log'), ...mergeOptions, `--dependency=afterany:${arrayId}`],
    script(['--merge', resolve(flags.merge), '--merge-only']),
  ).catch((cause: unknown) => {
    const advice = 'When the array has ended, give this command again, and it will merge.';
    throw new Error(`${submitted}\nThe merge job was not submitted: ${messageOf(cause)}. ${advice}`, { cause });
  });
  await writeStdout(`${mergeId}\n`);
  return `${submitted}\njob ${mergeId} will then write ${flags.merge}`;
}
