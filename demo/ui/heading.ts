import { aboutText, isSynthetic, titleOf } from '../state/describe.ts';
import { takeClimatology } from '../state/home.ts';
import { layersOf } from '../state/scenarios.ts';
import { REFIT, type State } from '../state/state.ts';
import type { Page } from '../views/view.ts';
import { byId, setText } from './dom.ts';
import { Latest } from './latest.ts';

/** All on which the reading of the files depends; nothing where there are none. */
function readingOf({ scenario, files }: State): string {
  const { time, elapsedS, fit, rx } = scenario;
  const grids = layersOf(scenario).filter(({ model }) => model === 'grid');
  return grids.length > 0 || fit ? JSON.stringify([grids, fit?.file, time, elapsedS, !rx, files]) : '';
}

/** Says how each file is understood, at the scenario's present time. */
function mountFiles({ store, workers }: Page): void {
  const line = byId('files');
  let reading = '';
  const summaries = new Latest(async () => {
    const { scenario, files } = store.state;
    const asked = reading;
    // The view tells of any fault.
    const text = asked && (await (await workers.jobs()).describeFiles({ scenario, files }).catch(() => ''));
    if (asked !== reading) return;
    setText(line, text);
    line.classList.remove('stale');
  });
  store.watch((state) => {
    if (readingOf(state) === reading) return;
    reading = readingOf(state);
    line.classList.add('stale');
    void summaries.request();
  });
}

/** The title, what the ionosphere is, how its files were read, and the buttons that lead on from it. */
export function mountHeading(page: Page, fit: () => Promise<void>): void {
  const { store } = page;
  byId('fit').addEventListener('click', fit);
  byId('real').addEventListener('click', () => store.edit(takeClimatology, { ...REFIT, mapMode: 'OX', mapSide: 256 }));
  mountFiles(page);
  store.watch((state) => {
    const title = titleOf(state);
    if (byId('title').textContent !== title) document.title = `${title} · rayfan`;
    setText(byId('title'), title);
    setText(byId('about'), aboutText(state.scenario));
    byId('fit').hidden = state.scenario.fit === undefined || state.view === 'benchmark';
    byId('real').hidden = state.view !== 'coverage' || !isSynthetic(state.scenario);
  });
}
