import type { Vec3 } from '../base/vector.ts';
import type { Earth } from '../earth/earth.ts';
import type { DensityModel } from './density.ts';
import type { FieldModel } from './field.ts';

export interface CollisionModel {
  /** The electrons' collision frequency with neutrals. */
  perSecond(heightKm: number): number;
  /** That with ions, for each MHz² of fN². */
  readonly ionsPerSMHz2: number;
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
}
