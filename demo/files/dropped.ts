import { InputError } from '../../src/base/errors.ts';
import { checkLimit } from '../../src/formats/limits.ts';
import { bareName, type DroppedFile } from '../../src/platform/browser/host.ts';

const IRI_FILE = /^((ccir|ursi)\d\d\.asc|ig_rz\.dat)$/;
const SCENARIO_FILE = /\.(jsonc?|json5|ya?ml)$/i;
/** What lies in a folder beside its data. */
const PAPERWORK = /^(\.|(licen[cs]e|copying|notice|\d*_?read_?me|thumbs\.db|desktop\.ini)(\W|$))/;
const MOST_FILES = 1000;

export const isIriFile = ({ name }: { name: string }): boolean => IRI_FILE.test(bareName(name));

async function filesIn(entry: FileSystemEntry, found: File[]): Promise<void> {
  if (found.length >= MOST_FILES) throw new InputError(`The folder has more than the limit of ${MOST_FILES} files.`);
  if (entry.isFile) {
    found.push(await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)));
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return;
    for (const each of batch) if (!each.name.startsWith('.')) await filesIn(each, found);
  }
}

/** The files of a drop, with those in its folders. Call it within the event, after which a browser hides them. */
export async function filesOfDrop(transfer: DataTransfer): Promise<File[]> {
  const items = [...transfer.items].filter(({ kind }) => kind === 'file');
  const found: File[] = [];
  for (const [entry, file] of items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()] as const)) {
    if (entry?.isDirectory) await filesIn(entry, found);
    else if (file) found.push(file);
  }
  return found;
}

async function isScenario(file: File): Promise<boolean> {
  // Without the zeros, UTF-16 reads well enough.
  const head = (
    await file
      .slice(0, 20_000)
      .text()
      .catch(() => '')
  ).replaceAll('\0', '');
  // A list of stations is JSON too.
  if (/"(fo[fF]2|mufd|hm[fF]2)"\s*:|^\W{0,3}\[\s*\{/.test(head)) return false;
  return SCENARIO_FILE.test(file.name) || /^[^\n]{0,8}\{\s*"|\bdensity["']?\s*:[\s[{-]+["']?model["']?\s*:/.test(head);
}

/** A copy, because a browser refuses to read a file that has changed on the disk since it was dropped. Its stamp begins with the time. */
async function keep(file: File): Promise<DroppedFile> {
  checkLimit(file.name, 'fileBytes', file.size);
  const bytes = await file.arrayBuffer().catch(() => {
    throw new InputError(`${file.name}: it cannot be read; if it is a folder, drop the files in it`);
  });
  return { name: file.name, blob: new Blob([bytes]), stamp: `${new Date().toISOString()} ${Math.random()}` };
}

/** Scenarios and data apart, without a folder's paperwork. */
export async function sortFiles(picked: readonly File[]): Promise<Record<'scenarios' | 'data', DroppedFile[]>> {
  const wanted = picked.length > 1 ? picked.filter(({ name }) => !PAPERWORK.test(bareName(name))) : picked;
  if (wanted.length === 0) throw new InputError('There is no scenario or data among what was dropped.');
  const marks = await Promise.all(wanted.map(isScenario));
  const [scenarios, data] = await Promise.all(
    [true, false].map((mark) => Promise.all(wanted.filter((_, i) => marks[i] === mark).map(keep))),
  );
  return { scenarios, data };
}
