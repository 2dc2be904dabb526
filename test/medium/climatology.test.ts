import { describe, expect, test } from 'vitest';
import { placeOfLocator } from '../../src/earth/locator.ts';
import { FOF2_TERMS, M3000_TERMS } from '../../src/medium/iri/built-in-terms.ts';
import { cycleR12 } from '../../src/medium/iri/solar-cycles.ts';
import { Modip } from '../../src/medium/nequick/modip.ts';
import { nequickProfile } from '../../src/medium/nequick/profile.ts';
import { CHAPMAN, engine, NO_FIELD } from '../support/engine.ts';

const BUILT_IN = { model: 'iri', maps: 'built-in' } as const;
const SPHERE = { shape: 'sphere', radiusKm: 6371 } as const;
const ORIGIN = { latDeg: 0, lonDeg: 0 };

describe('built-in maps', () => {
  test('have at most 300 terms each', () => {
    for (const terms of [FOF2_TERMS, M3000_TERMS]) expect(terms.match(/:/g)?.length).toBeLessThanOrEqual(300);
  });

  test('are near what the IRI program prints for a winter dawn: 3.485 MHz', async () => {
    const scenario = { time: '2021-03-03T11:00:00Z', density: { ...BUILT_IN, r12: 20.1 } };
    const { points } = await engine.sample({ ...scenario, points: [{ latDeg: 37.8, lonDeg: 284.6 }] });
    expect(Math.abs((points[0].foF2MHz ?? 0) / 3.485 - 1)).toBeLessThan(0.15);
  });

  test('pass through the published extremes, and say where they extrapolate', () => {
    expect(cycleR12(Date.UTC(1958, 2, 15))).toEqual({ r12: expect.closeTo(200, -0.5), isExtrapolated: false });
    expect(cycleR12(Date.UTC(2008, 11, 15)).r12).toBeCloseTo(1.5, 0);
    for (const year of [1700, 1901, 2026, 2300])
      expect(cycleR12(Date.UTC(year, 0))).toEqual({ r12: expect.closeTo(65, -2.1), isExtrapolated: true });
  });

  test('"now" is stored as a time, and an extrapolation is warned of', async () => {
    const warnings: string[] = [];
    const scenario = { time: 'now', field: NO_FIELD, density: BUILT_IN, points: [{ locator: 'JO62' }] };
    const result = await engine.sample(scenario, { onWarning: (text) => warnings.push(text) });
    expect(Math.abs(Date.parse(result.scenario.time ?? '') - Date.now())).toBeLessThan(60_000);
    expect(warnings).toEqual([expect.stringContaining('extrapolation')]);
    expect(result.points[0]).toMatchObject({ latDeg: 52.5, lonDeg: 13, locator: 'JO62' });
  });

  test('a flux stands for its sunspot number (ITU-R P.371)', async () => {
    const at = async (activity: object) =>
      (await engine.sample({ time: '2020-01-01', density: { ...BUILT_IN, ...activity }, points: [ORIGIN] })).points[0];
    expect((await at({ f107: 145.4 })).foF2MHz).toBeCloseTo((await at({ r12: 100 })).foF2MHz ?? 0, 2);
    await expect(at({ f107: 100, r12: 50 })).rejects.toThrow('not both');
  });
});

test.each([
  ['FN31pr', 41.729, -72.708],
  ['aa00', -89.5, -179],
  ['RR99xx99', 89.998, 179.996],
])('the locator %s', (locator, latDeg, lonDeg) =>
  expect(placeOfLocator(locator)).toEqual({ latDeg: expect.closeTo(latDeg, 2), lonDeg: expect.closeTo(lonDeg, 2) }),
);

test.each([BUILT_IN, { model: 'nequick', maps: 'built-in' } as const])(
  "at sunrise, $model's Doppler shift is the rate of its phase path",
  async (density) => {
    const link = { tx: { latDeg: 40, lonDeg: -105 }, rx: { latDeg: 40, lonDeg: -84 }, frequencyMHz: 8 };
    const scenario = { ...link, time: '2024-07-26T11:00:00Z', elapsedS: [-60, 0, 60], density, modes: ['O' as const] };
    const { echoes } = await engine.ionogram(scenario, { backend: 'cpu' });
    const [before, now, after] = echoes.filter(({ traceName }) => traceName === '1F low');
    const impliedHz = (-(after.phasePathKm - before.phasePathKm) / 120) * (8e6 / 299_792.458);
    expect(impliedHz).toBeGreaterThan(0.1);
    expect(now.dopplerHz / impliedHz).toBeCloseTo(1, 1);
  },
);

describe('NeQuick G', () => {
  test('passes through its critical frequencies', () => {
    const profile = nequickProfile({ foEMHz: 3, foF2MHz: 9, m3000: 3, r12: 100, isNorthernSummer: true });
    const plasmaMHz = Array.from({ length: 5000 }, (_, i) => Math.sqrt(profile(100 + i / 10)));
    expect(plasmaMHz[200]).toBeCloseTo(3, 1);
    expect(Math.max(...plasmaMHz)).toBeCloseTo(9, 2);
  });

  test('interpolates a table of modified dips that is a cubic exactly', () => {
    const cubic = (latDeg: number, lonDeg: number) => latDeg ** 3 / 1e4 + (latDeg * lonDeg ** 2) / 1e6;
    const table = new Float64Array(39 * 39).map((_, i) => cubic(5 * Math.floor(i / 39) - 95, 10 * (i % 39) - 190));
    for (const [latDeg, lonDeg] of [
      [12.3, -45.6],
      [90, 179],
      [-90, -180],
    ])
      expect(new Modip(table).degAt(latDeg, lonDeg)).toBeCloseTo(cubic(latDeg, lonDeg), 9);
  });

  test('needs a place for broadcast coefficients', () =>
    expect(
      engine.sample({ time: '2020-01-01', density: { model: 'nequick', az: [80, 1, 0] }, points: [ORIGIN] }),
    ).rejects.toThrow(/density.az.*tx/));
});

// The absorption factor at noon in March, in dB MHz², for R12 = 0: George and Bradley (1974), as in ITU-R P.533, figure 1.
test.each([
  [0, 347.7],
  [30, 342.6],
  [40, 352.2],
  [50, 286],
  [60, 202.8],
])("`atmosphere` gives George and Bradley's absorption at %d°N", async (latDeg, factor) => {
  const { rays } = await engine.fan({
    time: '2000-03-15T12:09:00Z',
    field: NO_FIELD,
    density: { ...BUILT_IN, r12: 100 },
    collisions: { model: 'atmosphere' },
    tx: { latDeg, lonDeg: 0 },
    ceilingKm: 140,
    rays: [{ mode: 'O', frequencyMHz: 25, elevationDeg: 90, azimuthDeg: 0 }],
  });
  expect(Math.abs((2 * rays[0].absorptionDb * 25 ** 2) / (factor * 1.67) - 1)).toBeLessThan(0.15);
});

describe('sporadic E', () => {
  const layer = { model: 'sporadic-e', foMHz: 6, hmKm: 105, thicknessKm: 1 } as const;

  test('has half its density at the edges of its thickness and of its patch', async () => {
    const patch = { center: ORIGIN, radiusKm: (6371 * Math.PI) / 180 };
    const points = [105, 105.5].flatMap((heightKm) => [0, 1].map((lonDeg) => ({ latDeg: 0, lonDeg, heightKm })));
    const result = await engine.sample({ earth: SPHERE, field: NO_FIELD, density: { ...layer, patch }, points });
    expect(result.points.map(({ plasmaMHz }) => plasmaMHz ** 2)).toEqual(
      [36, 18, 18, 9].map((v) => expect.closeTo(v, 6)),
    );
  });

  test('gives the echoes of a mirror at its height, up to the secant law', async () => {
    const link = { earth: SPHERE, field: NO_FIELD, tx: ORIGIN, rx: { latDeg: 9, lonDeg: 0 }, modes: ['O' as const] };
    const { echoes, muf } = await engine.ionogram({ ...link, density: [CHAPMAN, layer], frequencyMHz: 18 });
    const half = (4.5 * Math.PI) / 180;
    const legKm = Math.hypot(6371 * Math.sin(half), 6476 - 6371 * Math.cos(half));
    expect(echoes[0]).toMatchObject({ traceName: '1Es', groupPathKm: expect.closeTo(2 * legKm, -0.3) });
    expect(muf[0].frequencyMHz / ((6 * legKm) / (6476 - 6371 * Math.cos(half)))).toBeCloseTo(1, 1);
  });

  test.each(['webgpu', 'gpujs'] as const)('in IRI, %s traces a patch as the CPU does', async (backend) => {
    const scenario = {
      time: '2024-06-20T10:00:00Z',
      density: [BUILT_IN, { ...layer, patch: { center: { latDeg: 49, lonDeg: 9 }, radiusKm: 150 } }],
      collisions: { model: 'atmosphere' as const },
      tx: { latDeg: 52, lonDeg: 9 },
      frequencyMHz: 15,
      elevationDeg: { from: 3, to: 40, step: 0.5 },
      azimuthDeg: 175,
    };
    const [exact, { rays }] = [
      (await engine.fan(scenario, { backend: 'cpu' })).rays,
      await engine.fan(scenario, { backend }),
    ];
    expect(rays.map(({ fate }) => fate)).toEqual(exact.map(({ fate }) => fate));
    expect(rays.filter((ray) => ray.integrator === 'rk4' && Math.abs(ray.apexKm - 104) < 1).length).toBeGreaterThan(10);
    for (const [i, ray] of rays.entries()) {
      if (ray.fate !== 'ground') continue;
      expect(Math.abs(ray.groupPathKm - exact[i].groupPathKm)).toBeLessThan(1);
      expect(ray.absorptionDb / exact[i].absorptionDb).toBeCloseTo(1, 1);
    }
  });
});

describe('electron content', () => {
  /** A Chapman layer holds √(2πe) scale heights of its peak density. */
  const CONTENT_TECU = (Math.sqrt(2 * Math.PI * Math.E) * 50e3 * 49 * 1.24044261e10) / 1e16;
  const SATELLITE = { latDeg: 90, lonDeg: 0, heightKm: 2000 };
  const medium = { earth: SPHERE, density: CHAPMAN, tx: { latDeg: 90, lonDeg: 0 } };

  test("a Chapman layer's column", async () => {
    const { points } = await engine.sample({ ...medium, field: NO_FIELD, points: [ORIGIN, SATELLITE] });
    expect(points[0]).toMatchObject({ foF2MHz: expect.closeTo(7, 5), hmF2Km: expect.closeTo(280, 1) });
    expect([points[0].verticalTecU, points[1].slantTecU]).toEqual(Array(2).fill(expect.closeTo(CONTENT_TECU, 2)));
    expect(points[1].foF2MHz).toBeUndefined();
    // Shimazaki (1955).
    expect((points[0].muf3000MHz ?? 0) / 7 / (1490 / (280 + 176))).toBeCloseTo(1, 0.8);
  });

  test('an echo from a satellite has it, and the Faraday rotation that the two phase paths imply', async () => {
    const field = { model: 'dipole', equatorGyroMHz: 0.85, poleLatDeg: 80, poleLonDeg: 0 } as const;
    const [O, X] = (await engine.ionogram({ ...medium, field, rx: SATELLITE, frequencyMHz: 100 })).echoes;
    expect(O.slantTecU).toBeCloseTo(CONTENT_TECU, 1);
    // The field points down, against the wave.
    const turnDeg = (-180 * (O.phasePathKm - X.phasePathKm) * 1e8) / 299_792.458;
    expect((O.faradayRotationDeg ?? 0) / turnDeg).toBeCloseTo(1, 2);
  });
});
