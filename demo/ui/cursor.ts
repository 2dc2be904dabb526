import { clamp } from '../../src/base/vector.ts';
import { element, type Pixel } from '../../src/output/plot/svg.ts';
import type { Fact } from '../section/facts.ts';
import type { Sheet } from './sheet.ts';

const KEY_PX = 8;
const WAYS: Readonly<Record<string, Pixel>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** What a sheet has at a pixel. */
export interface Reading {
  readonly heading: string;
  readonly facts: readonly Fact[];
  /** For a double click, or Enter. */
  choose?(): void;
}

export const ringAt = ([cx, cy]: Pixel): string =>
  element('circle', { cx, cy, r: 6, fill: 'none', stroke: 'currentColor', 'stroke-width': 2 });

/** Gives a sheet's numbers under the pointer, or at a ring that the arrow keys move. It draws in the layer "pointed". */
export function mountCursor(sheet: Sheet, read: (at: Pixel) => Reading | undefined): void {
  let ring: Pixel | undefined;
  const readAt = (at: Pixel): Reading | undefined => (sheet.holds(at) && !sheet.isStale ? read(at) : undefined);
  const show = (at: Pixel | undefined): void => {
    const reading = at && readAt(at);
    sheet.draw('pointed', at && at === ring ? ringAt(at) : '');
    if (at && reading) sheet.showTip(at, reading.heading, reading.facts);
    else sheet.hideTip();
  };
  // A finger that taps does not move first.
  for (const type of ['pointermove', 'pointerup'] as const)
    sheet.element.addEventListener(type, (event) => show(sheet.pixelOf(event)));
  sheet.element.addEventListener('dblclick', (event) => readAt(sheet.pixelOf(event))?.choose?.());
  sheet.element.addEventListener('blur', () => show(undefined));
  sheet.element.addEventListener('keydown', (event) => {
    if (event.key === 'Enter' && ring) readAt(ring)?.choose?.();
    if (!Object.hasOwn(WAYS, event.key) || event.altKey) return;
    event.preventDefault();
    const { left, top, width, height } = sheet.box;
    const [x, y] = ring ?? [left + width / 2, top + height / 2];
    const [rightPx, downPx] = WAYS[event.key].map((way) => way * KEY_PX * (event.shiftKey ? 5 : 1));
    ring = [clamp(x + rightPx, left, left + width - 1), clamp(y + downPx, top, top + height - 1)];
    show(ring);
  });
}
