import { open, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { InputError } from '../../base/errors.ts';
import type { Host } from '../../base/host.ts';
import { readError } from './file-errors.ts';

/** The most that Node reads in one piece. */
const MAX_FILE_BYTES = 2 ** 31 - 1;

function checkSize(name: string, sizeBytes: number, maxBytes: number): void {
  if (sizeBytes > maxBytes) {
    throw new InputError(`${name}: the file is larger than the limit of ${Math.round(maxBytes / 2 ** 20)} MiB`);
  }
}

/** All of a pipe, whose size cannot be known beforehand. */
export async function readStream(stream: AsyncIterable<Uint8Array>, name: string, maxBytes: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let sizeBytes = 0;
  for await (const chunk of stream) {
    sizeBytes += chunk.length;
    checkSize(name, sizeBytes, maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A file's bytes. One beyond the limit is refused before it is read. */
export async function readLimited(path: string, maxBytes: number = MAX_FILE_BYTES): Promise<Uint8Array> {
  try {
    const file = await open(path);
    try {
      const stats = await file.stat();
      if (stats.isBlockDevice() || stats.isCharacterDevice()) throw new InputError(`${path}: a device, not a file`);
      checkSize(path, stats.size, maxBytes);
      const bytes = stats.isFIFO()
        ? await readStream(file.createReadStream({ autoClose: false }), path, maxBytes)
        : await file.readFile();
      // A Buffer's `slice` does not copy, and a small one shares its memory with others.
      return bytes.length === bytes.buffer.byteLength ? new Uint8Array(bytes.buffer) : new Uint8Array(bytes);
    } finally {
      await file.close();
    }
  } catch (cause) {
    throw readError(path, cause);
  }
}

/** Where a file named in a scenario in `baseDir` is. */
export function locate(baseDir: string, name: string): string {
  if (/^~[\\/]/.test(name)) return join(homedir(), name.slice(2));
  return isAbsolute(name) ? name : join(baseDir, name);
}

function cacheDir(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === 'win32') return LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local');
  return process.platform === 'darwin' ? join(homedir(), 'Library', 'Caches') : join(homedir(), '.cache');
}

/** Reads files from disk, relative to `baseDir`. */
export function nodeHost(baseDir: string): Required<Host> {
  return {
    readFile: (name) => readLimited(locate(baseDir, name)),
    async fileStamp(name) {
      const path = locate(baseDir, name);
      try {
        // The change time moves even where a copy keeps the size and the modification time.
        const { dev, ino, size, mtimeNs, ctimeNs } = await stat(path, { bigint: true });
        return [dev, ino, size, mtimeNs, ctimeNs].join(':');
      } catch (cause) {
        throw readError(path, cause);
      }
    },
    iriCacheDir: join(cacheDir(), 'rayfan', 'iri'),
  };
}
