import type { Host, Warn } from '../../base/host.ts';
import type { WorkOptions } from '../../base/pacer.ts';
import type { BeaconRay } from '../../formats/phases.ts';
import { writeGrid } from '../../formats/write-grid.ts';
import { type Reconstruction, reconstruct } from '../../jobs/tomography/reconstruct.ts';
import { simulatePhases } from '../../jobs/tomography/simulate.ts';
import type { Scenario } from '../../scenario/schema.ts';
import type { Engine } from '../engine.ts';
import { filesHost } from '../files-host.ts';
import type { PaperEvent } from './events.ts';

export interface EventMedia {
  readonly phases: readonly BeaconRay[];
  readonly reconstruction: Reconstruction;
  /** The reconstruction as netCDF. */
  readonly gridBytes: Uint8Array;
  /** Serves that file from memory. */
  readonly host: Host;
  /** A scenario's terminals and rays, in each of the three media. */
  inEach(scenario: Scenario): Record<'direct' | 'tomography' | 'background', Scenario>;
}

const GRID_FILE = 'reconstruction.nc';

/** Takes an event's synthetic medium through simulated phases and tomography. */
export async function eventMedia(
  engine: Engine,
  { disturbed, background, chain }: PaperEvent,
  options: WorkOptions & { onWarning?: Warn } = {},
): Promise<EventMedia> {
  const half = (done: number): WorkOptions => ({
    ...options,
    onProgress: (share) => options.onProgress?.(done + share / 2),
  });
  const phases = await simulatePhases(await engine.medium(disturbed), disturbed, half(0));
  const reconstruction = await reconstruct(await engine.medium(chain), chain, { ...half(0.5), phases });
  const gridBytes = writeGrid(reconstruction.grid, 'netcdf', { scenario: chain });
  return {
    phases,
    reconstruction,
    gridBytes,
    host: filesHost({ [GRID_FILE]: gridBytes }, engine.media.host),
    inEach: (scenario: Scenario): ReturnType<EventMedia['inEach']> => ({
      direct: scenario,
      tomography: { ...scenario, density: { model: 'grid', file: GRID_FILE }, disturbances: [] },
      background: { ...scenario, density: background.density, disturbances: [] },
    }),
  };
}
