import type { Row } from '../../base/columns.ts';
import type { MeasuredEcho, Observable } from '../../base/results.ts';
import type { ResultHeader } from '../../run/types.ts';
import type { Scenario } from '../../scenario/schema.ts';

/** A measured echo, with the mode and hops of the ray that explains it. */
export interface Residual extends MeasuredEcho {
  /** It was left out of the last fit. */
  isOutlier: boolean;
  /** Its distance from the model in standard errors; null where no ray explains it. */
  misfit: number | null;
  lessModel?: Partial<Record<Observable | 'frequencyMHz', number>>;
}

/** It has the height's standard error where the echoes have a say in it. */
export interface ProfilePoint extends Row<'heightKm' | 'plasmaMHz', 'sigmaKm'> {}

/** Its value and standard error are null where the echoes do not fix it. With `each`, it has its moment. */
export interface FittedNumber extends Row<never, 'elapsedS' | 'time'> {
  name: string;
  value: number | null;
  sigma: number | null;
}

/** One moment of a series that was fitted with `each`. One that could not be fitted has only its warnings. */
export interface FittedMoment
  extends Row<'elapsedS', 'time'>,
    Partial<Pick<Fit, 'correlations' | 'misfit' | 'profile' | 'fitted'>> {
  warnings: string[];
}

export interface Fit {
  parameters: FittedNumber[];
  correlations: number[][];
  residuals: Residual[];
  /** The standard errors of the measurements, as given or as estimated. */
  sigmas: Readonly<Partial<Record<Observable, number>>>;
  /** The root of the reduced χ²: near 1 where the model and those errors are right. */
  misfit: number;
  /** Where one was fitted. */
  profile?: ProfilePoint[];
  /** The scenario with the fitted numbers, which every other function takes. */
  fitted: Scenario;
  /** With `each`. `correlations` is then empty, and `fitted` is that of the first moment that has one. */
  moments?: FittedMoment[];
}

export interface FitResult extends ResultHeader, Fit {}
