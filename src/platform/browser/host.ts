import { InputError } from '../../base/errors.ts';
import type { Host } from '../../base/host.ts';

/** A file that was dropped on a page or picked in it. */
export interface DroppedFile {
  readonly name: string;
  readonly blob: Blob;
  /** Differs between any two contents of one name. */
  readonly stamp: string;
}

/** A page knows no folders, and files from Windows and macOS differ freely in case and in Unicode form. */
export const bareName = (path: string): string =>
  path
    .replace(/^.*[\\/]/s, '')
    .normalize('NFC')
    .toLowerCase();

/** Serves a scenario's files from those that a page holds, by their names without folders. */
export function droppedFileHost(files: readonly DroppedFile[]): Host {
  const find = (name: string): DroppedFile => {
    const file = files.findLast((each) => bareName(each.name) === bareName(name));
    if (file === undefined) throw new InputError(`${name}: the page does not have this file; drop it here`);
    return file;
  };
  return {
    readFile: async (name: string): Promise<Uint8Array> => new Uint8Array(await find(name).blob.arrayBuffer()),
    fileStamp: async (name: string): Promise<string> => find(name).stamp,
  };
}
