import { COLOR_BAR_PX } from './color-scale.ts';
import { type Box, element, escapeXml, FONT_PX, text, textWidthPx } from './svg.ts';
import { type Theme, type ThemeName, themeOf } from './theme.ts';

export interface FigureOptions {
  readonly title?: string | undefined;
  /** A remark under all the panels. */
  readonly footnote?: string | undefined;
  readonly theme?: ThemeName | undefined;
}

export interface Layout {
  readonly theme: Theme;
  /** The area inside a panel's axes. */
  box(row: number, column?: number): Box;
  /** The whole SVG document around some markup. */
  svg(...content: string[]): string;
}

interface Plan {
  readonly rowsPx: readonly number[];
  /** One for each column; a single column without a heading where there are none. */
  readonly headings?: readonly (string | undefined)[];
  readonly columnPx?: number;
  /** Colour bars to the right of the last column. */
  readonly bars?: number;
}

const TITLE_PX = 16;
const FOOT_PX = { font: 12, line: 16 } as const;
const LEFT_PX = 76;
const ABOVE_PX = 30;
const BELOW_PX = 52;

function wrapped(content: string, widthPx: number, fontPx: number): string[] {
  const most = Math.floor(widthPx / textWidthPx('m', fontPx));
  return content.trim().match(new RegExp(`\\S.{0,${most - 1}}(?=\\s|$)|\\S{${most}}`, 'gu')) ?? [];
}

/** Rows and columns of panels under a title. */
export function createLayout(options: FigureOptions, plan: Plan): Layout {
  const { rowsPx, headings = [undefined], bars = 0 } = plan;
  const theme = themeOf(options.theme);
  const columnPx = plan.columnPx ?? (headings.length === 1 ? 720 : 480);
  const width = headings.length * (LEFT_PX + columnPx) + Math.max(28, bars * COLOR_BAR_PX + 8);
  const titleLines = wrapped(options.title ?? '', width - 40, TITLE_PX);
  const headingLines = headings.map((heading) => wrapped(heading ?? '', columnPx, FONT_PX + 2));
  const titleEndPx = 6 + titleLines.length * 22 + (titleLines.length > 0 ? 6 : 0);
  const headPx = titleEndPx + Math.max(...headingLines.map((lines) => lines.length)) * 20;
  const rowStartPx = (row: number): number =>
    rowsPx.slice(0, row).reduce((sum, rowPx) => sum + ABOVE_PX + rowPx + BELOW_PX, headPx);
  const footLines = wrapped(options.footnote ?? '', width - LEFT_PX - 10, FOOT_PX.font);
  const height = rowStartPx(rowsPx.length) + footLines.length * FOOT_PX.line;
  const box = (row: number, column = 0): Box => ({
    left: LEFT_PX + column * (LEFT_PX + columnPx),
    top: rowStartPx(row) + ABOVE_PX,
    width: columnPx,
    height: rowsPx[row],
  });
  const centred = { 'text-anchor': 'middle' };
  const head = [
    options.title ? element('title', {}, escapeXml(options.title)) : '',
    element('rect', { width, height, fill: theme.paper }),
    ...titleLines.map((words, i) => text([width / 2, 26 + i * 22], words, { ...centred, 'font-size': TITLE_PX })),
    ...footLines.map((words, i) =>
      text([LEFT_PX, rowStartPx(rowsPx.length) + 8 + i * FOOT_PX.line], words, {
        'font-size': FOOT_PX.font,
        fill: theme.faintInk,
      }),
    ),
    ...headingLines.flatMap((lines, column) =>
      lines.map((words, i) =>
        text([box(0, column).left + columnPx / 2, titleEndPx + 18 + i * 20], words, { ...centred, 'font-weight': 700 }),
      ),
    ),
  ];
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: 'img',
    'font-family': 'DejaVu Sans, Verdana, sans-serif',
    'font-size': FONT_PX,
    fill: theme.ink,
  };
  return { theme, box, svg: (...content: string[]): string => `${element('svg', root, ...head, ...content)}\n` };
}
