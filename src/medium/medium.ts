import type { Vec3 } from '../base/vector.ts';
import type { Earth } from '../earth/earth.ts';
import type { DensityModel } from './density.ts';
import type { FieldModel } from './field.ts';
import type { PeakCorrection } from './iri/correction.ts';

export interface CollisionModel {
  /** The electrons' collision frequency with neutrals. */
  perSecond(heightKm: number): number;
  /** That with ions, for each MHz² of fN². */
  readonly ionsPerSMHz2: number;
}

/** What became of a reading at a moment. Over several moments, the highest of its codes counts. */
export const READING_USE = { stale: 0, outlier: 1, used: 2, lowConfidence: 3 } as const;

/** How IRI follows soundings at one moment. */
export interface FollowedSoundings {
  readonly correction: PeakCorrection;
  /** Those that the correction rests on. */
  readonly stations: readonly { readonly name: string; readonly latDeg: number; readonly lonDeg: number }[];
  /** A `READING_USE` for each of the files' readings. */
  readonly uses: Uint8Array;
  /** The sunspot number with which IRI's maps come nearest to the stations' foF2, where they have any. */
  readonly effectiveR12: number | undefined;
}

/** Everything that a ray travels through, at one moment. */
export interface Medium {
  readonly earth: Earth;
  readonly density: DensityModel;
  readonly field: FieldModel | undefined;
  readonly collisions: CollisionModel | undefined;
  /** The place of a sounding and the moment of a file, which stand in for a scenario's `tx` and `time`. */
  readonly defaults?: { readonly tx?: { readonly latDeg: number; readonly lonDeg: number }; readonly time?: string };
  /** The geomagnetic pole, where there is no field to give it. */
  readonly pole?: Vec3 | undefined;
  readonly soundings?: FollowedSoundings | undefined;
}
