import { PRODUCT_VERSION } from '../../base/version.ts';
import { type BeaconRay, writePhases } from '../../formats/phases.ts';
import { parseTimeMs } from '../../scenario/time.ts';
import type { Run } from '../run.ts';
import { type Reconstruction, type ReconstructOptions, reconstruct } from './reconstruct.ts';
import { simulatePhases } from './simulate.ts';

const optionsOf = ({ options, warn }: Run): ReconstructOptions => ({
  ...options,
  onWarning: warn,
  onProgress: (fraction: number): void => options.onProgress?.({ stage: 'trace', fraction }),
});

export async function runTomography(run: Run): Promise<Reconstruction> {
  const medium = await run.onlyMedium();
  const { time } = run.scenario;
  const found = await run.timed('traceMs', () => reconstruct(medium, run.scenario, optionsOf(run)));
  return time === undefined
    ? found
    : { ...found, grid: { ...found.grid, setting: { timeMs: parseTimeMs(time, 'time') } } };
}

/** A simulated pass, and the table that tomography reads. */
export async function runPhases(run: Run): Promise<{ phases: readonly BeaconRay[]; csv: string }> {
  const { beacon, time } = run.scenario;
  const phases = await simulatePhases(await run.onlyMedium(), run.scenario, optionsOf(run));
  const about = `Synthetic phases at ${beacon?.frequencyMHz} MHz from rayfan ${PRODUCT_VERSION}`;
  return { phases, csv: writePhases(phases, about, time === undefined ? undefined : parseTimeMs(time, 'time')) };
}
