import { LIGHT_KM_PER_S } from '../../base/constants.ts';
import type { Observable } from '../../base/results.ts';
import type { FitSpec } from '../../scenario/schema.ts';

export type GivenSigmas = Partial<Record<Observable | 'frequencyMHz', number>>;

/** Those of a good sounder. They weigh the columns until the residuals give better, and say what a poor fit is. */
export const USUAL_SIGMAS = {
  frequencyMHz: 0.001,
  groupPathKm: 3,
  dopplerHz: 0.05,
  arrivalElevationDeg: 0.5,
  arrivalAzimuthDeg: 0.5,
} as const;
/** No estimate is less than the tracing itself allows. */
export const LEAST_SIGMAS: Record<Observable, number> = {
  groupPathKm: 0.05,
  dopplerHz: 0.001,
  arrivalElevationDeg: 0.005,
  arrivalAzimuthDeg: 0.005,
};
/** A scaled trace is drawn on steps of some 50 kHz and 5 km of virtual height. */
export const SCALED_SIGMAS = { frequencyMHz: 0.02, groupPathKm: 4 } as const;
export const OUTLIER_ERRORS = 4;

export function givenSigmas({ sigma = {} }: FitSpec): GivenSigmas {
  const { virtualHeightKm, delayMs, ...rest } = sigma;
  const groupPathKm =
    rest.groupPathKm ?? (virtualHeightKm && 2 * virtualHeightKm) ?? (delayMs && (delayMs * LIGHT_KM_PER_S) / 1000);
  return Object.fromEntries(Object.entries({ ...rest, groupPathKm }).filter(([, value]) => value !== undefined));
}
