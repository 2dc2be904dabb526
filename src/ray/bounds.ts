import type { Medium } from '../medium/medium.ts';

/** The longest hop that is traced: up to the ceiling, once around the Earth, and down. */
export const longestHopKm = (ceilingKm: number): number => 40_000 + 2 * ceilingKm;
/** A terminal above this height can be reached from below too. */
export const AIRBORNE_KM = 20;
/** Distance between the points of a path. */
export const PATH_STEP_KM = 5;
/** A ray is traced this far above the crest, to be sure of it, and a path the next far, to be seen leaving. */
export const ABOVE_CREST_KM = 20;
const LEAVING_KM = 300;

export const floorKmOf = ({ density }: Medium): number => Math.max(density.floorKm, 0);

/** The height at which a rising ray has escaped. Above the crest every gradient bends it further up. */
export function defaultCeilingKm({ density }: Medium, withPaths: boolean): number {
  return Math.ceil(density.crestKm / 10) * 10 + (withPaths ? LEAVING_KM : ABOVE_CREST_KM);
}
