import { mesh } from 'topojson-client';
import world from 'world-atlas/land-110m.json?raw';
import { nearDeg } from '../base/vector.ts';
import { type Ground, LAND, MASK, SEA } from './ground.ts';

const { columns, rows } = MASK;
const CELLS_PER_DEG = columns / 360;

/** The north pole is at sea, so a cell is land if an odd number of coasts cross its meridian to the north of it. */
function landBitsOf(coasts: readonly number[][][]): Uint32Array {
  const bits = new Uint32Array((columns * rows) / 32);
  const flipSouthOf = (latDeg: number, column: number): void => {
    for (
      let cell = Math.round((90 - latDeg) * CELLS_PER_DEG) * columns + column;
      cell < columns * rows;
      cell += columns
    )
      bits[cell >> 5] ^= 1 << (cell & 31);
  };
  for (const coast of coasts) {
    for (let i = 1; i < coast.length; i++) {
      const [[fromLonDeg, fromLatDeg], [toLonDeg, toLatDeg]] = [coast[i - 1], coast[i]];
      const [from, to] = [fromLonDeg, nearDeg(toLonDeg, fromLonDeg)].map((deg) => (deg + 180) * CELLS_PER_DEG - 0.5);
      for (let column = Math.ceil(Math.min(from, to)); column < Math.max(from, to); column++)
        flipSouthOf(
          fromLatDeg + ((toLatDeg - fromLatDeg) * (column - from)) / (to - from),
          (column + columns) % columns,
        );
    }
  }
  return bits;
}

/** Land and sea by the coastline of Natural Earth. */
export const EARTHS_GROUND: Ground = {
  land: LAND,
  sea: SEA,
  landBits: landBitsOf(mesh(JSON.parse(world)).coordinates),
};
