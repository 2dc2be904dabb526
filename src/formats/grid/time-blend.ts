// A grid between two time steps. Each node follows a cubic whose slopes come from the steps on either side, so the rate of
// change, and with it the Doppler shift, has no jump at a step.

import { clamp } from '../../base/vector.ts';
import type { Floats } from './dataset.ts';
import type { TimeChoice } from './time-axis.ts';

/** The two steps around a moment, and the one beyond each where the file has it. */
export interface Neighbours {
  readonly earlier: Floats | undefined;
  readonly before: Floats;
  readonly after: Floats;
  readonly later: Floats | undefined;
}

/**
 * The slope at a step, from the mean slopes on its two sides: that of the parabola through three steps. Beside a long gap it is
 * held back, or the cubic would swing far from the data there.
 */
function slopeBetween(leftPerS: number, leftS: number, rightPerS: number, rightS: number): number {
  const most = (Math.abs(leftPerS) * leftS + Math.abs(rightPerS) * rightS) / Math.max(leftS, rightS);
  return clamp((leftPerS * rightS + rightPerS * leftS) / (leftS + rightS), -most, most);
}

/** Hermite's cubic stays positive where no end's slope would take it to zero within a third of the interval. */
const keptPositive = (perS: number, value: number, leftS: number, rightS: number): number =>
  clamp(perS, rightS > 0 ? (-3 * value) / rightS : -Infinity, leftS > 0 ? (3 * value) / leftS : Infinity);

/** Turns `before` into the values at the moment and `after` into their rates of change, in place. */
export function blend({ earlier, before, after, later }: Neighbours, time: TimeChoice): void {
  const { stepsS, before: step, weight: t } = time;
  const spanS = stepsS[step + 1] - stepsS[step];
  const earlierS = earlier ? stepsS[step] - stepsS[step - 1] : 0;
  const laterS = later ? stepsS[step + 2] - stepsS[step + 1] : 0;
  for (let i = 0; i < before.length; i++) {
    const meanPerS = (after[i] - before[i]) / spanS;
    let startPerS = earlier ? slopeBetween((before[i] - earlier[i]) / earlierS, earlierS, meanPerS, spanS) : meanPerS;
    let endPerS = later ? slopeBetween(meanPerS, spanS, (later[i] - after[i]) / laterS, laterS) : meanPerS;
    // At the file's first and last steps, the cubic is a parabola.
    if (!earlier) startPerS = 2 * meanPerS - endPerS;
    if (!later) endPerS = 2 * meanPerS - startPerS;
    const startBend = keptPositive(startPerS, before[i], earlierS, spanS) - meanPerS;
    const endBend = keptPositive(endPerS, after[i], spanS, laterS) - meanPerS;
    const bulge = spanS * t * (1 - t) * ((1 - t) * startBend - t * endBend);
    before[i] = Math.max((1 - t) * before[i] + t * after[i] + bulge, 0);
    after[i] = meanPerS + (1 - t) * (1 - 3 * t) * startBend + t * (3 * t - 2) * endBend;
  }
}
