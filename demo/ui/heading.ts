import { aboutText, filesText, titleOf } from '../state/describe.ts';
import type { Store } from '../state/state.ts';
import { byId, setText } from './dom.ts';

/** The title, what the ionosphere is, how its files were read, and the Fit button where there are measured echoes. */
export function mountHeading(store: Store, fit: () => Promise<void>): void {
  byId('fit').addEventListener('click', fit);
  store.watch((state) => {
    const title = titleOf(state);
    if (byId('title').textContent !== title) document.title = `${title} · rayfan`;
    setText(byId('title'), title);
    setText(byId('about'), aboutText(state.scenario));
    setText(byId('files'), filesText(state));
    byId('fit').hidden = state.scenario.fit === undefined || state.view === 'benchmark';
  });
}
