import { describe, expect, test } from 'vitest';
import { CHAPMAN, E_LAYER, engine, IRI, range, WAVE } from '../support/engine.ts';

const LINK = {
  time: '2024-03-20T07:00:00Z',
  collisions: { model: 'atmosphere' },
  tx: { latDeg: 52, lonDeg: 5 },
  rx: { latDeg: 44, lonDeg: 12, heightKm: 1.5 },
  hops: 3,
  frequencyMHz: range(3, 13, 1),
};
const MOVING = { ...WAVE, amplitude: 0.04, periodS: 1200 };
/** How far a kernel's echo may be from the one that BDF homes to a metre. */
const LIMITS = {
  groupPathKm: 0.1,
  phasePathKm: 0.03,
  elevationDeg: 0.01,
  arrivalElevationDeg: 0.01,
  apexKm: 0.03,
  apexLatDeg: 0.01,
  apexLonDeg: 0.01,
  dopplerHz: 0.005,
  groundLossDb: 0.01,
};

describe.each([
  ['IRI at sunrise', IRI],
  ['IRI under a moving wave', { ...IRI, disturbances: [MOVING] }],
  // Here the force on a ray is vertical, and rounding must not spoil the kernel's estimate of its error.
  ['two level layers', { density: [CHAPMAN, E_LAYER] }],
])('through %s', (_, medium) => {
  const scenario = { ...medium, ...LINK };

  test("a signal takes its clear echoes from the kernel, and they are the CPU's", async () => {
    const { echoes } = await engine.signal(scenario);
    const exact = (await engine.signal({ ...scenario, homing: { targetM: 1 } }, { integrator: 'bdf' })).echoes;
    expect(new Set(exact.map(({ integrator }) => integrator))).toEqual(new Set(['bdf']));
    const gentle = exact.filter(({ kmPerDeg }) => kmPerDeg < 300);
    const pairs = gentle.map((expected) => [
      echoes.find(
        (echo) =>
          ['mode', 'frequencyMHz', 'traceName'].every((key) => echo[key] === expected[key]) &&
          Math.abs(echo.elevationDeg - expected.elevationDeg) < 0.05,
      ),
      expected,
    ]);
    const byKernel = pairs.filter(([echo]) => echo.integrator === 'rk4');
    expect(gentle.length).toBeGreaterThan(30);
    expect(byKernel.length).toBeGreaterThan(0.85 * gentle.length);
    for (const [echo, expected] of byKernel) {
      for (const [key, limit] of Object.entries(LIMITS))
        expect(Math.abs(echo[key] - expected[key]), key).toBeLessThan(limit);
      expect(Math.abs(echo.absorptionDb - expected.absorptionDb)).toBeLessThan(0.02 + 0.005 * expected.absorptionDb);
      expect(echo.missM).toBeLessThan(300);
    }
  });
});

test('a tighter `acceptM` than the kernel can meet, or a wish for paths, sends every echo to the CPU', async () => {
  const scenario = { ...IRI, ...LINK, frequencyMHz: 7 };
  const usual = await engine.signal(scenario);
  for (const { echoes } of [
    await engine.signal({ ...scenario, homing: { acceptM: 0.5 } }),
    await engine.signal(scenario, { paths: true }),
  ]) {
    expect(echoes).toHaveLength(usual.echoes.length);
    expect(echoes.filter(({ integrator }) => integrator === 'rk4')).toEqual([]);
  }
});
