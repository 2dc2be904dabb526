import type { RadioWave } from '../../base/results.ts';
import type { Described } from './echo.ts';
import type { TraceEnd } from './follow.ts';
import { isSameRay } from './homing/homer.ts';

/** Which way a trace is followed in frequency. */
export type Way = 'up' | 'down';
export const opposite = (way: Way): Way => (way === 'up' ? 'down' : 'up');

/** An echo as a point of a trace. */
export interface TracePoint extends Described {
  /** The same trace in the bins above and below. `null`: it has been followed, and ends first. */
  up: TracePoint | null | undefined;
  down: TracePoint | null | undefined;
  /** Where the trace ends each way, if that is before the next bin. */
  readonly ends: Partial<Record<Way, TraceEnd>>;
}

/** The echoes of one mode at one frequency. */
export class FrequencyBin {
  readonly wave: RadioWave;
  /** A bin above the sweep serves only to find the MUF. */
  readonly isReported: boolean;
  readonly points: TracePoint[] = [];

  constructor(wave: RadioWave, isReported: boolean) {
    this.wave = wave;
    this.isReported = isReported;
  }

  /** The point of an echo, which is new unless the ray is known. */
  add(found: Described): TracePoint {
    const known = this.points.find(({ hit }) => isSameRay(hit, found.hit));
    return known ?? this.points[this.points.push({ ...found, up: undefined, down: undefined, ends: {} }) - 1];
  }
}

/** The bins of one mode, in rising frequency. */
export type Sweep = FrequencyBin[];
