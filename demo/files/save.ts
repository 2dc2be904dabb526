import { scenarioOfView } from '../state/scenarios.ts';
import type { State } from '../state/state.ts';
import { h } from '../ui/dom.ts';
import { PICTURE_SCALE } from '../ui/sheet.ts';
import type { View } from '../views/view.ts';

export type SaveKind = 'json' | 'csv' | 'png' | 'svg';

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
  if (kind === 'json')
    return new Blob([`${JSON.stringify(scenarioOfView(state), null, 2)}\n`], { type: 'application/json' });
  if (kind === 'csv') return view.csv?.();
  const svg = await (kind === 'png' && view.snapshot ? view.snapshot() : view.svg?.());
  return svg === undefined ? undefined : kind === 'svg' ? svgBlob(svg) : pngOf(svg);
}

/** Downloads the current view's scenario, table or picture. */
export async function save(kind: SaveKind, state: State, view: View): Promise<void> {
  const content = await contentOf(kind, state, view);
  if (content === undefined) return;
  const href = URL.createObjectURL(content);
  h('a', { href, download: `rayfan-${state.view}.${kind}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}
