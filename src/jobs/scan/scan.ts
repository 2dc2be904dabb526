import type { RayColumns } from '../../base/results.ts';
import { Track } from '../../earth/track.ts';
import { expandSeries } from '../../scenario/series.ts';
import { runPiece } from '../fan/fan.ts';
import { interlace } from '../interlace.ts';
import type { Run } from '../run.ts';
import { terminalsOf } from '../terminals.ts';
import type { ResultHeader } from '../types.ts';
import { SCAN_QUANTITIES, type ScanQuantity } from './quantities.ts';

/** `overshootKm` is how far beyond the receiver a ray lands, along the fan's bearing; NaN where it does not land. */
export type ScanValues = Record<ScanQuantity | 'overshootKm', Float32Array>;

/** Some frequencies of a scan. Each array holds their columns one after the other, from the lowest elevation up. */
export interface ScanPiece {
  readonly columns: readonly number[];
  readonly values: ScanValues;
  readonly share: number;
  readonly header: ResultHeader;
}

/** Traces a fan over frequency and elevation, from coarse to fine. */
export async function runScan(run: Run, onPiece: (piece: ScanPiece) => unknown): Promise<void> {
  const { scenario } = run;
  const medium = await run.onlyMedium();
  const { tx, rx } = terminalsOf(scenario, medium);
  const track = new Track(medium.earth, tx, Number(scenario.azimuthDeg));
  // Turned away from the receiver, the fan is still measured against the receiver's distance.
  const targetKm = rx ? new Track(medium.earth, tx, rx.bearingDeg).rangeKm(medium.earth.position(rx)) : 0;
  const frequenciesMHz = expandSeries(scenario.frequencyMHz ?? [], 'frequencyMHz');
  const rows = expandSeries(scenario.elevationDeg ?? [], 'elevationDeg').length;
  await interlace(frequenciesMHz.length, async (columns, share) => {
    const keys = [...SCAN_QUANTITIES, 'overshootKm'];
    const values = Object.fromEntries(keys.map((key) => [key, new Float32Array(columns.length * rows)])) as ScanValues;
    let at = 0;
    const collect = (chunk: RayColumns): void => {
      for (const key of SCAN_QUANTITIES) values[key].set(chunk[key], at);
      for (let row = 0; row < chunk.length; row++, at++) {
        const landing = { latDeg: chunk.latDeg[row], lonDeg: chunk.lonDeg[row], heightKm: 0 };
        values.overshootKm[at] =
          chunk.fate[row] === 0 ? track.rangeKm(medium.earth.position(landing)) - targetKm : Number.NaN;
      }
    };
    const frequencyMHz = columns.map((column) => frequenciesMHz[column]);
    const header = await runPiece(run, { frequencyMHz }, collect);
    await onPiece({ columns, values, share, header });
  });
}
