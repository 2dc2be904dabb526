// An ionogram of several moments: each echo's Doppler shift, delay and power against time, at a few frequencies.

import { bisectCenter, groups, max, rollup, sort, sum } from 'd3-array';
import { labelOf } from '../../base/columns.ts';
import { LIGHT_KM_PER_S } from '../../base/constants.ts';
import type { Echo } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import { coloring, type EchoColorKey } from '../../output/plot/color-by.ts';
import { colorBar } from '../../output/plot/color-scale.ts';
import { evenlySpaced } from '../../output/plot/contours.ts';
import { createLayout, type FigureOptions } from '../../output/plot/layout.ts';
import { caption, legend, modeEntries, modeMark, notice } from '../../output/plot/legend.ts';
import { createPanel, type Panel, paddedDomain } from '../../output/plot/panel.ts';
import { brief, line, type Pixel, SMALL_FONT_PX, text, textWidthPx } from '../../output/plot/svg.ts';
import { haloOf, modeStroke } from '../../output/plot/theme.ts';
import { timeAxis } from '../../output/plot/time-axis.ts';
import { momentPairs } from '../../output/plot/traces.ts';

export interface SeriesInput extends FigureOptions {
  readonly echoes: readonly Echo[];
  readonly frequenciesMHz?: readonly number[];
  readonly momentsS?: Iterable<number>;
  readonly startMs?: number | undefined;
  readonly colorBy?: EchoColorKey | undefined;
}

const DOPPLER_FREQUENCIES = 5;
/** An echo fades as it falls from the first to the second below the strongest of its frequency and moment. */
const FADING = { fromDb: 6, toDb: 40, leastOpacity: 0.12 } as const;
/** So many of the strongest traces are named. */
const NAMED_TRACES = 12;
const LABEL_PX = { height: 13, lift: 16 } as const;

const momentOf = ({ elapsedS = 0 }: Echo): number => elapsedS;
// A result that was stored without delays has its group paths.
const delayMsOf = ({ groupPathKm }: Echo): number => (1000 * groupPathKm) / LIGHT_KM_PER_S;
const ROWS = [
  { key: 'dopplerHz', read: (echo: Echo): number => echo.dopplerHz, heightPx: 230 },
  { key: 'delayMs', read: delayMsOf, heightPx: 230 },
  { key: 'receivedDbW', read: (echo: Echo): number => echo.receivedDbW, heightPx: 170 },
] as const;

/** Frequencies spread evenly over those that are heard at least half as often as the commonest. */
function dopplerFrequenciesMHz(echoes: readonly Echo[]): number[] {
  const heard = groups(echoes, (echo) => echo.frequencyMHz)
    .map(([frequencyMHz, rows]) => ({ frequencyMHz, times: new Set(rows.map((echo) => echo.elapsedS)).size }))
    .sort((a, b) => a.frequencyMHz - b.frequencyMHz);
  const most = heard.reduce((best, { times }) => Math.max(best, times), 0);
  if (heard.length <= DOPPLER_FREQUENCIES) return heard.map(({ frequencyMHz }) => frequencyMHz);
  const steadyMHz = heard.filter(({ times }) => times > most / 2).map(({ frequencyMHz }) => frequencyMHz);
  const [lowMHz, highMHz] = [steadyMHz[0], steadyMHz[steadyMHz.length - 1]];
  // Short of the very highest, whose many echoes would fill the plot.
  const aimsMHz = evenlySpaced(lowMHz, lowMHz + 0.85 * (highMHz - lowMHz), DOPPLER_FREQUENCIES);
  return [...new Set(aimsMHz.map((aimMHz) => steadyMHz[bisectCenter(steadyMHz, aimMHz)]))];
}

/** The names are spread along the time axis, each by a leader from its trace, where it covers no other name. */
function traceNames(
  named: readonly { readonly name: string; readonly trace: readonly Echo[] }[],
  { box, theme }: Panel,
  at: (echo: Echo) => Pixel,
): string[] {
  const taken: { middle: Pixel; widthPx: number }[] = [];
  return named.slice(0, NAMED_TRACES).flatMap(({ name, trace }, rank, { length }) => {
    const widthPx = textWidthPx(name, SMALL_FONT_PX) + 6;
    const places = [0, 0.4, 0.8, 0.2, 0.6].flatMap((shift) =>
      [-1, 1].map((side) => {
        const from = at(trace[Math.floor((((rank + 0.5) / length + shift) % 1) * trace.length)]);
        const x = clamp(from[0], box.left + widthPx / 2, box.left + box.width - widthPx / 2);
        return { from, side, middle: [x, from[1] + side * LABEL_PX.lift] as const };
      }),
    );
    const free = places.find(
      ({ middle: [x, y] }) =>
        Math.abs(y - box.top - box.height / 2) < (box.height - LABEL_PX.height) / 2 &&
        taken.every(
          ({ middle, widthPx: otherPx }) =>
            Math.abs(y - middle[1]) > LABEL_PX.height || Math.abs(x - middle[0]) > (widthPx + otherPx) / 2,
        ),
    );
    if (free === undefined) return [];
    const { from, side, middle } = free;
    taken.push({ middle, widthPx });
    return [
      line([from, [middle[0], middle[1] - (side * LABEL_PX.height) / 2]], { stroke: theme.ink, 'stroke-width': 0.7 }),
      text([middle[0], middle[1] + 4], name, { 'text-anchor': 'middle', 'font-size': SMALL_FONT_PX, ...haloOf(theme) }),
    ];
  });
}

export function seriesFigure(input: SeriesInput): string {
  const frequenciesMHz = input.frequenciesMHz ?? dopplerFrequenciesMHz(input.echoes);
  const echoes = input.echoes.filter((echo) => frequenciesMHz.includes(echo.frequencyMHz));
  const colorBy = input.colorBy ?? (frequenciesMHz.length > 1 ? 'frequencyMHz' : undefined);
  const colors = colorBy && echoes.length > 0 ? coloring(colorBy, echoes) : undefined;
  // The oldest stored results have no powers.
  const rows = ROWS.filter(({ read }) => echoes.every((echo) => Number.isFinite(read(echo))));
  const layout = createLayout(input, { rowsPx: rows.map(({ heightPx }) => heightPx), bars: colors ? 1 : 0 });
  const { theme } = layout;
  const timesS = sort(new Set(input.momentsS ?? input.echoes.map(momentOf)));
  const x = timeAxis(paddedDomain(timesS, 0.02), input.startMs);

  const strongestDbW = rollup(
    echoes,
    (alike) => max(alike, (echo) => echo.receivedDbW),
    momentOf,
    (echo) => echo.frequencyMHz,
  );
  const belowDb = (echo: Echo): number =>
    (strongestDbW.get(momentOf(echo))?.get(echo.frequencyMHz) ?? 0) - echo.receivedDbW || 0;
  const opacityOf = (echo: Echo): number =>
    clamp((FADING.toDb - belowDb(echo)) / (FADING.toDb - FADING.fromDb), FADING.leastOpacity, 1);
  const colorOf = (echo: Echo): string => colors?.colorOf(echo) ?? theme.mode[echo.mode];
  const traces = sort(
    groups(echoes, (echo) => `${echo.frequencyMHz} ${echo.mode} ${echo.trace}`).map(([, trace]) =>
      sort(trace, momentOf),
    ),
    (trace) => -sum(trace, opacityOf),
  );
  // Colour tells the modes apart, and by default the frequencies, so each name stands once, by its strongest trace.
  const nameOf = ([{ traceName, frequencyMHz }]: readonly Echo[]): string =>
    frequenciesMHz.length > 1 && colorBy !== 'frequencyMHz' ? `${traceName}, ${brief(frequencyMHz, 3)} MHz` : traceName;
  const named = groups(traces, nameOf).map(([name, [trace]]) => ({ name, trace }));
  const faintestFirst = sort(echoes, opacityOf);
  const joins = momentPairs(faintestFirst, timesS);
  // The faintest echoes would stretch the axes, and hide what the strong ones do.
  const audible = echoes.filter((echo) => belowDb(echo) < FADING.toDb);

  const panels = rows.map(({ key, read }, row) => {
    const domain = paddedDomain(
      [...(key === 'dopplerHz' ? [0] : []), ...audible.map(read)],
      key === 'delayMs' ? 0.14 : 0.05,
    );
    const panel = createPanel(layout.box(row), x, { label: labelOf(key), domain }, theme);
    const at = (echo: Echo): Pixel => panel.at(momentOf(echo), read(echo));
    const marks = [
      ...joins.map(([a, b]) =>
        line([at(a), at(b)], { ...modeStroke(theme, a.mode, colorOf(a)), opacity: opacityOf(a) }),
      ),
      ...faintestFirst.map((echo) =>
        modeMark(at(echo), echo.mode, { fill: colorOf(echo), opacity: opacityOf(echo) }, 2),
      ),
    ];
    const zero =
      key === 'dopplerHz'
        ? [
            line(
              x.domain.map((timeS) => panel.at(timeS, 0)),
              { stroke: theme.faintInk },
            ),
          ]
        : [];
    const names = key === 'delayMs' ? traceNames(named, panel, at) : [];
    return panel.draw(...zero, ...marks, ...names);
  });
  const box = layout.box(0);
  const faint = audible.length < echoes.length ? `; those ${FADING.toDb} dB down may lie off the axes` : '';
  return layout.svg(
    ...panels,
    echoes.length === 0
      ? notice(box, 'No echo', theme)
      : caption(box, `At ${frequenciesMHz.map((frequencyMHz) => brief(frequencyMHz, 3)).join(', ')} MHz`, theme) +
          caption(layout.box(1), `Weaker echoes are fainter${faint}`, theme),
    legend(box, modeEntries(echoes, theme, { plain: Boolean(colors), marks: true })),
    colors ? colorBar(box, colors.scale, theme) : '',
  );
}
