import { InputError } from '../../base/errors.ts';
import type { ArrayPiece, FanShape, RayArrays } from '../../base/results.ts';
import { nearDeg } from '../../base/vector.ts';
import { Track } from '../../earth/track.ts';
import { ArrayFiller, shapeOf } from '../../fan/arrays.ts';
import type { Medium } from '../../medium/medium.ts';
import type { Scenario } from '../../scenario/schema.ts';
import { terminalsOf } from '../../scenario/terminals.ts';
import { SCAN_QUANTITIES, type ScanValues } from './result.ts';

/** The arrays of this many cells take 1.3 GB. */
const MAX_KEPT_CELLS = 2 ** 25;

export function scanShape(scenario: Scenario): FanShape {
  const shape = shapeOf(scenario);
  return { ...shape, dimensions: shape.dimensions.filter((name) => name !== 'azimuthDeg') };
}

export const scanFiller = (scenario: Scenario): ArrayFiller<Float32Array> =>
  new ArrayFiller(scenario, Float32Array, true);

/** Joins pieces into whole arrays. */
export class KeptArrays {
  readonly arrays = {} as RayArrays;
  private readonly cells: number;

  constructor({ cells }: FanShape) {
    if (cells > MAX_KEPT_CELLS)
      throw new InputError(
        `the scan has ${cells} hops, more than the ${MAX_KEPT_CELLS} that fit in memory; take larger steps, or write a .nc file with no --plot`,
      );
    this.cells = cells;
  }

  add({ first, arrays }: ArrayPiece): void {
    const whole = this.arrays as Record<string, Float32Array | Int8Array>;
    for (const [key, values] of Object.entries(arrays)) {
      whole[key] ??= new (values instanceof Int8Array ? Int8Array : Float32Array)(this.cells);
      whole[key].set(values, first);
    }
  }
}

/** How far the fan is turned from the receiver, if there is one. */
export function rxAsideDegOf(scenario: Scenario, medium: Medium): number | undefined {
  const { rx } = terminalsOf(scenario, medium);
  return rx && Math.abs(nearDeg(rx.bearingDeg - Number(scenario.azimuthDeg), 0));
}

/** What a map shows of some of a scan's cells. */
export function scanValues(scenario: Scenario, medium: Medium, arrays: RayArrays, cells: Int32Array): ScanValues {
  const { earth } = medium;
  const { tx, rx } = terminalsOf(scenario, medium);
  const track = new Track(earth, tx, Number(scenario.azimuthDeg));
  // Turned away from the receiver, the fan is still measured against the receiver's distance.
  const targetKm = rx ? new Track(earth, tx, rx.bearingDeg).rangeKm(earth.position(rx)) : 0;
  const each = (valueAt: (cell: number) => number): Float32Array =>
    new Float32Array(cells.length).map((_, i) => valueAt(cells[i]));
  const overshootKm = each((cell) =>
    arrays.fate[cell] === 0
      ? track.rangeKm(earth.position({ latDeg: arrays.latDeg[cell], lonDeg: arrays.lonDeg[cell], heightKm: 0 })) -
        targetKm
      : Number.NaN,
  );
  return {
    overshootKm,
    ...Object.fromEntries(SCAN_QUANTITIES.map((key) => [key, each((cell) => arrays[key][cell])])),
  } as ScanValues;
}
