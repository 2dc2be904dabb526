import { groups, max, quantile, range, sort } from 'd3-array';
import { labelOf } from '../../base/columns.ts';
import { cellImage, edgesOf, strengthScale } from '../../output/plot/cell-image.ts';
import { type ColorScale, colorBar } from '../../output/plot/color-scale.ts';
import { createLayout, type FigureOptions } from '../../output/plot/layout.ts';
import { caption, type LegendEntry, legend } from '../../output/plot/legend.ts';
import { type Axis, createPanel } from '../../output/plot/panel.ts';
import { type Attributes, type Box, brief, element, line, type Pixel } from '../../output/plot/svg.ts';
import type { Theme } from '../../output/plot/theme.ts';
import { timeAxis } from '../../output/plot/time-axis.ts';
import { startMsOf } from '../../scenario/series.ts';
import type { Aspect, BackscatterResult, LeadingEdge } from './result.ts';

const SPAN_DB = 50;
/** The scale stops short of the few strongest gates, which lie overhead or on a caustic. */
const TOP_SHARE = 0.995;
const ASPECT_COLOR = '#009e8e';
/** A series of times is drawn at no more frequencies than this. */
const MOST_PANELS = 3;
/** The leading edge has leapt to another layer where it grows by more than this share in one step. */
const LEAP_SHARE = 0.12;

interface Drawn {
  readonly markup: string;
  readonly scale?: ColorScale;
  readonly x: Axis;
  readonly y: Axis;
}

/** Group path against frequency; or, for a series of times, against time. */
export function draw(result: BackscatterResult, style: FigureOptions): string {
  const { elapsedS, frequencyMHz } = result.coordinates;
  const stride = Math.ceil(frequencyMHz.length / MOST_PANELS);
  const shown = elapsedS.length > 1 ? range(0, frequencyMHz.length, stride) : [0];
  const rowsPx = shown.map(() => (shown.length > 1 ? 260 : 440));
  const layout = createLayout(style, { rowsPx, bars: Number(!isOneSweep(result)) });
  const panels = shown.map((own, row) => backscatterPanel(layout.box(row), result, layout.theme, own));
  const [{ scale }] = panels;
  const keys = shown.map((own, row) => {
    const { remark, entries } = backscatterKey(result, layout.theme, own);
    return caption(layout.box(row), remark, layout.theme) + legend(layout.box(row), entries);
  });
  return layout.svg(
    ...panels.map(({ markup }) => markup),
    ...keys,
    scale ? colorBar(layout.box(0), scale, layout.theme) : '',
  );
}

const isOneSweep = ({ coordinates }: BackscatterResult): boolean =>
  coordinates.elapsedS.length * coordinates.frequencyMHz.length === 1;

const dot = ([cx, cy]: Pixel): string => element('circle', { cx, cy, r: 1.3, fill: ASPECT_COLOR });
const edgeStroke = (theme: Theme): Attributes => ({ stroke: theme.ink, 'stroke-width': 1 });

/** What stands above the panel of `backscatterPanel`. */
export function backscatterKey(
  result: BackscatterResult,
  theme: Theme,
  own = 0,
): { remark: string; entries: LegendEntry[] } {
  const { scenario, coordinates, aspects } = result;
  const isOneFrequency = coordinates.elapsedS.length > 1 || isOneSweep(result);
  const start = isOneFrequency ? `${brief(coordinates.frequencyMHz[own], 3)} MHz, bearing` : 'Bearing';
  const marks = aspects.length > 0 && !isOneSweep(result) ? [{ label: 'square to the field', mark: dot }] : [];
  return {
    remark: `${start} ${brief(Number(scenario.azimuthDeg))}°`,
    entries: [{ label: 'leading edge', stroke: edgeStroke(theme) }, ...marks],
  };
}

/** One frequency at one moment has no second axis, so its power is drawn against the group path. */
function profilePanel(box: Box, result: BackscatterResult, theme: Theme, y: Axis, floorDb: number): Drawn {
  const { receivedDbW, edges, coordinates } = result;
  const x = { label: labelOf('receivedDbW'), domain: [floorDb, (max(receivedDbW) ?? floorDb + SPAN_DB) + 2] } as const;
  const panel = createPanel(box, x, y, theme);
  const power = coordinates.groupPathKm.map((km, gate) =>
    panel.at(Math.max(receivedDbW[gate] || -Infinity, floorDb), km),
  );
  const edgeLines = groups(edges, ({ hops }) => hops).map(([, both]) =>
    line(
      x.domain.map((db) => panel.at(db, Math.min(...both.map((edge) => edge.groupPathKm)))),
      edgeStroke(theme),
    ),
  );
  return { markup: panel.draw(...edgeLines, line(power, { stroke: theme.mode.O, 'stroke-width': 1.6 })), x, y };
}

/** For a series of times it shows one frequency, whose index is `own`. */
export function backscatterPanel(box: Box, result: BackscatterResult, theme: Theme, own = 0): Drawn {
  const { elapsedS, frequencyMHz, groupPathKm } = result.coordinates;
  const [power, gates] = [result.receivedDbW, groupPathKm.length];
  const isOverTime = elapsedS.length > 1;
  const topDb = quantile(power, TOP_SHARE) ?? -100;
  const scale = strengthScale(labelOf('receivedDbW'), [topDb - SPAN_DB, topDb]);
  const lastGate = power.reduce(
    (last, db, at) => (db > scale.domain[0] ? Math.max(last, at % gates) : last),
    gates >> 2,
  );
  const pathsKm = groupPathKm.slice(0, Math.ceil(1.04 * lastGate));
  const y = { label: 'Group path, one way (km)', domain: edgesOf(pathsKm) };
  if (isOneSweep(result)) return profilePanel(box, result, theme, y, scale.domain[0]);
  const along = isOverTime ? elapsedS : frequencyMHz;
  const order = sort(along.keys(), (i) => along[i]);
  const xs = order.map((i) => along[i]);
  const x = isOverTime
    ? timeAxis(edgesOf(xs), startMsOf(result.scenario))
    : { label: labelOf('frequencyMHz'), domain: edgesOf(xs) };
  const panel = createPanel(box, x, y, theme);
  const valueAt = (i: number, gate: number): number =>
    power[(isOverTime ? order[i] * frequencyMHz.length + own : order[i]) * gates + gate];
  const isOwn = (each: LeadingEdge | Aspect): boolean => !isOverTime || each.frequencyMHz === frequencyMHz[own];
  const xOf = (each: LeadingEdge | Aspect): number => (isOverTime ? (each.elapsedS ?? 0) : each.frequencyMHz);
  const at = (each: LeadingEdge | Aspect): Pixel => panel.at(xOf(each), each.groupPathKm);
  // Of the two modes, the one that returns first.
  const nearest = groups(result.edges.filter(isOwn), (edge) => `${edge.hops} ${xOf(edge)}`).map(
    ([, both]) => sort(both, (edge) => edge.groupPathKm)[0],
  );
  const edges = groups(sort(nearest, xOf), (edge) => edge.hops).flatMap(([, run]) =>
    run.map((edge, i) => {
      const isJoined = i > 0 && Math.abs(edge.groupPathKm / run[i - 1].groupPathKm - 1) < LEAP_SHARE;
      return isJoined ? line([at(run[i - 1]), at(edge)], edgeStroke(theme)) : '';
    }),
  );
  const aspects = result.aspects.filter(isOwn).map((aspect) => dot(at(aspect)));
  return {
    markup: panel.draw(cellImage(box, { x: xs, y: pathsKm, valueAt }, scale), ...edges, ...aspects),
    scale,
    x,
    y,
  };
}
