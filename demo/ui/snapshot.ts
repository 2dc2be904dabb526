import { element, FONT_PX, SMALL_FONT_PX, text } from '../../src/output/plot/svg.ts';
import { themeOf } from '../../src/output/plot/theme.ts';
import { aboutText, titleOf } from '../state/describe.ts';
import type { State } from '../state/state.ts';
import { type Sheet, SVG } from './sheet.ts';
import { FONT, wrapped } from './wrapped.ts';

const TITLE_PX = 16;
const MARGIN_PX = 12;
const LINE_HEIGHT = 1.35;

/** Some sheets as they stand on the screen, from the top left one on, as an SVG document under the page's heading. */
export function snapshotOf(state: State, sheets: readonly Sheet[]): string {
  const theme = themeOf(state.theme);
  const frames = sheets.map((sheet) => sheet.element.getBoundingClientRect());
  const [{ left, top }] = frames;
  const width = Math.floor(Math.max(...frames.map(({ right }) => right)) - left);
  let headPx = MARGIN_PX / 2;
  const head = (
    [
      [titleOf(state), TITLE_PX, theme.ink],
      [aboutText(state.scenario), SMALL_FONT_PX, theme.faintInk],
    ] as const
  ).flatMap(([content, fontPx, fill]) =>
    wrapped(content, width - 2 * MARGIN_PX, fontPx).map((words) => {
      headPx += Math.round(LINE_HEIGHT * fontPx);
      return text([MARGIN_PX, headPx], words, { 'font-size': fontPx, fill });
    }),
  );
  headPx += MARGIN_PX / 2;
  const height = Math.floor(Math.max(...frames.map(({ bottom }) => bottom)) - top) + headPx;
  const root = { xmlns: SVG, width, height, viewBox: `0 0 ${width} ${height}`, 'font-family': FONT };
  return element(
    'svg',
    { ...root, 'font-size': FONT_PX, fill: theme.ink },
    element('rect', { width, height, fill: theme.paper }),
    ...head,
    ...sheets.map((sheet, i) => {
      const [x, y] = [frames[i].left - left, frames[i].top - top + headPx].map(Math.round);
      return element('g', { transform: `translate(${x} ${y})` }, sheet.markup());
    }),
  );
}
