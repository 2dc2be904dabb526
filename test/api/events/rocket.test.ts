// Expected values are the findings of Padokhin et al. (2019), figure 3. docs/events.md says which inputs were chosen to match.
import { expect, it } from 'vitest';
import { prepare, spread } from './setup.ts';

const { ionogram, peak, trueMissesM } = await prepare('rocket');
const coarse = { homing: { acceptM: 300, noseStepMHz: 0 } };
const [direct, background, tomography] = [
  await ionogram('direct', coarse),
  await ionogram('background', coarse),
  await ionogram('tomography', coarse),
];

/** The earliest echo at each frequency, in order. */
const lowRays = ({ echoes }, mode) =>
  echoes
    .filter((echo) => echo.mode === mode)
    .filter((echo, _, all) =>
      all.every((other) => other.frequencyMHz !== echo.frequencyMHz || other.groupPathKm >= echo.groupPathKm),
    )
    .sort((a, b) => a.frequencyMHz - b.frequencyMHz);

/** The middles of the steps after which a trace turns much flatter. A smooth layer's trace only steepens. */
function kinksMHz(trace) {
  const risesKm = trace.slice(1).map((echo, i) => echo.groupPathKm - trace[i].groupPathKm);
  return risesKm.flatMap((riseKm, i) =>
    risesKm[i + 1] < riseKm - 25 ? (trace[i].frequencyMHz + trace[i + 1].frequencyMHz) / 2 : [],
  );
}

it("has a peak of 0.27e12 m⁻³, about 80 km below IRI's", async () => {
  const [ours, iri] = [await peak('direct', 24, 36), await peak('background', 29, 30)];
  expect(ours.densityM3 / 1e12).toBeCloseTo(0.27, 1.7);
  expect(Math.abs(iri.heightKm - ours.heightKm - 80)).toBeLessThan(15);
});

it.each([
  ['O', 3.8],
  ['X', 4.6],
])('has a kink in the %s trace near %f MHz, and IRI has none', (mode, paperMHz) => {
  const kinks = kinksMHz(lowRays(direct, mode));
  expect(kinks).toHaveLength(1);
  expect(Math.abs(kinks[0] - paperMHz)).toBeLessThan(0.15);
  expect(lowRays(background, mode).length).toBeGreaterThan(4);
  expect(kinksMHz(lowRays(background, mode))).toEqual([]);
});

it('reflects in two regions, where IRI has one', () => {
  const colatsDeg = (echoes) => echoes.map((echo) => echo.colatDeg);
  const ordinary = direct.echoes.filter((echo) => echo.mode === 'O');
  const below = colatsDeg(ordinary.filter((echo) => echo.frequencyMHz < 3.9));
  const above = colatsDeg(ordinary.filter((echo) => echo.frequencyMHz > 4.1));
  expect(Math.min(...below) - Math.max(...above)).toBeGreaterThan(0.4);
  expect(spread(colatsDeg(background.echoes))).toBeLessThan(0.4);
});

it.each(['O', 'X'])('has a longer %s path under IRI, directly and after tomography', (mode) => {
  for (const disturbed of [direct, tomography]) {
    for (const [i, echo] of lowRays(background, mode).entries()) {
      expect(echo.groupPathKm).toBeGreaterThan(lowRays(disturbed, mode)[i].groupPathKm + 100);
    }
  }
});

it('keeps the MUF through tomography, and misses by under 300 m', async () => {
  expect(tomography.muf).toEqual(
    direct.muf.map((muf) => ({ ...muf, frequencyMHz: expect.closeTo(muf.frequencyMHz, 0.7) })),
  );
  expect(Math.max(...(await trueMissesM(direct)))).toBeLessThan(300);
});
