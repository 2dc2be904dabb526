import { greatest, groups, sort } from 'd3-array';
import { type CoarseEcho, type Muf, modesOf } from '../../base/results.ts';
import type { Searched } from '../../gpu/search.ts';
import { echoesOf, inEchoOrder, unresolvedOf, warnOfEchoes } from '../../link/echo-rows.ts';
import { momentsTogether, searchRoutes } from '../../link/links.ts';
import { traceKeeper } from '../../link/traces.ts';
import type { Medium } from '../../medium/medium.ts';
import { atMoments, type OnProgress } from '../../run/moments.ts';
import type { Run } from '../../run/run.ts';
import { loadRadio } from '../../scenario/load-radio.ts';
import type { Scenario } from '../../scenario/schema.ts';
import { MOST_OWN_FREQUENCIES } from './frequencies.ts';
import type { IonogramResult } from './result.ts';
import { sound } from './sounding.ts';

type Tables = Required<Pick<IonogramResult, 'echoes' | 'muf' | 'frequencies'>>;

const USUAL_NOSE_STEP_MHZ = 0.01;

/** Listed frequencies are all that the user wants; a sweep gets the fine steps. */
const noseStepOf = ({ frequencyMHz, homing }: Scenario): number =>
  homing?.noseStepMHz ?? (typeof frequencyMHz === 'number' || Array.isArray(frequencyMHz) ? 0 : USUAL_NOSE_STEP_MHZ);

const coarseEchoes = ({ wave, roots }: Searched): CoarseEcho[] =>
  roots
    .filter(({ isCertain }) => isCertain)
    .map(({ arrival, groupPathKm }) => ({ ...wave, hops: arrival + 1, groupPathKm }));

/** The highest for each mode and number of hops. */
const highestOf = (mufs: readonly Muf[]): Muf[] =>
  sort(
    groups(mufs, ({ mode, hops }) => `${mode} ${hops}`).flatMap(
      ([, alike]) => greatest(alike, (muf) => muf.frequencyMHz) ?? [],
    ),
    (muf) => muf.mode,
    (muf) => muf.hops,
  );

export async function runIonogram(run: Run): Promise<Tables> {
  const { scenario, options } = run;
  const radioIn = await loadRadio(scenario, run, (scenario.hops ?? 1) > 1);
  const keepTraces = traceKeeper();
  const work = async (media: readonly Medium[], onProgress: OnProgress): Promise<Tables[]> => {
    const sounded = await searchRoutes(
      run,
      media.map((medium) => ({ scenario, medium })),
      { radioIn },
      async (links) => {
        const ionograms = await sound({
          links,
          onCpu: run.onCpu,
          warn: run.warn,
          modes: modesOf(scenario),
          frequencyMHz: scenario.frequencyMHz,
          noseStepMHz: noseStepOf(scenario),
          onRoots: (searched) => options.onCoarse?.(searched.flatMap(coarseEchoes)),
          onEchoes: (found) => found.length > 0 && options.onEchoes?.(found.map(({ echo }) => echo)),
          onProgress,
        });
        return links.map(({ link, radio }, i) => ({ link, radio, ...ionograms[i] }));
      },
    );
    return sounded.map((routes) => ({
      echoes: keepTraces(inEchoOrder(echoesOf(routes).flat())),
      muf: highestOf(routes.flatMap(({ muf }) => muf)),
      frequencies: unresolvedOf(routes),
    }));
  };
  // Streamed echoes do not name their moment, so each moment's must come before the next one's.
  const isStreamed = Boolean(options.onEchoes ?? options.onCoarse);
  const together = (medium: Medium): number => (isStreamed ? 1 : momentsTogether(medium, scenario));
  const tables = await atMoments(run, work, { ownFrequencies: MOST_OWN_FREQUENCIES, together });
  warnOfEchoes(run.warn, tables.echoes, tables.frequencies);
  return tables;
}
