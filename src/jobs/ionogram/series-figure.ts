// An ionogram of several moments: each echo's Doppler shift, delay and power against time, at a few frequencies.

import { bisectCenter, groups, max, rollup, sort, sum } from 'd3-array';
import { labelOf } from '../../base/columns.ts';
import { LIGHT_KM_PER_S } from '../../base/constants.ts';
import type { Echo } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import { coloring, type EchoColorKey } from '../../output/plot/color-by.ts';
import { colorBar } from '../../output/plot/color-scale.ts';
import { evenlySpaced } from '../../output/plot/contours.ts';
import { Labels } from '../../output/plot/labels.ts';
import { createLayout, type FigureOptions } from '../../output/plot/layout.ts';
import { caption, legend, modeEntries, modeMark, notice } from '../../output/plot/legend.ts';
import { createPanel, type Panel, paddedDomain } from '../../output/plot/panel.ts';
import { brief, line, type Pixel } from '../../output/plot/svg.ts';
import { modeStroke } from '../../output/plot/theme.ts';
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

/** The names are spread along the time axis, each by a leader from its trace. */
function traceNames(
  named: readonly { readonly name: string; readonly trace: readonly Echo[] }[],
  { box, theme }: Panel,
  at: (echo: Echo) => Pixel,
): string[] {
  const labels = new Labels(box, theme);
  const shown = named.slice(0, NAMED_TRACES);
  for (const { trace } of shown) labels.avoidLine(trace.map(at));
  return shown.map(({ name, trace }, rank) =>
    labels.place(
      name,
      [0, 0.4, 0.8, 0.2, 0.6].map((shift, costPx) => ({
        at: at(trace[Math.floor((((rank + 0.5) / shown.length + shift) % 1) * trace.length)]),
        costPx,
      })),
    ),
  );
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
