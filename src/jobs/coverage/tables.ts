import { range } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import { arrayFrame, datasetFrame, rowFrame } from '../../output/frames.ts';
import { arraysOfRows, type Labelled } from '../../output/labelled.ts';
import { labelledNetcdf, NetcdfTable } from '../../output/netcdf.ts';
import { spellCount } from '../../output/text/output.ts';
import { presentIn, writeCsv, writeTable } from '../../output/text/table.ts';
import type { Writers } from '../job.ts';
import { middleOf, squareOf } from './map-grid.ts';
import type { CoverageMap, CoveragePoint, CoverageResult, MappedKey } from './result.ts';

type PointKey = 'latDeg' | 'lonDeg' | MappedKey;

const keysOf = (points: readonly CoveragePoint[]): PointKey[] => [
  'latDeg',
  'lonDeg',
  'fieldStrengthDbuVm',
  ...(points.length > 0 ? presentIn([points[0]], 'snrDb', 'reliability') : (['snrDb'] as const)),
];

/** A cell past the antipode has no latitude and longitude either. */
function arraysOf(points: readonly CoveragePoint[], map: CoverageMap): Labelled {
  const { cellKm, cellsAcross } = map;
  const eastKm = range(cellsAcross).map((cell) => (cell - (cellsAcross - 1) / 2) * cellKm);
  const keys = keysOf(points);
  const nowhere = Object.fromEntries(keys.map((key) => [key, null]));
  const rows = squareOf(points, map).map((point): Partial<Record<PointKey, number | null>> => point ?? nowhere);
  const { latDeg, lonDeg, ...arrays } = arraysOfRows(rows, keys);
  return {
    dimensions: ['northKm', 'eastKm'],
    coordinates: { northKm: eastKm.toReversed(), eastKm, latDeg, lonDeg },
    arrays,
  };
}

export const writers: Writers<CoverageResult> = {
  table: ({ points }, write) => writeTable(points, keysOf(points), write),
  csv: ({ points }, write) => writeCsv(points, keysOf(points), write),
  async netcdf({ scenario, points, map }, write, means) {
    const about = { title: 'Predicted coverage', scenario };
    if (!map) return write(new NetcdfTable(keysOf(points)).add(points).bytes('point', about, ['latDeg', 'lonDeg']));
    const projection = { ...middleOf(points), radiusKm: (await means.medium(scenario)).earth.meanRadiusKm };
    return write(labelledNetcdf([arraysOf(points, map)], { ...about, projection }));
  },
  async geojson({ scenario, points, map }, write, means) {
    if (!map) throw new InputError('points: contours are those of a map; leave the points out');
    const [{ earth }, { coverageGeoJson }] = await Promise.all([means.medium(scenario), import('./geojson.ts')]);
    return write(`${JSON.stringify(coverageGeoJson(points, map, earth.meanRadiusKm))}\n`);
  },
};

export const summary = ({ points }: CoverageResult): string => spellCount(points.length, 'place');
export const isMap = ({ map }: CoverageResult): boolean => map !== undefined;

export function frames({ points, map, unresolvedShare }: CoverageResult): object {
  const labelled = map && arraysOf(points, map);
  return {
    points: rowFrame(points),
    map: labelled && arrayFrame({ ...labelled, arrays: { fieldStrengthDbuVm: labelled.arrays.fieldStrengthDbuVm } }),
    maps: labelled && datasetFrame(labelled),
    unresolvedShare,
  };
}
