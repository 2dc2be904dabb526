// Expected values are the findings of Padokhin et al. (2019), figures 4 and 5. docs/events.md says which inputs were chosen to match.
import { expect, it } from 'vitest';
import { prepare, spread } from './setup.ts';

const { ionogram, fan, peak, trueMissesM } = await prepare('explosion');
const sweep = {
  modes: ['O'],
  frequencyMHz: { from: 6.1, to: 7, step: 0.05 },
  homing: { acceptM: 500, noseStepMHz: 0 },
};
const direct = await ionogram('direct', sweep);

/** Echoes from near a colatitude that have not bounced between the maxima. */
const from = ({ echoes }, colatDeg, reachDeg = 0.8) =>
  echoes.filter((echo) => Math.abs(echo.colatDeg - colatDeg) < reachDeg && echo.virtualHeightKm < 1100);

it('has a peak near 0.61e12 m⁻³, and maxima near 29° and 32°', async () => {
  const [north, south] = [await peak('direct', 28.4, 29.8), await peak('direct', 31, 33)];
  expect([north.colatDeg, south.colatDeg]).toEqual([expect.closeTo(29, 0.5), expect.closeTo(32, 0.5)]);
  expect(south.densityM3 / 1e12).toBeCloseTo(0.61, 1.5);
});

it.each([
  [29, 6.3, 6.6],
  [32, 6.6, 6.8],
])('has an extra O trace from the maximum at %i°, from %f to %f MHz', (colatDeg, lowMHz, highMHz) => {
  const frequenciesMHz = from(direct, colatDeg).map((echo) => echo.frequencyMHz);
  expect(Math.abs(Math.min(...frequenciesMHz) - lowMHz)).toBeLessThan(0.08);
  expect(Math.abs(Math.max(...frequenciesMHz) - highMHz)).toBeLessThan(0.15);
});

it('curves the southern trace like a sickle, and keeps the main one near the vertical', async () => {
  const heightsKm = from(direct, 32)
    .sort((a, b) => a.frequencyMHz - b.frequencyMHz)
    .map((echo) => echo.virtualHeightKm);
  expect(Math.min(heightsKm[0], heightsKm.at(-1))).toBeGreaterThan(Math.min(...heightsKm) + 20);
  const main = direct.echoes.filter((echo) => echo.frequencyMHz < 6.25);
  expect(main.map((echo) => echo.elevationDeg > 80)).toEqual([true, true, true]);
  expect(Math.max(...(await trueMissesM(direct)))).toBeLessThan(500);
});

it('keeps echoes from both maxima through tomography, where IRI has the one trace from overhead', async () => {
  const recovered = await ionogram('tomography', sweep);
  for (const colatDeg of [29, 32]) expect(from(recovered, colatDeg, 0.9).length).toBeGreaterThan(0);
  // The same span below IRI's own foF2, which is 5.95 MHz.
  const { echoes } = await ionogram('background', { ...sweep, frequencyMHz: { from: 5, to: 5.9, step: 0.05 } });
  expect(echoes.map((echo) => echo.elevationDeg > 85)).toEqual(new Array(19).fill(true));
});

it('ducts rays to the topside, where IRI lets more escape and leaves a wider skip zone', async () => {
  const [ours, iri] = [await fan('direct'), await fan('background')];
  const escaped = (rays) => rays.filter((ray) => ray.fate === 'escaped');
  const skipKm = (rays) => Math.min(...rays.filter((ray) => ray.fate === 'ground').map((ray) => ray.groundRangeKm));
  expect(ours).toHaveLength(51);
  expect(escaped(iri).length).toBeGreaterThan(2 * escaped(ours).length);
  expect(skipKm(iri)).toBeGreaterThan(skipKm(ours) + 300);
  // The same launches end much closer together than in IRI.
  const ducted = escaped(ours).map((ray) => ray.elevationDeg);
  const widthDeg = (rays) => spread(rays.filter((ray) => ducted.includes(ray.elevationDeg)).map((ray) => ray.colatDeg));
  expect(ducted.length).toBeGreaterThan(5);
  expect(widthDeg(ours)).toBeLessThan(0.75 * widthDeg(iri));
});
