import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { apartKm } from '../../support/closed-forms.ts';
import { CHAPMAN, E_LAYER, engine, IRI, WAVE } from '../../support/engine.ts';

const keyOf = ({ mode, frequencyMHz, traceName }) => `${mode} ${frequencyMHz} ${traceName}`;

async function expectSameEchoes(scenario) {
  const expected = (await engine.ionogram(scenario, { backend: 'cpu' })).echoes;
  for (const backend of ['webgpu', 'gpujs']) {
    const result = await engine.ionogram(scenario, { backend });
    expect(result.backend).toBe(backend);
    expect(result.echoes.map(keyOf)).toEqual(expected.map(keyOf));
    for (const [i, echo] of result.echoes.entries())
      expect(Math.abs(echo.groupPathKm - expected[i].groupPathKm)).toBeLessThan(0.05);
  }
  return expected;
}

test('every back end finds the same echoes, up to the most sensitive high rays', async () => {
  const echoes = await expectSameEchoes(JSON.parse(readFileSync('examples/high-ray.json', 'utf8')));
  expect(Math.max(...echoes.map((echo) => echo.kmPerDeg))).toBeGreaterThan(20_000);
});

test.each([
  ['the valley to the ground', 136, 0],
  ['the ground to the valley', 0, 136],
  ['the ground to a satellite', 0, 700],
])('every back end finds the same echoes from %s', async (_, txKm, rxKm) => {
  const echoes = await expectSameEchoes({
    time: '2020-01-01',
    density: [E_LAYER, CHAPMAN],
    tx: { latDeg: 52, lonDeg: 5, heightKm: txKm },
    rx: { latDeg: 49, lonDeg: 7, heightKm: rxKm },
    frequencyMHz: [5, 6.5, 10],
  });
  expect(echoes.length).toBeGreaterThan(1);
});

test('high rays through IRI under a wave land within acceptM when BDF traces them', async () => {
  const medium = { ...IRI, disturbances: [{ ...WAVE, amplitude: 0.05 }], tx: { latDeg: 52, lonDeg: 13 } };
  const rx = { latDeg: 44, lonDeg: 8 };
  const { echoes } = await engine.ionogram({ ...medium, rx, frequencyMHz: { from: 5, to: 15, step: 0.1 } });
  const high = echoes.filter((echo) => echo.kmPerDeg > 1000);
  expect(high.length).toBeGreaterThan(20);
  expect(Math.max(...high.map((echo) => echo.kmPerDeg))).toBeGreaterThan(20_000);
  const rays = high.map(({ mode, frequencyMHz, elevationDeg, azimuthDeg }) => ({
    mode,
    frequencyMHz,
    elevationDeg,
    azimuthDeg,
  }));
  const again = await engine.fan({ ...medium, rays }, { backend: 'cpu', integrator: 'bdf' });
  expect(Math.max(...again.rays.map((ray) => apartKm(ray, rx)))).toBeLessThan(0.3);
});
