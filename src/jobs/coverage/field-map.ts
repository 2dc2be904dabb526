import { max, range } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import type { CoveragePoint } from '../../base/results.ts';
import { AzimuthalMap } from '../../earth/azimuthal.ts';
import { fieldDbuVm } from '../../radio/budget.ts';
import { excessLossDb } from '../../radio/monthly.ts';
import { resolvePlace } from '../../scenario/place.ts';
import { seriesLength } from '../../scenario/series.ts';
import { warnOfMissingLoss } from '../radio.ts';
import type { Run } from '../run.ts';
import { transmitterOf } from '../terminals.ts';
import type { CoverageResult } from '../types.ts';
import { axesOf, fluxOf, type MapGrid } from './map-grid.ts';
import { planTubes, sumTubes } from './tubes.ts';

/** Finer fans change a map by under half a decibel, away from caustics. */
const FAN = { elevationDeg: { from: 0.225, to: 90, step: 0.399 }, azimuthDeg: { from: 0, to: 357, step: 3 } } as const;
/** The range and the cells of a map, for each hop. Cells stop growing at the last. */
const PER_HOP = { rangeKm: 4000, cellKm: 100 / 3, mostCellKm: 100 } as const;
/** Listed places are read from a map with this many cells from its middle to the farthest, and a margin. */
const FOR_POINTS = { cells: 300, margin: 1.02, leastKm: 300 } as const;
const MOST_CELLS_ACROSS = 1001;

function gridFor(rangeKm: number, cellKm: number): MapGrid {
  const across = 2 * Math.ceil(rangeKm / cellKm) + 1;
  if (across > MOST_CELLS_ACROSS)
    throw new InputError(
      `coverage.cellKm: the map would be ${across} cells across, more than the limit of ${MOST_CELLS_ACROSS}; take larger cells or a smaller rangeKm`,
    );
  return { columns: across, rows: across, cellKm };
}

/** Between the four nearest cells. */
function fluxAt(flux: Float32Array, { columns, cellKm }: MapGrid, [eastKm, northKm]: readonly number[]): number {
  const [x, y] = [eastKm, -northKm].map((km) => km / cellKm + (columns - 1) / 2);
  if (!(Math.min(x, y) >= 0 && Math.max(x, y) < columns - 1)) return 0;
  const [at, right, down] = [Math.floor(y) * columns + Math.floor(x), x % 1, y % 1];
  const alongRow = (from: number): number => flux[from] * (1 - right) + flux[from + 1] * right;
  return alongRow(at) * (1 - down) + alongRow(at + columns) * down;
}

/** The field strength at `points`, or with none at every cell of a map about the transmitter. */
export async function runFieldMap(run: Run): Promise<Pick<CoverageResult, 'points' | 'map'>> {
  const { points, frequencyMHz, rays, hops = 1, coverage = {}, statistics } = run.scenario;
  if (rays || frequencyMHz === undefined || seriesLength(frequencyMHz, 'frequencyMHz') !== 1)
    throw new InputError('frequencyMHz: a coverage map is of one frequency; give one number, and no "rays"');
  const medium = await run.onlyMedium();
  warnOfMissingLoss(run, medium);
  if (statistics === 'monthly')
    run.warn(
      'a map takes only the excess loss of "monthly"; `signal` has the other terms, and the scatter within the skip zone',
    );
  const radiusKm = medium.earth.meanRadiusKm;
  const map = new AzimuthalMap(transmitterOf(run.scenario, medium), radiusKm);
  const places = points?.map((given) => ({ ...resolvePlace(given, medium), ...given }));
  const aloft = places?.findIndex(({ heightKm = 0 }) => heightKm > 10) ?? -1;
  if (aloft >= 0)
    throw new InputError(`points[${aloft}].heightKm: coverage is on the ground; \`signal\` takes a receiver aloft`);
  const farthestKm =
    places && Math.max(max(places, (place) => Math.hypot(...map.offsetKm(place))) ?? 0, FOR_POINTS.leastKm);
  const {
    rangeKm = farthestKm ? FOR_POINTS.margin * farthestKm : Math.min(hops * PER_HOP.rangeKm, Math.PI * radiusKm),
    cellKm = farthestKm ? rangeKm / FOR_POINTS.cells : Math.min(hops * PER_HOP.cellKm, PER_HOP.mostCellKm),
  } = coverage;
  const grid = gridFor(rangeKm, cellKm);

  // A scenario's own elevations and azimuths are those of its fan, which may be far too few for a map.
  const given = run.scenario;
  run.scenario = { ...given, ...FAN };
  const plan = await planTubes(run, rangeKm + 2 * cellKm);
  const flux = fluxOf(await sumTubes(run, plan, axesOf(grid)), grid, radiusKm);
  run.scenario = given;
  const strengthOf = (value: number, offsetKm: readonly number[]): Pick<CoveragePoint, 'fieldStrengthDbuVm'> => {
    const excessDb = statistics === 'monthly' ? excessLossDb(Math.hypot(...offsetKm)) : 0;
    return {
      fieldStrengthDbuVm: value > 0 ? Number((fieldDbuVm(plan.radio.powerW, value) - excessDb).toFixed(2)) : null,
    };
  };
  if (places)
    return {
      points: places.map((place) => ({
        ...place,
        ...strengthOf(fluxAt(flux, grid, map.offsetKm(place)), map.offsetKm(place)),
      })),
    };
  const half = (grid.columns - 1) / 2;
  const cells = range(flux.length).map((cell): CoveragePoint => {
    const offsetKm = [
      ((cell % grid.columns) - half) * cellKm,
      (half - Math.floor(cell / grid.columns)) * cellKm,
    ] as const;
    const { latDeg, lonDeg } = map.placeAt(...offsetKm);
    return {
      latDeg: Number(latDeg.toFixed(4)),
      lonDeg: Number(lonDeg.toFixed(4)),
      ...strengthOf(Math.hypot(...offsetKm) > rangeKm ? 0 : flux[cell], offsetKm),
    };
  });
  return { map: { cellKm, cellsAcross: grid.columns }, points: cells };
}
