import type { Row } from '../../base/columns.ts';
import type { MapLattice } from '../../earth/map-lattice.ts';
import type { PolarGrid } from '../../earth/polar-grid.ts';
import type { LinkSignal } from '../../radio/heard.ts';
import type { ResultHeader } from '../../run/types.ts';
import type { Terminals } from '../../scenario/terminals.ts';

/** What a map gives of each place, and can show. */
export const MAPPED_KEYS = ['fieldStrengthDbuVm', 'snrDb', 'reliability'] as const;
export type MappedKey = (typeof MAPPED_KEYS)[number];

export interface CoveragePoint extends Row<'latDeg' | 'lonDeg'> {
  /** Null where nothing arrives, and in a cell beyond the map's range. */
  fieldStrengthDbuVm: number | null;
  /** Stored results of earlier releases lack it. */
  snrDb?: number | null;
  /** With `statistics: monthly` and `requiredSnrDb`. It is 0 where nothing arrives, and null beyond the map's range. */
  reliability?: number | null;
}

/** A square of the azimuthal equidistant map, with the transmitter in its middle cell. Its rows run from north to south. */
export interface CoverageMap {
  cellKm: number;
  cellsAcross: number;
  /** Only where the square's corners lie further than this, past the antipode. Those cells are no places, and are not in `points`. */
  antipodeKm?: number;
}

export interface CoverageResult extends ResultHeader {
  /** The scenario's own, or else the cells of `map`. */
  points: CoveragePoint[];
  map?: CoverageMap;
  /** The share of the power that lands, but between rays that stayed too far apart to say where. */
  unresolvedShare?: number;
}

export type MapPoint = [eastKm: number, southKm: number];

/** One of the ever finer maps of a survey. */
export interface Coverage extends Terminals {
  readonly grid: PolarGrid;
  /** Most landings lie within this range. */
  readonly reachKm: number;
  /** At each place, against the flux 1 km from an isotropic source; and the same times the receiving antenna's gain. */
  readonly arriving: Float32Array;
  readonly taken: Float32Array;
  /** For the spread of the month's median: each place's MUF, or 0 for none, and whether its path is auroral. */
  readonly paths: { readonly mufsMHz: Float32Array; readonly areAuroral: Uint8Array } | undefined;
  /** For the noise. */
  readonly criticalMHz: MapLattice;
  readonly efficiency: number;
  readonly timeMs: number | undefined;
  readonly skipEdge: readonly (MapPoint | undefined)[];
  readonly radiusKm: number;
  readonly rays: number;
  readonly share: number;
  readonly header: ResultHeader;
}

/** A link at one moment. Its MUF is that of the first mode. */
export interface LinkHour {
  readonly signals: readonly (LinkSignal & Row<'frequencyMHz'>)[];
  readonly mufMHz: number | null;
  readonly header: ResultHeader;
}
