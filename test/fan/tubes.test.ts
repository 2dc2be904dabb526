import { describe, expect, test } from 'vitest';
import { polarValue } from '../../src/earth/polar-grid.ts';
import { apartKm, bisect, quasiParabolicHop, SPHERE } from '../support/closed-forms.ts';
import { engine, NO_FIELD, PARABOLIC } from '../support/engine.ts';

const RAD = Math.PI / 180;
const FAN = {
  earth: SPHERE,
  field: NO_FIELD,
  density: PARABOLIC,
  tx: { latDeg: 40, lonDeg: 10 },
  modes: ['O'],
  frequencyMHz: 5,
  elevationDeg: { from: 10, to: 80, step: 0.25 },
};
const hopAt = (elevationDeg) => quasiParabolicHop(PARABOLIC, 5, elevationDeg);

describe.each(['webgpu', 'gpujs'])('%s', (backend) => {
  test('maps the flux of the closed form', async () => {
    let map = {};
    const scenario = { ...FAN, hops: 1, azimuthDeg: { from: 0, to: 358, step: 2 } };
    await engine.surveyCoverage(scenario, (each) => (map = each), { backend });
    const fluxesDb = map.arriving.map((flux) => 10 * Math.log10(flux));
    for (const elevationDeg of [18, 30, 50, 65]) {
      const rangeKm = hopAt(elevationDeg).groundRangeKm;
      const kmPerRad =
        Math.abs(hopAt(elevationDeg + 0.01).groundRangeKm - hopAt(elevationDeg - 0.01).groundRangeKm) / (0.02 * RAD);
      const areaKm2 = SPHERE.radiusKm * Math.sin(rangeKm / SPHERE.radiusKm) * kmPerRad * Math.tan(elevationDeg * RAD);
      // North is where the azimuths close their circle.
      for (const bearingRad of [-0.02, 2, 4]) {
        const fluxDb = polarValue(map.grid, fluxesDb, rangeKm * Math.sin(bearingRad), rangeKm * Math.cos(bearingRad));
        expect(Math.abs(fluxDb + 10 * Math.log10(areaKm2))).toBeLessThan(0.3);
      }
    }
  });

  test('brings all the power to the ground, through several hops and waves', async () => {
    const { tx, earth, field, density, frequencyMHz } = FAN;
    const [rangeKm, cellKm] = [1500, 10];
    const mirror = { ground: { permittivity: 1, conductivitySPerM: 1e8 }, collisions: { model: 'none' } };
    const scenario = { tx, earth, field, density, frequencyMHz, ...mirror, hops: 2, coverage: { rangeKm, cellKm } };
    const { points } = await engine.coverage(scenario, { backend });
    const total = points.reduce((sum, point) => {
      const arcRad = Math.max(apartKm(point, tx), 1) / SPHERE.radiusKm;
      return (
        sum +
        (10 ** (((point.fieldStrengthDbuVm ?? -Infinity) - 104.77) / 10) * cellKm ** 2 * Math.sin(arcRad)) / arcRad
      );
    }, 0);
    // Each hop count brings 2π ∫ cos e / sin e de, from the ray that lands on the rim up.
    const lowestDeg = (hops) => bisect((deg) => hops * hopAt(deg).groundRangeKm > rangeKm, 1, 89);
    const wanted = -2 * Math.PI * (Math.log(Math.sin(lowestDeg(1) * RAD)) + Math.log(Math.sin(lowestDeg(2) * RAD)));
    expect(total / wanted).toBeCloseTo(1, 2);
  });
});
