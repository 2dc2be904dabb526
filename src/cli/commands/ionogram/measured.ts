import { InputError } from '../../../base/errors.ts';
import type { MeasuredPoint } from '../../../base/results.ts';
import { readSao } from '../../../formats/sao.ts';
import type { SaoRecord } from '../../../formats/sounding.ts';
import { readLimited } from '../../../platform/node/host.ts';
import { startMsOf } from '../../../scenario/series.ts';
import type { Session } from '../../shared/session.ts';

function pointsOf({ traces }: SaoRecord): MeasuredPoint[] {
  return traces.flatMap(({ mode, frequencyMHz, virtualHeightKm }) =>
    frequencyMHz.map((mhz, i) => ({ mode, frequencyMHz: mhz, virtualHeightKm: virtualHeightKm[i] })),
  );
}

/** The scaled traces of the SAO file at `path`; with no path, those of the scenario's density file, if it is one. */
export async function readMeasured(
  { scenario, options }: Session,
  path?: string,
): Promise<MeasuredPoint[] | undefined> {
  const context = { timeMs: startMsOf(scenario), warn: options.onWarning };
  if (path !== undefined) {
    const points = pointsOf(await readSao(await readLimited(path), path, context));
    if (points.length === 0) options.onWarning(`${path}: this sounding has no scaled trace to draw`);
    return points;
  }
  // The scenario of a profile's fit has no density, which loading the medium will say.
  for (const spec of [scenario.density ?? []].flat()) {
    if (spec.model !== 'grid') continue;
    try {
      return pointsOf(await readSao(await options.host.readFile(spec.file), spec.file, context));
    } catch (cause) {
      // It is in another format, or else loading the medium will say what is wrong with it.
      if (!(cause instanceof InputError)) throw cause;
    }
  }
  return undefined;
}
