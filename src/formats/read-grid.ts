import type { DensityGrid } from '../base/grid.ts';
import { assemble, type GridReading } from './grid/assemble.ts';
import type { ReadContext, ReadSpec } from './grid/dataset.ts';
import { warnOfOddPlasma } from './grid/odd-plasma.ts';
import { openDataset } from './open.ts';

/** As `readGrid`, with how the file was understood. */
export async function readGridInDetail(bytes: Uint8Array, spec: ReadSpec, context: ReadContext): Promise<GridReading> {
  const dataset = await openDataset(bytes, spec, context);
  try {
    const reading = await assemble(dataset, spec, context);
    warnOfOddPlasma(reading.grid, spec, context.warn);
    return reading;
  } finally {
    dataset.close?.();
  }
}

/**
 * The density grid in a file of any known format, which is told by its content. Faults are `InputError`s; what the file
 * leaves unsaid and `spec` has to say is a `GridQuestion`.
 */
export async function readGrid(bytes: Uint8Array, spec: ReadSpec, context: ReadContext): Promise<DensityGrid> {
  return (await readGridInDetail(bytes, spec, context)).grid;
}
