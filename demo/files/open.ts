import { OPENING } from '../state/opening.ts';
import { byId, h, pickFiles } from '../ui/dom.ts';
import type { Page } from '../views/view.ts';
import { filesOfDrop } from './dropped.ts';
import { DroppedFiles } from './dropped-files.ts';
import { mountEditor } from './editor.ts';
import type { Loader } from './loader.ts';

export const SLOW_MS = 600;
let loading: Promise<void> = Promise.resolve();

/** Runs a load after those before it, and shows its fault over the work that it left in place. */
export function attempt({ notices }: Page, load: () => Promise<unknown>): Promise<void> {
  loading = loading.then(async () => {
    notices.clear('load');
    notices.clearNotes();
    const slow = setTimeout(() => {
      notices.busy('load', 'Reading…');
      // What is being opened would overwrite a change.
      byId('controls').inert = true;
    }, SLOW_MS);
    try {
      await load();
      notices.clear('load');
    } catch (cause) {
      notices.error('load', cause);
    }
    clearTimeout(slow);
    byId('controls').inert = false;
  });
  return loading;
}

function mountDrop(open: (files: Promise<File[]> | File[]) => void): void {
  const veil = byId('drop');
  const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes('Files') ?? false;
  addEventListener('dragover', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    veil.hidden = false;
  });
  // A drag may end with no word to the veil, and a pointer moves freely only once it has.
  for (const type of ['dragleave', 'pointermove'])
    veil.addEventListener(type, () => {
      veil.hidden = true;
    });
  addEventListener('drop', (event) => {
    veil.hidden = true;
    if (!event.dataTransfer || !hasFiles(event)) return;
    event.preventDefault();
    open(filesOfDrop(event.dataTransfer));
  });
  const picker = byId<HTMLInputElement>('picker');
  byId('open').addEventListener('click', pickFiles);
  picker.addEventListener('change', () => {
    if (picker.files?.length) open([...picker.files]);
    picker.value = '';
  });
}

async function mountPresets(page: Page, loader: Loader): Promise<void> {
  const list = byId<HTMLSelectElement>('presets');
  const presets = (await import('../state/presets.ts')).PRESETS;
  list.append(...[OPENING.scenario.title, ...presets.map(({ label }) => label)].map((label) => h('option', {}, label)));
  // Once it is changed, a preset is no longer the one chosen, so choosing it again brings it back.
  let chosen = { index: 1, scenario: OPENING.scenario };
  const sync = (): void => {
    const index = page.store.state.scenario === chosen.scenario ? chosen.index : 0;
    if (list.selectedIndex !== index) list.selectedIndex = index;
  };
  list.addEventListener('change', async () => {
    const index = list.selectedIndex;
    const preset = presets[index - 2];
    await attempt(page, async () => {
      const made = preset?.make(page.store.state);
      if (made) await loader.openScenario(made.scenario, { ...made.settings, titleKind: 'page' });
      else page.store.open(OPENING);
      chosen = { index, scenario: page.store.state.scenario };
    });
    sync();
  });
  page.store.watch(sync);
}

/** Dropping, the Open button, the presets and the scenario's editor. */
export function mountOpen(page: Page, loader: Loader): void {
  const dropped = new DroppedFiles(page, loader);
  mountDrop((files) => void attempt(page, async () => dropped.open(await files)));
  mountEditor(page, loader);
  mountPresets(page, loader).catch((cause) => page.notices.error('presets', cause));
}
