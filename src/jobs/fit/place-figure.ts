// A located transmitter or target: the whole link, and beside it the place with its error ellipses.

import { max, range } from 'd3-array';
import { geoAzimuthalEquidistant } from 'd3-geo';
import { RAD_PER_DEG } from '../../base/constants.ts';
import { describeValue } from '../../base/error-text.ts';
import { AzimuthalMap } from '../../earth/azimuthal.ts';
import { WGS84 } from '../../earth/earth.ts';
import { geography } from '../../output/plot/geography.ts';
import { createLayout, type FigureOptions } from '../../output/plot/layout.ts';
import { legend } from '../../output/plot/legend.ts';
import { createPanel, type Panel } from '../../output/plot/panel.ts';
import { element, line, type Pixel } from '../../output/plot/svg.ts';
import { terminalsOf } from '../../scenario/terminals.ts';
import type { Means } from '../job.ts';
import type { FitResult } from './result.ts';

const SIDE_PX = 420;
const SHARES = [0.68, 0.95] as const;
/** Each map reaches this far beyond what it must hold, and no less than so many km from its middle. */
const MARGIN = { share: 1.25, leastKm: 1 } as const;
type Offset = readonly [eastKm: number, northKm: number];

/** About the fitted place, the ellipse that holds this share of a normal distribution in two dimensions. */
function ellipseKm(
  [latSigmaDeg, lonSigmaDeg]: readonly number[],
  correlation: number,
  latDeg: number,
  share: number,
): Offset[] {
  const kmPerDeg = WGS84.meanRadiusKm * RAD_PER_DEG * Math.sqrt(-2 * Math.log(1 - share));
  return range(0, 361, 3).map((deg) => [
    kmPerDeg * lonSigmaDeg * Math.cos(latDeg * RAD_PER_DEG) * Math.cos(deg * RAD_PER_DEG + Math.acos(correlation)),
    kmPerDeg * latSigmaDeg * Math.cos(deg * RAD_PER_DEG),
  ]);
}

export async function placeFigure(
  result: FitResult,
  end: 'tx' | 'rx',
  style: FigureOptions,
  means: Means,
): Promise<string> {
  const { scenario, fitted, parameters, correlations } = result;
  const medium = await means.medium(fitted, result.residuals[0].elapsedS ?? 0);
  const [found, guessed] = [fitted, scenario].map((each) => terminalsOf(each, medium));
  const [place, guess, other] = [found[end], guessed[end], found[end === 'tx' ? 'rx' : 'tx']].map(
    (each) => each ?? found.tx,
  );
  const [lat, lon] = ['latDeg', 'lonDeg'].map((key) => parameters.findIndex(({ name }) => name === `${end}.${key}`));
  const sigmasDeg = [lat, lon].flatMap((i) => parameters[i].sigma ?? []);
  const ellipses =
    sigmasDeg.length < 2
      ? []
      : SHARES.map((share) => ellipseKm(sigmasDeg, correlations[lat][lon], place.latDeg, share));
  const map = new AzimuthalMap(place, WGS84.meanRadiusKm);
  const [guessKm, otherKm] = [map.offsetKm(guess), map.offsetKm(other)];

  const heading = `Latitude ${describeValue(parameters[lat])}, longitude ${describeValue(parameters[lon])}`;
  const footnote = `${style.footnote ?? ''} The errors are those of the measurements. An error of the ionosphere adds to them.`;
  const layout = createLayout(
    { ...style, footnote },
    { rowsPx: [SIDE_PX], columnPx: SIDE_PX, headings: ['The link', heading] },
  );
  const { theme } = layout;
  const dot =
    (fill: string, stroke = fill) =>
    ([cx, cy]: Pixel): string =>
      element('circle', { cx, cy, r: 4, fill, stroke });
  const marks = [
    { label: `fitted ${end}`, at: [0, 0] as Offset, mark: dot(theme.mode.X) },
    { label: 'first guess', at: guessKm, mark: dot(theme.paper, theme.ink) },
    { label: end === 'tx' ? 'rx' : 'tx', at: otherKm, mark: dot(theme.ink) },
  ];
  const strokes = [
    { stroke: theme.mode.X, 'stroke-width': 1.6 },
    { stroke: theme.mode.X, 'stroke-width': 1.2, 'stroke-dasharray': '5 3' },
  ];

  const mapOf = (column: number, middleKm: Offset, held: readonly Offset[]): string => {
    const farthestKm = max(held, (km) => Math.max(Math.abs(km[0] - middleKm[0]), Math.abs(km[1] - middleKm[1]))) ?? 0;
    const halfKm = Math.max(MARGIN.share * farthestKm, MARGIN.leastKm);
    const [x, y] = ['East', 'North'].map((way, i) => ({
      label: `${way} of the fitted place (km)`,
      domain: [middleKm[i] - halfKm, middleKm[i] + halfKm] as const,
    }));
    const panel: Panel = createPanel(layout.box(0, column), x, y, theme);
    const { left, top } = panel.box;
    const projection = geoAzimuthalEquidistant()
      .rotate([-place.lonDeg, -place.latDeg])
      .scale((WGS84.meanRadiusKm * SIDE_PX) / (2 * halfKm))
      .translate([...panel.at(0, 0)])
      .clipExtent([
        [left - 2, top - 2],
        [left + SIDE_PX + 2, top + SIDE_PX + 2],
      ]);
    return panel.draw(
      geography(projection, undefined, theme).markup,
      line([panel.at(0, 0), panel.at(...otherKm)], { stroke: theme.faintInk }),
      ...ellipses.map((ellipse, i) =>
        line(
          ellipse.map((km) => panel.at(...km)),
          strokes[i],
        ),
      ),
      ...marks.map(({ at, mark }) => mark(panel.at(...at))),
    );
  };
  const linkKm = [[0, 0] as Offset, guessKm, otherKm, ...ellipses.flat()];
  return layout.svg(
    mapOf(0, [otherKm[0] / 2, otherKm[1] / 2], linkKm),
    mapOf(1, [0, 0], ellipses[1] ?? linkKm),
    legend(layout.box(0, 0), marks),
    legend(
      layout.box(0, 1),
      ellipses.map((_, i) => ({ label: `${100 * SHARES[i]}% sure`, stroke: strokes[i] })),
    ),
  );
}
