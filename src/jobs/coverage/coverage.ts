import { quantile } from 'd3-array';
import { expandSeries } from '../../scenario/series.ts';
import { fanWork } from '../fan/fan.ts';
import type { Run } from '../run.ts';
import { type Terminals, terminalsOf } from '../terminals.ts';
import type { ResultHeader } from '../types.ts';
import { Landings, type MapPoint } from './landings.ts';
import { planTubes, spreadTubes, sumTubes, type TubeAxes } from './tubes.ts';

/** A raster of the azimuthal equidistant map about the transmitter, north at the top. */
export interface MapGrid {
  readonly columns: number;
  readonly rows: number;
  readonly cellKm: number;
}

export interface Coverage extends Terminals {
  readonly grid: MapGrid;
  /** Against the flux 1 km from an isotropic source; −Infinity where no ray lands. */
  readonly fluxDb: Float32Array;
  readonly skipEdge: readonly (MapPoint | undefined)[];
  readonly radiusKm: number;
  readonly rays: number;
  readonly share: number;
  readonly header: ResultHeader;
}

const [COLUMNS, ROWS] = [1000, 520];
/** Fans of every 16th and every 4th elevation give the frame, the skip zone and the first pictures. */
const PREVIEW_STRIDES = [16, 4] as const;
/** The map holds this share of the landings, and the receiver with this margin. Its size changes in steps of this ratio. */
const FRAMING = { landings: 0.88, receiver: 1.15, leastKm: 500, step: 1.25 } as const;
/** Rays converge on the antipode, where the map's stretch would have no bound. */
const LEAST_SINE = 0.01;

/** Holds most landings and the receiver, with a half height that changes in steps as the settings do. */
function gridFor({ rangeKm, plan }: Landings, linkKm: number, radiusKm: number): MapGrid {
  const { hops } = plan.settings;
  const reachKm = Array.from(
    { length: hops },
    (_, hop) =>
      quantile(
        rangeKm.filter((_, at) => at % hops === hop),
        FRAMING.landings,
      ) ?? 0,
  );
  const wantedKm = Math.max(...reachKm, FRAMING.receiver * linkKm, FRAMING.leastKm);
  const halfKm = Math.min(FRAMING.step ** Math.ceil(Math.log(wantedKm) / Math.log(FRAMING.step)), Math.PI * radiusKm);
  return { columns: COLUMNS, rows: ROWS, cellKm: (2 * halfKm) / ROWS };
}

const axesOf = ({ columns, rows, cellKm }: MapGrid): TubeAxes => ({
  x: { quantity: 'eastKm', fromKm: (cellKm * (1 - columns)) / 2, stepKm: cellKm, count: columns },
  y: { quantity: 'southKm', fromKm: (cellKm * (1 - rows)) / 2, stepKm: cellKm, count: rows },
});

/** The map stretches circles about the transmitter, so a far cell covers less ground. */
function fluxDbOf(sums: Float32Array, { columns, rows, cellKm }: MapGrid, radiusKm: number): Float32Array {
  return sums.map((sum, cell) => {
    const cells = Math.hypot((cell % columns) - (columns - 1) / 2, Math.floor(cell / columns) - (rows - 1) / 2);
    const arcRad = (Math.max(cells, 1) * cellKm) / radiusKm;
    return 10 * Math.log10((sum * arcRad) / Math.max(Math.sin(arcRad), LEAST_SINE) / cellKm ** 2);
  });
}

/** Gives ever finer maps of where a fan over elevation and azimuth lands. */
export async function runCoverage(run: Run, onMap: (coverage: Coverage) => unknown): Promise<void> {
  const { scenario } = run;
  const medium = await run.onlyMedium();
  const terminals = terminalsOf(scenario, medium);
  const radiusKm = medium.earth.meanRadiusKm;
  const elevationsDeg = [...expandSeries(scenario.elevationDeg ?? [], 'elevationDeg')];
  const azimuthsDeg = expandSeries(scenario.azimuthDeg ?? [], 'azimuthDeg');
  let grid: MapGrid | undefined;
  let skipEdge: Coverage['skipEdge'] = [];
  for (const stride of [...PREVIEW_STRIDES, 1]) {
    const elevationDeg = elevationsDeg.filter((_, i) => i % stride === 0);
    const piece = run.with({ elevationDeg });
    let sums: Float32Array;
    if (grid && stride === 1) sums = await sumTubes(piece, axesOf(grid));
    else {
      const landings = new Landings(await planTubes(piece));
      await piece.onBackend(fanWork(piece, landings.plan, (chunk) => landings.add(chunk)));
      grid ??= gridFor(landings, terminals.rx?.distanceKm ?? 0, radiusKm);
      skipEdge = landings.skipEdge(azimuthsDeg);
      sums = spreadTubes(landings, axesOf(grid));
    }
    const [rays, fluxDb] = [elevationDeg.length * azimuthsDeg.length, fluxDbOf(sums, grid, radiusKm)];
    await onMap({ ...terminals, grid, radiusKm, rays, share: 1 / stride, header: piece.header(), fluxDb, skipEdge });
  }
}
