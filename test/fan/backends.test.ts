import { describe, expect, test } from 'vitest';
import { localFrame } from '../../src/earth/earth.ts';
import { launchesOf, tableOf } from '../../src/fan/launches.ts';
import { bakeMedium } from '../../src/gpu/bake/bake.ts';
import { Reach } from '../../src/gpu/bake/reach.ts';
import { openGpuJsKernel } from '../../src/gpu/gpujs/gpujs-kernel.ts';
import { END, END_FLOATS, FAN_TOLERANCE_KM } from '../../src/gpu/kernel.ts';
import { defaultCeilingKm } from '../../src/ray/bounds.ts';
import { apartKm, chapmanMHz2, quantile, quasiParabolicHop, SPHERE } from '../support/closed-forms.ts';
import {
  AXIAL_DIPOLE,
  CHAPMAN,
  csvHost,
  E_LAYER,
  engine,
  IRI,
  NO_FIELD,
  PARABOLIC,
  range,
  WAVE,
} from '../support/engine.ts';

const FAN = {
  tx: { latDeg: 55, lonDeg: 20 },
  frequencyMHz: [4, 6.5, 10],
  elevationDeg: range(6, 126, 8),
  azimuthDeg: [35, 190],
};
const IGRF = { time: '2020-01-01', density: CHAPMAN };
const heights = range(90, 500, 10);
const rippled = (h, ...ground) =>
  Math.sqrt(chapmanMHz2(CHAPMAN, h) * ground.reduce((factor, x) => factor * (1 + 0.1 * Math.sin(x)), 1));
const slice = (name, values, perUnit) =>
  csvHost(
    `${name},height_km,plasma_mhz`,
    values.flatMap((x) => heights.map((h) => [x, h, rippled(h, x * perUnit)])),
  );
const GRID = { model: 'grid', file: 'synthetic.csv' };

/** One for each variant of the kernels. */
const MEDIA = {
  'a profile with no field': [{ earth: SPHERE, field: NO_FIELD, density: [E_LAYER, CHAPMAN] }],
  'a wave and a dipole': [{ earth: SPHERE, field: AXIAL_DIPOLE, density: CHAPMAN, disturbances: [WAVE] }],
  'three hops with IGRF on WGS84 and collisions': [
    { ...IGRF, density: [E_LAYER, CHAPMAN], hops: 3, collisions: { model: 'standard' } },
  ],
  'two waves': [{ ...IGRF, disturbances: [WAVE, { ...WAVE, source: { latDeg: 50, lonDeg: -20 }, horizontalKm: 500 }] }],
  'IRI, with three hops and collisions': [{ ...IRI, hops: 3, collisions: { model: 'standard' } }],
  'IRI under a wave': [{ ...IRI, disturbances: [WAVE] }],
  'IRI across the pole': [{ ...IRI, hops: 2, tx: { latDeg: 86, lonDeg: 20 }, azimuthDeg: [0, 25] }],
  'IRI across the date line': [{ ...IRI, hops: 2, tx: { latDeg: -35, lonDeg: 177 } }],
  'a transmitter in the valley': [
    {
      ...IGRF,
      density: [E_LAYER, CHAPMAN],
      tx: { ...FAN.tx, heightKm: 140 },
      elevationDeg: range(-70, 126, 7).filter((deg) => Math.abs(deg) > 45),
    },
  ],
  'a latitude slice': [{ ...IGRF, density: GRID }, slice('lat_deg', range(50, 60, 0.5), 1)],
  'a range slice': [
    { ...IGRF, density: { ...GRID, origin: { latDeg: 52, lonDeg: 15 }, bearingDeg: 50 } },
    slice('range_km', range(0, 1200, 50), 0.01),
  ],
  'a volume under a wave': [
    { ...IGRF, density: GRID, disturbances: [WAVE] },
    csvHost(
      'lat_deg,lon_deg,height_km,plasma_mhz',
      range(50, 60, 1).flatMap((lat) =>
        range(10, 26, 2).flatMap((lon) => heights.map((h) => [lat, lon, h, rippled(h, lat / 2, lon / 4)])),
      ),
    ),
  ],
};

describe.each(['webgpu', 'gpujs', 'cpu'])('%s', (backend) => {
  test('follows the closed form of a quasi-parabolic layer', async () => {
    const result = await engine.fan(
      { ...FAN, earth: SPHERE, field: NO_FIELD, density: PARABOLIC, elevationDeg: range(5, 85, 5) },
      { backend },
    );
    expect(result.backend).toBe(backend);
    for (const ray of result.rays) {
      const hop = quasiParabolicHop(PARABOLIC, ray.frequencyMHz, ray.elevationDeg);
      expect(ray.fate).toBe(hop ? 'ground' : 'escaped');
      if (hop) for (const key of Object.keys(hop)) expect(Math.abs(ray[key] - hop[key])).toBeLessThan(0.25);
    }
  });

  test.each(Object.keys(MEDIA))('agrees with BDF on %s', async (name) => {
    const [medium, host] = MEDIA[name];
    const { rays } = await engine.fan({ ...FAN, ...medium }, { backend, host });
    const exact = (await engine.fan({ ...FAN, ...medium }, { backend: 'cpu', integrator: 'bdf', host })).rays;
    expect(rays.map(({ hop, fate }) => [hop, fate])).toEqual(exact.map(({ hop, fate }) => [hop, fate]));
    expect(
      rays.filter((ray) => ray.integrator === (backend === 'cpu' ? 'dopri' : 'rk4')).length / rays.length,
    ).toBeGreaterThan(0.9);
    const errors = (error) => rays.flatMap((ray, i) => (ray.fate === 'ground' ? [error(ray, exact[i]) / ray.hop] : []));
    const differences = (key) => errors((a, b) => Math.abs(a[key] - b[key]));
    for (const errorsKm of [
      errors(apartKm),
      differences('groupPathKm'),
      differences('phasePathKm'),
      differences('apexKm'),
    ]) {
      expect(quantile(errorsKm, 0.5)).toBeLessThan(0.03);
      expect(quantile(errorsKm, 0.95)).toBeLessThan(0.3);
      expect(quantile(errorsKm, 1)).toBeLessThan(3);
    }
    expect(quantile(differences('arrivalElevationDeg'), 0.95)).toBeLessThan(0.05);
    expect(
      quantile(
        errors((a, b) => Math.abs(a.absorptionDb - b.absorptionDb) / (b.absorptionDb + 0.01)),
        1,
      ),
    ).toBeLessThan(0.01);
    expect(quantile(differences('leftGrid'), 0.97)).toBe(0);
    expect(rays.some((ray) => ray.leftGrid)).toBe(host !== undefined);
  });

  test.each(['a wave and a dipole', 'two waves', 'IRI under a wave'])(
    'gives a ray the same result alone as in a fan, on %s',
    async (name) => {
      const [medium] = MEDIA[name];
      const { rays } = await engine.fan({ ...FAN, ...medium }, { backend });
      for (const ray of [rays[7], rays[120]]) {
        const { mode, frequencyMHz, elevationDeg, azimuthDeg } = ray;
        const alone = await engine.fan(
          { ...medium, tx: FAN.tx, rays: [{ mode, frequencyMHz, elevationDeg, azimuthDeg }] },
          { backend },
        );
        expect(alone.rays).toEqual([ray]);
      }
    },
  );

  test("gives each hop's path, from where it starts over its apex to where it lands", async () => {
    const { rays } = await engine.fan(
      { ...FAN, ...IGRF, frequencyMHz: 6, elevationDeg: [20, 60], hops: 2 },
      { backend, paths: true },
    );
    rays.forEach((ray, i) => {
      const point = (at) => ({ latDeg: ray.path.latDeg.at(at), lonDeg: ray.path.lonDeg.at(at) });
      expect(apartKm(point(0), ray.hop === 1 ? FAN.tx : rays[i - 1])).toBeLessThan(0.01);
      expect(apartKm(point(-1), ray)).toBeLessThan(0.01);
      expect(Math.abs(Math.max(...ray.path.heightKm) - ray.apexKm)).toBeLessThan(1);
    });
  });

  test('gives the paths, the plasma and the absorption along a ray', async () => {
    const collisions = { model: 'atmosphere' };
    const launch = { tx: FAN.tx, modes: ['O'], frequencyMHz: 8, elevationDeg: 30, azimuthDeg: 0, hops: 2 };
    const { rays } = await engine.fan(
      { field: NO_FIELD, density: CHAPMAN, collisions, ...launch },
      { backend, paths: true },
    );
    expect(rays).toHaveLength(2);
    for (const { path, ...ray } of rays) {
      for (const key of ['groupPathKm', 'phasePathKm', 'absorptionDb'])
        expect(path[key].at(-1) / ray[key]).toBeCloseTo(1, 4);
      // With no field, n² = 1 − fN²/f², and the phase path grows by n² for each km of group path.
      let phasePathKm = path.phasePathKm[0];
      path.heightKm.forEach((heightKm, i) => {
        expect(path.plasmaMHz[i] ** 2).toBeCloseTo(chapmanMHz2(CHAPMAN, heightKm), 2);
        expect(path.refractiveIndex[i] ** 2).toBeCloseTo(1 - chapmanMHz2(CHAPMAN, heightKm) / 64, 3);
        if (i === 0) return;
        const meanSquare = (path.refractiveIndex[i - 1] ** 2 + path.refractiveIndex[i] ** 2) / 2;
        phasePathKm += meanSquare * (path.groupPathKm[i] - path.groupPathKm[i - 1]);
        expect(Math.abs(path.phasePathKm[i] - phasePathKm)).toBeLessThan(0.3);
      });
    }
  });

  test('gives up a hop that is still in the plasma at maxHopKm', async () => {
    const scenario = {
      ...FAN,
      ...IGRF,
      modes: ['O'],
      frequencyMHz: 6,
      elevationDeg: [10, 70],
      azimuthDeg: 0,
      maxHopKm: 750,
    };
    expect((await engine.fan(scenario, { backend })).rays.map((ray) => ray.fate)).toEqual(['trapped', 'ground']);
  });

  test('streams a large fan in order and in bounded chunks, with progress', async () => {
    const count = backend === 'cpu' ? 1501 : 70_001;
    const elevationDeg = { from: 10, to: 80, step: 70 / (count - 1) };
    const [lengths, elevations, fractions] = [[], [], []];
    const consume = (chunk) => {
      lengths.push(chunk.length);
      for (const value of chunk.elevationDeg) elevations.push(value);
    };
    const scenario = {
      ...FAN,
      ...MEDIA['a wave and a dipole'][0],
      modes: ['X'],
      frequencyMHz: 6,
      azimuthDeg: 0,
      elevationDeg,
    };
    await engine.streamFan(scenario, consume, { backend, onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(lengths.length).toBeGreaterThan(1);
    expect(elevations).toHaveLength(count);
    expect(elevations.every((value, i) => Math.abs(value - 10 - i * elevationDeg.step) < 1e-9)).toBe(true);
    expect(fractions.at(-1)).toBe(1);
  });

  test('keeps rows in order where rays begin different numbers of hops, and some go to the CPU', async () => {
    const frequencyMHz = [6, 6.999999, 7.4, ...range(3, 9, backend === 'cpu' ? 3 : 0.05)];
    const [elevationDeg, azimuthDeg] = [range(50, 90, 1), [0, 100, 200]];
    const scenario = { tx: FAN.tx, earth: SPHERE, field: NO_FIELD, density: CHAPMAN, hops: 3 };
    const { rays } = await engine.fan({ ...scenario, frequencyMHz, elevationDeg, azimuthDeg }, { backend });
    const launched = ['O', 'X'].flatMap((mode) =>
      frequencyMHz.flatMap((f) => elevationDeg.flatMap((e) => azimuthDeg.map((a) => [mode, f, e, a].join()))),
    );
    const launchOf = (ray) => [ray.mode, ray.frequencyMHz, ray.elevationDeg, ray.azimuthDeg].join();
    expect(rays.filter(({ hop }) => hop === 1).map(launchOf)).toEqual(launched);
    const follows = (ray, last) =>
      last.fate === 'ground' && last.hop < 3
        ? ray.hop === last.hop + 1 && launchOf(ray) === launchOf(last)
        : ray.hop === 1;
    expect(rays.slice(1).every((ray, i) => follows(ray, rays[i]))).toBe(true);
    expect(rays.map(({ fate }) => fate)).toEqual(expect.arrayContaining(['ground', 'escaped']));
    expect(rays.some(({ integrator }) => integrator === 'dopri')).toBe(true);
  });

  test('stops when its signal is aborted', async () => {
    const controller = new AbortController();
    const scenario = { ...FAN, ...IGRF, elevationDeg: { from: 10, to: 80, step: 1e-4 } };
    await expect(
      engine.streamFan(scenario, () => controller.abort(), { backend, signal: controller.signal }),
    ).rejects.toThrow(/abort/);
  });
});

test.each(['webgpu', 'gpujs'])(
  '%s traces doubtful rays again with shorter steps, and leaves few to the CPU',
  async (backend) => {
    // The last 0.1° before these rays escape, where they linger ever longer at the peak.
    const scenario = { ...MEDIA['a wave and a dipole'][0], tx: FAN.tx, modes: ['O'], frequencyMHz: 10, azimuthDeg: 35 };
    const coarse = await engine.fan({ ...scenario, elevationDeg: range(30, 50, 0.02) }, { backend });
    const edgeDeg = coarse.rays.findLast(({ fate }) => fate === 'ground').elevationDeg;
    const fan = { ...scenario, stepKm: 'adaptive', elevationDeg: range(edgeDeg - 0.1, edgeDeg, 0.0005) };
    const { rays } = await engine.fan(fan, { backend });
    const exact = (await engine.fan(fan, { backend: 'cpu', integrator: 'bdf' })).rays;

    const medium = await engine.medium(fan);
    const kernel = await openGpuJsKernel({ threads: 1 });
    const tx = { ...FAN.tx, heightKm: 0 };
    const baked = bakeMedium(
      { medium, tx, ceilingKm: defaultCeilingKm(medium, false), reach: Reach.everywhere(3000) },
      kernel.limits,
    );
    const launches = tableOf(launchesOf(fan), localFrame(tx));
    const { ends } = await kernel.run(baked, { launches, hops: 1, toleranceKm: FAN_TOLERANCE_KM, maxHopKm: 1e4 });
    kernel.close();
    const first = (i, member) => ends[END_FLOATS * i + END[member]];
    const cured = [...rays.keys()].filter((i) => first(i, 'doubt') > 1.1 && rays[i].integrator === 'rk4');
    expect(cured.length).toBeGreaterThan(10);
    const errorKm = (pathKm) =>
      quantile(
        cured.map((i) => Math.abs(pathKm(i) - exact[i].groupPathKm)),
        0.5,
      );
    expect(errorKm((i) => rays[i].groupPathKm)).toBeLessThan(errorKm((i) => first(i, 'groupPathKm')) / 2);
  },
);

test("rays that pass over a wave's source stay on the kernel", async () => {
  const { rays } = await engine.fan(
    {
      field: NO_FIELD,
      density: CHAPMAN,
      disturbances: [{ ...WAVE, source: { latDeg: 54.6, lonDeg: 10 } }],
      tx: { latDeg: 50, lonDeg: 10 },
      modes: ['O'],
      frequencyMHz: 8,
      elevationDeg: { from: 8, to: 28, step: 1 },
      azimuthDeg: 0,
    },
    { backend: 'webgpu' },
  );
  expect(rays.filter(({ integrator }) => integrator === 'rk4').length).toBeGreaterThan(18);
});
