import { streamRays } from '../../fan/fan.ts';
import type { Run } from '../../run/run.ts';
import { expandSeries } from '../../scenario/series.ts';
import { KeptArrays, rxAsideDegOf, scanFiller, scanShape, scanValues } from './arrays.ts';
import { interlace } from './interlace.ts';
import type { ScanPiece, ScanResult } from './result.ts';

export async function runScan(run: Run): Promise<ScanResult> {
  const shape = scanShape(run.scenario);
  const kept = new KeptArrays(shape);
  const filler = scanFiller(run.scenario);
  const header = await streamRays(run, (chunk) => kept.add(filler.fill(chunk)), false);
  return { ...header, ...shape, arrays: kept.arrays };
}

/** The scan of one mode and one hop, from coarse to fine. */
export async function interlaceScan(run: Run, onPiece: (piece: ScanPiece) => unknown): Promise<void> {
  const medium = await run.onlyMedium();
  const frequenciesMHz = expandSeries(run.scenario.frequencyMHz ?? [], 'frequencyMHz');
  await interlace(frequenciesMHz.length, async (columns, share) => {
    const piece = run.with({ frequencyMHz: columns.map((column) => frequenciesMHz[column]) });
    const { arrays, cells, dimensions: _, coordinates: __, ...header } = await runScan(piece);
    const everyCell = new Int32Array(cells).map((_, cell) => cell);
    const values = scanValues(run.scenario, medium, arrays, everyCell);
    await onPiece({ columns, values, rxAsideDeg: rxAsideDegOf(run.scenario, medium), share, header });
  });
}
