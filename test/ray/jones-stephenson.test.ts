// The sample case that Jones and Stephenson print in OT Report 75-76 (1975): four X rays through a gravity wave.
import { expect, test } from 'vitest';
import { engine } from '../support/engine.ts';

/** Elevation; ground range, group path and phase path in km; absorption in dB; and elevation on arrival. */
const PRINTED = [
  [30, 733.608, 872.685, 822.4383, 0.0177, 28.173],
  [45, 484.706, 715.5626, 622.2214, 0.0206, 44.114],
  [60, 240.7118, 616.733, 482.2229, 0.0223, 69.32],
  [75, 240.7589, 687.4459, 486.0386, 0.0292, 55.706],
];

const SAMPLE_CASE = {
  earth: { shape: 'sphere', radiusKm: 6370 },
  field: { model: 'dipole', equatorGyroMHz: 0.8, poleLatDeg: 78.5, poleLonDeg: 291 },
  density: { model: 'chapman', foMHz: 6.5, hmKm: 300, scaleKm: 62 },
  disturbances: [
    {
      model: 'wave',
      // Their wave's phase counts from the geomagnetic equator, and ours from its source.
      source: { geomagColatDeg: 180, geomagLonDeg: 0 },
      phaseDeg: 338.498634,
      amplitude: 0.1,
      horizontalKm: 100,
      verticalKm: 100,
      peakKm: 250,
      widthKm: 100,
    },
  ],
  collisions: { model: 'standard' },
  tx: { latDeg: 40, lonDeg: -105 },
  modes: ['X'],
  frequencyMHz: 6,
  azimuthDeg: 45,
  elevationDeg: PRINTED.map(([elevationDeg]) => elevationDeg),
};

test.each([
  ['cpu', 'dopri', 0.05],
  ['cpu', 'bdf', 0.05],
  ['webgpu', 'auto', 0.3],
])('%s with %s gives the printed rays to %f km', async (backend, integrator, limitKm) => {
  const { rays } = await engine.fan(SAMPLE_CASE, { backend, integrator });
  for (const [i, [, rangeKm, groupKm, phaseKm, absorptionDb, arrivalDeg]] of PRINTED.entries()) {
    expect(Math.abs(rays[i].groundRangeKm - rangeKm)).toBeLessThan(limitKm);
    expect(Math.abs(rays[i].groupPathKm - groupKm)).toBeLessThan(limitKm);
    expect(Math.abs(rays[i].phasePathKm - phaseKm)).toBeLessThan(limitKm);
    expect(rays[i].absorptionDb).toBeCloseTo(absorptionDb, 3);
    expect(rays[i].arrivalElevationDeg).toBeCloseTo(arrivalDeg, 1);
  }
});
