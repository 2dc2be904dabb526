// The cells of a map's square, row by row from the north-west.

import type { CoverageMap, CoveragePoint } from './result.ts';

/** The numbers of the cells whose middles lie within a range of the transmitter, in the order of rows. */
export function cellsWithin({ cellKm, cellsAcross }: CoverageMap, rangeKm: number): Uint32Array {
  const half = (cellsAcross - 1) / 2;
  const isWithin = (cell: number): boolean =>
    cellKm * Math.sqrt(((cell % cellsAcross) - half) ** 2 + (Math.floor(cell / cellsAcross) - half) ** 2) <= rangeKm;
  const cells = new Uint32Array(cellsAcross ** 2);
  let count = 0;
  for (let cell = 0; cell < cells.length; cell++) if (isWithin(cell)) cells[count++] = cell;
  return cells.subarray(0, count);
}

/** East and north of each of some cells. */
export function offsetsKmOf({ cellKm, cellsAcross }: CoverageMap, cells: Uint32Array): Float64Array {
  const half = (cellsAcross - 1) / 2;
  return new Float64Array(2 * cells.length).map((_, at) => {
    const cell = cells[at >> 1];
    return cellKm * (at % 2 === 0 ? (cell % cellsAcross) - half : half - Math.floor(cell / cellsAcross));
  });
}

/** A result's point for each cell of the square, or nothing for one past the antipode. */
export function squareOf(points: readonly CoveragePoint[], map: CoverageMap): readonly (CoveragePoint | undefined)[] {
  if (map.antipodeKm === undefined) return points;
  const square = new Array<CoveragePoint | undefined>(map.cellsAcross ** 2).fill(undefined);
  for (const [i, cell] of cellsWithin(map, map.antipodeKm).entries()) square[cell] = points[i];
  return square;
}

/** The transmitter's cell. */
export const middleOf = (points: readonly CoveragePoint[]): CoveragePoint => points[(points.length - 1) / 2];
