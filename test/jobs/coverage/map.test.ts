import { NetCDFReader } from 'netcdfjs';
import { describe, expect, test } from 'vitest';
import { apartKm, bisect, quasiParabolicHop, RAD, RADIUS_KM, SPHERE } from '../../support/closed-forms.ts';
import { engine, NO_FIELD, PARABOLIC, range } from '../../support/engine.ts';

const PLAIN = {
  earth: SPHERE,
  field: NO_FIELD,
  density: PARABOLIC,
  collisions: { model: 'none' },
  modes: ['O'],
  tx: { latDeg: 0, lonDeg: 0 },
} as const;
const MIRROR = { permittivity: 1, conductivitySPerM: 1e8 };
const WORLD = {
  time: '2024-03-20T17:00:00Z',
  density: { model: 'iri', maps: 'built-in' },
  collisions: { model: 'atmosphere' },
  tx: { latDeg: 52, lonDeg: 5 },
} as const;

/** From a transmitter at 0°, 0°. */
function placeAt(rangeKm, bearingDeg = 0) {
  const [sine, cosine] = [Math.sin(rangeKm / RADIUS_KM), Math.cos(rangeKm / RADIUS_KM)];
  return {
    latDeg: Math.asin(sine * Math.cos(bearingDeg * RAD)) / RAD,
    lonDeg: Math.atan2(sine * Math.sin(bearingDeg * RAD), cosine) / RAD,
  };
}

/** The flux of the closed form's ray at 5 MHz, which has no high ray; 0 where so many hops do not span the range. */
function fluxOf(rangeKm, hops) {
  const rangeAt = (deg) => hops * quasiParabolicHop(PARABOLIC, 5, deg).groundRangeKm;
  if (rangeAt(0.05) < rangeKm) return 0;
  const deg = bisect((each) => rangeAt(each) > rangeKm, 0.05, 89.999);
  const kmPerRad = (rangeAt(deg - 0.001) - rangeAt(deg + 0.001)) / (0.002 * RAD);
  const tubeKm2 = RADIUS_KM * Math.abs(Math.sin(rangeKm / RADIUS_KM)) * kmPerRad * Math.tan(deg * RAD);
  // Focusing stops at 15 dB over free space.
  return 1 / Math.max(tubeKm2, (hops * quasiParabolicHop(PARABOLIC, 5, deg).groupPathKm) ** 2 / 10 ** 1.5);
}
const fieldOf = (rangesKm, hops) =>
  104.77 +
  10 *
    Math.log10(
      [rangesKm].flat().reduce((sum, km) => range(1, hops, 1).reduce((all, n) => all + fluxOf(km, n), sum), 0),
    );

const near = (db, withinDb) =>
  expect.toSatisfy((found) => Math.abs((found ?? -Infinity) - db) < withinDb, `near ${db}`);

async function warningsOf(scenario) {
  const warnings: string[] = [];
  await engine.coverage(scenario, { onWarning: (warning) => warnings.push(warning) });
  return warnings;
}

/** Each point of a map, beside the link's signal there. */
async function besideLinks(scenario, points) {
  const found = (await engine.coverage({ ...scenario, points })).points;
  const pairs = [];
  for (const [i, rx] of points.entries()) pairs.push([found[i], (await engine.signal({ ...scenario, rx })).signals[0]]);
  return pairs;
}
const missesDb = (pairs, key = 'fieldStrengthDbuVm') =>
  pairs.map(([map, link]) => (map[key] === link[key] ? 0 : Math.abs((map[key] ?? -999) - (link[key] ?? -999))));

describe('the closed form', () => {
  test.each(['webgpu', 'gpujs', 'cpu'])('is every cell on %s, from the transmitter to the rim', async (backend) => {
    const scenario = { ...PLAIN, frequencyMHz: 5, hops: 1, coverage: { rangeKm: 1200, cellKm: 40 } };
    const { points, map, unresolvedShare } = await engine.coverage(scenario, { backend });
    expect([map, points.length]).toEqual([{ cellKm: 40, cellsAcross: 61 }, 61 * 61]);
    expect(unresolvedShare).toBeLessThan(0.001);
    for (const [cell, { fieldStrengthDbuVm }] of points.entries()) {
      const rangeKm = 40 * Math.hypot((cell % 61) - 30, Math.floor(cell / 61) - 30);
      expect(fieldStrengthDbuVm).toEqual(rangeKm > 1200 ? null : near(fieldOf(Math.max(rangeKm, 1), 1), 0.1));
    }
  });

  test('is found far away, with all the hops that matter', async () => {
    const rangesKm = [20, 6500, 9000, 14_000, 19_000];
    const points = rangesKm.map((km, i) => placeAt(km, 70 * i));
    const found = await engine.coverage({ ...PLAIN, frequencyMHz: 5, ground: MIRROR, points });
    // The farthest takes ten hops of the E layer, and there are three to spare.
    expect(found.points.map((point) => point.fieldStrengthDbuVm)).toEqual(
      rangesKm.map((km) => near(fieldOf(km, 13), 0.2)),
    );
  });

  test('is found beside the antipode, from both sides', async () => {
    const rangesKm = [3, 30, 120].map((km) => Math.PI * RADIUS_KM - km);
    const points = rangesKm.map((km) => placeAt(km, 50));
    const found = await engine.coverage({ ...PLAIN, frequencyMHz: 5, ground: MIRROR, hops: 9, points });
    expect(found.points.map((point) => point.fieldStrengthDbuVm)).toEqual(
      rangesKm.map((km) => near(fieldOf([km, 2 * Math.PI * RADIUS_KM - km], 9), 1)),
    );
  });

  test.each([
    ['long', [22_000]],
    ['both', [22_000, 2 * Math.PI * RADIUS_KM - 22_000]],
  ])('is found by the route %s', async (route, rangesKm) => {
    const scenario = { ...PLAIN, frequencyMHz: 5, ground: MIRROR, hops: 9, route, points: [placeAt(22_000, 30)] };
    expect((await engine.coverage(scenario)).points[0].fieldStrengthDbuVm).toEqual(near(fieldOf(rangesKm, 9), 0.2));
  });
});

describe('a transmitter aloft', () => {
  test.each([0.05, 10, 60])('has its direct ray from %d km, as far as its horizon', async (heightKm) => {
    const horizonKm = RADIUS_KM * Math.acos(RADIUS_KM / (RADIUS_KM + heightKm));
    const rangesKm = [0, 0.1, 0.5, 0.8].map((share) => share * horizonKm);
    const points = [...rangesKm, 1.2 * horizonKm].map((km) => placeAt(km, 200));
    const found = await engine.coverage({ ...PLAIN, tx: { ...PLAIN.tx, heightKm }, frequencyMHz: 50, points });
    const slantKm = (km) =>
      Math.hypot(RADIUS_KM * Math.sin(km / RADIUS_KM), RADIUS_KM * (1 - Math.cos(km / RADIUS_KM)) + heightKm);
    expect(found.points.map((point) => point.fieldStrengthDbuVm)).toEqual([
      ...rangesKm.map((km) => near(104.77 - 20 * Math.log10(slantKm(km)), heightKm > 20 ? 0.6 : 0.02)),
      null,
    ]);
  });

  test("keeps its direct ray whole in the month's median", async () => {
    const scenario = { ...PLAIN, tx: { ...PLAIN.tx, heightKm: 3 }, frequencyMHz: 28, statistics: 'monthly', hops: 1 };
    const { points } = await engine.coverage({ ...scenario, points: [placeAt(4)] });
    expect(points[0].fieldStrengthDbuVm).toEqual(near(104.77 - 20 * Math.log10(5), 0.02));
  });

  test('has no monthly median, as a link has none', async () => {
    const scenario = { ...PLAIN, tx: { ...PLAIN.tx, heightKm: 60 }, frequencyMHz: 5, statistics: 'monthly' };
    await expect(engine.coverage(scenario)).rejects.toThrow(/for links on the ground/);
  });
});

describe('a map of the whole Earth', () => {
  const scenario = { ...PLAIN, frequencyMHz: 5, ground: MIRROR, hops: 9, coverage: { rangeKm: 20_000, cellKm: 1000 } };

  test('has both routes, and lists no cell past the antipode', async () => {
    const result = await engine.coverage(scenario);
    const offsetsKm = range(-20, 20, 1).flatMap((row) =>
      range(-20, 20, 1).map((column) => 1000 * Math.hypot(row, column)),
    );
    const rangesKm = offsetsKm.filter((km) => km < Math.PI * RADIUS_KM);
    expect(result.map.cellsAcross).toBe(41);
    expect(result.points.map((point) => 2 * RADIUS_KM * Math.asin(apartKm(point, PLAIN.tx) / 2 / RADIUS_KM))).toEqual(
      rangesKm.map((km) => near(km, 0.1)),
    );
    expect(result.points[rangesKm.indexOf(18_000)].fieldStrengthDbuVm).toEqual(
      near(fieldOf([18_000, 2 * Math.PI * RADIUS_KM - 18_000], 9), 0.2),
    );

    const parts = [];
    await engine.write(result, 'netcdf', async (bytes) => void parts.push(bytes));
    const file = new NetCDFReader(Buffer.concat(parts));
    expect(file.getDataVariable('latDeg').map(Number.isFinite)).toEqual(
      offsetsKm.map((km) => km < Math.PI * RADIUS_KM),
    );
    expect(file.getDataVariable('fieldStrengthDbuVm')[17 * 41 + 24]).toEqual(near(fieldOf(5000, 9), 0.2));
  });
});

describe('hops', () => {
  test('leave a map its 4,000 km where neither they nor a range is given', async () => {
    const { map } = await engine.coverage({ ...PLAIN, frequencyMHz: 50, coverage: { cellKm: 500 } });
    expect(map.cellsAcross).toBe(17);
  });

  test('bring a warning only where they cut places off', async () => {
    const scenario = { ...PLAIN, frequencyMHz: 5, points: [placeAt(2500), placeAt(6900)] };
    expect(await warningsOf({ ...scenario, hops: 1 })).toEqual([
      expect.stringMatching(/^hops: 1 may be too few from 6900 km/),
    ]);
    expect(await warningsOf({ ...scenario, hops: 3 })).toEqual([]);
    expect(await warningsOf(scenario)).toEqual([]);
  });
});

test('points and maps bring a warning of the ground wave only where it would be the stronger', async () => {
  const scenario = { ...PLAIN, frequencyMHz: 2.2, hops: 2, ground: { permittivity: 80, conductivitySPerM: 5 } };
  expect(await warningsOf({ ...scenario, points: [placeAt(20)] })).toEqual([expect.stringContaining('ground wave')]);
  expect(await warningsOf({ ...scenario, points: [placeAt(1500)] })).toEqual([]);
  const map = { ...scenario, coverage: { rangeKm: 1000, cellKm: 25 } };
  expect(await warningsOf(map)).toEqual([expect.stringContaining('ground wave')]);
  expect(await warningsOf({ ...map, ground: { permittivity: 4, conductivitySPerM: 0.001 } })).toEqual([]);
});

describe('a link has the same signal', () => {
  test.each([400, 950])('by a patch of sporadic E of 50 km radius, %d km away', async (km) => {
    const patch = { model: 'sporadic-e', foMHz: 12, patch: { center: placeAt(km, 47), radiusKm: 50 } };
    const scenario = { ...PLAIN, density: [PARABOLIC, patch], frequencyMHz: 35, hops: 1 };
    const pairs = await besideLinks(scenario, [placeAt(2 * km, 47), placeAt(2 * km + 30, 47.7), placeAt(2 * km, 70)]);
    expect(pairs.map(([, link]) => link.fieldStrengthDbuVm !== null)).toEqual([true, true, false]);
    expect(Math.max(...missesDb(pairs))).toBeLessThan(1);
  });

  test('near the transmitter through IRI, and the same ratio to the noise with a receiving antenna', async () => {
    const scenario = {
      ...WORLD,
      frequencyMHz: 5,
      hops: 2,
      noise: { site: 'quiet' },
      antennas: { rx: { model: 'dipole' } },
    };
    const points = [0.03, 0.1, 0.3, 1, 4].map((deg, i) => ({
      latDeg: 52 + deg * Math.cos(2 * i),
      lonDeg: 5 + deg * Math.sin(2 * i),
    }));
    const pairs = await besideLinks(scenario, points);
    expect(Math.max(...missesDb(pairs), ...missesDb(pairs, 'snrDb'))).toBeLessThan(0.7);
  });

  test('beyond 6,000 km through IRI', async () => {
    const points = range(0, 7, 1).map((i) => ({ latDeg: -5 - 2 * i, lonDeg: -35 + 12 * i }));
    const pairs = await besideLinks({ ...WORLD, frequencyMHz: 18, modes: ['O'], hops: 4 }, points);
    expect(pairs.every(([, link]) => link.fieldStrengthDbuVm > 0)).toBe(true);
    // Rays that skim the ground cross the equator here, and the two methods may differ on whether one lands.
    expect(missesDb(pairs).filter((db) => db < 1.5).length).toBeGreaterThanOrEqual(6);
  });

  test("and reliability in the month's median, in the skip zone and beyond", async () => {
    const scenario = { ...WORLD, frequencyMHz: 21, hops: 3, statistics: 'monthly', requiredSnrDb: 10 };
    const points = [51, 47, 42, 36, 25, 15].map((latDeg, i) => ({ latDeg, lonDeg: 9 - 3 * i }));
    const pairs = await besideLinks(scenario, points);
    expect(pairs.map(([, link]) => link.scatterShare > 0.5)).toEqual(expect.arrayContaining([true, false]));
    expect(Math.max(...missesDb(pairs), ...missesDb(pairs, 'snrDb'))).toBeLessThan(0.6);
    expect(Math.max(...missesDb(pairs, 'reliability'))).toBeLessThan(0.03);
  });
});

test('a cell has the values of a point at its middle, and the figure shows any of them', async () => {
  const scenario = { ...WORLD, frequencyMHz: 10, modes: ['O'], hops: 2, coverage: { rangeKm: 3000, cellKm: 300 } };
  const result = await engine.coverage(scenario);
  const cells = result.points.filter((point) => point.snrDb !== null);
  const { points } = await engine.coverage({
    ...scenario,
    points: cells.map(({ latDeg, lonDeg }) => ({ latDeg, lonDeg })),
  });
  const pairs = cells.map((cell, i) => [cell, points[i]]);
  expect(cells.length).toBeGreaterThan(200);
  expect(Math.max(...missesDb(pairs), ...missesDb(pairs, 'snrDb'))).toBeLessThan(0.3);
  expect(await engine.figure(result, {}, { colorBy: 'snrDb' })).toMatch(/Signal-to-noise ratio/);
  await expect(engine.figure(result, {}, { colorBy: 'reliability' })).rejects.toThrow(
    /only with "statistics": "monthly"/,
  );
});
