import { proxy } from 'comlink';
import { max } from 'd3-array';
import type { Echo } from '../../src/base/results.ts';
import type { IonogramResult } from '../../src/jobs/types.ts';
import { modesIn } from '../state/scenarios.ts';
import type { Source } from '../state/state.ts';
import type { IonogramNews } from '../worker/jobs.ts';
import type { Workers } from '../workers.ts';

/**
 * An ionogram with each mode in a worker of its own. Modes do not depend on each other, so once their traces are
 * numbered through, the result is that of one run. Undefined if it was cancelled.
 */
export async function sound(
  workers: Workers,
  { scenario, files }: Source,
  isStale: () => boolean,
  tell: (news: IonogramNews, share: number) => void,
): Promise<IonogramResult | undefined> {
  const modes = [...new Set(scenario.modes ?? modesIn(scenario))];
  const shares = modes.map(() => 0);
  const parts = await Promise.all(
    modes.map(async (mode, i) => {
      const hear = (news: IonogramNews): void => {
        shares[i] = news.progress?.fraction ?? shares[i];
        if (!isStale()) tell(news, shares.reduce((sum, share) => sum + share) / modes.length);
      };
      const jobs = await workers.jobs(i);
      return isStale() ? undefined : jobs.ionogram({ scenario: { ...scenario, modes: [mode] }, files }, proxy(hear));
    }),
  );
  if (isStale() || !parts.every((part) => part !== undefined)) return undefined;
  let echoes: Echo[] = [];
  for (const part of parts) {
    const traces = max(echoes, ({ trace }) => trace) ?? 0;
    echoes = echoes.concat(part.echoes.map((echo) => ({ ...echo, trace: echo.trace + traces })));
  }
  return { ...parts[0], scenario, echoes, muf: parts.flatMap(({ muf }) => muf) };
}
