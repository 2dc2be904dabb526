import { quantile } from 'd3-array';
import { decibels } from '../../radio/budget.ts';
import { expandSeries } from '../../scenario/series.ts';
import { fanWork } from '../fan/fan.ts';
import type { Run } from '../run.ts';
import { type Terminals, terminalsOf } from '../terminals.ts';
import type { ResultHeader } from '../types.ts';
import { Landings, type MapPoint } from './landings.ts';
import { axesOf, fluxOf, type MapGrid } from './map-grid.ts';
import { planTubes, spreadTubes, sumTubes } from './tubes.ts';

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

/** Gives ever finer maps of where a fan over elevation and azimuth lands. */
export async function runSurvey(run: Run, onMap: (coverage: Coverage) => unknown): Promise<void> {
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
    const plan = await planTubes(piece);
    let sums: Float32Array;
    if (grid && stride === 1) sums = await sumTubes(piece, plan, axesOf(grid));
    else {
      const landings = new Landings(plan);
      await piece.onBackend(fanWork(piece, landings.plan, (chunk) => landings.add(chunk)));
      grid ??= gridFor(landings, terminals.rx?.distanceKm ?? 0, radiusKm);
      skipEdge = landings.skipEdge(azimuthsDeg);
      sums = spreadTubes(landings, axesOf(grid));
    }
    const [rays, fluxDb] = [elevationDeg.length * azimuthsDeg.length, fluxOf(sums, grid, radiusKm).map(decibels)];
    await onMap({ ...terminals, grid, radiusKm, rays, share: 1 / stride, header: piece.header(), fluxDb, skipEdge });
  }
}
