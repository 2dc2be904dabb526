import type { Row } from '../../base/columns.ts';
import { LAUNCH_KEYS, PLACE_KEYS } from '../../base/results.ts';
import type { ResultHeader } from '../../run/types.ts';

export const EDGE_KEYS = [
  'mode',
  'frequencyMHz',
  'hops',
  'groupPathKm',
  'groundRangeKm',
  'elevationDeg',
  'skipKm',
] as const;
/**
 * The least one-way group path to the ground, and the nearest of the fan's rays to it. Another ray lands nearest of all, at
 * `skipKm`, which stored results of earlier releases lack.
 */
export interface LeadingEdge extends Row<(typeof EDGE_KEYS)[number], 'elapsedS' | 'skipKm'> {}

export const ASPECT_KEYS = [...LAUNCH_KEYS, 'hop', 'groupPathKm', ...PLACE_KEYS] as const;
/** A point at which a ray's wave normal is square to the magnetic field. */
export interface Aspect extends Row<(typeof ASPECT_KEYS)[number], 'elapsedS'> {}

export interface BackscatterResult extends ResultHeader {
  edges: LeadingEdge[];
  aspects: Aspect[];
  /** Of `receivedDbW`, slowest first. */
  dimensions: readonly string[];
  coordinates: Record<'elapsedS' | 'frequencyMHz' | 'groupPathKm', readonly number[]>;
  /** In each gate; NaN where nothing returns. */
  receivedDbW: Float32Array;
}
