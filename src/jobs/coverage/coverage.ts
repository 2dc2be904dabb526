import { quantile, range } from 'd3-array';
import { geoAzimuthalEquidistant } from 'd3-geo';
import { RAD_PER_DEG } from '../../base/constants.ts';
import type { RayColumns } from '../../base/results.ts';
import { expandSeries } from '../../scenario/series.ts';
import { runPiece } from '../fan/fan.ts';
import { interlace } from '../interlace.ts';
import type { Run } from '../run.ts';
import { type Terminals, terminalsOf } from '../terminals.ts';
import type { ResultHeader } from '../types.ts';
import { fluxDb, type Landings, type MapGrid, type Mesh, skipEdge } from './footprint.ts';

export interface Coverage extends Terminals {
  readonly grid: MapGrid;
  readonly fluxDb: Float32Array;
  readonly skipEdge: readonly ([eastKm: number, southKm: number] | undefined)[];
  readonly radiusKm: number;
  readonly rays: number;
  readonly share: number;
  readonly header: ResultHeader;
}

const [COLUMNS, ROWS] = [1000, 520];
/** Flatter rays than this would have a flux without bound. */
const GRAZING_DEG = 1;
/** The map holds this share of the landings, and the receiver with this margin. Its size changes in steps of this ratio. */
const FRAMING = { landings: 0.88, receiver: 1.15, leastKm: 500, step: 1.25 } as const;
/** Rays converge on the antipode, where the map's stretch would have no bound. */
const LEAST_SINE = 0.01;

/** Holds most landings and the receiver, with a half height that changes in steps as the settings do. */
function gridFor({ hops }: Mesh, linkKm: number, radiusKm: number): MapGrid {
  const reachKm = hops.map(
    ({ eastKm, southKm }) =>
      quantile(
        eastKm.map((km, i) => Math.hypot(km, southKm[i])),
        FRAMING.landings,
      ) ?? 0,
  );
  const wantedKm = Math.max(...reachKm, FRAMING.receiver * linkKm, FRAMING.leastKm);
  const halfKm = Math.min(FRAMING.step ** Math.ceil(Math.log(wantedKm) / Math.log(FRAMING.step)), Math.PI * radiusKm);
  return { columns: COLUMNS, rows: ROWS, cellKm: (2 * halfKm) / ROWS };
}

/** Gives ever finer maps of where a fan over elevation and azimuth lands. */
export async function runCoverage(run: Run, onMap: (coverage: Coverage) => unknown): Promise<void> {
  const { scenario } = run;
  const medium = await run.onlyMedium();
  const { tx, rx } = terminalsOf(scenario, medium);
  const radiusKm = medium.earth.meanRadiusKm;
  const toMap = geoAzimuthalEquidistant().rotate([-tx.lonDeg, -tx.latDeg]).scale(radiusKm).translate([0, 0]);
  const elevationsDeg = expandSeries(scenario.elevationDeg ?? [], 'elevationDeg');
  const azimuths = expandSeries(scenario.azimuthDeg ?? [], 'azimuthDeg').length;
  const blank = (): Float32Array => new Float32Array(elevationsDeg.length * azimuths).fill(Number.NaN);
  const hops = range(scenario.hops ?? 1).map((): Landings => ({ eastKm: blank(), southKm: blank(), gain: blank() }));
  const mesh = { elevationsDeg, azimuths, hops };
  let header: ResultHeader;
  let grid: MapGrid | undefined;
  let share = 0;

  const trace = async (wanted: number[], shareAfter: number): Promise<void> => {
    // With the lowest elevation in every piece, all reach equally far and share one texture.
    const lines = [...new Set([0, ...wanted])];
    let ray = -1;
    const collect = (chunk: RayColumns): void => {
      for (let row = 0; row < chunk.length; row++) {
        if (chunk.hop[row] === 1) ray++;
        if (chunk.fate[row] !== 0) continue;
        const at = lines[Math.floor(ray / azimuths)] * azimuths + (ray % azimuths);
        const { eastKm, southKm, gain } = hops[chunk.hop[row] - 1];
        [eastKm[at], southKm[at]] = toMap([chunk.lonDeg[row], chunk.latDeg[row]]) ?? [0, 0];
        // The map stretches circles about the transmitter, and a slanting ray spreads over more ground.
        const arcRad = Math.max(chunk.groundRangeKm[row], 1) / radiusKm;
        const slant = Math.sin(Math.max(chunk.arrivalElevationDeg[row], GRAZING_DEG) * RAD_PER_DEG);
        gain[at] = (10 ** (-chunk.absorptionDb[row] / 10) * arcRad) / Math.max(Math.sin(arcRad), LEAST_SINE) / slant;
      }
    };
    header = await runPiece(run, { elevationDeg: lines.map((line) => elevationsDeg[line]) }, collect);
    share = shareAfter;
  };
  await interlace(elevationsDeg.length, trace, async (stride) => {
    grid ??= gridFor(mesh, rx?.distanceKm ?? 0, radiusKm);
    const rays = Math.round(share * elevationsDeg.length) * azimuths;
    await onMap({
      tx,
      rx,
      grid,
      radiusKm,
      rays,
      share,
      header,
      fluxDb: fluxDb(mesh, stride, grid),
      skipEdge: skipEdge(mesh),
    });
  });
}
