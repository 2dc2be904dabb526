import { clamp } from '../../base/vector.ts';
import type { Fit } from './result.ts';

/** `factor` scales the errors. */
export function describeParameters(
  names: readonly string[],
  values: readonly number[],
  covariance: readonly (readonly number[])[],
  factor: number,
): Pick<Fit, 'parameters' | 'correlations'> {
  const sigmas = covariance.map((row, i) => Math.sqrt(Math.abs(row[i])));
  return {
    parameters: names.map((name, i) => ({ name, value: values[i], sigma: factor * sigmas[i] })),
    correlations: covariance.map((row, i) =>
      row.map((each, j) => clamp(Number((each / (sigmas[i] * sigmas[j])).toFixed(4)), -1, 1)),
    ),
  };
}

/** The same with no value for the numbers that the echoes do not fix. */
export const withNulls = (
  { parameters, correlations }: Pick<Fit, 'parameters' | 'correlations'>,
  unfixed: readonly string[],
): Pick<Fit, 'parameters' | 'correlations'> => ({
  parameters: parameters.map((each) => (unfixed.includes(each.name) ? { ...each, value: null, sigma: null } : each)),
  correlations,
});
