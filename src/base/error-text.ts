import { clamp } from './vector.ts';

/** To the second digit of its error. */
export const toError = (value: number, sigma: number): string =>
  value.toFixed(clamp(1 - Math.floor(Math.log10(sigma)), 0, 8));

export const describeValue = ({ value, sigma }: Readonly<Record<'value' | 'sigma', number | null>>): string =>
  value === null || sigma === null ? 'not fixed' : `${toError(value, sigma)} ± ${toError(sigma, sigma)}`;
