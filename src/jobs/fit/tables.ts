import { max } from 'd3-array';
import { toError } from '../../base/error-text.ts';
import { OBSERVABLES } from '../../base/results.ts';
import { rowFrame } from '../../output/frames.ts';
import { spellCount, type Write } from '../../output/text/output.ts';
import { type TableColumn, writeCsv, writeTable } from '../../output/text/table.ts';
import type { Writers } from '../job.ts';
import type { FitResult, FittedNumber } from './result.ts';

const shown = (value: number | null, { sigma }: FittedNumber): string =>
  value === null || sigma === null ? 'not fixed' : toError(value, sigma);

async function table(result: FitResult, write: Write): Promise<void> {
  const { parameters, correlations, residuals, sigmas, misfit, moments } = result;
  const column = (head: string, width: number, text: (row: FittedNumber) => string): TableColumn<FittedNumber> => ({
    head,
    unit: '',
    width,
    text,
  });
  const correlationsOf = (row: FittedNumber): string =>
    correlations[parameters.indexOf(row)].map((each) => each.toFixed(2).padStart(5)).join(' ');
  const columns = [
    ...(moments ? [column('moment', 20, ({ time, elapsedS }) => time?.replace('.000', '') ?? `${elapsedS} s`)] : []),
    column('parameter', Math.max(9, max(parameters, ({ name }) => name.length) ?? 0), ({ name }) => name),
    column('value', 11, (row) => shown(row.value, row)),
    column('error', 9, (row) => (row.sigma === null ? '' : shown(row.sigma, row))),
    ...(moments ? [] : [column('correlations', 0, correlationsOf)]),
  ];
  await writeTable(parameters, columns, write);
  const kept = residuals.filter(({ isOutlier }) => !isOutlier).length;
  const scatters = OBSERVABLES.flatMap((key) => (sigmas[key] ? `${key} ${(misfit * sigmas[key]).toPrecision(2)}` : []));
  const scatter = kept > correlations.length ? `, with a scatter of: ${scatters.join(', ')}` : '';
  await write(`\n${kept} of ${residuals.length} echoes fitted${scatter}\n`);
}

export const writers: Writers<FitResult> = {
  table,
  csv: ({ parameters, moments }, write) =>
    writeCsv(parameters, ['name', 'value', 'sigma', ...(moments ? (['elapsedS', 'time'] as const) : [])], write),
};

export const summary = ({ residuals }: FitResult): string => spellCount(residuals.length, 'echo', 'echoes');

export function frames(result: FitResult): object {
  const { parameters, correlations, residuals, sigmas, misfit, fitted, moments } = result;
  const profile =
    result.profile ?? moments?.flatMap(({ elapsedS, profile = [] }) => profile.map((node) => ({ ...node, elapsedS })));
  const flat = residuals.map(({ lessModel = {}, ...echo }) => ({
    ...echo,
    ...Object.fromEntries(Object.entries(lessModel).map(([key, value]) => [`lessModel.${key}`, value])),
  }));
  const matrix = correlations.map((row, i) => ({
    name: parameters[i].name,
    ...Object.fromEntries(parameters.map((other, j) => [other.name, row[j]])),
  }));
  return {
    parameters: rowFrame(parameters, [], { index: 'name' }),
    correlations: rowFrame(matrix, ['name'], { index: 'name', units: {} }),
    residuals: rowFrame(flat),
    profile: profile?.length ? rowFrame(profile) : undefined,
    sigmas,
    misfit,
    fitted,
  };
}
