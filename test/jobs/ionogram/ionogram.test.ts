import { describe, expect, test } from 'vitest';
import { BENCH_HOST, SLICE_IONOGRAM } from '../../../src/api/benchmark/scenarios.ts';
import {
  apartKm,
  bisect,
  chapmanMHz2,
  integrateToReflection,
  quasiParabolicHop,
  RAD,
  RADIUS_KM,
  SPHERE,
} from '../../support/closed-forms.ts';
import { AXIAL_DIPOLE, CHAPMAN, E_LAYER, engine, NO_FIELD, PARABOLIC, range, WAVE } from '../../support/engine.ts';

const RANGE_KM = 10 * RAD * RADIUS_KM;
const PLAIN = { earth: SPHERE, field: NO_FIELD, density: PARABOLIC, tx: { latDeg: 0, lonDeg: 0 }, modes: ['O'] };
const OBLIQUE = { ...PLAIN, rx: { latDeg: 10, lonDeg: 0 } };
const hopRangeKm = (f, elevationDeg) => quasiParabolicHop(PARABOLIC, f, elevationDeg)?.groundRangeKm ?? Infinity;
const escapeDeg = (f) => bisect((elevationDeg) => hopRangeKm(f, elevationDeg) < Infinity, 0, 90);
const skipDeg = (f) =>
  bisect((elevationDeg) => hopRangeKm(f, elevationDeg + 1e-6) < hopRangeKm(f, elevationDeg), 1, escapeDeg(f));
const mufMHz = (rangeKm) => bisect((f) => hopRangeKm(f, skipDeg(f)) < rangeKm, 7.1, 20);
/** The closed form's low and high rays. */
const elevationsDeg = (f) =>
  [0.01, escapeDeg(f)].map((outer) =>
    bisect((elevationDeg) => hopRangeKm(f, elevationDeg) < RANGE_KM, skipDeg(f), outer),
  );

describe.each([
  ['webgpu', 'auto'],
  ['webgpu', 'nelder-mead'],
  ['gpujs', 'auto'],
  ['cpu', 'auto'],
])('scanning on %s and homing by %s', (backend, homing) => {
  test('finds the low and the high ray of the closed form, each once, up to 1 kHz below the MUF', async () => {
    const muf = mufMHz(RANGE_KM);
    const frequencyMHz = [muf - 1.5, muf - 0.3, muf - 0.001, muf + 0.001];
    const result = await engine.ionogram({ ...OBLIQUE, frequencyMHz }, { backend, homing });
    const expected = frequencyMHz.slice(0, 3).flatMap((f) =>
      elevationsDeg(f).map((elevationDeg, i) => ({
        frequencyMHz: f,
        trace: i + 1,
        traceName: ['1F low', '1F high'][i],
        elevationDeg: expect.closeTo(elevationDeg, 2),
        groupPathKm: expect.closeTo(quasiParabolicHop(PARABOLIC, f, elevationDeg).groupPathKm, 1),
        dopplerHz: 0,
      })),
    );
    expect(result.backend).toBe(backend);
    expect(result.echoes).toMatchObject(expected);
    expect(Math.max(...result.echoes.map((echo) => echo.missM))).toBeLessThan(1);
    expect(Math.abs(result.muf[0].frequencyMHz - muf)).toBeLessThan(5e-4);
  });
});

test('the MUF of each hop count is found between the frequencies, and above the sweep', async () => {
  for (const frequencyMHz of [{ from: 6, to: 16, step: 1 }, 6]) {
    const { muf } = await engine.ionogram({ ...OBLIQUE, frequencyMHz, hops: 2 });
    expect(muf.map((row) => row.hops)).toEqual([1, 2]);
    for (const row of muf) expect(Math.abs(row.frequencyMHz - mufMHz(RANGE_KM / row.hops))).toBeLessThan(0.002);
  }
});

test('a sweep steps at 0.01 MHz below the nose, unless told not to', async () => {
  const sweep = { ...OBLIQUE, frequencyMHz: { from: 9, to: 15, step: 0.5 } };
  const lastHundredth = Math.floor(mufMHz(RANGE_KM) * 100);
  const frequencies = (await engine.ionogram(sweep)).echoes.map((echo) => echo.frequencyMHz);
  expect(frequencies.slice(-6)).toEqual([2, 2, 1, 1, 0, 0].map((below) => (lastHundredth - below) / 100));
  const coarse = await engine.ionogram({ ...sweep, homing: { noseStepMHz: 0 } });
  expect(coarse.echoes.every((echo) => echo.frequencyMHz % 0.5 === 0)).toBe(true);
});

test('spreading loss is that of the closed form, and bounded at the caustic', async () => {
  const muf = mufMHz(RANGE_KM);
  const { echoes } = await engine.ionogram({
    ...OBLIQUE,
    frequencyMHz: [muf - 1, muf - 1e-5],
    homing: { targetM: 0.01 },
  });
  for (const { frequencyMHz: f, elevationDeg, spreadingLossDb } of echoes.slice(0, 2)) {
    const kmPerRad = Math.abs(hopRangeKm(f, elevationDeg + 1e-5) - hopRangeKm(f, elevationDeg - 1e-5)) / (2e-5 * RAD);
    const tubeKm2 = RADIUS_KM * Math.sin(RANGE_KM / RADIUS_KM) * Math.tan(elevationDeg * RAD) * kmPerRad;
    expect(spreadingLossDb).toBeCloseTo(10 * Math.log10(tubeKm2), 1);
  }
  expect(echoes).toHaveLength(4);
  for (const echo of echoes.slice(2))
    expect(echo.spreadingLossDb).toBeCloseTo(20 * Math.log10(echo.phasePathKm) - 15, 3);
});

test('a vertical ionogram has the virtual heights of the integral, its layers by name, and the critical frequencies', async () => {
  const plasmaMHz2 = (h) => chapmanMHz2(E_LAYER, h) + chapmanMHz2(CHAPMAN, h);
  const { echoes, muf } = await engine.ionogram({
    ...PLAIN,
    density: [E_LAYER, CHAPMAN],
    frequencyMHz: [2, 2.8, 4, 6.9, 7.2],
  });
  expect(echoes.map(({ traceName, trace }) => `${traceName} ${trace}`)).toEqual(['1E 1', '1E 1', '1F 2', '1F 2']);
  for (const { frequencyMHz: f, virtualHeightKm, elevationDeg } of echoes) {
    const topKm = bisect((h) => plasmaMHz2(h) < f * f, 0, f < 3 ? 110 : 280);
    expect(virtualHeightKm).toBeCloseTo(
      integrateToReflection((h) => 1 / Math.sqrt(1 - plasmaMHz2(h) / f ** 2), topKm),
      2,
    );
    expect(elevationDeg).toBeCloseTo(90, 3);
  }
  expect(Math.abs(muf[0].frequencyMHz - Math.sqrt(plasmaMHz2(280)))).toBeLessThan(0.002);
});

test('with no frequencies, an ionogram spans its echoes; the foot of an F layer is no E layer', async () => {
  const { echoes } = await engine.ionogram({ ...PLAIN, density: CHAPMAN });
  expect(echoes[0]).toMatchObject({ frequencyMHz: 1, traceName: '1F' });
  expect(echoes.at(-1).frequencyMHz).toBeGreaterThan(6.98);
});

test("a wave's extra vertical echoes are those that a dense fan in its plane shows", async () => {
  const wave = {
    ...WAVE,
    source: { latDeg: 90, lonDeg: 0 },
    amplitude: 0.2,
    horizontalKm: 250,
    verticalKm: 2000,
    phaseDeg: 100,
  };
  const medium = { ...PLAIN, density: CHAPMAN, disturbances: [wave], tx: { latDeg: 60, lonDeg: 0 } };
  const frequencyMHz = [5.5, 6.2, 6.6, 7];
  const { rays } = await engine.fan(
    { ...medium, frequencyMHz, azimuthDeg: 0, elevationDeg: { from: 40, to: 140, step: 0.1 } },
    { backend: 'cpu' },
  );
  const crossings = rays.filter((ray, i) => {
    const next = rays[i + 1];
    return (
      ray.fate === 'ground' &&
      next?.fate === 'ground' &&
      (ray.latDeg - 60) * (next.latDeg - 60) < 0 &&
      apartKm(ray, next) < 100
    );
  });
  const { echoes } = await engine.ionogram({ ...medium, frequencyMHz });
  expect(crossings.length).toBeGreaterThan(frequencyMHz.length + 2);
  for (const ray of crossings) {
    const pitchDeg = (echo) => (Math.cos(echo.azimuthDeg * RAD) > 0 ? echo.elevationDeg : 180 - echo.elevationDeg);
    expect(
      echoes.filter(
        (echo) => echo.frequencyMHz === ray.frequencyMHz && Math.abs(pitchDeg(echo) - ray.elevationDeg - 0.05) < 0.06,
      ),
    ).toHaveLength(1);
  }
  expect(new Set(echoes.map((echo) => echo.traceName))).toEqual(new Set(['1F', '1F extra']));
});

describe('under a moving wave, with IGRF', () => {
  const [tx, rx] = [
    { latDeg: 52, lonDeg: 10 },
    { latDeg: 56, lonDeg: 17 },
  ];
  const moving = {
    time: '2020-01-01',
    density: CHAPMAN,
    disturbances: [{ ...WAVE, amplitude: 0.05, periodS: 900 }],
    tx,
    rx,
    frequencyMHz: 6,
    homing: { targetM: 0.01 },
  };

  test('Doppler shift is the rate of change of the phase path', async () => {
    const { echoes } = await engine.ionogram({ ...moving, elapsedS: [99, 100, 101] });
    for (const mode of ['O', 'X']) {
      const [before, now, after] = echoes.filter((echo) => echo.mode === mode);
      expect(Math.abs(now.dopplerHz)).toBeGreaterThan(0.02);
      expect(now.dopplerHz).toBeCloseTo((-6e6 / 299_792.458) * ((after.phasePathKm - before.phasePathKm) / 2), 3);
    }
  });

  test('the link is reciprocal, and the simplex alone reaches a centimetre', async () => {
    const out = (await engine.ionogram(moving, { homing: 'nelder-mead' })).echoes;
    const back = (await engine.ionogram({ ...moving, tx: rx, rx: tx })).echoes;
    expect(back).toMatchObject(
      out.map((echo) => ({
        groupPathKm: expect.closeTo(echo.groupPathKm, 3),
        elevationDeg: expect.closeTo(echo.arrivalElevationDeg, 4),
        azimuthDeg: expect.closeTo(echo.arrivalAzimuthDeg, 4),
        spreadingLossDb: expect.closeTo(echo.spreadingLossDb, 2),
      })),
    );
    expect(out.map((echo) => echo.missM < 0.01)).toEqual([true, true]);
  });
});

test.each([
  // Coming down along the field, the X wave is right-handed; on the equator O is linear along the field.
  [89, { O: { axialRatio: -1 }, X: { axialRatio: 1 } }],
  [-89, { O: { axialRatio: 1 }, X: { axialRatio: -1 } }],
  [0, { O: { axialRatio: 0, polarizationTiltDeg: 90 }, X: { axialRatio: 0, polarizationTiltDeg: 0 } }],
])('polarisation at latitude %i', async (latDeg, expected) => {
  const link = { tx: { latDeg, lonDeg: 0 }, rx: { latDeg, lonDeg: 0.5 } };
  const { echoes } = await engine.ionogram({
    earth: SPHERE,
    field: AXIAL_DIPOLE,
    density: CHAPMAN,
    frequencyMHz: 5,
    ...link,
  });
  expect(echoes).toHaveLength(2);
  for (const echo of echoes) {
    const { axialRatio, polarizationTiltDeg } = expected[echo.mode];
    expect(echo.axialRatio).toBeCloseTo(axialRatio, 2);
    if (polarizationTiltDeg !== undefined)
      expect(Math.abs(echo.polarizationTiltDeg)).toBeCloseTo(polarizationTiltDeg, 1);
  }
});

describe('terminals above the ground', () => {
  const groupPathKm = (f, fromKm, toKm) =>
    range(fromKm + 0.05, toKm - 0.05, 0.1).reduce(
      (sum, h) => sum + 0.1 / Math.sqrt(1 - chapmanMHz2(CHAPMAN, h) / f ** 2),
      0,
    );

  test('a topside sounder hears the topside below the critical frequency, and the ground above it', async () => {
    const { echoes } = await engine.ionogram({
      ...PLAIN,
      density: CHAPMAN,
      tx: { ...PLAIN.tx, heightKm: 1000 },
      frequencyMHz: [5, 9],
      hops: 2,
    });
    const turnKm = bisect((h) => chapmanMHz2(CHAPMAN, h) < 25, 1000, 280);
    const depthKm = integrateToReflection(
      (below) => 1 / Math.sqrt(1 - chapmanMHz2(CHAPMAN, 1000 - below) / 25),
      1000 - turnKm,
    );
    expect(echoes).toMatchObject([
      { traceName: 'topside', virtualHeightKm: expect.closeTo(depthKm, 1) },
      { traceName: 'ground', virtualHeightKm: expect.closeTo(groupPathKm(9, 0, 1000), 1) },
    ]);
  });

  test('a satellite is reached through the layer, with the delay of the integral and no MUF', async () => {
    const overhead = await engine.ionogram({
      ...PLAIN,
      density: CHAPMAN,
      rx: { ...PLAIN.tx, heightKm: 800 },
      frequencyMHz: [6, 12],
    });
    expect(overhead.echoes).toMatchObject([
      { traceName: 'direct', frequencyMHz: 12, groupPathKm: expect.closeTo(groupPathKm(12, 0, 800), 1) },
    ]);
    expect(overhead.muf).toEqual([]);
    const slant = await engine.ionogram({
      ...PLAIN,
      density: CHAPMAN,
      rx: { latDeg: 5, lonDeg: 5, heightKm: 20_200 },
      frequencyMHz: 1500,
    });
    expect(slant.echoes).toMatchObject([
      { spreadingLossDb: expect.closeTo(20 * Math.log10(slant.echoes[0].groupPathKm), 2) },
    ]);
  });

  test('a receiver on a mountain hears the sky wave, from a shorter path', async () => {
    const [low] = (await engine.ionogram({ ...OBLIQUE, frequencyMHz: 6 })).echoes;
    const { echoes } = await engine.ionogram({ ...OBLIQUE, rx: { ...OBLIQUE.rx, heightKm: 2 }, frequencyMHz: 6 });
    expect(echoes).toMatchObject([
      { phasePathKm: expect.closeTo(low.phasePathKm - 2 * Math.sin(low.arrivalElevationDeg * RAD), 2) },
    ]);
  });
});

test('no echo is a result', async () => {
  expect(await engine.ionogram({ ...OBLIQUE, frequencyMHz: 30 })).toMatchObject({ echoes: [], muf: [] });
});

test('progress rises to 1, rough and homed echoes come early, and an abort stops the work', async () => {
  const scenario = { ...OBLIQUE, frequencyMHz: { from: 5, to: 13, step: 0.25 } };
  const [fractions, coarse, early] = [[], [], []];
  const options = {
    onProgress: ({ fraction }) => fractions.push(fraction),
    onCoarse: (points) => coarse.push(...points),
    onEchoes: (echoes) => early.push(...echoes),
  };
  const { echoes } = await engine.ionogram(scenario, options);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
  expect(early).toHaveLength(echoes.length);
  expect(Math.abs(coarse[0].groupPathKm - echoes[0].groupPathKm)).toBeLessThan(10);
  const controller = new AbortController();
  await expect(
    engine.ionogram(scenario, { signal: controller.signal, onEchoes: () => controller.abort() }),
  ).rejects.toThrow(/abort/);
});

test('the benchmark ionogram waits for the device at most 15 times', async () => {
  const { timing } = await engine.ionogram(SLICE_IONOGRAM, { backend: 'webgpu', host: BENCH_HOST });
  expect(timing.dispatches).toBeLessThanOrEqual(15);
});
