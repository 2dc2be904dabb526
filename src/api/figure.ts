import { InputError } from '../base/errors.ts';
import type { FanResult, IonogramResult, RunOptions, SampleResult } from '../jobs/types.ts';
import {
  dopplerFigure,
  ECHO_COLOR_KEYS,
  fanFigure,
  ionogramFigure,
  RAY_COLOR_KEYS,
  sampleFigure,
} from '../output/plot/figures.ts';
import { resolvePlace } from '../scenario/place.ts';
import type { Place } from '../scenario/schema.ts';
import { expandSeries } from '../scenario/series.ts';
import type { Engine } from './engine.ts';

function colorKey<Key extends string>(colorBy: string | undefined, keys: readonly Key[]): Key | undefined {
  const key = keys.find((each) => each === colorBy);
  if (colorBy !== undefined && key === undefined)
    throw new InputError(`colorBy: "${colorBy}" is not one of ${keys.join(', ')}`);
  return key;
}

export async function figureOf(
  engine: Engine,
  result: FanResult | IonogramResult | SampleResult,
  options: RunOptions,
  colorBy: string | undefined,
): Promise<string> {
  const { scenario } = result;
  const { title } = scenario;
  if ('points' in result) return sampleFigure({ points: result.points, title });
  const momentsS = expandSeries(scenario.elapsedS ?? 0, 'elapsedS');
  if ('echoes' in result && momentsS.length > 1) return dopplerFigure({ echoes: result.echoes, title });
  const medium = await engine.medium(scenario, options, momentsS[0]);
  const tx = resolvePlace(scenario.tx as Place, medium);
  if ('rays' in result) {
    if (result.rays.some((ray) => ray.path === undefined))
      throw new InputError('a figure of a fan needs its paths; trace it with { paths: true }');
    return fanFigure({ medium, tx, rays: result.rays, colorBy: colorKey(colorBy, RAY_COLOR_KEYS), title });
  }
  const rx = scenario.rx && resolvePlace(scenario.rx, medium);
  return ionogramFigure({
    medium,
    tx,
    rx,
    echoes: result.echoes,
    muf: result.muf,
    colorBy: colorKey(colorBy, ECHO_COLOR_KEYS),
    title,
  });
}
