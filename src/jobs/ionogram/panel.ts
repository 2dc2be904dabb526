import { groups, max, min, quantile, range } from 'd3-array';
import type { Echo, MeasuredPoint, Mode, Muf } from '../../base/results.ts';
import type { Coloring } from '../../output/plot/color-by.ts';
import { type Anchor, Labels } from '../../output/plot/labels.ts';
import { caption, type LegendEntry, legend, modeEntries, modeMark, notice } from '../../output/plot/legend.ts';
import { type Axis, createPanel, type Panel, paddedDomain } from '../../output/plot/panel.ts';
import { thinned } from '../../output/plot/section.ts';
import { type Box, element, line, type Pixel } from '../../output/plot/svg.ts';
import { modeStroke, type Theme } from '../../output/plot/theme.ts';
import { traceLines } from '../../output/plot/traces.ts';

/** The axis holds paths up to this multiple of their upper decile. */
const HELD_MULTIPLE = 1.8;
/** An echo this far from all other kinds is plainly of its own. Each pixel nearer is worth so many of a longer leader. */
const CLEAR_PX = 10;
const CROWDING = 12;
/** They bound the time that labels take. */
const [MOST_NAMES, MOST_ANCHORS, MOST_NEIGHBOURS] = [40, 16, 4000];

export interface IonogramData {
  readonly echoes: readonly Echo[];
  readonly muf: readonly Muf[];
  readonly measured?: readonly MeasuredPoint[] | undefined;
}

export interface IonogramAxes {
  readonly vertical: boolean;
  readonly x: Axis;
  readonly y: Axis;
}

const ordinateKm = (echo: Echo, vertical: boolean): number => echo.groupPathKm / (vertical ? 2 : 1);
const measuredKm = (point: MeasuredPoint, vertical: boolean): number => point.virtualHeightKm * (vertical ? 1 : 2);

/** Axes that hold several ionograms. The few echoes delayed without bound at a critical frequency are left above. */
export function ionogramAxes(ionograms: readonly IonogramData[], vertical: boolean): IonogramAxes {
  const echoes = ionograms.flatMap((data) => data.echoes);
  const measured = ionograms.flatMap((data) => data.measured ?? []);
  const marked = [...echoes, ...measured, ...ionograms.flatMap((data) => data.muf)];
  const pathsKm = [
    ...echoes.map((echo) => ordinateKm(echo, vertical)),
    ...measured.map((point) => measuredKm(point, vertical)),
  ];
  const limitKm = HELD_MULTIPLE * (quantile(pathsKm, 0.9) ?? 0);
  const heldKm = pathsKm.filter((pathKm) => pathKm <= limitKm);
  return {
    vertical,
    x: {
      label: 'Frequency (MHz)',
      domain: paddedDomain(
        marked.map((item) => item.frequencyMHz),
        0.05,
        [1, 30],
      ),
    },
    y: { label: vertical ? 'Virtual height (km)' : 'Group path (km)', domain: paddedDomain(heldKm, 0.08, [0, 1000]) },
  };
}

/** Names each kind of trace once, by a leader to an echo that lies clear of the other kinds. */
function traceNames(labels: Labels, echoes: readonly Echo[], at: (echo: Echo) => Pixel, topPx: number): string[] {
  const shown = echoes.filter((echo) => at(echo)[1] > topPx);
  const named = groups(shown, (echo) => echo.traceName).sort(([, a], [, b]) => b.length - a.length);
  const all = thinned(shown, MOST_NEIGHBOURS).map((echo) => ({ name: echo.traceName, pixel: at(echo) }));
  return named.slice(0, MOST_NAMES).map(([name, members]) => {
    const anchors = thinned(members, MOST_ANCHORS).map((echo, i, { length }): Anchor => {
      const [x, y] = at(echo);
      const clearPx = min(all, (other) =>
        other.name === name ? CLEAR_PX : Math.hypot(other.pixel[0] - x, other.pixel[1] - y),
      );
      // At its end, a trace meets the next.
      const offMiddle = Math.abs((((2 * i + 1) / length) % 2) - 1);
      return { at: [x, y], costPx: CROWDING * (CLEAR_PX - Math.min(clearPx ?? 0, CLEAR_PX)) + CLEAR_PX * offMiddle };
    });
    return labels.place(name, anchors);
  });
}

/** A dotted line at each MUF, and its words wherever they find room along it. */
function mufMarks(panel: Panel, labels: Labels, muf: readonly Muf[], vertical: boolean): string[] {
  const { box, theme } = panel;
  const severalHops = (max(muf, ({ hops }) => hops) ?? 1) > 1;
  return muf.map(({ mode, hops, frequencyMHz }) => {
    const [x] = panel.at(frequencyMHz, 0);
    const name = `${vertical ? 'highest' : 'MUF'} ${mode}${severalHops ? `, ${hops} hop${hops > 1 ? 's' : ''}` : ''}`;
    const anchors = range(box.top + 8, box.top + box.height, 14).map((y): Anchor => ({ at: [x, y], costPx: 0 }));
    const ends = [box.top, box.top + box.height].map((y): Pixel => [x, y]);
    const fill = theme.mode[mode];
    return (
      line(ends, { stroke: fill, 'stroke-dasharray': '1 3' }) +
      (labels.place(`${name} ${frequencyMHz.toFixed(2)} MHz`, anchors, { fill }) ||
        labels.place(frequencyMHz.toFixed(2), anchors, { fill }))
    );
  });
}

/** Echoes joined along their traces, with names, MUFs and a legend. */
export function ionogramPanel(
  box: Box,
  { echoes, muf, measured = [] }: IonogramData,
  { vertical, x, y }: IonogramAxes,
  theme: Theme,
  colors?: Coloring<Echo>,
): string {
  const panel = createPanel(box, x, y, theme);
  const at = (echo: Echo): Pixel => panel.at(echo.frequencyMHz, ordinateKm(echo, vertical));
  const runs = traceLines(echoes);
  const lines = runs.map((run) => line(run.map(at), modeStroke(theme, run[0].mode, colors && theme.faintInk)));
  const marks = echoes.map((echo) =>
    colors
      ? modeMark(at(echo), echo.mode, { fill: colors.colorOf(echo), stroke: theme.ink, 'stroke-width': 0.3 }, 3.4)
      : modeMark(at(echo), echo.mode, { fill: theme.mode[echo.mode] }, echoes.length > 400 ? 1.5 : 2.1),
  );
  const ring = (pixel: Pixel, mode: Mode = 'O'): string =>
    modeMark(pixel, mode, { fill: 'none', stroke: theme.ink, 'stroke-width': 0.8 }, 3.8);
  const measuredAt = measured.map((point) => panel.at(point.frequencyMHz, measuredKm(point, vertical)));
  const rings = measured.map(({ mode }, i) => ring(measuredAt[i], mode));
  const labels = new Labels(box, theme);
  for (const run of runs) labels.avoidLine(run.map(at));
  for (const pixel of measuredAt) labels.avoid(pixel, 3);
  const lettering = [...traceNames(labels, echoes, at, box.top), ...mufMarks(panel, labels, muf, vertical)];
  const entries: LegendEntry[] = [
    ...modeEntries(echoes, theme, { plain: Boolean(colors), marks: true }),
    ...groups(measured, ({ mode }) => mode).map(([mode]) => ({
      label: mode ? `measured ${mode}` : 'measured',
      mark: (pixel: Pixel): string => ring(pixel, mode),
    })),
  ];
  const above = echoes.filter((echo) => ordinateKm(echo, vertical) > y.domain[1]).length;
  return (
    panel.draw(...rings, element('g', { 'stroke-width': 1.1 }, ...lines), ...marks, ...lettering) +
    (echoes.length === 0 ? notice(box, 'No echo', theme) : '') +
    (above > 0 ? caption(box, `${above} more above`, theme) : '') +
    legend(box, entries)
  );
}
