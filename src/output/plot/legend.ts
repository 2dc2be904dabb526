import { MODES, type Mode } from '../../base/results.ts';
import { type Attributes, type Box, element, line, type Pixel, SMALL_FONT_PX, text, textWidthPx } from './svg.ts';
import { modeStroke, type Theme } from './theme.ts';

export interface LegendEntry {
  readonly label: string;
  readonly stroke?: Attributes;
  mark?(at: Pixel): string;
}

/** O is a disc and X a diamond. */
export function modeMark([x, y]: Pixel, mode: Mode, attributes: Attributes, radiusPx = 2.4): string {
  if (mode === 'O') return element('circle', { cx: x, cy: y, r: radiusPx, ...attributes });
  const r = radiusPx * 1.3;
  return line(
    [
      [x - r, y],
      [x, y - r],
      [x + r, y],
      [x, y + r],
      [x - r, y],
    ],
    attributes,
  );
}

/** Entries for the modes that some rows have. Where colour shows something else, they are in plain ink. */
export function modeEntries(
  rows: readonly { mode: Mode }[],
  theme: Theme,
  style: { plain: boolean; marks: boolean },
): LegendEntry[] {
  return MODES.filter((mode) => rows.some((row) => row.mode === mode)).map((mode) => {
    const color = style.plain ? theme.ink : theme.mode[mode];
    const mark = (at: Pixel): string => (style.marks ? modeMark(at, mode, { fill: color }, 3) : '');
    return { label: `${mode} mode`, stroke: modeStroke(theme, mode, color), mark };
  });
}

export const legendWidthPx = (entries: readonly LegendEntry[]): number =>
  entries.reduce((sum, { label }) => sum + 44 + textWidthPx(label, SMALL_FONT_PX + 1), 0);

/** One row above a box's right end, where it hides no data. Entries beyond the box's width are counted. */
export function legend(above: Box, entries: readonly LegendEntry[]): string {
  let shown = entries;
  for (let count = entries.length - 1; count > 0 && legendWidthPx(shown) > above.width; count--) {
    shown = [...entries.slice(0, count), { label: `and ${entries.length - count} more` }];
  }
  const y = above.top - 12;
  let x = above.left + above.width - legendWidthPx(shown) + 10;
  const parts = shown.map((entry) => {
    const sample = entry.stroke
      ? line(
          [
            [x, y],
            [x + 26, y],
          ],
          { 'stroke-width': 1.6, ...entry.stroke },
        )
      : '';
    const part = sample + (entry.mark?.([x + 13, y]) ?? '') + text([x + 31, y + 4], entry.label);
    x += legendWidthPx([entry]);
    return part;
  });
  return element('g', { 'font-size': SMALL_FONT_PX + 1 }, ...parts);
}

/** A remark above a box's left end. */
export const caption = (above: Box, content: string, theme: Theme): string =>
  text([above.left, above.top - 8], content, { 'font-size': SMALL_FONT_PX + 1, fill: theme.faintInk });

/** A remark in place of data. */
export const notice = (box: Box, content: string, theme: Theme): string =>
  text([box.left + box.width / 2, box.top + box.height / 2], content, {
    'text-anchor': 'middle',
    fill: theme.faintInk,
  });
