import { median, rollup, sum } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import type { Warn } from '../../base/host.ts';
import { type MeasuredEcho, OBSERVABLES, type Observable } from '../../base/results.ts';
import { counted } from '../../formats/messages.ts';
import type { Run } from '../../run/run.ts';
import type { FitSpec } from '../../scenario/schema.ts';
import { startOf } from './locate.ts';
import { FIRST_OBSERVABLE, isHighRay, misfit2, type Settled, type Sigmas } from './match.ts';
import { isPhase, type Parameter, parametersOf, scenarioWith, tidied } from './parameters.ts';
import { measurementsOf, misfitsOf, Problem, scatterOf, type Trial } from './problem.ts';
import type { Fit, Residual } from './result.ts';
import { KM_PER_LOG_FREQUENCY } from './rough-traces.ts';
import { search } from './search.ts';
import { type GivenSigmas, LEAST_SIGMAS, OUTLIER_ERRORS, USUAL_SIGMAS } from './sigmas.ts';
import { describeParameters, withNulls } from './summary.ts';

/** While searching, rays may miss by this share of the path's error; at the end, by this one. */
const MISS_SHARE = { loose: 0.5, tight: 0.02 } as const;
/** Between the search and the end, frequencies count this many times more. */
const TIGHTENING = 8;
/** A parameter is loose where its error passes this many scales. */
const LOOSE = { scales: 1.5, correlation: 0.98 } as const;
/** It has no value where its error passes these, or where it is loose and only follows another. */
const UNFIXED = { scales: 10, phaseScales: 2, correlation: 0.9995 } as const;

/** A column with no stated error gets the scatter of its own residuals. */
function estimatedSigmas(trial: Trial, given: GivenSigmas): Record<Observable, number> {
  const sigmaOf = (key: Observable, k: number): number => {
    const sizes = trial.matches.flatMap((match, i) =>
      match && key in trial.echoes[i] ? Math.abs(match.rest[FIRST_OBSERVABLE + k]) : [],
    );
    return given[key] ?? Math.max(1.48 * (median(sizes) ?? 1) * trial.sigmas[key], LEAST_SIGMAS[key]);
  };
  return Object.fromEntries(OBSERVABLES.map((key, k) => [key, sigmaOf(key, k)])) as Record<Observable, number>;
}

function residualOf(echo: MeasuredEcho, match: Settled | undefined, sigmas: Sigmas, isOutlier: boolean): Residual {
  if (!match) return { ...echo, isOutlier, misfit: null };
  const differences = OBSERVABLES.flatMap((key, k) =>
    key in echo ? [[key, -match.rest[FIRST_OBSERVABLE + k] * sigmas[key]]] : [],
  );
  return {
    ...echo,
    mode: match.mode,
    hops: match.arrival + 1,
    isOutlier,
    misfit: Math.sqrt(misfit2(match) / measurementsOf(echo)),
    lessModel: {
      frequencyMHz: echo.frequencyMHz - Math.exp(match.launch[2] + match.step[2]),
      ...Object.fromEntries(differences),
    },
  };
}

/** Warns of the numbers that are loose, and names those that the echoes do not fix at all. */
function unfixedOf(
  warn: Warn,
  parameters: readonly Parameter[],
  { parameters: found, correlations }: Pick<Fit, 'parameters' | 'correlations'>,
): string[] {
  const scalesOf = (i: number): number => (found[i].sigma ?? Infinity) / parameters[i].scale;
  const loose = [...found.keys()].filter((i) => !(scalesOf(i) <= LOOSE.scales));
  const unfixed = loose.filter((i) => {
    const traded = correlations[i].some((each, j) => j !== i && Math.abs(each) > UNFIXED.correlation);
    return traded || !(scalesOf(i) <= (isPhase(parameters[i]) ? UNFIXED.phaseScales : UNFIXED.scales));
  });
  for (const [i, { name, value, sigma }] of found.entries()) {
    const alike = [...found.keys()].filter((j) => Math.abs(correlations[i][j]) > LOOSE.correlation || j === i);
    const [names, partners] = [alike, alike.filter((j) => j !== i)].map((list) =>
      list.map((j) => found[j].name).join(' and '),
    );
    if (unfixed.includes(i))
      warn(
        partners
          ? `the echoes cannot tell apart ${names}; free fewer numbers`
          : `the echoes do not fix ${name}, so it has no value`,
      );
    else if (loose.includes(i))
      warn(
        `the data do not fix ${name}, whose error is ${sigma?.toPrecision(2)}${partners && `; it trades against ${partners}`}`,
      );
    if (value === parameters[i].min || value === parameters[i].max) warn(`${name} has stopped at its bound, ${value}`);
  }
  return unfixed.map((i) => found[i].name);
}

/** Fits some of a scenario's numbers. */
export async function fitNumbers(
  run: Run,
  free: Exclude<FitSpec['free'], 'profile'>,
  measured: readonly MeasuredEcho[],
  given: GivenSigmas,
): Promise<Fit> {
  const { parameters, echoes } = await startOf(run, parametersOf(run.scenario, free), measured);
  // The trials load their own media, so the run hears of any soundings here.
  await run.medium(measured[0]?.elapsedS ?? 0);
  const trustsSigmas = OBSERVABLES.every((key) => key in given || !echoes.some((echo) => key in echo));
  const spare = sum(echoes, measurementsOf) - parameters.length;
  if (spare < (trustsSigmas ? 0 : 1))
    throw new InputError(
      `fit.free: ${parameters.length} numbers need more than the ${sum(echoes, measurementsOf)} measurements that there are${spare === 0 ? ', unless fit.sigma gives the error of each' : ''}`,
    );
  if (parameters.some(({ name }) => /^rx\.l/.test(name)) && echoes.some((echo) => echo.arrivalAzimuthDeg !== undefined))
    run.warn('measured angles are those at rx, whose place is free; to locate a target, make the radar rx and free tx');
  const onProgress = (fraction: number): void => run.options.onProgress?.({ stage: 'fit', fraction });
  const stated = { ...USUAL_SIGMAS, ...given };
  const lastShare = stated.frequencyMHz / (median(echoes, (echo) => echo.frequencyMHz) ?? 1);
  const sigmasAt = (own: Record<Observable, number>, frequencyShare: number, missShare: number): Sigmas => ({
    ...own,
    frequencyShare: Math.max(frequencyShare, lastShare),
    missKm: missShare * own.groupPathKm,
  });
  const loose = sigmasAt(stated, stated.groupPathKm / KM_PER_LOG_FREQUENCY, MISS_SHARE.loose);

  return run.onBackend((kernel) =>
    run.timed('traceMs', async () => {
      const problem = new Problem(run, parameters, kernel);
      const known = { trustsSigmas, hasDelay: run.scenario.fit?.delayMs !== undefined };
      const basin = await search(problem, echoes, loose, known, (fraction) => onProgress(0.6 * fraction));
      const rayOf = rollup(
        basin.echoes.keys(),
        ([i]) => basin.matches[i],
        (i) => basin.echoes[i],
      );
      let trial = await problem.associate({ ...basin, echoes, matches: echoes.map((echo) => rayOf.get(echo)) });
      if (trial.matches.every((match) => !match))
        throw new InputError(
          'fit: no ray of the first guess, or near it, reaches the receiver; check tx, rx and hops, or start from a denser layer',
        );
      const refine = async (sigmas: Sigmas): Promise<Trial> =>
        problem.descend(await problem.follow({ ...trial, sigmas }, trial.matches), true, 15, 0.1);
      trial = await problem.descend(trial, true, 15, 0.3);
      onProgress(0.7);
      trial = await refine(sigmasAt(stated, loose.frequencyShare / TIGHTENING, MISS_SHARE.loose));
      onProgress(0.8);
      trial = await refine(sigmasAt(estimatedSigmas(trial, given), 0, MISS_SHARE.tight));
      // Loose frequencies hid the scatter of the steep traces.
      if (!trustsSigmas) trial = await refine(sigmasAt(estimatedSigmas(trial, given), 0, MISS_SHARE.tight));
      onProgress(0.9);

      // The last fit is plain least squares without the outliers, so that its errors mean what they say.
      const scatter = scatterOf(trial);
      const isOutlier = misfitsOf(trial).map((misfit) => misfit > OUTLIER_ERRORS * scatter);
      const kept = <Item>(items: readonly Item[]): Item[] => items.filter((_, i) => !isOutlier[i]);
      const last = await problem.descend(
        { ...trial, echoes: kept(echoes), matches: kept(trial.matches) },
        false,
        10,
        0.01,
      );
      const whole = await problem.follow({ ...last, echoes }, trial.matches);
      const freedom = Math.max(sum(last.echoes, measurementsOf) - parameters.length, 1);
      const misfit = Math.sqrt(
        sum(misfitsOf(last), (each, i) => (each < Infinity ? each ** 2 * measurementsOf(last.echoes[i]) : 0)) / freedom,
      );
      // Stated errors are believed unless the fit plainly belies them; estimated ones follow it down too.
      const factor = trustsSigmas && misfit < 1 + 2 / Math.sqrt(2 * freedom) ? 1 : misfit;
      const { values, signs } = tidied(parameters, last.values);
      const covariance = (await problem.covariance(last)).map((row, i) =>
        row.map((each, j) => each * signs[i] * signs[j]),
      );
      const found = describeParameters(
        parameters.map(({ name }) => name),
        values,
        covariance,
        Math.max(factor, 0.1),
      );
      const [match] = last.matches;
      if (spare === 0 && match)
        run.warn(
          `no measurement is left over to check the fit, which takes the ${echoes.length > 1 ? 'first ' : ''}echo as the ${isHighRay(match) ? 'high' : 'low'} ${match.mode} ray of ${counted(match.arrival + 1, 'hop')}, launched at ${match.launch[0].toFixed(1)}°`,
        );
      const { fit: _, ...fitted } = scenarioWith(run.scenario, parameters, values);
      return {
        ...withNulls(found, unfixedOf(run.warn, parameters, found)),
        residuals: measured.map((echo, i) => residualOf(echo, whole.matches[i], last.sigmas, isOutlier[i])),
        sigmas: last.sigmas,
        misfit,
        fitted,
      };
    }),
  );
}
