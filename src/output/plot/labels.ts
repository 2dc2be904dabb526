// Lettering that covers no data, with a leader to the point that it names.

import { cross, least, pairs, range } from 'd3-array';
import { type Attributes, type Box, line, type Pixel, SMALL_FONT_PX, text, textWidthPx } from './svg.ts';
import { haloOf, type Theme } from './theme.ts';

/** The side of the squares in which taken room is kept. */
const CELL_PX = 4;
const HEIGHT_PX = 12;
/** The lengths and the directions of leaders. None is level, where it would pass for a trace. */
const LEADERS = cross([12, 22, 36, 56, 84], [55, 125, 235, 305, 90, 270, 25, 155, 205, 335]);
/** A leader that crosses a taken square counts as this much longer. */
const CROSSING_PX = 25;

/** Close enough together that no lettering fits between them. */
function pixelsBetween([ax, ay]: Pixel, [bx, by]: Pixel): Pixel[] {
  const pieces = Math.min(Math.ceil(Math.hypot(bx - ax, by - ay) / CELL_PX), 400);
  return range(1, pieces).map((i) => [ax + ((bx - ax) * i) / pieces, ay + ((by - ay) * i) / pieces]);
}

/** A point that a label may name, and how many pixels of leader it is worth to name another. */
export interface Anchor {
  readonly at: Pixel;
  readonly costPx: number;
}

export class Labels {
  private readonly box: Box;
  private readonly theme: Theme;
  private readonly columns: number;
  private readonly taken: Uint8Array;

  constructor(box: Box, theme: Theme) {
    this.box = box;
    this.theme = theme;
    this.columns = Math.floor(box.width / CELL_PX);
    this.taken = new Uint8Array(this.columns * Math.floor(box.height / CELL_PX));
  }

  /** Keeps lettering off a mark. */
  avoid([x, y]: Pixel, radiusPx: number): void {
    for (const cell of this.cellsOf({
      left: x - radiusPx,
      top: y - radiusPx,
      width: 2 * radiusPx,
      height: 2 * radiusPx,
    }))
      this.taken[cell] = 1;
  }

  avoidLine(pixels: readonly Pixel[]): void {
    for (const pixel of [...pixels, ...pairs(pixels, pixelsBetween).flat()]) this.avoid(pixel, 2);
  }

  /** Empty where there is no room. */
  place(words: string, anchors: readonly Anchor[], lettering: Attributes = {}): string {
    const width = textWidthPx(words, SMALL_FONT_PX);
    const options = cross(anchors, LEADERS, ({ at, costPx }, [lengthPx, deg]) => {
      const [right, down] = [Math.cos, Math.sin].map((part) => part((deg * Math.PI) / 180));
      const end: Pixel = [at[0] + lengthPx * right, at[1] + lengthPx * down];
      const left = deg % 90 === 0 ? end[0] - width / 2 : right > 0 ? end[0] + 1 : end[0] - width - 1;
      const top = end[1] - HEIGHT_PX / 2 + (Math.sign(down) * HEIGHT_PX) / (deg % 90 === 0 ? 2 : 4);
      return { at, end, spot: { left, top, width, height: HEIGHT_PX }, costPx: costPx + lengthPx };
    });
    const crossings = (from: Pixel, to: Pixel): number =>
      pixelsBetween(from, to)
        .slice(1)
        .filter(([left, top]) => !this.isFree({ left, top, width: 0, height: 0 })).length;
    const best = least(
      options.filter(({ at, spot }) => this.holds(at) && this.isFree(spot)),
      ({ at, end, costPx }) => costPx + CROSSING_PX * crossings(at, end),
    );
    if (best === undefined) return '';
    const { at, end, spot } = best;
    for (const cell of this.cellsOf(spot)) this.taken[cell] = 1;
    for (const pixel of pixelsBetween(at, end)) this.avoid(pixel, 0);
    const isLeftward = spot.left + width < end[0];
    // The width is an estimate, so the words start from the leader's end.
    const [x, anchor] = isLeftward
      ? [end[0] - 1, 'end']
      : spot.left > end[0]
        ? [spot.left, 'start']
        : [end[0], 'middle'];
    return (
      line([at, end], { class: 'leader', stroke: lettering.fill ?? this.theme.ink, 'stroke-width': 0.7 }) +
      text([x, spot.top + 10], words, {
        'font-size': SMALL_FONT_PX,
        'text-anchor': anchor,
        ...haloOf(this.theme),
        ...lettering,
      })
    );
  }

  private holds([left, top]: Pixel): boolean {
    return this.taken[this.cellsOf({ left, top, width: 0, height: 0 })[0]] !== undefined;
  }

  private isFree(spot: Box): boolean {
    return this.cellsOf(spot).every((cell) => this.taken[cell] === 0);
  }

  /** A square outside the box is −1, which is never free. */
  private cellsOf({ left, top, width, height }: Box): number[] {
    const span = (fromPx: number, lengthPx: number): number[] =>
      range(Math.floor(fromPx / CELL_PX), Math.floor((fromPx + lengthPx) / CELL_PX) + 1);
    return cross(span(top - this.box.top, height), span(left - this.box.left, width), (row, column) =>
      row < 0 || column < 0 || column >= this.columns ? -1 : row * this.columns + column,
    );
  }
}
