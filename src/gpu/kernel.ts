import hopEndCode from '../../shaders/hop-end.wgsl?raw';
import launchCode from '../../shaders/launch.wgsl?raw';
import type { RayColumns } from '../base/results.ts';
import type { BakedMedium, TextureLimits } from './bake/bake.ts';
import type { LaunchTable } from './launch-table.ts';
import { constantOf, StructLayout } from './wgsl-layout.ts';

export const WORKGROUP_SIZE = constantOf(launchCode, 'WORKGROUP_SIZE');
export const HANDS = constantOf(launchCode, 'HANDS');

const hopEnd = new StructLayout(hopEndCode, 'HopEnd');
export const END_FLOATS = hopEnd.words;
export const END = hopEnd.offsetsOf(
  'position',
  'groupPathKm',
  'k',
  'phasePathKm',
  'apexKm',
  'absorptionDb',
  'doubt',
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
/** The error allowed in one of a fan's steps, which lands most rays within 10 m. */
export const FAN_TOLERANCE_KM = 2.5e-4;
/** A ray is in doubt if it may err by more than this in each hop. */
export const ALLOWED_ERROR_KM = 1;
export const USUAL_HOP_KM = constantOf(hopEndCode, 'USUAL_HOP_KM');
export const CURABLE_DOUBT = constantOf(hopEndCode, 'CURABLE_DOUBT');

interface PathRoom {
  readonly points: number;
  /** The usual group path between the points, and the pieces of a straight stretch. */
  readonly stepKm?: number;
  readonly glidePieces?: number;
  /** Each point takes the room of two. The second has its group path, phase path, absorption and refractive index. */
  readonly hasValues?: boolean;
  /** Each step leaves its sample instead. Only WebGPU does that, and only in a rough bake. */
  readonly isSampled?: boolean;
}

/** How every ray of a batch is traced. */
export interface Tracing {
  readonly hops: number;
  /** The fixed step. Without one, each step follows from the last one's error and the tolerance. */
  readonly stepKm?: number | undefined;
  readonly toleranceKm: number;
  readonly allowedErrorKm?: number;
  readonly maxHopKm: number;
  /** The same for all hops together. */
  readonly maxPathKm?: number | undefined;
  /** Report rays where they cross this height, up to twice a hop, and not where they land. */
  readonly receiverKm?: number | undefined;
  readonly path?: PathRoom | undefined;
}

export const endsPerRay = ({ hops, receiverKm }: Tracing): number => (receiverKm === undefined ? hops : 2 * hops);

/** The second try of a doubtful ray, by short adaptive steps. Its error estimate is made for the usual steps, and stays about the same. */
export const RETRACING = {
  stepKm: undefined,
  toleranceKm: 2e-5,
  allowedErrorKm: CURABLE_DOUBT * ALLOWED_ERROR_KM,
} as const;

export interface Batch extends Tracing {
  readonly launches: LaunchTable;
}

export interface Dispatched {
  /** By the device's own clock, where it has one. */
  readonly kernelMs?: number | undefined;
  /** Hands back the memory that the result lies in. */
  release?(): void;
}

export interface BatchResult extends Dispatched {
  /** `endsPerRay` for each ray. Those after the first that is no arrival mean nothing. */
  readonly ends: Float32Array;
  readonly paths?: Float32Array;
}

/** A fan's rows, in order. A ray that the CPU must trace has one, with its launch and a fate from `handOver` up. */
export interface DeviceRows extends Dispatched {
  readonly length: number;
  /** They lie in the device's memory, so to ask for them may throw a `KernelError`. */
  readonly columns: Readonly<
    Record<Exclude<keyof RayColumns, 'length' | 'paths' | 'integrator'>, Float64Array | Float32Array | Uint32Array>
  >;
  /** How many rays the device traced a second time. */
  readonly retracedRays: number;
  readonly handOver: { readonly doubtful: number; readonly offLattice: number };
}

/** With each coefficient four times over, these take 100 MB. */
export const COMPACT_FROM_NODES = 6e6;

/** The names of adapters that run on the processor. */
export const SOFTWARE_ADAPTER = /llvmpipe|lavapipe|swiftshader|basic render|WebAssembly|fallback/i;

/** A back end's RK4 in single precision. */
export interface FanKernel {
  readonly name: 'webgpu' | 'gpujs';
  readonly adapter: string;
  readonly limits: TextureLimits;
  /** Whether batches may ask for paths. Without, the CPU traces fans that need them. */
  readonly tracesPaths: boolean;
  /** Browsers take devices away, as when a laptop sleeps. */
  readonly isLost?: boolean;
  /** A second run may start before the first ends. */
  run(medium: BakedMedium, batch: Batch): Promise<BatchResult>;
  /** Without this, the host makes rows from the ends that `run` gives. */
  rows?(medium: BakedMedium, batch: Batch): Promise<DeviceRows>;
  close(): void;
}
