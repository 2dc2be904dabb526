import type { Host, Warn } from '../base/host.ts';
import type { BackendName, CoarseEcho, FoundEcho, RayColumns, StepKm, Timing } from '../base/results.ts';
import type { Scenario } from '../scenario/schema.ts';

export interface Progress {
  readonly stage: 'trace' | 'scan' | 'home' | 'fit';
  /** Share of the whole run, 0 to 1. */
  readonly fraction: number;
}

export interface RunOptions {
  /** A back end asked for by name runs or throws; only `auto` falls back, and warns. */
  backend?: BackendName | 'auto';
  integrator?: 'auto' | 'dopri' | 'bdf';
  homing?: 'auto' | 'nelder-mead';
  /** In place of the scenario's. */
  stepKm?: StepKm;
  /** The most threads for CPU rays, by default the cores that the process may use. Results do not depend on it. */
  threads?: number;
  /** Give each ray or echo its `path`. */
  paths?: boolean;
  /** Where the scenario's files come from. */
  host?: Host;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onWarning?: Warn;
  /** Gets an ionogram's rough echoes from the scan, before any is homed. */
  onCoarse?: (points: readonly CoarseEcho[]) => void;
  /** Gets an ionogram's echoes as they are found, before they are sorted into traces. */
  onEchoes?: (echoes: readonly FoundEcho[]) => void;
}

/** The soundings that IRI followed, at any of a run's moments. */
export interface SoundingsUsed {
  stations: { name: string; latDeg: number; lonDeg: number }[];
  /** The `r12` with which IRI's maps come nearest to the stations' foF2, as a mean over the moments. Null with no foF2. */
  effectiveR12: number | null;
  /** How many were used, and how many were left out for each reason. */
  readings: { used: number; lowConfidence: number; stale: number; outliers: number };
}

export interface ResultHeader {
  formatVersion: number;
  rayfanVersion: string;
  /** The function that made it. It is absent only from results that were stored before it was stated. */
  job?: string;
  scenario: Scenario;
  backend: BackendName;
  /** What the back end ran on. */
  adapter: string;
  timing: Timing;
  soundings?: SoundingsUsed;
}

export interface FanHeader extends ResultHeader {
  /** The step that the rays took. It is absent only from results that were stored before it was stated. */
  stepKm?: StepKm;
  /** How many rays the kernel doubted, and traced again with short adaptive steps. */
  retracedRays?: number;
}

/** Gets a fan's rows in launch order, a bounded chunk at a time. Tracing waits for it, and then reuses the arrays. */
export type ChunkConsumer = (chunk: RayColumns) => void | Promise<void>;
