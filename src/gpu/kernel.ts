import fanCode from '../../shaders/fan.wgsl?raw';
import hopEndCode from '../../shaders/hop-end.wgsl?raw';
import type { RadioWave } from '../base/results.ts';
import type { BakedMedium } from './bake/bake.ts';
import { constantOf, StructLayout } from './wgsl-layout.ts';

const launch = new StructLayout(fanCode, 'Launch');
export const LAUNCH_FLOATS = launch.words;
const LAUNCH = launch.offsetsOf('direction', 'signedPerMHz');

export const WORKGROUP_SIZE = constantOf(fanCode, 'WORKGROUP_SIZE');
export const HANDS = constantOf(fanCode, 'HANDS');

const hopEnd = new StructLayout(hopEndCode, 'HopEnd');
export const END_FLOATS = hopEnd.words;
export const END = hopEnd.offsetsOf(
  'position',
  'groupPathKm',
  'k',
  'phasePathKm',
  'apexKm',
  'absorptionDb',
  'errorKm',
  'status',
  'leftGrid',
  'pathPoints',
  'turns',
  'steps',
);
/** `shaders/hop-end.wgsl` explains them. */
export const STATUS = {
  arrived: constantOf(hopEndCode, 'ARRIVED'),
  escaped: constantOf(hopEndCode, 'ESCAPED'),
  trapped: constantOf(hopEndCode, 'TRAPPED'),
  offLattice: constantOf(hopEndCode, 'OFF_LATTICE'),
  unfinished: constantOf(hopEndCode, 'UNFINISHED'),
} as const;
/** A path's point: position, then height. */
export const POINT_FLOATS = 4;
/** Hops in one dispatch. It bounds memory, and keeps a real GPU far from its watchdog. */
export const BATCH_HOPS = 65_536;
/** The error allowed in one of a fan's steps, which lands most rays within 10 m. */
export const FAN_TOLERANCE_KM = 2.5e-4;

/** `direction` is a unit vector in Earth-fixed axes. */
export function packLaunch(dst: Float32Array, ray: number, direction: Float64Array, wave: RadioWave): void {
  const at = ray * LAUNCH_FLOATS;
  for (let i = 0; i < 3; i++) dst[at + LAUNCH.direction + i] = direction[i];
  dst[at + LAUNCH.signedPerMHz] = (wave.mode === 'X' ? 1 : -1) / wave.frequencyMHz;
}

/** How every ray of a batch is traced. */
export interface Tracing {
  readonly hops: number;
  readonly toleranceKm: number;
  readonly maxHopKm: number;
  /** Rays are given up at this straight distance from the ground below the transmitter. */
  readonly reachKm?: number;
  /** Report rays where they cross this height, up to twice a hop, and not where they land. */
  readonly receiverKm?: number | undefined;
  /** Room for each ray's path, and the least group path between its points. */
  readonly path?: { readonly points: number; readonly stepKm: number } | undefined;
}

export const endsPerRay = ({ hops, receiverKm }: Tracing): number => (receiverKm === undefined ? hops : 2 * hops);

export interface Batch extends Tracing {
  readonly launches: Float32Array;
  readonly rays: number;
}

export interface BatchResult {
  /** `endsPerRay` for each ray. Those after the first that is no arrival mean nothing. */
  readonly ends: Float32Array;
  readonly paths?: Float32Array;
}

export interface TextureLimits {
  /** The longest side of a two-dimensional and of a three-dimensional texture. */
  readonly side2d: number;
  readonly side3d: number;
  readonly texels: number;
}

/** A back end's RK4 in single precision. */
export interface FanKernel {
  readonly name: 'webgpu' | 'gpujs';
  readonly adapter: string;
  readonly limits: TextureLimits;
  /** Whether batches may ask for paths. Without, the CPU traces fans that need them. */
  readonly tracesPaths: boolean;
  /** Has read the launches by the time it returns its promise. A second run may start before the first ends. */
  run(medium: BakedMedium, batch: Batch): Promise<BatchResult>;
  close(): void;
}

/** Compiles and uploads what such batches need, so that later ones only trace. Drivers compile at the first dispatch. */
export async function warmUp(kernel: FanKernel, medium: BakedMedium, tracing: Tracing): Promise<void> {
  await kernel.run(medium, { ...tracing, launches: new Float32Array(LAUNCH_FLOATS), rays: 0 });
}

/** The back end broke: a lost device, a failed allocation, a medium beyond its limits. Another may still work. */
export class KernelError extends Error {
  override readonly name = 'KernelError';
}
