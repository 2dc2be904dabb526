import type { Row } from '../../base/columns.ts';
import type { DensityGrid } from '../../base/grid.ts';
import { ABOVE_KEYS, PLACE_KEYS } from '../../base/results.ts';
import type { ResultHeader } from '../../run/types.ts';
import type { Scenario } from '../../scenario/schema.ts';

const GEOMAGNETIC_KEYS = ['geomagColatDeg', 'geomagLonDeg'] as const;
const MEDIUM_KEYS = ['densityM3', 'plasmaMHz', 'northNT', 'eastNT', 'downNT'] as const;
export const USUAL_KEYS = [...PLACE_KEYS, ...MEDIUM_KEYS] as const;
export const RATIO_KEYS = ['foF2Ratio', 'hmF2Ratio'] as const;
const LATER_KEYS = ['locator', ...ABOVE_KEYS, 'slantTecU', 'elapsedS', ...RATIO_KEYS] as const;
export const POINT_KEYS = [...PLACE_KEYS, ...GEOMAGNETIC_KEYS, ...MEDIUM_KEYS, ...LATER_KEYS] as const;
type OccasionalKey = Exclude<(typeof POINT_KEYS)[number], (typeof USUAL_KEYS)[number]>;

/**
 * A point repeats its place as it was given. With no height it has `ABOVE_KEYS` too, and under soundings `RATIO_KEYS`.
 * With a `tx` it has `slantTecU`.
 */
export interface SamplePoint extends Row<(typeof USUAL_KEYS)[number], OccasionalKey> {}

export interface SampleResult extends ResultHeader {
  points: SamplePoint[];
}

/** Python's `sample` gives the density itself too, where the scenario's grid has heights. */
export type WithGrid = SampleResult & { grid?: DensityGrid };

/** Whether the scenario asks for a map of the columns above a grid of places. */
export const asksForMap = ({ grid, points }: Scenario): boolean =>
  !points && grid !== undefined && grid.heightKm === undefined;
