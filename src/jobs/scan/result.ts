import type { FanShape, RayArrays } from '../../base/results.ts';
import type { FanHeader } from '../../run/types.ts';

/** The arrays hold NaN where a hop does not land. `scenario` has the keys that were left to their defaults too. */
export interface ScanResult extends FanHeader, FanShape {
  arrays: RayArrays;
}

/** What a map of a scan may show. */
export const SCAN_QUANTITIES = ['groundRangeKm', 'groupPathKm', 'apexKm', 'absorptionDb', 'fate'] as const;
export type ScanQuantity = (typeof SCAN_QUANTITIES)[number];

/** `overshootKm` is how far beyond the receiver a ray lands, along the fan's bearing; NaN where it does not land. */
export type ScanValues = Record<ScanQuantity | 'overshootKm', Float32Array>;

/** Some frequencies of a scan. Each array holds their columns one after the other, from the lowest elevation up. */
export interface ScanPiece {
  readonly columns: readonly number[];
  readonly values: ScanValues;
  readonly rxAsideDeg: number | undefined;
  readonly share: number;
  readonly header: FanHeader;
}
