// The user's own media: factors, arrays, functions and time axes. All are synthetic.
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { close, factor, figure, grid, ionogram, sample, signal } from '../../src/platform/node/index.ts';
import { bisect, chapmanMHz2, integrateToReflection } from '../support/closed-forms.ts';
import { CHAPMAN, IRI, NO_FIELD, range } from '../support/engine.ts';

afterAll(close);

const LIGHT_KM_PER_S = 299_792.458;
const START = new Date('2024-04-08T18:00:00Z');
const TX = { latDeg: 40, lonDeg: -90 };
const STILL = { time: START, field: NO_FIELD, density: CHAPMAN };
const VERTICAL = { ...STILL, tx: TX, modes: ['O'], frequencyMHz: [5] };
const timesAt = (stepsS) => stepsS.map((s) => new Date(START.getTime() + 1000 * s));
const secondsOf = (time) => (time - START) / 1000;
const at = (heightKm, latDeg = 40) => ({ ...TX, latDeg, heightKm });
const plasmaMHz2 = async (scenario, points, options) =>
  (await sample({ ...STILL, ...scenario, points }, options)).points.map(({ plasmaMHz }) => plasmaMHz ** 2);

/** −(f/c) times the rate of the phase path, up and down with no field. */
function dopplerHz(frequencyMHz, mhz2At, rateAt) {
  const topKm = bisect((km) => mhz2At(km) < frequencyMHz ** 2, 0, CHAPMAN.hmKm);
  const integrand = (km) => rateAt(km) / frequencyMHz ** 2 / Math.sqrt(1 - mhz2At(km) / frequencyMHz ** 2);
  return ((frequencyMHz * 1e6) / LIGHT_KM_PER_S) * integrateToReflection(integrand, topKm);
}

describe('a factor', () => {
  test('multiplies the density within its grid, and is 1 far outside it', async () => {
    const ratio = ({ latDeg, heightKm }) => 0.5 + (latDeg - 35) / 20 + heightKm / 1000;
    const axes = { latDeg: range(35, 45, 1), heightKm: range(150, 400, 10) };
    const points = [at(222, 38.3), at(305, 43), at(222, 60), at(500)];
    const found = await plasmaMHz2({ disturbances: [factor(ratio, { axes })] }, points);
    const wanted = [ratio(points[0]), ratio(points[1]), 1, 1];
    for (const [i, { heightKm }] of points.entries())
      expect(found[i] / chapmanMHz2(CHAPMAN, heightKm)).toBeCloseTo(wanted[i], 6);
  });

  test('is read from a table, needs no heights, and takes a hole as 1', async () => {
    const warnings = [];
    const files = { 'f.csv': 'lat,factor\n30,0.64\n35,0.64\n40,0.64\n45,0.64\n50,0.64\n55,NaN' };
    const disturbances = [{ model: 'factor', file: 'f.csv' }];
    const options = { files, onWarning: (text) => warnings.push(text) };
    const found = await plasmaMHz2({ disturbances }, [at(280, 35), at(280, 55)], options);
    expect(found.map(Math.sqrt)).toEqual([expect.closeTo(5.6, 1), expect.closeTo(7, 1)]);
    expect(warnings).toEqual(['f.csv: took 1 missing or fill value as a factor of 1']);
  });

  test.each([
    ['lat,change\n30,-0.2\n40,0.1', /f\.csv: .*holds -0\.2, and a factor is never negative; add 1/],
    ['lat,factor (%)\n30,80\n40,90', /f\.csv: .*a factor has no unit/],
    ['lat,factor\n30,1e11\n40,2e11', /f\.csv: .*a factor is at most/],
    ['lat,factor\n30,1\n40,one\n50,1\n60,1', /f\.csv, line 3/],
  ])('refuses %j', async (text, message) => {
    const disturbances = [{ model: 'factor', file: 'f.csv' }];
    await expect(plasmaMHz2({ disturbances }, [at(280)], { files: { 'f.csv': text } })).rejects.toThrow(message);
  });

  test.each(['webgpu', 'cpu'])('that changes with time shifts an echo, on %s', async (backend) => {
    const ratio = (s) => 1 - 0.3 * (s / 1800) ** 2;
    const axes = { time: timesAt(range(0, 1800, 300)), latDeg: [20, 60] };
    const disturbances = [factor(({ time }) => ratio(secondsOf(time)), { axes })];
    const result = await ionogram({ ...VERTICAL, disturbances, elapsedS: [600, 700, 900] }, { backend });
    expect(result.echoes.map(({ time }) => time)).toEqual(
      ['18:10:00', '18:11:40', '18:15:00'].map((clock) => `2024-04-08T${clock}.000Z`),
    );
    for (const echo of result.echoes) {
      const mhz2At = (km) => ratio(echo.elapsedS) * chapmanMHz2(CHAPMAN, km);
      const rateAt = (km) => ((-0.6 * echo.elapsedS) / 1800 ** 2) * chapmanMHz2(CHAPMAN, km);
      expect(echo.dopplerHz).toBeCloseTo(dopplerHz(5, mhz2At, rateAt), 3);
      expect(echo.delayMs).toBeCloseTo((1000 * echo.groupPathKm) / LIGHT_KM_PER_S, 9);
    }
  });
});

describe('arrays', () => {
  const axes = { latDeg: [30, 40, 50], heightKm: { from: 100, to: 400, step: 100 } };
  const valueAt = ({ latDeg, heightKm }) => 1e9 * (heightKm + 3 * latDeg);
  const values = Float32Array.from(
    axes.latDeg.flatMap((latDeg) => range(100, 400, 100).map((heightKm) => valueAt({ latDeg, heightKm }))),
  );

  test.each([values, valueAt])('a flat array and a function give the density, also in a later call', async (given) => {
    const result = await sample({ ...STILL, density: grid(given, { units: 'm-3', axes }), points: [at(200), at(300)] });
    expect(result.scenario.time).toMatch(/^2024-04-08T18:00:00/);
    for (const { points } of [result, await sample(result.scenario)])
      for (const point of points) expect(point.densityM3 / valueAt(point)).toBeCloseTo(1, 5);
  });

  test('a wrong length, an unknown axis and a value that is no number are refused', () => {
    expect(() => grid(values.subarray(1), { units: 'm-3', axes })).toThrow(
      /3 latDeg × 4 heightKm need .* 12 .* has 11/,
    );
    expect(() => factor([1, 2], { axes: { lat: [1, 2] } })).toThrow(/axes\.lat: no such axis/);
    expect(() => factor(() => Number.NaN, { axes })).toThrow(/NaN at .*"latDeg":30/);
  });
});

describe('between the time steps of a grid', () => {
  test('the density meets each step, never jumps in rate, and is never negative', async () => {
    const levels = fc.array(fc.constantFrom(0, 0, 1, 30, 100), { minLength: 5, maxLength: 5 });
    const stepsS = [0, 300, 400, 1000, 1300];
    const property = fc.asyncProperty(levels, async (each) => {
      const density = grid(
        ({ time, heightKm }) => 1e9 * (heightKm > 250 ? 200 : each[stepsS.indexOf(secondsOf(time))]),
        { units: 'm-3', axes: { time: timesAt(stepsS), heightKm: range(100, 400, 10) } },
      );
      const elapsedS = [...stepsS.slice(1, -1).flatMap((s) => [s - 0.01, s, s + 0.01]), ...range(25, 1275, 50)];
      const { points } = await sample({ ...STILL, density, elapsedS, points: [at(150)] });
      const levelAt = (s) => points.find((point) => point.elapsedS === s).densityM3 / 1e9;
      for (const [i, s] of stepsS.slice(1, -1).entries()) {
        expect(levelAt(s)).toBeCloseTo(each[i + 1], 3);
        expect(Math.abs(levelAt(s - 0.01) - 2 * levelAt(s) + levelAt(s + 0.01))).toBeLessThan(1e-4);
      }
      expect(Math.min(...elapsedS.map(levelAt))).toBeGreaterThanOrEqual(0);
    });
    await fc.assert(property, { seed: 4, numRuns: 12 });
  });

  test.each([0, 1, 30, 300])(
    'a layer that grows from nothing has its whole Doppler shift after %d s',
    async (elapsedS) => {
      const rateAt = (km) => Math.exp(-(((km - 100) / 8) ** 2)) / 600;
      const growing = grid(({ time, heightKm }) => 1.24044261e10 * rateAt(heightKm) * secondsOf(time), {
        units: 'm-3',
        axes: { time: timesAt([0, 300, 600]), heightKm: range(60, 140, 1) },
      });
      const wantedHz = dopplerHz(5, (km) => chapmanMHz2(CHAPMAN, km) + elapsedS * rateAt(km), rateAt);
      const scenario = { ...VERTICAL, density: [CHAPMAN, growing], hops: 1, elapsedS };
      for (const { echoes } of [await ionogram(scenario), await signal({ ...scenario, rx: { ...TX, latDeg: 40.02 } })])
        expect(echoes.map((echo) => echo.dopplerHz / wantedHz)).toEqual([expect.closeTo(1, 2)]);
    },
  );
});

test('a thin layer from a file, added to IRI, marks no echo and gets no advice to delete it', async () => {
  const warnings = [];
  const layer = grid(({ heightKm }) => 1.5 * Math.exp(-(((heightKm - 75) / 4) ** 2)), {
    units: 'MHz',
    axes: { heightKm: range(60, 90, 1) },
  });
  const scenario = { ...VERTICAL, time: IRI.time, density: [IRI.density, layer], frequencyMHz: [6, 7] };
  const { echoes } = await ionogram(scenario, { onWarning: (text) => warnings.push(text) });
  expect(echoes.map(({ leftGrid }) => leftGrid)).toEqual([false, false]);
  expect(warnings).toEqual([]);
});

test('a neutral gas is not taken for electrons by its unit', async () => {
  const files = {
    'msis.csv': 'alt(km),N2(m-3),O2(m-3),anomalousO(m-3)\n100,9e18,2e18,1e9\n200,3e15,2e14,1e10\n300,1e14,5e12,1e11',
  };
  const density = { model: 'grid', file: 'msis.csv' };
  await expect(plasmaMHz2({ density }, [at(200)], { files })).rejects.toThrow(/msis\.csv: .*set `variable`/);
});

test('the figure of a series names its traces, shows delay and power, and takes a colour', async () => {
  const result = await ionogram({ ...VERTICAL, elapsedS: [0, 60, 120] });
  const plain = await figure(result);
  for (const words of [/Doppler/, /Delay/i, /Received/i, />1F</]) expect(plain).toMatch(words);
  expect(plain).not.toMatch(/Absorption/i);
  expect(await figure(result, { colorBy: 'absorptionDb' })).toMatch(/Absorption/i);
});
