import { constants, fstatSync, rmSync, type Stats } from 'node:fs';
import { access, type FileHandle, mkdir, open, readdir, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { MS_PER_DAY } from '../../base/constants.ts';
import { InputError } from '../../base/errors.ts';
import type { Write } from '../../output/text/output.ts';
import { codeOf, writeError } from './file-errors.ts';
import { writeStdout } from './terminal.ts';

type Producer<Result> = (write: Write) => Promise<Result>;

/** A temporary file's name says which process on which machine is writing it. */
const TEMPORARY_NAME = /^\..*\.rayfan-(\w*)-(\d+)-\w*\.tmp$/s;

const SYNC_MS = 500;

const machineName = (): string => hostname().replace(/\W/g, '_').slice(0, 40);

const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

/** A handler for a rejected promise that says which file could not be written. */
function blame(path: string): (cause: unknown) => never {
  return (cause) => {
    throw writeError(path, cause);
  };
}

function statIfThere(path: string): Promise<Stats | undefined> {
  return stat(path).catch((cause) => (codeOf(cause) === 'ENOENT' ? undefined : blame(path)(cause)));
}

/** Where a chain of symbolic links ends, even if nothing is there yet. `stat` has already ruled out a loop. */
async function followLinks(path: string): Promise<string> {
  const target = await readlink(path).catch(() => undefined);
  return target === undefined ? path : followLinks(resolve(await realpath(dirname(path)), target));
}

/** Whether a path such as `/dev/stdout` leads to this process's standard output. */
async function isStdout(path: string): Promise<boolean> {
  if (path === '-') return true;
  if (!/^\/(dev|proc)\//.test(path)) return false;
  const [stats, stdout] = [await statIfThere(path), fstatSync(1)];
  return stats?.ino === stdout.ino && stats.dev === stdout.dev;
}

/** Fails now, before long work, where `path` could not be written. Creates nothing. */
export async function checkWritable(path: string): Promise<void> {
  if (path === '') throw new InputError('the name of the output file is empty');
  if (await isStdout(path)) return;
  const stats = await statIfThere(path);
  if (stats?.isDirectory() || /[\\/]$/.test(path)) {
    throw new InputError(`cannot write ${path}: it is a folder; give a file's name`);
  }
  if (stats) await access(path, constants.W_OK).catch(blame(path));
  if (stats && !stats.isFile()) return;
  let folder = dirname(await followLinks(path));
  while (!(await statIfThere(folder)) && folder !== dirname(folder)) folder = dirname(folder);
  await access(folder, constants.W_OK).catch(blame(path));
}

/** Node's own recursive `mkdir` never returns where a folder exists but takes no new entries, as `/proc` does. */
export async function makeFolder(path: string): Promise<void> {
  if (await stat(path).catch(() => undefined)) return;
  if (dirname(path) !== path) await makeFolder(dirname(path));
  await mkdir(path).catch((cause) => (codeOf(cause) === 'EEXIST' ? undefined : Promise.reject(cause)));
}

function writerTo(file: FileHandle, path: string): Write {
  const writeAt = async (data: Uint8Array, position: number): Promise<void> => {
    for (let done = 0; done < data.length; )
      done += (await file.write(data, done, undefined, position + done)).bytesWritten;
  };
  return (data, position) =>
    (position === undefined ? file.writeFile(data) : writeAt(data as Uint8Array, position)).catch(blame(path));
}

/** A device or a pipe cannot be replaced, only written to. */
async function writeThrough<Result>(path: string, produce: Producer<Result>): Promise<Result> {
  const file = await open(path, 'w').catch(blame(path));
  try {
    return await produce(writerTo(file, path));
  } finally {
    await file.close();
  }
}

async function replace<Result>(path: string, previous: Stats | undefined, produce: Producer<Result>): Promise<Result> {
  const target = await followLinks(path);
  const folder = dirname(target);
  const unique = `rayfan-${machineName()}-${process.pid}-${Math.random().toString(36).slice(2)}`;
  const temporary = join(folder, `.${basename(target).slice(0, 40)}.${unique}.tmp`);
  await makeFolder(folder).catch(blame(path));
  if (unfinished.size === 0) process.once('exit', removeUnfinished);
  unfinished.add(temporary);
  try {
    const file = await open(temporary, 'wx').catch(blame(path));
    let result: Result;
    try {
      // Not every file system has modes.
      if (previous) await file.chmod(previous.mode).catch(() => {});
      // A large file goes to the disk as it is written, which leaves little for the end.
      let syncing = Promise.resolve();
      const timer = setInterval(() => {
        syncing = syncing.then(() => file.datasync());
        syncing.catch(() => undefined);
      }, SYNC_MS);
      result = await produce(writerTo(file, path)).finally(() => clearInterval(timer));
      await syncing.then(() => file.datasync()).catch(blame(path));
    } finally {
      await file.close();
    }
    await rename(temporary, target).catch(blame(path));
    return result;
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => {});
    throw cause;
  } finally {
    unfinished.delete(temporary);
    if (unfinished.size === 0) process.off('exit', removeUnfinished);
  }
}

/**
 * Writes a file piece by piece. It appears whole when `produce` settles; on failure, what was there stays.
 * Missing folders are made, a symbolic link is written through, and `-` is standard output.
 */
export async function streamAtomic<Result>(path: string, produce: Producer<Result>): Promise<Result> {
  if (await isStdout(path)) return produce(writeStdout);
  await checkWritable(path);
  const previous = await statIfThere(path);
  return previous && !previous.isFile() ? writeThrough(path, produce) : replace(path, previous, produce);
}

/** Writes a whole file, as `streamAtomic` does. */
export function writeAtomic(path: string, data: string | Uint8Array): Promise<void> {
  return streamAtomic(path, (write) => write(data));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (cause) {
    return codeOf(cause) !== 'ESRCH';
  }
}

/** Removes the temporary files that killed processes left in a folder; those of other machines, after a day. */
export async function removeAbandoned(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const [, machine, pid] = TEMPORARY_NAME.exec(name) ?? [];
    if (pid === undefined) continue;
    const path = join(folder, name);
    const stats = await stat(path).catch(() => undefined);
    const isOld = stats !== undefined && Date.now() - stats.mtimeMs > MS_PER_DAY;
    if (isOld || (machine === machineName() && !isRunning(Number(pid)))) await rm(path).catch(() => {});
  }
}
