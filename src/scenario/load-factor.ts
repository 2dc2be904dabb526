import type { ReadSpec } from '../formats/grid/dataset.ts';
import { readFactor } from '../formats/read-factor.ts';
import { Factor, FactoredDensity } from '../medium/grid/factored-density.ts';
import type { Disturbance, ModelContext } from './context.ts';
import { coordinatesOf, type Placement } from './load-grid.ts';

export async function loadFactor(spec: ReadSpec & Placement, context: ModelContext): Promise<Disturbance> {
  const grid = await readFactor(await context.host.readFile(spec.file), spec, context);
  const factor = new Factor(grid, coordinatesOf(grid, spec, await context.globeAt()));
  return (undisturbed) => new FactoredDensity(undisturbed, factor);
}
