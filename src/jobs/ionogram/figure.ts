import type { Echo, Muf } from '../../base/results.ts';
import type { Medium } from '../../medium/medium.ts';
import { colorKey, ECHO_COLOR_KEYS } from '../../output/plot/color-by.ts';
import { thinned } from '../../output/plot/section.ts';
import { type Animation, brief, element, text } from '../../output/plot/svg.ts';
import { momentsOf, startMsOf } from '../../scenario/series.ts';
import { terminalsOf } from '../../scenario/terminals.ts';
import type { FigureStyle, Means } from '../job.ts';
import { type IonogramOptions, ionogramFigure, ionogramPainter } from './plot.ts';
import type { IonogramResult } from './result.ts';
import { seriesFigure } from './series-figure.ts';

export interface AnimationInput extends IonogramOptions {
  /** The medium at each time, in order. Beyond `MAX_FRAMES`, times are evenly left out. */
  readonly moments: readonly { readonly elapsedS: number; readonly medium: Medium }[];
  readonly echoes: readonly Echo[];
  readonly muf: readonly Muf[];
}

export const COLOR_KEYS = ECHO_COLOR_KEYS;
const MAX_FRAMES = 120;

/** An ionogram for each time, all on the same scales. */
export function ionogramAnimation(input: AnimationInput): Animation {
  const moments = thinned(input.moments, MAX_FRAMES);
  const cases = moments.map(({ elapsedS, medium }) => {
    const isNow = (row: Echo | Muf): boolean => (row.elapsedS ?? 0) === elapsedS;
    return { medium, echoes: input.echoes.filter(isNow), muf: input.muf.filter(isNow) };
  });
  const painter = ionogramPainter(cases, input);
  const layout = painter.layout([undefined]);
  const { left, top, width } = layout.box(0);
  const bodies = moments.map(
    ({ elapsedS }, i) =>
      painter.column(layout, i, 0) +
      text([left + width, top - 8], `t = ${brief(elapsedS, 3)} s`, { 'text-anchor': 'end', 'font-weight': 700 }),
  );
  const bars = painter.bars(layout, 0);
  const frameS = Math.min(0.5, Math.max(0.1, 6 / moments.length));
  const layers = bodies.map((body, i) => {
    const values = bodies.map((_, j) => (i === j ? 'inline' : 'none')).join(';');
    const dur = `${brief(frameS * bodies.length, 2)}s`;
    const timing = element('animate', {
      attributeName: 'display',
      values,
      dur,
      calcMode: 'discrete',
      repeatCount: 'indefinite',
    });
    return element('g', { display: i === 0 ? 'inline' : 'none' }, timing, body);
  });
  return { svg: layout.svg(...layers, bars), frames: bodies.map((body) => layout.svg(body, bars)), frameS };
}

/** An ionogram of several moments is drawn over time. */
export async function draw(result: IonogramResult, style: FigureStyle, means: Means): Promise<string> {
  const { scenario, echoes, muf } = result;
  const momentsS = momentsOf(scenario);
  const colorBy = colorKey(COLOR_KEYS, style.colorBy);
  if (momentsS.length > 1) return seriesFigure({ ...style, echoes, momentsS, startMs: startMsOf(scenario), colorBy });
  const medium = await means.medium(scenario);
  return ionogramFigure({ ...style, ...terminalsOf(scenario, medium), medium, echoes, muf, colorBy });
}

/** An ionogram of several moments, with a frame for each. */
export async function animate(result: IonogramResult, style: FigureStyle, means: Means): Promise<Animation> {
  const { scenario, echoes, muf } = result;
  const moments = [];
  for (const elapsedS of thinned([...momentsOf(scenario)], MAX_FRAMES))
    moments.push({ elapsedS, medium: await means.medium(scenario, elapsedS) });
  const terminals = terminalsOf(scenario, moments[0].medium);
  const colorBy = colorKey(COLOR_KEYS, style.colorBy);
  return ionogramAnimation({ ...terminals, echoes, muf, moments, title: scenario.title, colorBy });
}
