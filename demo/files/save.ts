import { dayScenario, scenarioOfView } from '../state/scenarios.ts';
import type { State } from '../state/state.ts';
import { byId, h } from '../ui/dom.ts';
import { PICTURE_SCALE } from '../ui/sheet.ts';
import type { Page, View } from '../views/view.ts';
import { SLOW_MS } from './open.ts';

type SaveKind = 'json' | 'day' | 'csv' | 'png' | 'svg';

const KEEP_URL_MS = 60_000;

const svgBlob = (svg: string): Blob => new Blob([svg], { type: 'image/svg+xml' });

async function pngOf(svg: string): Promise<Blob> {
  const image = h('img', { src: URL.createObjectURL(svgBlob(svg)) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = new OffscreenCanvas(PICTURE_SCALE * image.width, PICTURE_SCALE * image.height);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

async function contentOf(kind: SaveKind, state: State, view: View): Promise<Blob | undefined> {
  if (kind === 'json' || kind === 'day') {
    const scenario = kind === 'day' ? dayScenario(state) : scenarioOfView(state);
    return new Blob([`${JSON.stringify(scenario, null, 2)}\n`], { type: 'application/json' });
  }
  if (kind === 'csv') return view.csv?.();
  const svg = await (kind === 'png' && view.snapshot ? view.snapshot() : view.svg?.());
  return svg === undefined ? undefined : kind === 'svg' ? svgBlob(svg) : pngOf(svg);
}

/** Downloads a view's scenario, table or picture. */
async function save(kind: SaveKind, state: State, view: View): Promise<void> {
  const content = await contentOf(kind, state, view);
  if (content === undefined) return;
  const href = URL.createObjectURL(content);
  h('a', { href, download: kind === 'day' ? 'rayfan-signal.json' : `rayfan-${state.view}.${kind}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}

/** The Save menu. It pauses the waves, as no result is finished while they move. */
export function mountSave({ store, notices }: Page, currentView: () => Promise<View>, pause: () => void): void {
  const menu = byId('save-menu');
  const buttons = [...menu.querySelectorAll('button')];
  menu.addEventListener('beforetoggle', async () => {
    const { right, bottom } = byId('save').getBoundingClientRect();
    menu.style.inset = `${bottom + 6}px ${Math.max(innerWidth - right, 8)}px auto auto`;
    const view = await currentView();
    const hasDay = store.state.view === 'coverage' && dayScenario(store.state) !== undefined;
    for (const each of buttons) {
      each.hidden = each.value === 'day' && !hasDay;
      each.disabled = each.value === 'csv' ? !view.csv : each.value !== 'json' && !view.svg;
    }
  });
  for (const each of buttons) {
    each.addEventListener('click', async () => {
      menu.hidePopover();
      pause();
      const slow = setTimeout(() => notices.busy('save', 'Making the file…'), SLOW_MS);
      const [saved] = await Promise.allSettled([save(each.value as SaveKind, store.state, await currentView())]);
      clearTimeout(slow);
      if (saved.status === 'rejected') notices.error('save', saved.reason);
      else notices.clear('save');
    });
  }
}
