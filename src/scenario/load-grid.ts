import { InputError } from '../base/errors.ts';
import type { DensityGrid, GridAxis } from '../base/grid.ts';
import { Track } from '../earth/track.ts';
import type { ReadSpec } from '../formats/grid/dataset.ts';
import { readGrid } from '../formats/read-grid.ts';
import type { DensityModel } from '../medium/density.ts';
import { AlongTrack, Colatitude, type GroundCoordinate, Latitude, longitude } from '../medium/grid/coordinates.ts';
import { GridDensity } from '../medium/grid/grid-density.ts';
import type { ModelContext, Part } from './context.ts';
import type { Place } from './keys.ts';
import { type Globe, geomagneticPole, resolvePlace } from './place.ts';

export interface Placement {
  readonly file: string;
  readonly origin?: Place | undefined;
  readonly bearingDeg?: number | undefined;
}

export async function loadGrid(spec: ReadSpec & Placement, context: ModelContext): Promise<Part> {
  const grid = await readGrid(await context.host.readFile(spec.file), spec, context);
  const { latDeg, lonDeg, timeMs } = grid.setting ?? {};
  const isSounding = grid.axes.length === 1 && latDeg !== undefined && lonDeg !== undefined;
  const density = placeGrid(grid, spec, await context.globeAt(timeMs));
  return { density, file: { name: spec.file, timeMs, place: isSounding ? { latDeg, lonDeg } : undefined } };
}

export const placeGrid = (grid: DensityGrid, placement: Placement, globe: Globe): DensityModel =>
  new GridDensity(grid, coordinatesOf(grid, placement, globe));

/** Ties a grid's axes along the ground to the Earth. */
export function coordinatesOf(
  grid: Pick<DensityGrid, 'axes' | 'track'>,
  placement: Placement,
  globe: Globe,
): GroundCoordinate[] {
  const coordinateOf = ({ name, values }: GridAxis): GroundCoordinate => {
    const middle = (values[0] + values[values.length - 1]) / 2;
    if (name === 'latDeg') return new Latitude(globe.earth);
    if (name === 'lonDeg') return longitude(middle);
    if (name === 'geomagColatDeg') return new Colatitude(geomagneticPole(globe));
    const track = trackOf(grid, placement, globe);
    return new AlongTrack(track, track.radiusKm, middle);
  };
  return grid.axes.filter(({ name }) => name !== 'heightKm').map(coordinateOf);
}

function trackOf({ track }: Pick<DensityGrid, 'track'>, placement: Placement, globe: Globe): Track {
  const origin = placement.origin ?? track;
  const bearingDeg = placement.bearingDeg ?? track?.bearingDeg;
  if (origin === undefined || bearingDeg === undefined) {
    throw new InputError(
      `${placement.file}: its axis is a range along the ground; give "origin" and "bearingDeg" beside "file"`,
    );
  }
  return new Track(globe.earth, resolvePlace(origin, globe), bearingDeg);
}
