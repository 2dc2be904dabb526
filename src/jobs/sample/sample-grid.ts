import { DENSITY_M3_PER_MHZ2 } from '../../base/constants.ts';
import { InputError } from '../../base/errors.ts';
import type { DensityGrid, GridAxis } from '../../base/grid.ts';
import { dot, type Vec3 } from '../../base/vector.ts';
import { Point } from '../../earth/earth.ts';
import { fromGeomagnetic, toGeomagnetic } from '../../earth/geomagnetic.ts';
import { checkLimit } from '../../formats/limits.ts';
import { DensitySample } from '../../medium/density.ts';
import type { Medium } from '../../medium/medium.ts';
import type { Run } from '../../run/run.ts';
import { geomagneticPole, resolvePlace } from '../../scenario/place.ts';
import type { Place, Scenario, Series } from '../../scenario/schema.ts';
import { expandSeries, firstMomentMs, momentsOf } from '../../scenario/series.ts';

type GridNodes = NonNullable<Scenario['grid']>;
/** Sets `dst` to the node at some height over one column of the grid. */
type Locator = (column: number, heightKm: number, dst: Point) => Point;

export function axisOf(name: GridAxis['name'], series: Series): GridAxis {
  const values = expandSeries(series, `grid.${name}`).sort();
  const repeated = values.find((value, i) => value === values[i + 1]);
  if (repeated !== undefined) throw new InputError(`grid.${name}: ${repeated} is given twice`);
  return { name, values };
}

/** Whether the density is the same all the way round an axis through the Earth's centre. */
function isSymmetricAbout(axis: Vec3, { density: { symmetry } }: Medium): boolean {
  return (
    symmetry.kind === 'stratified' || (symmetry.kind === 'axial' && Math.abs(dot(symmetry.axis, axis)) > 1 - 1e-12)
  );
}

function geomagneticColumns(colatitudes: Series, medium: Medium, tx: Place | undefined): [GridAxis[], Locator] {
  const { earth } = medium;
  const pole = geomagneticPole(medium);
  if (!tx && !isSymmetricAbout(pole, medium)) {
    throw new InputError(
      'grid: the density varies with geomagnetic longitude; give a "tx" for the slice to go through',
    );
  }
  const geomagLonDeg = tx ? toGeomagnetic(earth, pole, resolvePlace(tx, medium)).geomagLonDeg : 0;
  const axis = axisOf('geomagColatDeg', colatitudes);
  const locate: Locator = (column, heightKm, dst) =>
    earth.pointAt(fromGeomagnetic(earth, pole, { geomagColatDeg: axis.values[column], geomagLonDeg }, heightKm), dst);
  return [[axis], locate];
}

function geographicColumns(nodes: GridNodes, medium: Medium, tx: Place | undefined): [GridAxis[], Locator] {
  const through = tx && resolvePlace(tx, medium);
  const isFree = { latDeg: medium.density.symmetry.kind === 'stratified', lonDeg: isSymmetricAbout([0, 0, 1], medium) };
  const [lat, lon] = (['latDeg', 'lonDeg'] as const).map((name) => {
    const series = nodes[name] ?? through?.[name] ?? (isFree[name] ? 0 : undefined);
    if (series !== undefined) return axisOf(name, series);
    throw new InputError(`grid.${name}: the density varies with it; give a value or a series, or a "tx" to go through`);
  });
  const count = lon.values.length;
  const locate: Locator = (column, heightKm, dst) => {
    const place = { latDeg: lat.values[Math.floor(column / count)], lonDeg: lon.values[column % count], heightKm };
    return medium.earth.pointAt(place, dst);
  };
  return [[lat, lon], locate];
}

/** The density at the nodes of `grid`. A coordinate that is left out is that of `tx`; one with a single value makes no axis. */
export async function runSampleGrid(run: Run, checkAxes?: (axes: readonly GridAxis[]) => void): Promise<DensityGrid> {
  const { grid: nodes } = run.scenario;
  if (nodes?.heightKm === undefined)
    throw new InputError('grid: give the nodes, as in {"heightKm": {"from": 60, "to": 600, "step": 2}}');
  const momentsS = momentsOf(run.scenario);
  if (momentsS.length > 1)
    throw new InputError('elapsedS: a grid of densities is of one moment; give one number, or "points"');
  const medium = await run.medium(momentsS[0]);
  const { scenario } = run.header();
  const [tx, timeMs] = [scenario.tx, firstMomentMs(scenario)];
  const { geomagColatDeg } = nodes;
  if (geomagColatDeg !== undefined && (nodes.latDeg !== undefined || nodes.lonDeg !== undefined)) {
    throw new InputError('grid: give geomagColatDeg, or latDeg and lonDeg, but not both');
  }
  const heights = axisOf('heightKm', nodes.heightKm);
  if (heights.values.length < 2) throw new InputError('grid.heightKm: a grid needs two heights or more');
  const [ground, locate] =
    geomagColatDeg === undefined
      ? geographicColumns(nodes, medium, tx)
      : geomagneticColumns(geomagColatDeg, medium, tx);
  const columns = ground.reduce((product, { values }) => product * values.length, 1);
  checkLimit('grid', 'nodes', columns * heights.values.length);
  for (const { name, values } of [...ground, heights]) checkLimit(`grid.${name}`, 'axisNodes', values.length);
  const axes = [...ground.filter(({ values }) => values.length > 1), heights];
  checkAxes?.(axes);

  const densityM3 = new Float64Array(columns * heights.values.length);
  const [point, sample] = [new Point(), new DensitySample()];
  for (let column = 0, node = 0; column < columns; column++) {
    for (const heightKm of heights.values) {
      medium.density.evaluate(locate(column, heightKm, point), sample);
      densityM3[node++] = sample.plasmaMHz2 * DENSITY_M3_PER_MHZ2;
    }
    if (run.pacer.isDue) await run.pacer.yieldIfDue(column / columns);
  }
  const isPlaced = (name: string): boolean => tx !== undefined || name in nodes;
  const fixed = ground.filter(({ name, values }) => values.length === 1 && name !== 'geomagColatDeg' && isPlaced(name));
  const setting = {
    ...Object.fromEntries(fixed.map(({ name, values }) => [name, values[0]])),
    ...(timeMs !== undefined && { timeMs }),
  };
  return { axes, densityM3, setting };
}
