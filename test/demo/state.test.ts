import fc from 'fast-check';
import { expect, test } from 'vitest';
import { placeOnGrid } from '../../demo/files/place-on-grid.ts';
import { hashOf, readHash } from '../../demo/state/link.ts';
import { OPENING } from '../../demo/state/opening.ts';
import { dayScenario, scenarioOfView } from '../../demo/state/scenarios.ts';
import { adopt } from '../../demo/worker/adopt.ts';
import { startThread } from '../../demo/worker/threads.ts';
import { Projection } from '../../src/api/live/projection.ts';
import { InputError } from '../../src/base/errors.ts';
import { launchesOf } from '../../src/fan/launches.ts';
import { createBrowserEngine } from '../../src/platform/browser/platform.ts';
import { validateScenario } from '../../src/scenario/validate.ts';

const SEED = { seed: 5, numRuns: 200 };
const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });

test('a link gives back its settings and any title', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), between(0.1, 3000), (title, frequencyMHz) => {
      const fanCamera = { centreKm: -12.5, middleKm: 200, wideKm: 900, tallKm: 450 };
      const { scenario, ...settings } = {
        ...OPENING,
        frequencyMHz,
        fanCamera,
        mapCamera: { eastKm: 100, northKm: -2500, tallKm: 3000 },
        scenario: { ...OPENING.scenario, title },
      };
      const read = readHash(hashOf({ ...settings, scenario }));
      expect([read.settings, JSON.parse(read.scenarioText)]).toEqual([settings, scenario]);
    }),
    SEED,
  );
});

test.each([
  'view=nope',
  'rays=',
  'rays=19',
  'lowDeg=NaN',
  'mapSide=100000',
  'fanCamera=1_2_0_4',
  'mapCamera=1_2',
  'constructor=1',
  'scenario=%%',
  'scenario=e30x',
])('the link "%s" is refused', (hash) => expect(() => readHash(hash)).toThrow(InputError));

test('an azimuth of −30 in a link is 330', () => expect(readHash('azimuthDeg=-30').settings.azimuthDeg).toBe(330));

test("the day's chart has the map's wave at every hour", async () => {
  const engine = createBrowserEngine(startThread);
  const work = { ...OPENING, scenario: { ...OPENING.scenario, elapsedS: 200 } };
  const points = [{ latDeg: 54, lonDeg: 1, heightKm: 250 }];
  const densityAt = async (scenario) => (await engine.sample({ ...scenario, points })).points[0].densityM3;
  expect(
    (await densityAt({ ...dayScenario(work), elapsedS: 7 * 3600 })) / (await densityAt(work.scenario)),
  ).toBeCloseTo(1, 9);
});

test('a fan has as many rays as asked for, whatever its elevations', () => {
  fc.assert(
    fc.property(fc.integer({ min: 500, max: 50_000 }), between(0, 40), between(41, 180), (half, lowDeg, highDeg) => {
      expect(launchesOf(scenarioOfView({ ...OPENING, rays: 2 * half, lowDeg, highDeg })).count).toBe(2 * half);
    }),
    SEED,
  );
});

test.each(['fan', 'scan', 'backscatter', 'ionogram', 'coverage'] as const)(
  'the scenario saved from the %s view opens as the same',
  async (view) => {
    const saved = validateScenario(scenarioOfView({ ...OPENING, view, mapSide: 1024, rays: 2048 }));
    const { work, remarks } = adopt(saved, await createBrowserEngine(startThread).medium(saved));
    expect([work.view, remarks]).toEqual([view, []]);
    expect(
      JSON.parse(JSON.stringify(scenarioOfView(work)), (_, value) =>
        typeof value === 'number' ? Number(value.toFixed(9)) : value,
      ),
    ).toEqual(
      JSON.parse(JSON.stringify(saved), (_, value) => (typeof value === 'number' ? Number(value.toFixed(9)) : value)),
    );
  },
);

test('zooming keeps the place under the pointer', () => {
  const box = { left: 60, top: 20, width: 900, height: 500 };
  const projection = new Projection({ centreKm: 1500, middleKm: 100, wideKm: 4000, tallKm: 900 }, box, 6371);
  fc.assert(
    fc.property(between(60, 960), between(20, 300), between(0.7, 20), (x, y, factor) => {
      const [toX, toY] = new Projection(projection.zoomed(factor, [x, y]), box, 6371).at(...projection.placeAt(x, y));
      expect(Math.hypot(toX - x, toY - y)).toBeLessThan(1e-6);
    }),
    SEED,
  );
});

test('the terminals move into a dropped grid only if it lies elsewhere', () => {
  const tx = { latDeg: 57.5, lonDeg: -4.2, heightKm: 0 };
  const placed = (spans: Parameters<typeof placeOnGrid>[2]['spans']) => {
    const scenario = { density: { model: 'grid', file: 'a.nc' }, tx } as const;
    placeOnGrid(scenario, scenario.density, { summary: '', spans, track: undefined }, { tx, rx: undefined }, 70);
    return scenario;
  };
  expect(placed({ latDeg: [40, 70], lonDeg: [340, 380] }).tx).toBe(tx);
  expect(placed({ latDeg: [-40, -30], lonDeg: [280, 300] }).tx).toEqual({ latDeg: -38, lonDeg: -70 });
  expect(placed({ rangeKm: [0, 2000] }).density).toMatchObject({
    origin: { latDeg: 57.5, lonDeg: -4.2 },
    bearingDeg: 70,
  });
});

test("an ionogram's sweep survives beside the keys of backscatter", async () => {
  const scenario = { ...OPENING.scenario, backscatter: { gateKm: 30 } };
  expect(adopt(scenario, await createBrowserEngine(startThread).medium(scenario)).work.scenario).toEqual(scenario);
});
