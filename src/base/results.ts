import type { KeyOfType, Row } from './columns.ts';
import type { Mode } from './words.ts';

export { FATES, type Fate, INTEGRATORS, MODES, type Mode, modesIn, modesOf } from './words.ts';

export type BackendName = 'webgpu' | 'gpujs' | 'cpu';

/** The axes of a fan. */
export const FAN_KEYS = ['frequencyMHz', 'elevationDeg', 'azimuthDeg'] as const;
export const LAUNCH_KEYS = ['mode', ...FAN_KEYS] as const;
/** Where a hop ends, and how far that is. */
export const END_KEYS = ['latDeg', 'lonDeg', 'groundRangeKm', 'groupPathKm', 'phasePathKm'] as const;
export const ARRIVAL_KEYS = ['arrivalElevationDeg', 'arrivalAzimuthDeg'] as const;
export const PLACE_KEYS = ['latDeg', 'lonDeg', 'heightKm'] as const;

export interface RadioWave extends Row<'mode' | 'frequencyMHz'> {}
export interface Launch extends Row<(typeof LAUNCH_KEYS)[number]> {}

export const POINT_ON_RAY_KEYS = [
  ...PLACE_KEYS,
  'groupPathKm',
  'phasePathKm',
  'plasmaMHz',
  'refractiveIndex',
  'absorptionDb',
] as const;

/** Points along a ray. Its paths and absorption count from the transmitter. Results stored without them have only the places. */
export interface RayPath
  extends Record<(typeof PLACE_KEYS)[number], number[]>,
    Partial<Record<Exclude<(typeof POINT_ON_RAY_KEYS)[number], (typeof PLACE_KEYS)[number]>, number[]>> {}

/** The columns of a fan. */
export const RAY_KEYS = [
  ...LAUNCH_KEYS,
  'hop',
  'fate',
  'integrator',
  ...END_KEYS,
  'absorptionDb',
  'apexKm',
  ...ARRIVAL_KEYS,
  'leftGrid',
] as const;
export type RayKey = (typeof RAY_KEYS)[number];

/** One hop of one ray. Paths, range and absorption count from the transmitter. */
export interface RayRow extends Row<RayKey> {
  /** This hop's points, where `paths` was asked for. */
  path?: RayPath;
}

/** Rows of a fan, a typed array to a key. `mode`, `fate` and `integrator` index `MODES`, `FATES` and `INTEGRATORS`. */
export type RayColumns = { readonly length: number; readonly paths?: readonly RayPath[] } & {
  readonly [Key in RayKey]: Key extends KeyOfType<'real' | 'given'> ? Float64Array : Uint8Array;
};

/** What a fan finds of each hop, as numbers and as codes. */
export type MeasuredKey = RayKey & KeyOfType<'real'>;
export type CodeKey = Exclude<RayKey & KeyOfType<'word' | 'flag'>, 'mode'>;

export interface FanShape {
  /** Of every array, slowest first. Each is a key of `coordinates`, but for `ray`, along which those of a list lie. */
  readonly dimensions: readonly string[];
  readonly coordinates: Readonly<
    { mode: readonly Mode[] } & Record<'frequencyMHz' | 'elevationDeg' | 'azimuthDeg' | 'hop', readonly number[]>
  >;
  /** The length of every array. */
  readonly cells: number;
}

/** `fate` and `integrator` index `FATES` and `INTEGRATORS`. A hop that is not begun has the code −1. */
export type RayArrays<Floats = Float32Array> = Readonly<Record<MeasuredKey, Floats> & Record<CodeKey, Int8Array>>;

/** The arrays' cells from `first` on. */
export interface ArrayPiece<Floats = Float32Array> {
  readonly first: number;
  readonly arrays: RayArrays<Floats>;
}

/** The columns of a file of echoes. They are the same for every ionogram, so that files can be joined. */
export const ECHO_KEYS = [
  'elapsedS',
  'mode',
  'frequencyMHz',
  'hops',
  'trace',
  'traceName',
  'elevationDeg',
  'azimuthDeg',
  'groupPathKm',
  'virtualHeightKm',
  'phasePathKm',
  'missM',
  'integrator',
  'apexKm',
  'apexLatDeg',
  'apexLonDeg',
  ...ARRIVAL_KEYS,
  'absorptionDb',
  'spreadingLossDb',
  'dopplerHz',
  'axialRatio',
  'polarizationTiltDeg',
  'kmPerDeg',
  'leftGrid',
  'mufMHz',
  'slantTecU',
  'faradayRotationDeg',
  'groundLossDb',
  'fieldStrengthDbuVm',
  'receivedDbW',
  'unresolvedShare',
  'delayMs',
  'time',
] as const;

/** A file has no other place for an echo's MUF and its frequency's unresolved share. */
export const BESIDE_ECHO_KEYS = ['mufMHz', 'unresolvedShare'] as const;
type EchoKey = Exclude<(typeof ECHO_KEYS)[number], (typeof BESIDE_ECHO_KEYS)[number]>;

/** A ray from the transmitter to the receiver. Its field strength and received power are its own alone. */
export interface Echo
  extends Row<EchoKey, 'elapsedS' | 'time' | 'virtualHeightKm' | 'slantTecU' | 'faradayRotationDeg'> {
  path?: RayPath;
}

/** An echo as homing finds it, before it has a trace and a strength. */
export type FoundEcho = Omit<Echo, 'trace' | 'traceName' | 'fieldStrengthDbuVm' | 'receivedDbW'>;
export type SortedEcho = FoundEcho & Pick<Echo, 'trace' | 'traceName'>;

export type CoarseEcho = Pick<Echo, 'mode' | 'frequencyMHz' | 'hops' | 'groupPathKm'>;

export interface Muf extends Row<'mode' | 'hops' | 'frequencyMHz', 'elapsedS'> {}

/** What the echo search says of one frequency. */
export interface Unresolved extends Row<'frequencyMHz' | 'unresolvedShare', 'elapsedS'> {}

/** What a sounder and a satellite receiver find above a place. */
export const ABOVE_KEYS = ['foF2MHz', 'hmF2Km', 'muf3000MHz', 'verticalTecU'] as const;
export type AboveKey = (typeof ABOVE_KEYS)[number];

/** What a measured echo may have. A virtual height or a delay stands for its group path. */
export const OBSERVABLES = ['groupPathKm', 'dopplerHz', ...ARRIVAL_KEYS] as const;
export type Observable = (typeof OBSERVABLES)[number];

/** `line` is that of its table. */
export interface MeasuredEcho extends Row<'frequencyMHz', 'line' | 'elapsedS' | 'mode' | 'hops' | Observable> {
  layer?: 'E' | 'F';
  /** Only where it tells a high ray from a low one. */
  traceName?: string;
  /** For a difference of delay: `groupPathKm` is that of the echo's own trace less that of this one. */
  reference?: string;
}

/** The fixed step of a kernel's RK4, or steps that follow each ray's error. */
export type StepKm = number | 'adaptive';

export interface Timing {
  setupS: number;
  traceS: number;
  totalS: number;
  /** The kernel's own part of `traceS`: by the device's clock, or else the time that the host waited for it. */
  kernelS?: number;
  /** How often the host waited for the device. */
  dispatches?: number;
}

/** A point of an ionosonde's scaled trace. On an oblique link, the height is half the group path. */
export interface MeasuredPoint {
  readonly mode?: Mode | undefined;
  readonly frequencyMHz: number;
  readonly virtualHeightKm: number;
}
