import { InputError } from '../base/errors.ts';
import { canStack } from '../gpu/bake/moments.ts';
import type { Medium } from '../medium/medium.ts';
import type { Scenario } from '../scenario/schema.ts';
import { momentsOf, seriesLength, stampOf, timeMsOf } from '../scenario/series.ts';
import type { Run } from './run.ts';
import type { Progress } from './types.ts';

const MAX_MOMENTS = 10_000;
const MAX_FREQUENCIES = 20_000;
/** So many pairs of a frequency and a moment take hours, and their echoes fill the memory. */
export const MAX_SOUNDINGS = 500_000;

export type OnProgress = (stage: Progress['stage'], fraction: number) => void;

function refuseTooMuch(
  { frequencyMHz, elapsedS = 0 }: Pick<Scenario, 'frequencyMHz' | 'elapsedS'>,
  ownFrequencies: number,
): void {
  const frequencies = frequencyMHz === undefined ? ownFrequencies : seriesLength(frequencyMHz, 'frequencyMHz');
  const moments = seriesLength(elapsedS, 'elapsedS');
  if (frequencies > MAX_FREQUENCIES)
    throw new InputError(
      `frequencyMHz: ${frequencies} frequencies are more than an ionogram's limit of ${MAX_FREQUENCIES}; take a larger step`,
    );
  if (moments > MAX_MOMENTS)
    throw new InputError(
      `elapsedS: more than the limit of ${MAX_MOMENTS} moments; take a larger step, or use "rayfan batch"`,
    );
  if (frequencies * moments > MAX_SOUNDINGS)
    throw new InputError(
      `frequencyMHz and elapsedS: ${frequencies} frequencies at ${moments} moments are more than the limit of ` +
        `${MAX_SOUNDINGS} in all; take larger steps, or use "rayfan batch"`,
    );
}

interface MomentOptions {
  /** About how many frequencies a job picks where the scenario has none. */
  readonly ownFrequencies?: number;
  /** False for work that has no use for the scenario's frequencies. */
  readonly takesFrequencies?: boolean;
  /** How many moments the work can take at once, from one on. */
  readonly together?: (first: Medium) => number;
}

/**
 * Does some work at the scenario's moments, a few at a time, and joins the tables of each. Rows are stamped with their moment
 * where the scenario has `elapsedS`, and `echoes` with their time too.
 */
export async function atMoments<Tables extends Record<string, object[]>>(
  run: Run,
  work: (media: readonly Medium[], onProgress: OnProgress, momentsS: readonly number[]) => Promise<Tables[]>,
  { ownFrequencies = 1, takesFrequencies = true, together = (): number => 1 }: MomentOptions = {},
): Promise<Tables> {
  const { scenario } = run;
  refuseTooMuch(takesFrequencies ? scenario : { elapsedS: scenario.elapsedS }, ownFrequencies);
  const momentsS = momentsOf(scenario);
  const joined: Record<string, object[]> = {};
  for (let done = 0; done < momentsS.length; ) {
    const media = [await run.medium(momentsS[done])];
    for (const elapsedS of momentsS.slice(done + 1, done + together(media[0]))) {
      const next = await run.medium(elapsedS);
      if (!canStack(media[0], next)) break;
      media.push(next);
    }
    const onProgress: OnProgress = (stage, fraction) =>
      run.options.onProgress?.({ stage, fraction: (done + fraction * media.length) / momentsS.length });
    for (const tables of await work(media, onProgress, [...momentsS.slice(done, done + media.length)])) {
      const elapsedS = momentsS[done++];
      for (const [name, rows] of Object.entries(tables)) {
        joined[name] ??= [];
        const stamp = name === 'echoes' && stampOf(timeMsOf(scenario, media[0], 0), elapsedS);
        for (const row of rows)
          joined[name].push(scenario.elapsedS === undefined ? row : { elapsedS, ...row, ...stamp });
      }
    }
  }
  return joined as Tables;
}
