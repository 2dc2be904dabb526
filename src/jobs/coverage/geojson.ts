import { range } from 'd3-array';
import { contours } from 'd3-contour';
import { clamp } from '../../base/vector.ts';
import { AzimuthalMap } from '../../earth/azimuthal.ts';
import { scaleOf } from './figure.ts';
import { middleOf, squareOf } from './map-grid.ts';
import type { CoverageMap, CoveragePoint } from './result.ts';

const KM_PER_DEG = 111.2;
const FINEST_DEG = 0.25;
/** Where nothing arrives. */
const SILENT_DBUVM = -200;
/** Of a degree, which gives about 100 m. */
const DECIMALS = 3;
/** Corners keep this far from the lattice's nodes. Any nearer, two could be rounded to one, and a ring would touch itself. */
const CLEARANCE_DEG = 2 * 10 ** -DECIMALS;

/** Rows of latitude from north to south, each with twice as many nodes, from west to east. */
interface Lattice {
  readonly rows: number;
  readonly valuesDb: number[];
}

/** The polygons of a level. d3 finds their shapes with each corner midway between two nodes, where no rounding can mislead it. */
function polygonsAt({ rows, valuesDb }: Lattice, levelDb: number): number[][][][] {
  const [columns, stepDeg] = [2 * rows, 180 / rows];
  const leastShare = CLEARANCE_DEG / stepDeg;
  const placeOf = ([x, y]: number[]): number[] => {
    // Node i is at i + ½, so a corner's whole coordinate is the one that lies between two nodes.
    const isInRow = Number.isInteger(x);
    const isInside = isInRow ? x > 0 && x < columns : y > 0 && y < rows;
    const after = Math.floor(y) * columns + Math.floor(x);
    const beforeDb = valuesDb[after - (isInRow ? 1 : columns)];
    const shift = isInside
      ? clamp((levelDb - beforeDb) / (valuesDb[after] - beforeDb), leastShare, 1 - leastShare) - 0.5
      : 0;
    const [column, row] = isInRow ? [x + shift, y] : [x, y + shift];
    return [column * stepDeg - 180, 90 - row * stepDeg].map((deg) => Number(deg.toFixed(DECIMALS)));
  };
  const { coordinates } = contours().size([columns, rows]).smooth(false).contour(valuesDb, levelDb);
  return coordinates.map((polygon) => polygon.map((ring) => ring.map(placeOf)));
}

/** For each level, the area with at least that field strength. It is traced over latitude and longitude, so it ends at the date line. */
export function coverageGeoJson(points: readonly CoveragePoint[], cells: CoverageMap, radiusKm: number): object {
  const { cellKm, cellsAcross } = cells;
  const square = squareOf(points, cells);
  const half = (cellsAcross - 1) / 2;
  const map = new AzimuthalMap(middleOf(points), radiusKm);
  const rows = Math.ceil(180 / Math.max(cellKm / KM_PER_DEG / 2, FINEST_DEG));
  const stepDeg = 180 / rows;
  const cellDb = (column: number, row: number): number =>
    square[row * cellsAcross + column]?.fieldStrengthDbuVm ?? SILENT_DBUVM;
  const valuesDb = range(2 * rows * rows).map((at) => {
    const place = {
      latDeg: 90 - stepDeg * (Math.floor(at / (2 * rows)) + 0.5),
      lonDeg: stepDeg * ((at % (2 * rows)) + 0.5) - 180,
    };
    const [eastKm, northKm] = map.offsetKm(place);
    const [x, y] = [half + eastKm / cellKm, half - northKm / cellKm];
    if (Math.min(x, y) < 0 || Math.max(x, y) >= cellsAcross - 1) return SILENT_DBUVM;
    const powerAlong = (row: number): number =>
      (1 - (x % 1)) * 10 ** (cellDb(Math.floor(x), row) / 10) + (x % 1) * 10 ** (cellDb(Math.floor(x) + 1, row) / 10);
    return 10 * Math.log10((1 - (y % 1)) * powerAlong(Math.floor(y)) + (y % 1) * powerAlong(Math.floor(y) + 1));
  });
  const features = scaleOf(points, 'fieldStrengthDbuVm').levels.map((fieldStrengthDbuVm) => {
    const coordinates = polygonsAt({ rows, valuesDb }, fieldStrengthDbuVm);
    return { type: 'Feature', properties: { fieldStrengthDbuVm }, geometry: { type: 'MultiPolygon', coordinates } };
  });
  return { type: 'FeatureCollection', features: features.filter(({ geometry }) => geometry.coordinates.length > 0) };
}
