// A series of soundings, each fitted by itself from the same first guess.

import { group, groups, mean, median } from 'd3-array';
import { type MeasuredEcho, OBSERVABLES } from '../../base/results.ts';
import type { Run } from '../../run/run.ts';
import { stampOf, startMsOf } from '../../scenario/series.ts';
import type { Fit, FittedMoment } from './result.ts';
import type { FitSettings } from './settings.ts';

/** Warnings that differ only in their numbers and lists are given once. */
function warnOnce(run: Run, moments: readonly FittedMoment[]): void {
  const all = moments.flatMap((moment) => moment.warnings.map((warning) => ({ moment, warning })));
  const kindOf = (warning: string): string => warning.replace(/explain: .*|[\d.]+|s\b/g, '');
  for (const [, [{ moment, warning }, ...more]] of groups(all, (each) => kindOf(each.warning))) {
    const others = more.length > 0 ? ` and ${more.length} more of the ${moments.length} moments` : '';
    run.warn(`at ${moment.time ?? `${moment.elapsedS} s`}${others}: ${warning}`);
  }
}

export async function fitEach(
  run: Run,
  { echoes, momentsS }: FitSettings,
  fitOnce: (run: Run, echoes: readonly MeasuredEcho[]) => Promise<Fit>,
): Promise<Fit> {
  const echoesAt = group(echoes, ({ elapsedS = 0 }) => elapsedS);
  const [fits, moments]: [(Fit | undefined)[], FittedMoment[]] = [[], []];
  let firstFault: unknown;
  for (const [i, elapsedS] of momentsS.entries()) {
    const warnings: string[] = [];
    const options = {
      onWarning: (message: string): void => void warnings.push(message),
      onProgress: ({ fraction }: { fraction: number }): void =>
        run.options.onProgress?.({ stage: 'fit', fraction: (i + fraction) / momentsS.length }),
    };
    const fit = await run
      .part({ elapsedS }, options, (part) => fitOnce(part, echoesAt.get(elapsedS) ?? []))
      .catch((cause) => {
        run.options.signal?.throwIfAborted();
        firstFault ??= cause;
        warnings.push(`there is no fit: ${cause.message}`);
        return undefined;
      });
    fits.push(fit);
    const { parameters: _, residuals: __, sigmas: ___, ...own } = fit ?? {};
    moments.push({ elapsedS, ...stampOf(startMsOf(run.scenario), elapsedS), ...own, warnings });
  }
  const made = fits.filter((fit) => fit !== undefined);
  if (made.length === 0) throw firstFault;
  warnOnce(run, moments);
  const names = [...new Set(made.flatMap(({ parameters }) => parameters.map(({ name }) => name)))];
  const sigmas = OBSERVABLES.map((key) => [key, median(made, (fit) => fit.sigmas[key])]);
  return {
    parameters: moments.flatMap(({ elapsedS, time }, i) =>
      names.map((name) => ({
        ...(fits[i]?.parameters.find((each) => each.name === name) ?? { name, value: null, sigma: null }),
        elapsedS,
        ...(time && { time }),
      })),
    ),
    correlations: [],
    residuals: momentsS.flatMap(
      (elapsedS, i) =>
        fits[i]?.residuals ??
        (echoesAt.get(elapsedS) ?? []).map((echo) => ({ ...echo, isOutlier: true, misfit: null })),
    ),
    sigmas: Object.fromEntries(sigmas.filter(([, sigma]) => sigma !== undefined)),
    misfit: Math.sqrt(mean(made, ({ misfit }) => misfit ** 2) ?? 0),
    fitted: made[0].fitted,
    moments,
  };
}
