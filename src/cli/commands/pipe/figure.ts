import { deserialize } from 'node:v8';
import { figureOf, gridFigure, tomographyFigure, traceFigure } from '../../../api/figure.ts';
import type { Job } from './request.ts';

/** What a job's reply gave the caller to keep. */
export interface Drawing {
  readonly drawable: { readonly packed: Uint8Array; readonly arrays?: object };
  readonly colorBy?: string;
}

export async function drawResult({ engine, scenario, options }: Job, { drawable, colorBy }: Drawing): Promise<string> {
  const { packed, ...unpacked } = drawable;
  const result = { ...deserialize(packed), ...unpacked, scenario };
  const { title } = scenario;
  if (result.reconstruction) return tomographyFigure({ reconstruction: result.reconstruction, title });
  if (result.grid) return gridFigure({ grid: result.grid, title });
  // A fan's rows were streamed and not kept, so as many as a figure shows are traced again.
  const isFan = ['arrays', 'echoes', 'points', 'edges', 'residuals'].every((key) => !(key in result));
  if (isFan) return (await traceFigure(engine, scenario, options, { colorBy })).svg;
  return figureOf(engine, result, options, { colorBy });
}
