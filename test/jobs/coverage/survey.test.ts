// The page's month's median traces rays in their planes. `signal` searches each link in three dimensions, and shares no rays with it.
import { expect, test } from 'vitest';
import { AzimuthalMap } from '../../../src/earth/azimuthal.ts';
import { polarValue } from '../../../src/earth/polar-grid.ts';
import { engine } from '../../support/engine.ts';

const HOME = {
  time: '2022-11-05T09:00:00Z',
  density: { model: 'iri', maps: 'built-in' },
  collisions: { model: 'atmosphere' },
  statistics: 'monthly',
  tx: { latDeg: -34, lonDeg: 19 },
  antennas: { tx: { model: 'dipole', heightM: 12, bearingDeg: 40 }, rx: { model: 'monopole' } },
  frequencyMHz: 18.1,
};

test.each([
  [
    'short',
    [
      { latDeg: -31, lonDeg: 24 },
      { latDeg: -9, lonDeg: 31 },
      { latDeg: 47, lonDeg: 9 },
    ],
  ],
  ['long', [{ latDeg: 38, lonDeg: -128 }]],
])(
  'by the %s route, the map and the chart have the power of `signal`',
  async (route, places) => {
    let map = {};
    await engine.surveyCoverage({ ...HOME, route, coverage: { rangeKm: 20_000 } }, (each) => (map = each));
    const receivedDbW = map.taken.map((flux) => 10 * Math.log10(flux) + 104.77 - 20 * Math.log10(18.1) - 107.2);
    for (const rx of places) {
      const link = { ...HOME, route, rx };
      const warnings = [];
      const exact = await engine.signal(link, { onWarning: (warning) => warnings.push(warning) });
      const chart = await engine.surveyLink(link);
      // By the long route no ray is found near the MUF, so both take it from rays that fall a little short.
      expect(warnings.some((warning) => warning.startsWith('mufMHz: some values are estimates'))).toBe(
        route === 'long',
      );
      const onMap = polarValue(map.grid, receivedDbW, ...new AzimuthalMap(HOME.tx, map.radiusKm).offsetKm(rx));
      expect(exact.signals[0].snrDb).toBeGreaterThan(-50);
      expect(Math.abs(chart.signals[0].snrDb - exact.signals[0].snrDb)).toBeLessThan(4);
      expect(Math.abs(onMap - exact.signals[0].receivedDbW)).toBeLessThan(4);
      expect(Math.abs(chart.mufMHz / exact.usable[0].mufMHz - 1)).toBeLessThan(0.1);
    }
  },
  120_000,
);

test('the chart has the MUF of sporadic E, and refuses a receiver aloft', async () => {
  const density = [HOME.density, { model: 'sporadic-e', foMHz: 10, hmKm: 105, thicknessKm: 2 }];
  const link = { ...HOME, density, rx: { latDeg: -22, lonDeg: 28 } };
  const [exact, chart] = [await engine.signal(link), await engine.surveyLink(link)];
  expect(exact.usable[0].mufMHz).toBeGreaterThan(50);
  expect(Math.abs(chart.mufMHz / exact.usable[0].mufMHz - 1)).toBeLessThan(0.05);
  await expect(engine.surveyLink({ ...link, rx: { ...link.rx, heightKm: 400 } })).rejects.toThrow('on the ground');
}, 60_000);

test('a map that is cut off by its hops says so', async () => {
  const warnings = [];
  await engine.surveyCoverage({ ...HOME, hops: 1, coverage: { rangeKm: 20_000 } }, () => undefined, {
    onWarning: (text) => warnings.push(text),
  });
  expect(warnings.join()).toMatch(/hops: 1 may be too few/);
});
