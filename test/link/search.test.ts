import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { engineOn } from '../gpu/webgpu-support.ts';
import { bisect, quasiParabolicHop, RAD, RADIUS_KM, SPHERE } from '../support/closed-forms.ts';
import { CHAPMAN, E_LAYER, engine, IRI, NO_FIELD, PARABOLIC, range, WAVE } from '../support/engine.ts';

const PLAIN = { earth: SPHERE, field: NO_FIELD, density: PARABOLIC, tx: { latDeg: 0, lonDeg: 0 }, modes: ['O'] };
/** The wave's fronts run along the link, so rays come round by either side. */
const ABEAM = {
  time: '2020-06-01T12:00:00Z',
  density: CHAPMAN,
  disturbances: [
    {
      ...WAVE,
      source: { latDeg: 50, lonDeg: 35 },
      amplitude: 0.15,
      horizontalKm: 200,
      verticalKm: 600,
      phaseDeg: 30,
      peakKm: 270,
    },
  ],
  tx: { latDeg: 52, lonDeg: 5 },
  rx: { latDeg: 46, lonDeg: 5 },
  modes: ['O'],
};

const at = (echoes, frequencyMHz) => echoes.filter((echo) => Math.abs(echo.frequencyMHz - frequencyMHz) < 1e-9);
const alike = ({ mode, hops, elevationDeg, azimuthDeg, groupPathKm }) => ({
  mode,
  hops,
  elevationDeg: expect.closeTo(elevationDeg, 1),
  azimuthDeg: expect.closeTo(azimuthDeg, 1),
  groupPathKm: expect.closeTo(groupPathKm, 1),
});

test('a frequency has the same echoes alone as in a sweep, and in a signal as in an ionogram', async () => {
  const links = fc.record({
    phaseDeg: fc.integer({ min: 0, max: 359 }),
    sourceLonDeg: fc.integer({ min: -40, max: 60 }),
    rxLatDeg: fc.integer({ min: 38, max: 50 }),
    hops: fc.integer({ min: 1, max: 2 }),
    step: fc.integer({ min: 0, max: 6 }),
  });
  await fc.assert(
    fc.asyncProperty(links, async ({ phaseDeg, sourceLonDeg, rxLatDeg, hops, step }) => {
      const wave = { ...WAVE, amplitude: 0.08, phaseDeg, source: { latDeg: 68, lonDeg: sourceLonDeg } };
      const link = { ...IRI, disturbances: [wave], tx: ABEAM.tx, rx: { latDeg: rxLatDeg, lonDeg: 7 }, hops };
      const frequenciesMHz = range(5, 8, 0.5);
      const frequencyMHz = frequenciesMHz[step];
      const swept = await engine.ionogram({ ...link, frequencyMHz: frequenciesMHz });
      const alone = await engine.ionogram({ ...link, frequencyMHz });
      const heard = await engine.signal({ ...link, frequencyMHz: frequenciesMHz });
      const unnumbered = (echoes) => echoes.map(({ trace: _, ...echo }) => echo);
      expect(alone.echoes.length).toBeGreaterThan(1);
      expect(unnumbered(at(swept.echoes, frequencyMHz))).toEqual(unnumbered(alone.echoes));
      expect(at(swept.frequencies, frequencyMHz)).toEqual(alone.frequencies);
      expect(heard.echoes).toMatchObject(swept.echoes.map(alike));
    }),
    { seed: 24, numRuns: 4 },
  );
});

test("a sweep hears rays out of the link's plane, and every back end finds the same ones", async () => {
  const { signals, echoes } = await engine.signal({ ...ABEAM, frequencyMHz: { from: 8.6, to: 9, step: 0.1 } });
  const expected = at(echoes, 8.8);
  expect(at(signals, 8.8)[0].snrDb).toBeGreaterThan(40);
  expect(expected).toHaveLength(4);
  // Each is true: BDF lands it on the receiver.
  const { rx, modes: _, ...medium } = ABEAM;
  const rays = expected.map(({ mode, frequencyMHz, elevationDeg, azimuthDeg }) => ({
    mode,
    frequencyMHz,
    elevationDeg,
    azimuthDeg,
  }));
  const landed = await engine.fan({ ...medium, rays }, { backend: 'cpu', integrator: 'bdf' });
  expect(landed.rays).toMatchObject(
    rays.map(() => ({ latDeg: expect.closeTo(rx.latDeg, 2), lonDeg: expect.closeTo(rx.lonDeg, 2) })),
  );
  for (const backend of ['gpujs', 'cpu'])
    expect((await engine.signal({ ...ABEAM, frequencyMHz: 8.8 }, { backend })).echoes).toMatchObject(
      expected.map(alike),
    );
});

test('a short link under a strong wave has the field that a separate double-precision tracer gives one hop', async () => {
  const wave = {
    source: { latDeg: 50, lonDeg: 40 },
    amplitude: 0.2,
    horizontalKm: 250,
    verticalKm: 2000,
    phaseDeg: 100,
  };
  const { signals } = await engine.signal({
    earth: { shape: 'sphere', radiusKm: 6371.2 },
    field: { model: 'dipole', equatorGyroMHz: 0.85, poleLatDeg: 80, poleLonDeg: 288 },
    density: { model: 'chapman', foMHz: 7, hmKm: 280, scaleKm: 50 },
    disturbances: [{ model: 'wave', ...wave, peakKm: 260, widthKm: 150 }],
    tx: { latDeg: 50, lonDeg: 10 },
    rx: { latDeg: 53, lonDeg: 10 },
    modes: ['O'],
    hops: 1,
    frequencyMHz: { from: 6.8, to: 7.6, step: 0.1 },
  });
  const expectedDbuVm = [47.167, 48.181, 48.814, 47.843, 47.32, 46.8, 46.362, 45.882, 45.431];
  for (const [i, dbuVm] of expectedDbuVm.entries())
    expect(Math.abs(signals[i].fieldStrengthDbuVm - dbuVm)).toBeLessThan(0.1);
});

describe('the way round the Earth', () => {
  const link = { ...PLAIN, rx: { latDeg: 0, lonDeg: 150 }, hops: 9, frequencyMHz: 14 };
  const lowRay = (arcDeg, hops) => {
    const hopKm = (arcDeg * RAD * RADIUS_KM) / hops;
    const elevationDeg = bisect((deg) => quasiParabolicHop(PARABOLIC, 14, deg).groundRangeKm > hopKm, 0, 18);
    const groupPathKm = hops * quasiParabolicHop(PARABOLIC, 14, elevationDeg).groupPathKm;
    return { hops, elevationDeg: expect.closeTo(elevationDeg, 2), groupPathKm: expect.closeTo(groupPathKm, 0) };
  };
  const short = expect.objectContaining({ ...lowRay(150, 7), azimuthDeg: expect.closeTo(90, 2), traceName: '7F' });
  const long = expect.objectContaining({ ...lowRay(210, 9), azimuthDeg: expect.closeTo(270, 2), traceName: '9F long' });

  test.each([
    [undefined, [short], [long]],
    ['long', [long], [short]],
    ['both', [short, long], []],
  ])('with the route %s, the rays are those of the closed form', async (route, present, absent) => {
    const { echoes } = await engine.signal({ ...link, route, homing: { targetM: 1 } });
    for (const echo of present) expect(echoes).toContainEqual(echo);
    for (const echo of absent) expect(echoes).not.toContainEqual(echo);
  });

  test('routes of very unlike length share a search, and each keeps the echoes that it has alone', async () => {
    const near = { ...link, rx: { latDeg: 0, lonDeg: 20 }, hops: 14, elapsedS: [0, 60] };
    const [both, ...alone] = await Promise.all(
      ['both', 'short', 'long'].map(async (route) => (await engine.signal({ ...near, route })).echoes),
    );
    for (const [i, isLong] of [false, true].entries()) {
      expect(alone[i].length).toBeGreaterThan(1);
      expect(both.filter(({ groupPathKm }) => groupPathKm > 20_000 === isLong)).toMatchObject(alone[i].map(alike));
    }
  });
});

test.each(['webgpu', 'gpujs', 'cpu'])(
  'on %s, a high ray is followed with no gap to 40,000 km a degree',
  async (backend) => {
    const layer = { model: 'chapman', foMHz: 7, hmKm: 280, scaleKm: 45 };
    const ends = { tx: { latDeg: 55, lonDeg: 10 }, rx: { latDeg: 48, lonDeg: 14 } };
    const frequencyMHz = range(7.96, 8.06, 0.01);
    const scenario = { time: '2024-03-20T12:00:00Z', density: layer, ...ends, modes: ['O'], frequencyMHz };
    const high = (await engine.ionogram(scenario, { backend })).echoes.filter(({ kmPerDeg }) => kmPerDeg > 20_000);
    expect(high.map((echo) => echo.frequencyMHz)).toEqual(frequencyMHz);
  },
);

test('a ray that passes the E layer and lingers there both ways is found at every frequency of its trace', async () => {
  const noon = { time: '2024-03-20T12:00:00Z', density: { model: 'iri', maps: 'built-in' }, modes: ['O'] };
  const link = { ...noon, tx: { latDeg: 52.4, lonDeg: 4.9 }, rx: { latDeg: 41.9, lonDeg: 12.5 } };
  const frequencyMHz = range(6.5, 7.5, 0.05);
  const { echoes } = await engine.ionogram({ ...link, frequencyMHz });
  expect(echoes.filter(({ traceName }) => traceName === '1F low')).toHaveLength(frequencyMHz.length);
});

test.each([
  [2, true],
  [4, false],
])('an aircraft %s° away at 10 km has a direct ray: %s', async (arcDeg, isInSight) => {
  const { echoes } = await engine.ionogram({
    ...PLAIN,
    rx: { latDeg: arcDeg, lonDeg: 0, heightKm: 10 },
    frequencyMHz: 5,
  });
  const chordKm = Math.sqrt(100 + 4 * RADIUS_KM * (RADIUS_KM + 10) * Math.sin((arcDeg * RAD) / 2) ** 2);
  const direct = {
    groupPathKm: expect.closeTo(chordKm, 6),
    spreadingLossDb: expect.closeTo(20 * Math.log10(chordKm), 6),
  };
  expect(echoes.filter(({ traceName }) => traceName === 'direct')).toMatchObject(isInSight ? [direct] : []);
  expect(echoes.some(({ apexKm }) => apexKm > 200)).toBe(true);
});

test("a lone frequency just under a thin layer's MUF has both its rays, and one just over has none", async () => {
  const layer = { model: 'quasi-parabolic', foMHz: 6, hmKm: 105, ymKm: 3 };
  const rangeKm = 8 * RAD * RADIUS_KM;
  const skipKm = (f) =>
    Math.min(...range(3, 30, 0.002).map((deg) => quasiParabolicHop(layer, f, deg)?.groundRangeKm ?? Infinity));
  const mufMHz = bisect((f) => skipKm(f) < rangeKm, 15, 30);
  const link = { ...PLAIN, density: layer, rx: { latDeg: 8, lonDeg: 0 } };
  expect((await engine.ionogram({ ...link, frequencyMHz: mufMHz - 0.01 })).echoes).toHaveLength(2);
  const over = await engine.ionogram({ ...link, frequencyMHz: mufMHz + 0.003 });
  expect(over).toMatchObject({ echoes: [], frequencies: [{ unresolvedShare: 0 }] });
});

test.each([
  ['a thin layer near its MUF', { model: 'sporadic-e', foMHz: 9.2 }, 50.5, 0, 1.6],
  ['the ground', PARABOLIC, 12, 0, 0.1],
  ['an aircraft', PARABOLIC, 12, 10, 3.3],
])('a grazing ray is found: from %s', async (_, density, frequencyMHz, heightKm, elevationDeg) => {
  const medium = { ...PLAIN, density, tx: { ...PLAIN.tx, heightKm }, frequencyMHz };
  const { rays } = await engine.fan({ ...medium, elevationDeg, azimuthDeg: 90 }, { backend: 'cpu', integrator: 'bdf' });
  const { echoes } = await engine.ionogram({ ...medium, rx: { latDeg: 0, lonDeg: rays[0].lonDeg } });
  expect(echoes).toContainEqual(expect.objectContaining({ elevationDeg: expect.closeTo(elevationDeg, 2) }));
});

test("a wave that starts near its cutoff is found far out of the link's plane", async () => {
  const tx = { latDeg: -0.8, lonDeg: 94.2, heightKm: 295 };
  const medium = {
    time: '2009-04-20T12:20:00Z',
    density: { model: 'iri', maps: 'built-in' },
    tx,
    modes: ['O'],
    frequencyMHz: 7.66,
  };
  const { rays } = await engine.fan(
    { ...medium, elevationDeg: -9, azimuthDeg: 60 },
    { backend: 'cpu', integrator: 'bdf' },
  );
  const { echoes } = await engine.signal({
    ...medium,
    rx: { latDeg: rays[0].latDeg, lonDeg: rays[0].lonDeg },
    hops: 1,
    homing: { targetM: 1 },
  });
  expect(echoes).toMatchObject([{ elevationDeg: expect.closeTo(-9, 1), azimuthDeg: expect.closeTo(60, 1) }]);
});

test('the paths are corrected for the miss, so a coarse target gives the paths of a fine one', async () => {
  const link = {
    ...IRI,
    tx: { latDeg: 45, lonDeg: 5 },
    rx: { latDeg: 40, lonDeg: 7, heightKm: 800 },
    frequencyMHz: 435,
  };
  const [fine, usual, coarse] = [
    await engine.ionogram({ ...link, homing: { targetM: 0.001 } }),
    await engine.ionogram(link),
    await engine.ionogram({ ...link, homing: { targetM: 100 } }),
  ].map(({ echoes }) => echoes);
  // O less X, in half-turns of phase, is the Faraday rotation. The integral of the field and the density gives it too.
  const wavelengthKm = 0.299792458 / 435;
  for (const [ordinary, extraordinary] of [fine, usual]) {
    const rotationDeg = (180 * (ordinary.phasePathKm - extraordinary.phasePathKm)) / wavelengthKm;
    expect(Math.abs(rotationDeg / ordinary.faradayRotationDeg)).toBeCloseTo(1, 2);
  }
  for (const key of ['groupPathKm', 'phasePathKm']) expect(coarse[0][key]).toBeCloseTo(fine[0][key], 3);
});

test('a ray keeps its trace number from moment to moment, as other rays come and go', async () => {
  const wave = { ...WAVE, amplitude: 0.2, horizontalKm: 200, periodS: 1200, peakKm: 200 };
  const scenario = { ...ABEAM, density: [E_LAYER, CHAPMAN], disturbances: [wave], hops: 2, frequencyMHz: 6 };
  const { echoes } = await engine.ionogram({ ...scenario, elapsedS: range(0, 600, 120) });
  const namesOf = new Map();
  for (const { trace, traceName } of echoes) namesOf.set(trace, new Set(namesOf.get(trace)).add(traceName));
  expect([...namesOf.values()].filter((names) => names.size > 1)).toEqual([]);
  const countsAt = range(0, 600, 120).map((s) => echoes.filter(({ elapsedS }) => elapsedS === s).length);
  expect(new Set(countsAt).size).toBeGreaterThan(1);
  expect(new Set(echoes.filter(({ traceName }) => traceName === '1E').map(({ trace }) => trace)).size).toBe(1);
});

test('chaos is stated and warned of, and a quiet link has nothing to state', async () => {
  const shareOf = async (scenario) => {
    const warnings = [];
    const { signals } = await engine.signal(
      { ...scenario, collisions: { model: 'none' } },
      { onWarning: (message) => warnings.push(message) },
    );
    return { share: signals[0].unresolvedShare, warnings };
  };
  const rough = { ...ABEAM.disturbances[0], amplitude: 0.4, horizontalKm: 80, verticalKm: 120 };
  const chaotic = await shareOf({ ...ABEAM, disturbances: [rough, WAVE], hops: 5, frequencyMHz: 6 });
  expect(chaotic.share).toBeGreaterThan(0.05);
  expect(chaotic.warnings).toEqual([expect.stringMatching(/unresolved at 1 of 1 frequencies.* 6 MHz/)]);
  expect(await shareOf({ ...ABEAM, disturbances: [], hops: 5, frequencyMHz: 6 })).toEqual({
    share: expect.closeTo(0, 2),
    warnings: [],
  });
});

test.each(['ionogram', 'signal'])('%s refuses more frequencies and moments than it could finish', async (command) => {
  const scenario = {
    ...ABEAM,
    frequencyMHz: { from: 2, to: 21.99, step: 0.001 },
    elapsedS: { from: 0, to: 9999, step: 1 },
  };
  await expect(engine[command](scenario)).rejects.toThrow(/19991 frequencies at 10000 moments .* limit of 500000/);
});

test('a receiver aloft says so where it has more arrivals than are sought', async () => {
  const warnings = [];
  const link = { ...PLAIN, rx: { latDeg: 10, lonDeg: 0, heightKm: 50 }, frequencyMHz: 30 };
  for (const hops of [15, 16])
    await engine.ionogram({ ...link, hops }, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringMatching(/^hops: only the first 31 /)]);
});

test('a strong ray is found in a smooth strip of a rough patch', async () => {
  const wave = { source: { latDeg: 57.4, lonDeg: 32.03 }, amplitude: 0.23, horizontalKm: 247.8, verticalKm: 867 };
  const medium = {
    earth: SPHERE,
    field: { model: 'dipole', equatorGyroMHz: 0.85, poleLatDeg: 80, poleLonDeg: 288 },
    density: { model: 'chapman', foMHz: 7.488, hmKm: 284.5, scaleKm: 45.86 },
    disturbances: [{ ...WAVE, ...wave, phaseDeg: 157.3 }],
    tx: { latDeg: 47, lonDeg: 10 },
    hops: 2,
    modes: ['O'],
    frequencyMHz: 7.61,
  };
  const launch = { elevationDeg: 46.18, azimuthDeg: 30.8 };
  const { rays } = await engine.fan({ ...medium, ...launch }, { backend: 'cpu', integrator: 'bdf' });
  const { echoes } = await engine.ionogram({ ...medium, rx: { latDeg: rays[1].latDeg, lonDeg: rays[1].lonDeg } });
  expect(echoes).toContainEqual(expect.objectContaining(alike({ ...rays[1], hops: 2 })));
});

describe('the moments of a series', () => {
  const link = { tx: ABEAM.tx, rx: { latDeg: 44, lonDeg: 9 }, hops: 2, frequencyMHz: [5, 9], modes: ['O'] };
  const hours = {
    time: '2024-03-20T00:00:00Z',
    density: { model: 'iri', maps: 'built-in' },
    elapsedS: range(0, 54_000, 10_800),
  };
  const wave = { ...WAVE, amplitude: 0.06, periodS: 1200 };
  const moving = { ...IRI, disturbances: [wave, { ...wave, horizontalKm: 700 }], elapsedS: range(0, 1000, 200) };

  test.each([
    ['IRI by the hour', 'webgpu', hours],
    ['IRI by the hour', 'gpujs', hours],
    ['two waves', 'webgpu', moving],
  ])('each have the echoes that they have alone: %s, on %s', async (_, backend, medium) => {
    const { echoes } = await engine.signal({ ...medium, ...link }, { backend });
    const strong = (all) => all.filter(({ kmPerDeg }) => kmPerDeg < 2000);
    for (const elapsedS of medium.elapsedS) {
      const alone = await engine.signal({ ...medium, ...link, elapsedS }, { backend });
      expect(strong(echoes.filter((echo) => echo.elapsedS === elapsedS))).toMatchObject(
        strong(alone.echoes).map(alike),
      );
    }
    expect(new Set(echoes.map(({ elapsedS }) => elapsedS)).size).toBeGreaterThan(3);
  });

  test('share a wait for the ladders of their MUFs, one for their search, and one for their echoes', async () => {
    await engine.signal({ ...hours, ...link }, { backend: 'webgpu' });
    expect((await engine.signal({ ...hours, ...link }, { backend: 'webgpu' })).timing.dispatches).toBe(3);
  });
});

test('a link that the textures cannot hold is searched on the CPU, and not in part', async () => {
  const cramped = engineOn((kernel) => Object.assign(kernel.limits, { side3d: 250, texels: 120_000 }));
  const link = { ...IRI, tx: ABEAM.tx, rx: { latDeg: 30, lonDeg: 20 }, frequencyMHz: 18, modes: ['O'] };
  const warnings = [];
  const { backend, echoes } = await cramped.ionogram(link, {
    backend: 'webgpu',
    onWarning: (text) => warnings.push(text),
  });
  expect([backend, warnings]).toEqual(['cpu', [expect.stringMatching(/too large for its textures/)]]);
  expect(echoes[0]).toMatchObject(alike((await engine.ionogram(link)).echoes[0]));
});
