import type { Host, Warn } from '../base/host.ts';
import type { Earth, Geodetic } from '../earth/earth.ts';
import type { DensityModel } from '../medium/density.ts';
import type { FollowedSoundings } from '../medium/medium.ts';
import type { Place } from './keys.ts';
import type { Globe } from './place.ts';

/** Where a scenario's files are read, and their faults are told. */
export interface Reading {
  readonly host: Host;
  readonly warn: Warn;
}

/** What every part of a medium is built from. */
export interface LoadContext extends Reading {
  readonly earth: Earth;
  /** The scenario's `time` plus `elapsedS`, in ms since 1970; undefined where it has no `time`. */
  readonly timeMs: number | undefined;
  readonly elapsedS: number;
}

/** One of a scenario's densities. */
export interface Part {
  readonly density: DensityModel;
  readonly soundings?: FollowedSoundings;
  /** Where it comes from a file: that file's one moment, and the place of a sounding. */
  readonly file?: {
    readonly name: string;
    readonly timeMs: number | undefined;
    readonly place: { readonly latDeg: number; readonly lonDeg: number } | undefined;
  };
}

export type Disturbance = (undisturbed: DensityModel) => DensityModel;

export interface ModelContext extends LoadContext {
  /** The Earth and its field at the scenario's time, or without one at `fileMs`. */
  globeAt(fileMs?: number): Promise<Globe>;
  /** Keeps what is the same at every moment, under a key of all that it depends on besides files. */
  keep<Kept>(key: unknown, load: (reading: Reading) => Promise<Kept>): Promise<Kept>;
  locate(place: Place): Promise<Geodetic>;
  /** Only for a model that `usesTx`. */
  readonly tx: Place | undefined;
}
