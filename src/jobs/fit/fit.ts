import { sort } from 'd3-array';
import type { Warn } from '../../base/host.ts';
import { type MeasuredEcho, OBSERVABLES } from '../../base/results.ts';
import { counted } from '../../formats/messages.ts';
import type { Run } from '../../run/run.ts';
import { fitEach } from './fit-each.ts';
import { fitNumbers } from './fit-numbers.ts';
import { fitProfile } from './fit-profile.ts';
import type { Fit } from './result.ts';
import type { FitSettings } from './settings.ts';
import { type GivenSigmas, USUAL_SIGMAS } from './sigmas.ts';

/** A fit is poor if it scatters by over `stated` times the user's errors or `usual` times the usual, or drops the share `outliers`. */
const POOR = { stated: 2, usual: 3, outliers: 0.2 } as const;
const NAMED_OUTLIERS = 8;

function warnOfMisfit(warn: Warn, file: string, { residuals, sigmas, misfit }: Fit, given: GivenSigmas): void {
  const outliers = sort(
    residuals.filter(({ isOutlier }) => isOutlier),
    (echo) => echo.line ?? echo.frequencyMHz,
  );
  const names = outliers
    .slice(0, NAMED_OUTLIERS)
    .map(({ line, frequencyMHz }) => (line ? `line ${line}` : `${frequencyMHz} MHz`));
  if (outliers.length > 0)
    warn(
      `${file}: left out ${counted(outliers.length, 'point')} that the fit does not explain: ${names.join(', ')}${outliers.length > names.length ? ' and more' : ''}`,
    );
  const worst = OBSERVABLES.find(
    (key) => misfit * (sigmas[key] ?? 0) > (given[key] ? POOR.stated * given[key] : POOR.usual * USUAL_SIGMAS[key]),
  );
  const cause = worst
    ? `${worst} scatters by ${(misfit * (sigmas[worst] ?? 0)).toPrecision(2)}`
    : outliers.length > POOR.outliers * residuals.length &&
      `it leaves out ${outliers.length} of ${residuals.length} echoes`;
  if (cause) warn(`the fit is poor: ${cause}. Free other numbers, or try another model or first guess`);
}

async function fitOnce(run: Run, { fit, given }: FitSettings, echoes: readonly MeasuredEcho[]): Promise<Fit> {
  const found = await (fit.free === 'profile'
    ? fitProfile(run, fit.file, echoes, given)
    : fitNumbers(run, fit.free, echoes, given));
  const measured = OBSERVABLES.filter((key) => echoes.some((echo) => key in echo));
  const result = { ...found, sigmas: Object.fromEntries(measured.map((key) => [key, found.sigmas[key]])) };
  warnOfMisfit(run.warn, fit.file, result, given);
  return result;
}

export const runFit = (run: Run, settings: FitSettings): Promise<Fit> =>
  settings.fit.each
    ? fitEach(run, settings, (part, echoes) => fitOnce(part, settings, echoes))
    : fitOnce(run, settings, settings.echoes);
