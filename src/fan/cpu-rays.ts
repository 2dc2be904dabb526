import type { Launch } from '../base/results.ts';
import { localFrame } from '../earth/earth.ts';
import type { Medium } from '../medium/medium.ts';
import type { CpuTask } from '../ray/cpu-task.ts';
import { RayEnd } from '../ray/ray-end.ts';
import { RayTracer, type TracerSettings } from '../ray/tracer.ts';
import { aim } from './launches.ts';

export interface CpuRay {
  readonly hops: readonly RayEnd[];
  /** As a `Flight` records it, where paths are wanted. */
  readonly path: readonly number[] | undefined;
}

export interface FanSettings extends TracerSettings {
  readonly paths: boolean;
}

/** Traces a fan's rays adaptively, in double precision. */
export const FAN_RAYS: CpuTask<FanSettings, Launch, CpuRay> = {
  name: 'fan rays',
  prepare(medium: Medium, settings: FanSettings): (launch: Launch) => CpuRay {
    const tracer = new RayTracer(medium, settings);
    const frame = localFrame(settings.tx);
    if (settings.paths) tracer.flight.path = [];
    return (launch: Launch): CpuRay => {
      aim(frame, launch, tracer.direction);
      tracer.trace(launch.mode, launch.frequencyMHz);
      const { hops, path } = tracer.flight;
      return { hops: Array.from({ length: hops.length }, (_, hop) => new RayEnd().copy(hops.items[hop])), path };
    };
  },
};
