import { extent, groups, max, min, range, sort } from 'd3-array';
import { labelOf } from '../../base/columns.ts';
import { LIGHT_KM_PER_S } from '../../base/constants.ts';
import { describeValue } from '../../base/error-text.ts';
import type { Echo } from '../../base/results.ts';
import { nearDeg } from '../../base/vector.ts';
import { MODES } from '../../base/words.ts';
import { createLayout } from '../../output/plot/layout.ts';
import { caption, legend, modeEntries, modeMark } from '../../output/plot/legend.ts';
import { createPanel, type Panel, paddedDomain } from '../../output/plot/panel.ts';
import { type Attributes, type Box, line, type Pixel, text } from '../../output/plot/svg.ts';
import { modeStroke } from '../../output/plot/theme.ts';
import { traceLines } from '../../output/plot/traces.ts';
import type { Scenario } from '../../scenario/schema.ts';
import { middleOf, terminalsOf } from '../../scenario/terminals.ts';
import type { FigureStyle, Means } from '../job.ts';
import type { FitResult, ProfilePoint, Residual } from './result.ts';

/** An ionosphere's echoes, and its profile above the middle of the link. */
interface Modelled {
  readonly echoes: readonly Echo[];
  readonly profile: readonly ProfilePoint[];
}

/** The first of these that was measured is drawn. */
const SHOWN = ['groupPathKm', 'arrivalElevationDeg', 'dopplerHz', 'arrivalAzimuthDeg'] as const;
const FREQUENCIES = 160;
const HEIGHTS_KM = range(60, 1000, 2);
const SIDE = { gapPx: 80, widthPx: 250 } as const;
const MOST_LISTED = 7;
/** Residuals beyond this many standard errors are drawn at the edge. */
const MOST_ERRORS = 6;

const cross = ([x, y]: Pixel, stroke: Attributes): string =>
  [3.5, -3.5]
    .map((lean) =>
      line(
        [
          [x - 3.5, y - lean],
          [x + 3.5, y + lean],
        ],
        { 'stroke-width': 1.5, ...stroke },
      ),
    )
    .join('');

/** What some medium gives, at the frequencies and the moment of the measured echoes. */
async function modelled(medium: Scenario, result: FitResult, means: Means): Promise<Modelled> {
  const { scenario, fitted, residuals, parameters } = result;
  const [lowMHz = 1, highMHz = 2] = extent(residuals, (echo) => echo.frequencyMHz);
  const [from, to] = [0.97 * lowMHz, 1.06 * highMHz];
  const modes = MODES.filter((mode) => residuals.some((echo) => (echo.mode ?? mode) === mode));
  const frequencyMHz = { from, to, step: (to - from) / FREQUENCIES };
  const own = { ...medium, modes, elapsedS: residuals[0].elapsedS ?? 0, frequencyMHz };
  const middle = middleOf(terminalsOf(fitted, await means.medium(fitted)));
  const delayMs = parameters.find(({ name }) => name === 'fit.delayMs')?.value ?? scenario.fit?.delayMs ?? 0;
  const echoes = await means.echoes(own);
  const points = HEIGHTS_KM.map((heightKm) => ({ ...middle, heightKm }));
  return {
    echoes: echoes.map((echo) => ({ ...echo, groupPathKm: echo.groupPathKm + (delayMs * LIGHT_KM_PER_S) / 1000 })),
    profile: result.profile ?? (await means.points({ ...own, points })),
  };
}

/** Measured echoes over the first guess and the fit, above the residuals and beside the profile. Of a moving wave, it shows the first moment. */
export async function draw(result: FitResult, style: FigureStyle, means: Means): Promise<string> {
  const { scenario, residuals } = result;
  if (result.moments) return (await import('./series-figure.ts')).seriesFigure(result, style);
  const located = (['tx', 'rx'] as const).find((end) =>
    ['latDeg', 'lonDeg'].every((key) => result.parameters.some(({ name }) => name === `${end}.${key}`)),
  );
  // The coastline is large.
  if (located) return (await import('./place-figure.ts')).placeFigure(result, located, style, means);
  const guess = result.profile ? undefined : await modelled(scenario, result, means);
  const fit = await modelled(result.fitted, result, means);
  const [isVertical, { elapsedS }] = [!scenario.rx, residuals[0]];
  const layout = createLayout(style, { rowsPx: [380, 140], columnPx: 860 });
  const { theme } = layout;
  const [main, below] = [0, 1].map((row): Box => ({ ...layout.box(row), width: 860 - SIDE.gapPx - SIDE.widthPx }));
  const side = { ...main, left: main.left + main.width + SIDE.gapPx, width: SIDE.widthPx };
  const faint = { stroke: theme.faintInk, 'stroke-opacity': 0.6, 'stroke-width': 1.2 };
  const markOf = (echo: Residual, at: Pixel): string => {
    const color = echo.mode ? theme.mode[echo.mode] : theme.ink;
    return echo.isOutlier
      ? cross(at, { stroke: theme.ink })
      : modeMark(at, echo.mode ?? 'O', { fill: theme.paper, stroke: color }, 2.4);
  };

  const key = SHOWN.find((each) => residuals[0][each] !== undefined) ?? 'groupPathKm';
  const isDifference = residuals[0].reference !== undefined;
  const shown = residuals.filter(
    (echo) => echo.elapsedS === elapsedS && echo[key] !== undefined && (echo.reference !== undefined) === isDifference,
  );
  const isHeight = key === 'groupPathKm' && isVertical && !isDifference;
  const label = isDifference ? 'Difference of group paths (km)' : isHeight ? 'Virtual height (km)' : labelOf(key);
  const ordinateOf = (echo: Residual | Echo): number =>
    key === 'arrivalAzimuthDeg' ? nearDeg(echo[key] ?? 0, shown[0][key] ?? 0) : (isHeight ? 0.5 : 1) * (echo[key] ?? 0);
  const x = {
    label: 'Frequency (MHz)',
    domain: paddedDomain(
      residuals.map((echo) => echo.frequencyMHz),
      0.06,
    ),
  };
  const panel = createPanel(main, x, { label, domain: paddedDomain(shown.map(ordinateOf), 0.15) }, theme);
  const at = (echo: Residual | Echo): Pixel => panel.at(echo.frequencyMHz, ordinateOf(echo));
  const traces = (echoes: readonly Echo[], strokeOf: (echo: Echo) => Attributes): string[] =>
    isDifference ? [] : traceLines(echoes).map((run) => line(run.map(at), strokeOf(run[0])));
  const differences = groups(
    isDifference ? shown.filter(({ lessModel }) => lessModel) : [],
    (echo) => `${echo.mode} ${echo.traceName} ${echo.reference}`,
  ).map(([, alike]) =>
    line(
      sort(alike, (echo) => echo.frequencyMHz).map((echo) =>
        panel.at(echo.frequencyMHz, ordinateOf(echo) - (echo.lessModel?.groupPathKm ?? 0)),
      ),
      modeStroke(theme, alike[0].mode ?? 'O'),
    ),
  );

  const errors = createPanel(
    below,
    x,
    { label: 'Residual (σ)', domain: [-MOST_ERRORS - 0.6, MOST_ERRORS + 0.6] },
    theme,
  );
  const errorOf = ({ misfit, lessModel }: Residual): number => {
    const leading = lessModel?.groupPathKm ?? Object.values(lessModel ?? {})[1] ?? 1;
    return Math.sign(leading) * Math.min(misfit ?? Infinity, MOST_ERRORS);
  };

  const peak = (nodes: readonly ProfilePoint[]): ProfilePoint =>
    nodes.reduce((a, b) => (b.plasmaMHz > a.plasmaMHz ? b : a));
  const peaks = [fit, guess ?? fit].map(({ profile }) => peak(profile));
  const heights: Panel = createPanel(
    side,
    { label: 'Plasma frequency (MHz)', domain: [0, 1.08 * (max(peaks, (node) => node.plasmaMHz) || 1)] },
    {
      label: 'Height (km)',
      domain: [
        Math.min(min(peaks, (node) => node.heightKm - 20) ?? 60, 60),
        1.4 * (max(peaks, (node) => node.heightKm) ?? 300),
      ],
    },
    theme,
  );
  const curve = (nodes: readonly ProfilePoint[], sigmas = 0): Pixel[] =>
    nodes.map((node) => heights.at(node.plasmaMHz, node.heightKm + sigmas * (node.sigmaKm ?? 0)));
  const band = line([...curve(fit.profile, 1), ...curve(fit.profile, -1).reverse()], {
    fill: theme.mode.O,
    'fill-opacity': 0.2,
  });
  const bold = { stroke: theme.ink, 'stroke-width': 1.6 };
  const listed = result.parameters
    .slice(0, MOST_LISTED)
    .map(({ name, ...found }, i) =>
      text([side.left - 40, below.top + 14 + 20 * i], `${name.split('.').at(-1)}: ${describeValue(found)}`),
    );
  const outlier = { label: 'left out', mark: (place: Pixel): string => cross(place, { stroke: theme.ink }) };
  return layout.svg(
    panel.draw(
      ...traces(guess?.echoes ?? [], () => faint),
      ...traces(fit.echoes, ({ mode }) => ({ ...modeStroke(theme, mode), 'stroke-width': 1.4 })),
      ...differences,
      ...shown.map((echo) => markOf(echo, at(echo))),
    ),
    legend(main, [
      {
        label: 'measured',
        mark: (place: Pixel): string => modeMark(place, 'O', { fill: theme.paper, stroke: theme.ink }, 2.6),
      },
      ...modeEntries(fit.echoes, theme, { plain: false, marks: false }).map((entry) => ({
        ...entry,
        label: `${entry.label[0]} fit`,
      })),
      ...(guess ? [{ label: 'first guess', stroke: faint }] : []),
    ]),
    errors.draw(...residuals.map((echo) => markOf(echo, errors.at(echo.frequencyMHz, errorOf(echo))))),
    elapsedS === undefined ? '' : caption(below, `Above, at ${elapsedS} s; here, at all times`, theme),
    legend(below, residuals.some(({ isOutlier }) => isOutlier) ? [outlier] : []),
    heights.draw(band, line(curve(guess?.profile ?? []), faint), line(curve(fit.profile), bold)),
    caption(side, isVertical ? 'Overhead' : 'Above the middle of the link', theme),
    ...listed,
  );
}
