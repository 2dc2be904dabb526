import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';

const STDERR = 2;

/**
 * Runs work with standard error shut. Dawn and Mesa write notes straight to it while they look for adapters, and
 * Node cannot copy a file descriptor by itself. RAYFAN_DEBUG lets the notes through.
 */
export async function withoutDriverNoise<Result>(work: () => Result): Promise<Awaited<Result>> {
  const isWanted = process.platform !== 'win32' && !process.env.RAYFAN_DEBUG;
  const koffi = isWanted ? await import('koffi').catch(() => undefined) : undefined;
  if (koffi === undefined) return await work();
  const libc = koffi.load(null);
  const duplicateTo = libc.func('int dup2(int, int)');
  const kept: number = libc.func('int dup(int)')(STDERR);
  if (kept < 0) return await work();
  const sink = openSync(devNull, 'w');
  let result: Result;
  try {
    duplicateTo(sink, STDERR);
    // Only the synchronous part is silenced, so that nothing the program itself writes is lost.
    result = work();
  } finally {
    duplicateTo(kept, STDERR);
    closeSync(kept);
    closeSync(sink);
  }
  return await result;
}

/** Loads a shared library by its path, so that a later request by its name alone finds it. */
export async function preloadLibrary(path: string): Promise<void> {
  const koffi = await import('koffi').catch(() => undefined);
  if (koffi) loaded.push(koffi.load(path));
}

const loaded: unknown[] = [];
