import { RAD_PER_DEG } from '../../base/constants.ts';

/** Where each ray of an elevation–azimuth mesh ends one hop: azimuth fastest, and NaN where it does not land. */
export interface Landings {
  /** On the azimuthal equidistant map about the transmitter. */
  readonly eastKm: Float32Array;
  readonly southKm: Float32Array;
  /** Power flux across the ray, for each unit of power that falls on a unit of the map's area. */
  readonly gain: Float32Array;
}

export interface Mesh {
  readonly elevationsDeg: ArrayLike<number>;
  readonly azimuths: number;
  /** One for each hop. */
  readonly hops: readonly Landings[];
}

/** A raster about the transmitter, north at the top. */
export interface MapGrid {
  readonly columns: number;
  readonly rows: number;
  readonly cellKm: number;
}

const SAMPLES_PER_CELL = 1.5;
const MOST_SAMPLES = 400;
/** A tube whose corners land further apart than this share of their range is torn, as where some are ducted. */
const TORN_SHARE = 0.35;
const NEVER_TORN_KM = 200;
/** A landing that is less far along its bearing was thrown aside, and belongs to another part of the skip zone's edge. */
const AHEAD = { share: 0.9, slackKm: 60 } as const;

/**
 * Power flux in dB against that 1 km from an isotropic source; −Infinity where no ray lands. Each tube of four rays
 * spreads its solid angle over the ground between their landings, so a caustic gets its power and no more.
 */
export function fluxDb({ elevationsDeg, azimuths, hops }: Mesh, stride: number, grid: MapGrid): Float32Array {
  const flux = new Float32Array(grid.columns * grid.rows);
  for (const landings of hops) {
    for (let row = 0; row + stride < elevationsDeg.length; row += stride) {
      const rise = Math.sin(elevationsDeg[row + stride] * RAD_PER_DEG) - Math.sin(elevationsDeg[row] * RAD_PER_DEG);
      const solidAngle = (2 * Math.PI * rise) / azimuths;
      for (let azimuth = 0; azimuth < azimuths; azimuth++) {
        const [a, b] = [row * azimuths + azimuth, row * azimuths + ((azimuth + 1) % azimuths)];
        spreadTube(
          flux,
          grid,
          landings,
          [a, b, a + stride * azimuths, b + stride * azimuths],
          solidAngle,
          TORN_SHARE * Math.sqrt(stride),
        );
      }
    }
  }
  return flux.map((value) => 10 * Math.log10(value));
}

function spreadTube(
  flux: Float32Array,
  { columns, rows, cellKm }: MapGrid,
  { eastKm: east, southKm: south, gain }: Landings,
  [a, b, c, d]: readonly number[],
  solidAngle: number,
  tornShare: number,
): void {
  const meanGain = (gain[a] + gain[b] + gain[c] + gain[d]) / 4;
  if (Number.isNaN(meanGain)) return;
  const apartKm = (i: number, j: number): number => Math.hypot(east[i] - east[j], south[i] - south[j]);
  const samples = (km: number): number => Math.min(Math.floor((SAMPLES_PER_CELL * km) / cellKm) + 1, MOST_SAMPLES);
  const acrossKm = Math.max(apartKm(a, b), apartKm(c, d));
  const alongKm = Math.max(apartKm(a, c), apartKm(b, d));
  const rangeKm = Math.min(Math.hypot(east[a], south[a]), Math.hypot(east[d], south[d]));
  if (Math.max(acrossKm, alongKm) > NEVER_TORN_KM + tornShare * rangeKm) return;
  const [across, along] = [samples(acrossKm), samples(alongKm)];
  const each = (solidAngle * meanGain) / (across * along * cellKm * cellKm);
  for (let i = 0; i < across; i++) {
    const u = (i + 0.5) / across;
    const fromX = east[a] + u * (east[b] - east[a]);
    const fromY = south[a] + u * (south[b] - south[a]);
    const toX = east[c] + u * (east[d] - east[c]);
    const toY = south[c] + u * (south[d] - south[c]);
    for (let j = 0; j < along; j++) {
      const v = (j + 0.5) / along;
      const x = (fromX + v * (toX - fromX)) / cellKm + (columns - 1) / 2;
      const y = (fromY + v * (toY - fromY)) / cellKm + (rows - 1) / 2;
      if (!(x >= 0 && y >= 0 && x < columns - 1 && y < rows - 1)) continue;
      const at = Math.floor(y) * columns + Math.floor(x);
      const right = x % 1;
      const down = y % 1;
      flux[at] += each * (1 - right) * (1 - down);
      flux[at + 1] += each * right * (1 - down);
      flux[at + columns] += each * (1 - right) * down;
      flux[at + columns + 1] += each * right * down;
    }
  }
}

/** For each azimuth, the nearest first-hop landing as km east and south; undefined where no ray comes back. */
export function skipEdge({ elevationsDeg, azimuths, hops }: Mesh): ([number, number] | undefined)[] {
  const [{ eastKm, southKm }] = hops;
  return Array.from({ length: azimuths }, (_, azimuth) => {
    let nearest: [number, number] | undefined;
    let nearestKm = Infinity;
    const bearingRad = (2 * Math.PI * azimuth) / azimuths;
    for (let at = azimuth; at < elevationsDeg.length * azimuths; at += azimuths) {
      const rangeKm = Math.hypot(eastKm[at], southKm[at]);
      const aheadKm = eastKm[at] * Math.sin(bearingRad) - southKm[at] * Math.cos(bearingRad);
      const isAhead = aheadKm > AHEAD.share * rangeKm - AHEAD.slackKm;
      if (isAhead && rangeKm < nearestKm) [nearestKm, nearest] = [rangeKm, [eastKm[at], southKm[at]]];
    }
    return nearest;
  });
}
