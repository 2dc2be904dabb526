import { max, rollup } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import type { MeasuredEcho } from '../../base/results.ts';
import { parseTraceName } from '../../base/trace-name.ts';
import { isoTime } from '../../formats/date.ts';
import { readEchoes } from '../../formats/echoes/read-echoes.ts';
import type { Run } from '../../run/run.ts';
import { momentsOf, startMsOf } from '../../scenario/series.ts';
import { givenSigmas, SCALED_SIGMAS } from './sigmas.ts';

/** So many take minutes: the echoes of one fit, and the fits of a series. */
const MOST = { echoes: 5000, moments: 10_000 } as const;

/** A sounder's file gives the place, the time and the hops that the scenario leaves out. */
export async function settingsOf(run: Run) {
  const { fit } = run.scenario;
  if (!fit)
    throw new InputError(
      'fit: give the echoes and what to fit, as in {"file": "echoes.csv", "free": ["density.foMHz"]}',
    );
  if ((run.scenario.route ?? 'short') !== 'short')
    throw new InputError('route: a fit takes only echoes that came the short way round');
  const timeMs = startMsOf(run.scenario);
  const context = {
    timeMs,
    isOblique: run.scenario.rx !== undefined && JSON.stringify(run.scenario.rx) !== JSON.stringify(run.scenario.tx),
    warn: run.warn,
  };
  const file = await readEchoes(await run.host.readFile(fit.file), fit.file, context, fit.each);
  const { place, startMs } = file;
  const hopsOf = ({ hops = 1, reference = '' }: MeasuredEcho): number =>
    Math.max(hops, parseTraceName(reference)?.hops ?? 1);
  const hops = Math.max(run.scenario.hops ?? 1, max(file.echoes, hopsOf) ?? 1);
  const scenario = {
    ...(place && (file.isOblique ? { rx: place } : { tx: place })),
    ...(startMs !== undefined && { time: isoTime(startMs) }),
    ...run.scenario,
    ...(hops > 1 && { hops }),
  };
  const lateS = startMs === undefined ? 0 : (startMs - (timeMs ?? startMs)) / 1000;
  const [ownS] = momentsOf(scenario);
  const echoes = file.echoes.map(
    (echo): MeasuredEcho =>
      echo.elapsedS === undefined
        ? { ...echo, ...(ownS && { elapsedS: ownS }) }
        : { ...echo, elapsedS: echo.elapsedS + lateS },
  );
  const counts = rollup(
    echoes,
    ({ length }) => length,
    ({ elapsedS = 0 }) => (fit.each ? elapsedS : 0),
  );
  const momentsS = (file.momentsS?.map((elapsedS) => elapsedS + lateS) ?? [...counts.keys()]).sort((a, b) => a - b);
  const most = max(counts.values()) ?? 0;
  if (most > MOST.echoes) throw new InputError(`${fit.file}: ${most} echoes are more than the limit of ${MOST.echoes}`);
  if (momentsS.length > MOST.moments)
    throw new InputError(`${fit.file}: ${momentsS.length} moments are more than the limit of ${MOST.moments}`);
  return { scenario, fit, echoes, momentsS, given: { ...(place && SCALED_SIGMAS), ...givenSigmas(fit) } };
}

export type FitSettings = Awaited<ReturnType<typeof settingsOf>>;
