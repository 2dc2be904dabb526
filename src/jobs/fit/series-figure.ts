// Each fitted number against time, with its error.

import { groups, pairs } from 'd3-array';
import { createLayout, type FigureOptions } from '../../output/plot/layout.ts';
import { caption } from '../../output/plot/legend.ts';
import { createPanel, paddedDomain } from '../../output/plot/panel.ts';
import { element, line, type Pixel } from '../../output/plot/svg.ts';
import { timeAxis } from '../../output/plot/time-axis.ts';
import { startMsOf } from '../../scenario/series.ts';
import type { FitResult, FittedNumber } from './result.ts';

const MOST_PANELS = 6;

export function seriesFigure({ scenario, parameters, moments = [] }: FitResult, style: FigureOptions): string {
  const all = groups(parameters, ({ name }) => name);
  const series = all.slice(0, MOST_PANELS);
  const footnote = `Bars are one standard error.${all.length > series.length ? ` These are ${series.length} of ${all.length} numbers.` : ''}`;
  const layout = createLayout(
    { ...style, footnote: `${style.footnote ?? ''} ${footnote}` },
    { rowsPx: series.map(() => (series.length > 3 ? 110 : 170)) },
  );
  const { theme } = layout;
  const x = timeAxis(
    paddedDomain(
      moments.map(({ elapsedS }) => elapsedS),
      0.03,
    ),
    startMsOf(scenario),
  );
  const panels = series.map(([name, rows], i) => {
    const fixed = rows.filter(({ value }) => value !== null);
    const endsOf = ({ value, sigma }: FittedNumber): number[] =>
      [-1, 1].map((side) => (value ?? 0) + side * (sigma ?? 0));
    const panel = createPanel(
      layout.box(i),
      x,
      { label: name.split('.').at(-1) ?? name, domain: paddedDomain(fixed.flatMap(endsOf), 0.08) },
      theme,
    );
    const at = (row: FittedNumber, value = row.value ?? 0): Pixel => panel.at(row.elapsedS ?? 0, value);
    const stroke = theme.mode.O;
    const joins = pairs(rows).filter((pair) => pair.every(({ value }) => value !== null));
    const missing = rows.length - fixed.length;
    return (
      panel.draw(
        ...joins.map((pair) =>
          line(
            pair.map((row) => at(row)),
            { stroke, 'stroke-opacity': 0.4 },
          ),
        ),
        ...fixed.map((row) =>
          line(
            endsOf(row).map((end) => at(row, end)),
            { stroke },
          ),
        ),
        ...fixed.map((row) => element('circle', { cx: at(row)[0], cy: at(row)[1], r: 2.4, fill: stroke })),
      ) +
      caption(
        layout.box(i),
        `${name}${missing > 0 ? `, with no value at ${missing} of ${rows.length} moments` : ''}`,
        theme,
      )
    );
  });
  return layout.svg(...panels);
}
