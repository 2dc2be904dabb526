import { COLOR_BAR_PX, type ColorScale, colorBar } from '../../src/output/plot/color-scale.ts';
import { type LegendEntry, legendWidthPx } from '../../src/output/plot/legend.ts';
import { roundTicks } from '../../src/output/plot/panel.ts';
import { type Box, element, type Pixel, SMALL_FONT_PX, text } from '../../src/output/plot/svg.ts';
import type { Theme } from '../../src/output/plot/theme.ts';
import { h } from './dom.ts';
import { wrapped } from './wrapped.ts';

export const SVG = 'http://www.w3.org/2000/svg';
const NARROW_PX = 560;
/** A saved PNG has this many pixels for each of the page's, and canvases are drawn as finely. */
export const PICTURE_SCALE = 2;
const CAPTION_PX = { font: SMALL_FONT_PX + 1, line: 15 } as const;

/** The room beside and under a sheet's box. */
export interface Margins {
  readonly leftPx: number;
  readonly belowPx: number;
}

const FOR_AXES: Margins = { leftPx: 64, belowPx: 46 };

/** On the GPU a long coastline is slow to draw, and holds up the rays. One image from there takes its canvas there too. */
const OFF_THE_GPU = { willReadFrequently: true } as const;

/** Pixels that a sheet's context can draw. */
export function drawable(image: ImageData): OffscreenCanvas {
  const canvas = new OffscreenCanvas(image.width, image.height);
  canvas.getContext('2d', OFF_THE_GPU)?.putImageData(image, 0, 0);
  return canvas;
}

/** A plot on the page: a canvas that fills the box inside the axes, and layers of SVG over it. */
export class Sheet {
  readonly element = h('div', { className: 'sheet' });
  readonly canvas = h('canvas');
  private readonly svg = document.createElementNS(SVG, 'svg');
  private readonly tip = h('div', { className: 'tip', hidden: true, role: 'status' });
  private readonly layers = new Map<string, { group: SVGGElement; markup: string }>();
  private readonly margins: Margins;
  private size = { width: 0, height: 0 };
  /** Above the box, for a caption that needs lines of its own. */
  private captionPx = 0;

  /** Layers lie in the order given. */
  constructor(label: string, layers: readonly string[], onResize: () => void, margins = FOR_AXES) {
    this.margins = margins;
    for (const name of ['caption', ...layers]) {
      const group = this.svg.appendChild(document.createElementNS(SVG, 'g'));
      group.classList.add(name);
      this.layers.set(name, { group, markup: '' });
    }
    this.svg.ariaHidden = 'true';
    Object.assign(this.element, { role: 'group', ariaLabel: label, tabIndex: 0 });
    this.element.append(this.canvas, this.svg, this.tip);
    this.element.addEventListener('pointerleave', ({ pointerType }) => pointerType === 'mouse' && this.hideTip());
    new ResizeObserver(([{ contentRect }]) => {
      const [width, height] = [Math.floor(contentRect.width), Math.floor(contentRect.height)];
      if (width === 0 || (width === this.size.width && height === this.size.height)) return;
      this.size = { width, height };
      onResize();
    }).observe(this.element);
  }

  get hasSize(): boolean {
    return this.size.width > 0;
  }

  /** A narrow sheet has its colour bar above the box. */
  get isNarrow(): boolean {
    return this.size.width < NARROW_PX;
  }

  /** What it shows is not of the current state. It is dimmed, and gives no numbers. */
  get isStale(): boolean {
    return this.element.classList.contains('stale');
  }

  set isStale(isStale: boolean) {
    this.element.classList.toggle('stale', isStale);
    if (isStale) this.hideTip();
  }

  get box(): Box {
    const { leftPx, belowPx } = this.margins;
    const [left, abovePx, right] = this.isNarrow ? [leftPx - 6, 44, 8] : [leftPx, 26, COLOR_BAR_PX - 8];
    const top = this.captionPx + abovePx;
    const { width, height } = this.size;
    return { left, top, width: Math.max(width - left - right, 16), height: Math.max(height - top - belowPx, 16) };
  }

  /** The markup comes from `src/output/plot`, which escapes all text. */
  draw(name: string, markup: string): void {
    const layer = this.layers.get(name);
    if (layer === undefined || layer.markup === markup) return;
    layer.markup = markup;
    layer.group.innerHTML = markup;
  }

  /** Writes a remark beside the legend, or where it does not fit there, on lines above it. True if that has moved the box. */
  caption(remark: string, theme: Theme, beside: readonly LegendEntry[] = []): boolean {
    const { font, line } = CAPTION_PX;
    const before = this.captionPx;
    const fits = wrapped(remark, this.box.width - legendWidthPx(beside), font).length <= 1;
    const left = fits || !this.isNarrow ? this.box.left : 8;
    const lines = wrapped(remark, this.size.width - left - 8, font);
    // With no legend, the last line takes its place.
    this.captionPx = fits ? 0 : line * (lines.length - Number(beside.length === 0 && !this.isNarrow));
    const firstPx = fits ? this.box.top - 8 : line + (this.isNarrow || beside.length > 0 ? -2 : 3);
    const lettering = { 'font-size': font, fill: theme.faintInk };
    this.draw('caption', lines.map((words, i) => text([left, firstPx + i * line], words, lettering)).join(''));
    return this.captionPx !== before;
  }

  placeCanvas({ left, top, width, height }: Box): void {
    this.canvas.style.cssText = `left:${left}px;top:${top}px;width:${width}px;height:${height}px`;
    this.element.style.setProperty('--box-top', `${top}px`);
    this.element.style.setProperty('--box-right', `${this.size.width - left - width}px`);
  }

  /** Clears the canvas, and gives a context that counts in the sheet's own pixels. */
  context(box = this.box): CanvasRenderingContext2D {
    this.placeCanvas(box);
    const ratio = Math.max(devicePixelRatio, PICTURE_SCALE);
    this.canvas.width = Math.round(box.width * ratio);
    this.canvas.height = Math.round(box.height * ratio);
    const context = this.canvas.getContext('2d', OFF_THE_GPU) as CanvasRenderingContext2D;
    context.scale(ratio, ratio);
    context.translate(-box.left, -box.top);
    return context;
  }

  colorBar(scale: ColorScale, theme: Theme, box = this.box): string {
    if (!this.isNarrow) return colorBar(box, scale, theme);
    const [low, high] = scale.domain;
    const width = 0.4 * box.width;
    const toX = (value: number): number => box.left + box.width - 8 - (width * (high - value)) / (high - low);
    const bands = scale.levels.map((level) =>
      element('rect', { x: toX(level), y: 2, width: toX(high) - toX(level), height: 7, fill: scale.color(level) }),
    );
    const ticks = (scale.ticks?.filter((_, i) => i % 2 === 0) ?? roundTicks(scale.domain, 3)).map(({ value, label }) =>
      text([toX(value), 21], label, { 'text-anchor': 'middle' }),
    );
    return element(
      'g',
      { 'font-size': SMALL_FONT_PX, transform: `translate(0 ${this.captionPx})` },
      ...bands,
      ...ticks,
      text([toX(low) - 10, 10], scale.label, { 'text-anchor': 'end' }),
    );
  }

  pixelOf({ clientX, clientY }: { clientX: number; clientY: number }): Pixel {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  holds([x, y]: Pixel): boolean {
    const { left, top, width, height } = this.box;
    return x >= left && x < left + width && y >= top && y < top + height;
  }

  /** A heading and pairs of a name and a value, beside a pixel and toward the middle of the sheet. */
  showTip([x, y]: Pixel, heading: string, facts: readonly (readonly [string, string])[]): void {
    const { tip, size } = this;
    if (this.isStale) return;
    const rows = facts.flatMap(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]);
    tip.replaceChildren(h('strong', {}, heading), h('dl', {}, ...rows));
    tip.hidden = false;
    const left = x > size.width / 2 ? x - 16 - tip.offsetWidth : x + 16;
    const top = y > Math.max(size.height / 2, tip.offsetHeight + 12) ? y - 12 - tip.offsetHeight : y + 12;
    tip.style.translate = `${Math.max(Math.min(left, size.width - tip.offsetWidth), 0)}px ${Math.max(Math.min(top, size.height - tip.offsetHeight), 0)}px`;
  }

  hideTip(): void {
    this.tip.hidden = true;
  }

  /** What is on the screen as SVG, with the canvas as an image in it. */
  markup(): string {
    const { canvas } = this;
    const [x, y, width, height] = (['left', 'top', 'width', 'height'] as const).map(
      (side) => Number.parseFloat(canvas.style[side]) || 0,
    );
    const copy = h('canvas', { width: canvas.width, height: canvas.height });
    copy.getContext('2d')?.drawImage(canvas, 0, 0);
    return (
      element('image', { x, y, width, height, preserveAspectRatio: 'none', href: copy.toDataURL() }) +
      Array.from(this.layers, ([name, { markup }]) => (name === 'pointed' ? '' : markup)).join('')
    );
  }
}
