import type { BakedMedium } from './bake/bake.ts';

/** A launch: direction x, y, z; 1/MHz, negative for the O mode; the low step, the high step and the split, in km. */
export const LAUNCH_FLOATS = 8;

/** A hop's end. Positions are km from the ground below the transmitter, in Earth-fixed axes. */
export const END = {
  position: 0,
  groupPathKm: 3,
  wave: 4,
  phasePathKm: 7,
  apexKm: 8,
  absorptionDb: 9,
  /** The error that the Hamiltonian's drift implies. */
  errorKm: 10,
  /** One of `STATUS`, plus `LEFT_GRID`, plus `PER_PATH_POINT` times the path's points so far. */
  status: 11,
} as const;
export const END_FLOATS = 12;
export const STATUS = { ground: 1, escaped: 2, unfinished: 3 } as const;
export const STATUS_MASK = 3;
export const LEFT_GRID = 4;
export const PER_PATH_POINT = 8;
/** A path's point: position, then height. */
export const POINT_FLOATS = 4;

export interface Batch {
  readonly launches: Float32Array;
  readonly rays: number;
  readonly hops: number;
  /** Room for each ray's path, 0 for none, and the least group path between its points. */
  readonly pathPoints: number;
  readonly pathStepKm: number;
}

export interface BatchResult {
  /** `hops` ends for each ray. Those after the first that is not `ground` mean nothing. */
  readonly ends: Float32Array;
  readonly paths?: Float32Array;
}

export interface TextureLimits {
  /** The longest side of a two-dimensional and of a three-dimensional texture. */
  readonly side2d: number;
  readonly side3d: number;
  readonly texels: number;
}

/** A back end's fixed-step RK4 in single precision. */
export interface FanKernel {
  readonly name: 'webgpu' | 'gpujs';
  readonly adapter: string;
  readonly limits: TextureLimits;
  /** Whether batches may ask for paths. Without, the CPU traces fans that need them. */
  readonly tracesPaths: boolean;
  /** Compiles and uploads what a medium needs, so that `run` only traces. */
  prepare(medium: BakedMedium, withPaths: boolean): Promise<void>;
  /** Has read the launches by the time it returns its promise. A second run may start before the first ends. */
  run(medium: BakedMedium, batch: Batch): Promise<BatchResult>;
  close(): void;
}

/** The back end broke: a lost device, a failed allocation, a medium beyond its limits. Another may still work. */
export class KernelError extends Error {
  override readonly name = 'KernelError';
}
