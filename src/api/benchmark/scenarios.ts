import { DENSITY_M3_PER_MHZ2, RAD_PER_DEG } from '../../base/constants.ts';
import type { DensityGrid, GridAxis } from '../../base/grid.ts';
import type { Host } from '../../base/host.ts';
import { writeGrid } from '../../formats/write-grid.ts';
import type { Scenario } from '../../scenario/schema.ts';
import { expandSeries } from '../../scenario/series.ts';

const RADIUS_KM = 6371.2;
const earth = { shape: 'sphere', radiusKm: RADIUS_KM } as const;
const time = '1991-12-18T04:06:00Z';

/** The yardstick's fan has this many rays. */
export const FAN_RAYS = 131_072;

/** The C yardstick's fan, with more or fewer frequencies and elevations over the same span. */
export function sliceFan(rays = FAN_RAYS): Scenario {
  const side = Math.max(Math.round(Math.sqrt(rays / 2)), 2);
  return {
    earth,
    field: { model: 'dipole', equatorGyroMHz: 0.85, poleLatDeg: 90, poleLonDeg: 0 },
    density: { model: 'grid', file: 'slice.nc' },
    tx: { latDeg: 55, lonDeg: 0 },
    frequencyMHz: { from: 3, to: 11.925, step: 8.925 / (side - 1) },
    elevationDeg: { from: 10, to: 80.125, step: 70.125 / (side - 1) },
    azimuthDeg: 20,
  };
}

/** The same rays through a three-dimensional grid, with IGRF on WGS84. */
export function volumeFan(rays = FAN_RAYS): Scenario {
  return {
    ...sliceFan(rays),
    time,
    earth: { shape: 'wgs84' },
    field: { model: 'igrf' },
    density: { model: 'grid', file: 'volume.nc' },
  };
}

/** 599 km under the slice: 200 frequencies, O and X, homed to 1 m. */
export const SLICE_IONOGRAM: Scenario = {
  time,
  earth,
  density: { model: 'grid', file: 'slice.nc' },
  tx: { latDeg: 67.1, lonDeg: 27.6 },
  rx: { latDeg: 62.1, lonDeg: 32.3 },
  frequencyMHz: { from: 2.5, to: 10.46, step: 0.04 },
};

const axis = (name: GridAxis['name'], from: number, to: number, step: number): GridAxis => ({
  name,
  values: expandSeries({ from, to, step }, name),
});

/** A synthetic Chapman layer under a wave from the pole, and in the volume a second wave along the parallels. */
function syntheticGrid(isVolume: boolean): DensityGrid {
  const heights = axis('heightKm', 0, isVolume ? 600 : 800, 4);
  const latitudes = axis('latDeg', isVolume ? 50 : 40, isVolume ? 80 : 88, 0.2);
  const longitudes = isVolume ? axis('lonDeg', -10, 40, 0.5) : undefined;
  const lonsDeg = longitudes?.values ?? [0];
  const densityM3 = new Float32Array(latitudes.values.length * lonsDeg.length * heights.values.length);
  let node = 0;
  for (const latDeg of latitudes.values) {
    const fromPoleKm = RADIUS_KM * (90 - latDeg) * RAD_PER_DEG;
    for (const lonDeg of lonsDeg) {
      for (const heightKm of heights.values) {
        const z = (heightKm - 280) / 50;
        const swing =
          0.15 * Math.cos(2 * Math.PI * (fromPoleKm / 300 + heightKm / 200)) +
          0.08 * Math.sin((2 * Math.PI * lonDeg) / 8);
        const factor = 1 + Math.exp(-(((heightKm - 260) / 150) ** 2)) * swing;
        densityM3[node++] = 49 * Math.exp((1 - z - Math.exp(-z)) / 2) * factor * DENSITY_M3_PER_MHZ2;
      }
    }
  }
  return { axes: longitudes ? [latitudes, longitudes, heights] : [latitudes, heights], densityM3 };
}

/** Makes the two files that these scenarios name. */
export const BENCH_HOST: Host = {
  readFile: async (name: string): Promise<Uint8Array> =>
    writeGrid(syntheticGrid(name === 'volume.nc'), 'netcdf', { scenario: { title: 'Synthetic benchmark medium' } }),
  fileStamp: async (name: string): Promise<string> => `benchmark ${name}`,
};
