import { type GeoContext, geoEquirectangular, geoPath } from 'd3-geo';
import { feature } from 'topojson-client';
import world from 'world-atlas/land-110m.json?raw';
import { type Ground, LAND, MASK, SEA } from './ground.ts';

/** For each row of the mask, the columns at which it crosses a coast. */
function crossings(): number[][] {
  const rows = Array.from({ length: MASK.rows }, (): number[] => []);
  let [first, last] = [
    [0, 0],
    [0, 0],
  ];
  const lineTo = (x: number, y: number): void => {
    const [fromX, fromY] = last;
    for (let row = Math.ceil(Math.min(fromY, y) - 0.5); row + 0.5 < Math.max(fromY, y); row++)
      rows[row]?.push(fromX + ((x - fromX) * (row + 0.5 - fromY)) / (y - fromY));
    last = [x, y];
  };
  const context = {
    moveTo(x: number, y: number): void {
      first = last = [x, y];
    },
    lineTo,
    closePath: (): void => lineTo(first[0], first[1]),
  };
  const projection = geoEquirectangular()
    .scale(MASK.rows / Math.PI)
    .translate([MASK.columns / 2, MASK.rows / 2])
    .precision(0);
  const topology = JSON.parse(world);
  geoPath(projection, context as GeoContext)(feature(topology, topology.objects.land));
  return rows;
}

const landBits = new Uint32Array((MASK.columns * MASK.rows) / 32);
for (const [row, columns] of crossings().entries()) {
  columns.sort((a, b) => a - b);
  for (let i = 0; i + 1 < columns.length; i += 2)
    for (let column = Math.round(columns[i]); column < Math.round(columns[i + 1]); column++) {
      const cell = row * MASK.columns + column;
      landBits[cell >> 5] |= 1 << (cell & 31);
    }
}

/** Land and sea by the coastline of Natural Earth. */
export const EARTHS_GROUND: Ground = { land: LAND, sea: SEA, landBits };
