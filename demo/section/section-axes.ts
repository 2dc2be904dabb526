import type { Projection } from '../../src/api/live/projection.ts';
import {
  type Attributes,
  AXIS_LABELS,
  axisTitles,
  type Box,
  clipped,
  element,
  evenlySpaced,
  haloOf,
  line,
  type Pixel,
  roundTicks,
  type Theme,
  text,
  tickMarks,
} from '../../src/api/parts/plot.ts';

export const outlineOf = ({ left, top, width, height }: Box): string => `M${left} ${top}h${width}v${height}h${-width}Z`;

/** Depth of the ticks' labels below the ground, past the bands of landings. */
const LABEL_PX = 28;
/** Only the title stands below the box. */
export const BELOW_PX = 28;

/** Heights are marked where their arcs meet the left edge, and ranges on the ground, or at the bottom if that is out of sight. */
export function sectionAxes(projection: Projection, theme: Theme): string {
  const { box, centre, pxPerKm, radiusKm, camera } = projection;
  const [right, bottom] = [box.left + box.width, box.top + box.height];
  // Only the part in sight: a whole ellipse is so long that a browser is slow to draw it.
  const arc = (heightKm: number, attributes: Attributes): string => {
    const reachKm = radiusKm * Math.asin(Math.min(camera.wideKm / 2 / (radiusKm + heightKm), 1));
    const rangesKm = evenlySpaced(camera.centreKm - reachKm, camera.centreKm + reachKm, 49);
    return line(
      rangesKm.map((rangeKm) => projection.at(rangeKm, heightKm)),
      attributes,
    );
  };
  const edgeY = (heightKm: number): number =>
    centre[1] - pxPerKm[1] * Math.sqrt((radiusKm + heightKm) ** 2 - (camera.wideKm / 2) ** 2);
  const edgeKm = [bottom, box.top].map((y) => Math.max(projection.placeAt(box.left, y)[1], 0));
  const heights = roundTicks([edgeKm[0], edgeKm[1]], Math.max(box.height / 70, 3)).filter(
    ({ value }) => edgeY(value) >= box.top + 4 && edgeY(value) <= bottom,
  );

  const foot = (rangeKm: number): Pixel => {
    const [x, y] = projection.at(rangeKm, 0);
    const share = Math.max((centre[1] - bottom) / (centre[1] - y), 1);
    return [centre[0] + share * (x - centre[0]), centre[1] + share * (y - centre[1])];
  };
  const halfKm = radiusKm * Math.asin(Math.min(camera.wideKm / 2 / radiusKm, 0.95));
  const ranges = roundTicks([camera.centreKm - halfKm, camera.centreKm + halfKm], Math.max(box.width / 110, 3)).flatMap(
    ({ value, label }) => {
      const [x, y] = foot(value);
      if (x < box.left + 4 * label.length || x > right - 4 * label.length) return [];
      const isOnEdge = y + LABEL_PX > bottom - 2;
      const [tickY, labelY] = isOnEdge ? [bottom - 5, bottom - 9] : [y + 11, y + LABEL_PX];

      return (
        line(
          [
            [x, tickY],
            [x, tickY + 5],
          ],
          { stroke: theme.ink },
        ) + text([x, labelY], label, { 'text-anchor': 'middle', ...(isOnEdge && haloOf(theme)) })
      );
    },
  );
  const rules = heights.map(({ value }) =>
    value > 0 ? arc(value, { stroke: theme.ink, 'stroke-opacity': 0.09 }) : '',
  );
  return (
    clipped(outlineOf(box), ...rules, arc(0, { stroke: theme.faintInk, 'stroke-width': 1.2 })) +
    element('path', { d: outlineOf(box), stroke: theme.faintInk, fill: 'none' }) +
    tickMarks(heights, 'left', (heightKm) => [box.left, edgeY(heightKm)], theme) +
    ranges.join('') +
    axisTitles({ ...box, height: box.height - 19 }, AXIS_LABELS.rangeKm, AXIS_LABELS.heightKm, heights)
  );
}
