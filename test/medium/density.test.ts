import { cumsum, extent } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.ts';
import { clamp } from '../../src/base/vector.ts';
import { Point, WGS84 } from '../../src/earth/earth.ts';
import { beyondKm, DensitySample } from '../../src/medium/density.ts';
import { placeGrid } from '../../src/scenario/load-grid.ts';
import { chapmanMHz2, RAD, RADIUS_KM, SPHERE } from '../support/closed-forms.ts';
import { CHAPMAN, csvHost, E_LAYER, engine, NO_FIELD, PARABOLIC, range, WAVE } from '../support/engine.ts';

const M3 = 1.24044261e10;
const GLOBE = { earth: WGS84, field: undefined, pole: [0.1, -0.2, Math.sqrt(0.95)] as const };

function gridOf(axes: Record<string, number[]>, valueMHz2: (...at: number[]) => number, periodic = false) {
  const nodes = Object.values(axes).reduce<number[][]>(
    (all, values) => all.flatMap((node) => values.map((value) => [...node, value])),
    [[]],
  );
  const grid = {
    axes: Object.entries(axes).map(([name, values]) => ({
      name,
      values: Float64Array.from(values),
      periodic: periodic && name === 'lonDeg',
    })),
    densityM3: Float64Array.from(nodes, (node) => valueMHz2(...node) * M3),
  };
  return placeGrid(grid, { file: 'synthetic', origin: { latDeg: 50, lonDeg: 10 }, bearingDeg: 40 }, GLOBE);
}

function sampleAt(model, point: Point) {
  const sample = new DensitySample();
  model.evaluate(point, sample);
  return sample;
}
const valueAt = (model, heightKm, latDeg = 55, lonDeg = 20) =>
  sampleAt(model, WGS84.pointAt({ latDeg, lonDeg, heightKm })).plasmaMHz2;

const HEIGHTS = [100, 115, 140, 160, 190, 220, 240, 260, 280, 300, 330, 370, 420];
const rippled = (...at: number[]) =>
  chapmanMHz2(CHAPMAN, at.at(-1)) * at.slice(0, -1).reduce((factor, x) => factor * (1 + 0.1 * Math.sin(x / 3)), 1);
const analytic = async (density, disturbances = []) =>
  (await engine.medium({ field: NO_FIELD, density, disturbances })).density;
const FACTOR_ROWS = range(50, 60, 2).flatMap((lat) =>
  range(15, 25, 2).flatMap((lon) =>
    range(150, 400, 50).map((km) => [lat, lon, km, 1 + 0.4 * Math.sin(lat + lon + km / 70)]),
  ),
);
const MODELS = {
  'a factor': async () => {
    const scenario = { field: NO_FIELD, density: CHAPMAN, disturbances: [{ model: 'factor', file: 'synthetic.csv' }] };
    return (await engine.medium(scenario, { host: csvHost('lat,lon,height_km,factor', FACTOR_ROWS) })).density;
  },
  'a sum of layers': () => analytic([CHAPMAN, E_LAYER, PARABOLIC]),
  'two waves': () => analytic(CHAPMAN, [WAVE, { ...WAVE, source: { latDeg: 40, lonDeg: 0 }, verticalKm: -150 }]),
  'a profile': () => gridOf({ heightKm: HEIGHTS }, rippled),
  'a latitude slice': () => gridOf({ latDeg: [50, 51, 53, 54, 57, 60], heightKm: HEIGHTS }, rippled),
  'a colatitude slice': () => gridOf({ geomagColatDeg: range(30, 40, 1), heightKm: HEIGHTS }, rippled),
  'a range slice': () => gridOf({ rangeKm: range(0, 1000, 250), heightKm: HEIGHTS }, rippled),
  'a noisy volume': () =>
    gridOf(
      { latDeg: [50, 51, 54, 55, 60], lonDeg: [15, 19, 20, 25], heightKm: HEIGHTS },
      (...at) => rippled(...at) * (1.2 + Math.sin(at[0] * at[1] * at[2])),
    ),
  'a volume': () => gridOf({ latDeg: range(50, 60, 2), lonDeg: range(15, 25, 2), heightKm: HEIGHTS }, rippled),
};

test.each(Object.keys(MODELS))('the gradient of %s matches finite differences, beyond the edges too', async (name) => {
  const model = await MODELS[name]();
  const between = (low, high) => fc.integer({ min: 0, max: 9972 }).map((i) => low + ((i + 0.37) * (high - low)) / 9973);
  const property = fc.property(between(45, 65), between(10, 30), between(99, 520), (latDeg, lonDeg, heightKm) => {
    const position = WGS84.position({ latDeg, lonDeg, heightKm });
    const sample = sampleAt(model, WGS84.locate(...position, new Point()));
    [sample.gradientX, sample.gradientY, sample.gradientZ].forEach((gradient, axis) => {
      const moved = (km) =>
        sampleAt(model, WGS84.locate(...position.map((x, i) => x + (i === axis ? km : 0)), new Point())).plasmaMHz2;
      expect(gradient).toBeCloseTo((moved(1e-4) - moved(-1e-4)) / 2e-4, 5);
    });
  });
  fc.assert(property, { seed: 2, numRuns: 200 });
});

test('a moving wave follows its formula', async () => {
  const wave = { ...WAVE, source: { latDeg: 90, lonDeg: 0 }, periodS: 900 };
  const scenario = { earth: SPHERE, field: NO_FIELD, density: CHAPMAN, disturbances: [wave], elapsedS: 200 };
  const [point] = (await engine.sample({ ...scenario, points: [{ latDeg: 60, lonDeg: 5, heightKm: 230 }] })).points;
  const turns = (30 * RAD * RADIUS_KM) / 320 + 230 / 250 - 200 / 900;
  const factor = 1 + 0.12 * Math.exp(-((30 / 150) ** 2)) * Math.cos(2 * Math.PI * turns + 20 * RAD);
  expect(point.densityM3 / (chapmanMHz2(CHAPMAN, 230) * factor * M3)).toBeCloseTo(1, 10);
});

describe('a grid', () => {
  test('stays within a few percent of the nodes around it, however noisy and uneven, and beyond its edges', () => {
    const steps = (first, widths) =>
      fc.array(fc.constantFrom(...widths), { minLength: 1, maxLength: 6 }).map((all) => [...cumsum([first, ...all])]);
    const grids = fc.record({
      ground: fc.constantFrom([], ['latDeg'], ['latDeg', 'lonDeg']),
      latDeg: steps(40, [0.05, 0.7, 1, 4]),
      lonDeg: steps(10, [0.05, 0.7, 1, 4]),
      heightKm: steps(100, [0.02, 0.1, 3, 10, 80]),
      noise: fc.constantFrom(0.05, 0.3, 1, 3),
      seed: fc.integer(),
    });
    const staysWithin = ({ ground, noise, seed, ...all }) => {
      const random = seededRandom(seed);
      const axes = Object.fromEntries([...ground, 'heightKm'].map((name) => [name, all[name]]));
      const nodes = [];
      const model = gridOf(
        axes,
        (...at) => nodes[nodes.push({ at, value: 30 * Math.max(1 + noise * (2 * random() - 1), 0) }) - 1].value,
      );
      const peak = Math.max(...nodes.map(({ value }) => value));
      for (let trial = 0; trial < 60; trial++) {
        // Each coordinate lies in one cell, or beyond that cell where it is an end.
        const cells = Object.values(axes).map((values) => {
          const cell = Math.floor(random() * (values.length - 1));
          const [from, to] = values.slice(cell);
          const share = clamp(5 * random() - 2, cell > 0 ? 0 : -2, cell + 2 < values.length ? 1 : 3);
          return { from, to, at: from + (to - from) * (share % 1 === 0 ? random() : share) };
        });
        const place = {
          latDeg: 40,
          lonDeg: 10,
          ...Object.fromEntries(Object.keys(axes).map((name, i) => [name, cells[i].at])),
        };
        const around = nodes.filter(({ at }) => cells.every(({ from, to }, i) => at[i] === from || at[i] === to));
        const [low, high] = extent(around, ({ value }) => value);
        const value = valueAt(model, place.heightKm, place.latDeg, place.lonDeg);
        const slack = 0.05 * high + 5e-4 * peak;
        expect(value).toBeLessThanOrEqual(high + slack);
        if (place.heightKm > all.heightKm[0] && place.heightKm < all.heightKm.at(-1))
          expect(value).toBeGreaterThanOrEqual(low - slack);
      }
      const { at, value } = nodes[Math.floor(random() * nodes.length)];
      expect(valueAt(model, at.at(-1) + 1e-9, ...at.slice(0, -1))).toBeCloseTo(value, 2);
    };
    fc.assert(fc.property(grids, staysWithin), { seed: 14, numRuns: 400 });
  });

  test('passes through its nodes', () => {
    const volume = MODELS['a volume']();
    for (const heightKm of HEIGHTS.slice(1))
      expect(valueAt(volume, heightKm, 52, 25)).toBeCloseTo(rippled(52, 25, heightKm), 8);
  });

  test.each([2, 3, 4, 7])('with %i uneven nodes an axis is exact for the polynomials that they determine', (count) => {
    const degree = Math.min(count - 1, 3);
    const polynomial = (latDeg, heightKm) => (2 + ((latDeg - 49) / 5) ** degree) * (1 + (heightKm / 100) ** degree);
    const slice = gridOf(
      { latDeg: [50, 53, 54, 57, 58, 58.5, 60].slice(0, count), heightKm: HEIGHTS.slice(0, count) },
      polynomial,
    );
    expect(valueAt(slice, 107, 51.3)).toBeCloseTo(polynomial(51.3, 107), 8);
  });

  test('converges at fourth order', () => {
    const worst = (stepKm) => {
      const profile = gridOf({ heightKm: range(100, 500, stepKm) }, rippled);
      return Math.max(...range(170, 400, 0.7).map((h) => Math.abs(valueAt(profile, h) - chapmanMHz2(CHAPMAN, h))));
    };
    expect(Math.log2(worst(10) / worst(5))).toBeGreaterThan(3.7);
  });

  test('that goes round the Earth has no seam', () => {
    const ring = gridOf(
      { lonDeg: range(0, 345, 15), heightKm: [100, 200] },
      (lonDeg) => 2 + Math.sin(lonDeg * RAD + 1),
      true,
    );
    for (const lonDeg of [-8, -7.5, -7, 0.1, 179.9, -179.9])
      expect(valueAt(ring, 150, 0, lonDeg)).toBeCloseTo(2 + Math.sin(lonDeg * RAD + 1), 4);
    expect(ring.extent.beyondKm).toBeUndefined();
  });

  test.each([
    ['a step', (h) => (h < 200 ? 0 : 30)],
    ['a kink', (h) => (h < 200 ? 0.02 * (h - 100) : 2 + 0.4 * (h - 200))],
    ['a ledge', (h) => Math.min(0.3 * (h - 100), 12) + Math.max(0.5 * (h - 240), 0)],
  ])('of %s only rises, as its nodes do', (_, shape) => {
    const profile = gridOf({ heightKm: range(100, 300, 20) }, shape);
    const values = range(100.1, 299.9, 0.2).map((h) => valueAt(profile, h));
    expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
    expect(Math.min(...values.slice(1).map((value, i) => value - values[i]))).toBeGreaterThan(-1e-9);
  });

  test('stays straight beside a kink', () => {
    const profile = gridOf({ heightKm: range(100, 300, 20) }, (h) =>
      h < 200 ? 0.02 * (h - 100) : 2 + 0.4 * (h - 200),
    );
    expect(valueAt(profile, 167)).toBeCloseTo(0.02 * 67, 9);
    expect(valueAt(profile, 233)).toBeCloseTo(2 + 0.4 * 33, 9);
  });

  test('is empty below, falls away above, and levels off beside', () => {
    const slice = MODELS['a latitude slice']();
    expect(valueAt(slice, 99)).toBe(0);
    expect(valueAt(slice, 600) / valueAt(slice, 420)).toBeCloseTo(Math.exp(-180 / 110), 1);
    expect(valueAt(slice, 280, 75) / valueAt(slice, 280, 60)).toBeCloseTo(1, 0.9);
    expect(beyondKm(slice.extent.sides, WGS84.pointAt({ latDeg: 61, lonDeg: 0, heightKm: 0 }))).toBeCloseTo(111.4, 0);
  });
});
