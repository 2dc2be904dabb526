import type { Host } from '../base/host.ts';
import type { Options } from './library-types.ts';

/** Two FNV-1a hashes. The caller may change its bytes between calls, so only their content can stamp them. */
function contentStamp(bytes: Uint8Array): string {
  let [first, second] = [0x811c9dc5, 0x9e3779b9];
  for (let i = 0; i < bytes.length; i++) {
    first = Math.imul(first ^ bytes[i], 0x01000193);
    second = Math.imul(second ^ bytes[i], 0x85ebca6b) ^ (first >>> 15);
  }
  return `${bytes.length}:${first}:${second}`;
}

/** Serves the files given in memory, and leaves the rest to another host. */
export function filesHost(files: NonNullable<Options['files']>, rest: Host): Host {
  const given = (name: string): Uint8Array | undefined => {
    const content = Object.hasOwn(files, name) ? files[name] : undefined;
    return typeof content === 'string' ? new TextEncoder().encode(content) : content;
  };
  return {
    ...rest,
    // Readers may work in place, and expect the bytes to have their buffer to themselves.
    readFile: async (name: string): Promise<Uint8Array> => {
      const bytes = given(name);
      return bytes ? new Uint8Array(bytes) : rest.readFile(name);
    },
    fileStamp: async (name: string): Promise<string> => {
      const bytes = given(name);
      return bytes ? contentStamp(bytes) : (rest.fileStamp?.(name) ?? Promise.reject(new Error('no stamp')));
    },
  };
}
