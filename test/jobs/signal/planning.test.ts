import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bisect, quasiParabolicHop, RAD, RADIUS_KM, SPHERE } from '../../support/closed-forms.ts';
import { CHAPMAN, engine, NO_FIELD, PARABOLIC, range } from '../../support/engine.ts';

const PLAIN = {
  earth: SPHERE,
  field: NO_FIELD,
  density: PARABOLIC,
  collisions: { model: 'none' },
  tx: { latDeg: 0, lonDeg: 0 },
  modes: ['O'],
};
const IRI = { density: { model: 'iri', maps: 'built-in' }, collisions: { model: 'atmosphere' } };
const SEA = { permittivity: 80, conductivitySPerM: 5 };
const northBy = (rangeKm) => ({ latDeg: rangeKm / RADIUS_KM / RAD, lonDeg: 0 });

async function heard(scenario, options = {}) {
  const warnings = [];
  const result = await engine.signal(scenario, { ...options, onWarning: (text) => warnings.push(text) });
  return { ...result, warnings };
}

describe('hops', () => {
  /** The closed form's field from up to so many hops over a perfect mirror, at 5 MHz, which has no high ray. */
  function mirroredDbuVm(rangeKm, mostHops) {
    const fluxes = range(1, mostHops, 1).map((hops) => {
      const reachKm = (deg) => hops * quasiParabolicHop(PARABOLIC, 5, deg).groundRangeKm;
      const deg = bisect((each) => reachKm(each) > rangeKm, 0, 90);
      const kmPerRad = (reachKm(deg - 0.01) - reachKm(deg + 0.01)) / (0.02 * RAD);
      return 1 / (RADIUS_KM * Math.sin(rangeKm / RADIUS_KM) * kmPerRad * Math.tan(deg * RAD));
    });
    return 104.77 + 10 * Math.log10(fluxes.reduce((sum, flux) => sum + flux));
  }

  test('with none given, a signal goes on to more where the ground loses too little for a few to do', async () => {
    const ground = { permittivity: 1, conductivitySPerM: 1e4 };
    const { signals, echoes } = await heard({ ...PLAIN, rx: northBy(1500), ground, frequencyMHz: 5 });
    expect(mirroredDbuVm(1500, 40) - mirroredDbuVm(1500, 4)).toBeGreaterThan(1);
    expect(mirroredDbuVm(1500, 40) - signals[0].fieldStrengthDbuVm).toBeLessThan(0.6);
    expect(signals[0].fieldStrengthDbuVm).toBeCloseTo(
      mirroredDbuVm(1500, Math.max(...echoes.map(({ hops }) => hops))),
      1,
    );
  });

  test('too few are warned of and give no number, and enough are not', async () => {
    const link = { ...PLAIN, rx: northBy(8000), frequencyMHz: 5, statistics: 'monthly' };
    const [cut, whole] = [await heard({ ...link, hops: 1 }), await heard(link)];
    expect(cut.signals[0].fieldStrengthDbuVm).toBeNull();
    expect(cut.warnings).toEqual([expect.stringMatching(/^hops: 1 may be too few for 8000 km/)]);
    expect(whole.signals[0].fieldStrengthDbuVm).toBeGreaterThan(0);
    expect(whole.warnings).toEqual([]);
    expect((await heard({ ...PLAIN, rx: northBy(2500), hops: 1, frequencyMHz: [12, 40] })).warnings).toEqual([]);
  });
});

test('swapping the ends, each with its antenna, leaves the received power as it was', async () => {
  const antenna = fc.constantFrom({ model: 'isotropic' }, { model: 'dipole', bearingDeg: 70 }, { model: 'monopole' });
  const links = fc.record({
    antennas: fc.tuple(antenna, antenna).filter(([a, b]) => a !== b),
    rx: fc.record({ latDeg: fc.integer({ min: 25, max: 45 }), lonDeg: fc.integer({ min: -25, max: 35 }) }),
    hour: fc.integer({ min: 10, max: 23 }),
    statistics: fc.constantFrom('none', 'monthly'),
  });
  await fc.assert(
    fc.asyncProperty(links, async ({ antennas: [here, there], rx, hour, statistics }) => {
      const tx = { latDeg: 52, lonDeg: 5 };
      const common = { ...IRI, time: `2022-10-01T${hour}:00:00Z`, statistics, hops: 3, frequencyMHz: [7, 14, 21, 25] };
      const out = await heard({ ...common, tx, rx, antennas: { tx: here, rx: there } });
      const back = await heard({ ...common, tx: rx, rx: tx, antennas: { tx: there, rx: here } });
      expect(out.signals.some(({ receivedDbW }) => receivedDbW !== null)).toBe(true);
      expect(Math.abs(back.usable[0].mufMHz / out.usable[0].mufMHz - 1)).toBeLessThan(0.002);
      for (const [i, { frequencyMHz, receivedDbW, unresolvedShare }] of out.signals.entries()) {
        // A search that misses a ray along the horizon from one end says so.
        if (Math.max(unresolvedShare, back.signals[i].unresolvedShare) > 0.05) continue;
        // A ray near the stated limit of 50,000 km a degree may lie beyond it from the other end.
        const isSteep = (echo) => echo.frequencyMHz === frequencyMHz && echo.kmPerDeg > 20_000 && echo.powerShare > 0.1;
        if ([...out.echoes, ...back.echoes].some(isSteep)) continue;
        expect(back.signals[i].receivedDbW === null).toBe(receivedDbW === null);
        expect(Math.abs(back.signals[i].receivedDbW - receivedDbW)).toBeLessThan(statistics === 'none' ? 0.5 : 2);
      }
    }),
    { seed: 26, numRuns: 6 },
  );
});

test('above the MUF the ratio falls with the frequency, and then nothing arrives', async () => {
  const night = { ...IRI, time: '2020-01-15T00:00:00Z', tx: { latDeg: 52, lonDeg: 5 }, statistics: 'monthly' };
  const { signals } = await heard({ ...night, rx: { latDeg: 52.9, lonDeg: 5 }, frequencyMHz: [5, 7, 10, 14, 28, 144] });
  for (const i of [1, 2, 3]) expect(signals[i].snrDb).toBeLessThan(signals[i - 1].snrDb);
  expect(signals.slice(4).map(({ snrDb }) => snrDb)).toEqual([null, null]);
  const noon = await heard({
    ...night,
    time: '2001-12-15T12:00:00Z',
    rx: { latDeg: 25, lonDeg: 5 },
    frequencyMHz: [28, 144],
  });
  expect(noon.signals.map(({ snrDb }) => snrDb)).toEqual([expect.any(Number), null]);
});

test("an aircraft in sight has free space's field in the month's median too, and sets no MUF", async () => {
  const link = { ...PLAIN, tx: { ...PLAIN.tx, heightKm: 10 }, rx: northBy(100), hops: 1, frequencyMHz: 120 };
  for (const statistics of ['none', 'monthly']) {
    const { signals, usable } = await heard({ ...link, statistics });
    expect(signals[0].fieldStrengthDbuVm).toBeCloseTo(104.77 - 20 * Math.log10(100.6), 1);
    expect(usable[0].mufMHz).toBeCloseTo(7.1, 0);
  }
});

describe('usable frequencies', () => {
  const link = { ...PLAIN, rx: northBy(1500), frequencyMHz: range(4, 20, 1) };
  const skipKm = (mhz) =>
    Math.min(...range(1, 45, 0.02).map((deg) => quasiParabolicHop(PARABOLIC, mhz, deg)?.groundRangeKm ?? Infinity));

  test("the MUF is the closed form's, whatever frequencies are asked for", async () => {
    const mufMHz = bisect((mhz) => skipKm(mhz) < 1500, 8, 20);
    expect((await heard({ ...link, frequencyMHz: 5 })).usable).toEqual([{ mufMHz: expect.closeTo(mufMHz, 1) }]);
  });

  test.each([
    ['falls short', '2016-07-25T13:38:27Z', [-46.383, -88.684], [-75.567, -106.045]],
    ['reaches only in a narrow band', '2009-01-18T06:33:43Z', [23.78, 177.588], [9.385, -151.838]],
  ])('where one hop %s, the MUF is where the echoes end', async (_, time, ...ends) => {
    const [tx, rx] = ends.map(([latDeg, lonDeg]) => ({ latDeg, lonDeg }));
    const far = { time, density: { model: 'iri', maps: 'built-in' }, tx, rx, hops: 3, modes: ['O', 'X'] };
    const [{ mufMHz }] = (await heard({ ...far, frequencyMHz: 40 })).usable;
    const { echoes } = await heard({ ...far, frequencyMHz: { from: 6, to: 12, step: 0.1 } });
    const highestMHz = Math.max(...echoes.map((echo) => echo.frequencyMHz));
    expect(mufMHz).toBeGreaterThan(highestMHz);
    expect(mufMHz).toBeLessThan(highestMHz + 0.1);
  });

  test("links of a table that share one ladder each have the closed form's MUF", async () => {
    const rangesKm = [1050, 1500, 1950];
    const table = ['rx lat,rx lon', ...rangesKm.map((km) => `${northBy(km).latDeg},0`)].join('\n');
    const host = { readFile: async () => new TextEncoder().encode(table) };
    const { usable } = await heard({ ...PLAIN, hops: 2, frequencyMHz: 5, links: { file: 'a.csv' } }, { host });
    const mufsMHz = rangesKm.map((km) => bisect((mhz) => skipKm(mhz) < km, 8, 20));
    expect(usable.map(({ mufMHz }) => mufMHz)).toEqual(mufsMHz.map((mhz) => expect.closeTo(mhz, 1)));
  });

  test('the lowest and the best are among those that have the required ratio', async () => {
    const absorbing = {
      ...link,
      density: [PARABOLIC, { ...CHAPMAN, foMHz: 2, hmKm: 105, scaleKm: 9 }],
      collisions: { model: 'standard' },
    };
    const { signals, usable } = await heard({ ...absorbing, hops: 2, requiredSnrDb: 42 });
    const working = signals.filter(({ snrDb }) => snrDb >= 42);
    expect(working[0].frequencyMHz).toBeGreaterThan(4);
    expect(usable[0]).toMatchObject({
      lufMHz: working[0].frequencyMHz,
      bestMHz: working.toSorted((a, b) => b.snrDb - a.snrDb)[0].frequencyMHz,
    });
    expect((await heard({ ...absorbing, hops: 1, requiredSnrDb: 150 })).usable[0]).toMatchObject({
      lufMHz: null,
      bestMHz: null,
    });
  });

  test("a month's deciles are those of ITU-R P.842, and the link works as often as they say", async () => {
    const month = { ...link, statistics: 'monthly', frequencyMHz: 5, noise: { site: 'city' } };
    const {
      signals: [{ snrDb, snrLowerDb, snrUpperDb }],
      usable,
    } = await heard(month);
    expect(snrDb - snrLowerDb).toBeCloseTo(Math.hypot(8, 8, 11), 6);
    expect(snrUpperDb - snrDb).toBeCloseTo(Math.hypot(6, 5, 6.7), 6);
    expect(usable[0].fotMHz / usable[0].mufMHz).toBeCloseTo(0.85, 1);
    for (const [requiredSnrDb, reliability] of [
      [snrLowerDb, 0.9],
      [snrDb, 0.5],
      [snrUpperDb, 0.1],
      [150, 0],
    ])
      expect((await heard({ ...month, requiredSnrDb })).signals[0].reliability).toBeCloseTo(reliability, 6);
  });
});

describe('what is left out is warned of', () => {
  test('a ground wave, only where it would be the stronger', async () => {
    const link = { ...PLAIN, hops: 1, frequencyMHz: 3 };
    expect((await heard({ ...link, rx: northBy(50), ground: SEA })).warnings).toEqual([
      expect.stringContaining('ground wave'),
    ]);
    expect(
      (await heard({ ...link, rx: northBy(50), ground: { permittivity: 15, conductivitySPerM: 0.001 } })).warnings,
    ).toEqual([]);
    expect((await heard({ ...link, rx: northBy(900), ground: SEA })).warnings).toEqual([]);
  });

  test('a missing D region, only by day', async () => {
    const link = { ...PLAIN, collisions: { model: 'atmosphere' }, rx: northBy(900), hops: 1, frequencyMHz: 5 };
    expect((await heard({ ...link, time: '2024-03-20T12:00:00Z' })).warnings).toEqual([
      expect.stringContaining('D region'),
    ]);
    expect((await heard({ ...link, time: '2024-03-20T00:00:00Z' })).warnings).toEqual([]);
    expect((await heard({ ...link, ...IRI, field: undefined, time: '2020-03-20T08:00:00Z' })).warnings).toEqual([]);
  });

  test("the month's median beyond the ranges and bands on which it was checked", async () => {
    const month = { ...PLAIN, statistics: 'monthly' };
    expect((await heard({ ...month, rx: northBy(9500), frequencyMHz: 14 })).warnings).toEqual([
      expect.stringContaining('beyond 9000 km'),
    ]);
    expect((await heard({ ...month, rx: northBy(1500), frequencyMHz: 1.5 })).warnings).toEqual([
      expect.stringContaining('2.5 to 26 MHz'),
    ]);
  });
});

describe('a table of links', () => {
  const hostOf = (text) => ({ readFile: async () => new TextEncoder().encode(text) });
  const common = { ...IRI, hops: 2, statistics: 'monthly', requiredSnrDb: 0, antennas: { tx: { model: 'dipole' } } };
  const ROWS = [
    ['2024-03-20T18:00:00Z', 'JO22', 'JM77', 14.1, 5],
    ['2024-03-20T06:00:00Z', 'JO22', 'IM76', 7.04, 100],
    ['2024-03-20T18:00:00Z', 'IM76', 'JO22', 10.1, 1],
    ['2024-03-20T18:00:00Z', 'JO22', 'KP20', 7.04, 5],
  ];

  test('gives each link what it has alone, in the order of the table', async () => {
    const host = hostOf(['time,from,to,MHz,Power (W)', ...ROWS].join('\n'));
    const { signals, usable, echoes } = await heard({ ...common, links: { file: 'a.csv' } }, { host });
    for (const [i, [time, tx, rx, frequencyMHz, powerW]] of ROWS.entries()) {
      const alone = await heard({ ...common, time, tx: { locator: tx }, rx: { locator: rx }, frequencyMHz, powerW });
      const { snrDb, reliability } = alone.signals[0];
      expect(signals[i]).toMatchObject({
        line: i + 2,
        frequencyMHz,
        powerW,
        snrDb: expect.closeTo(snrDb, 1),
        reliability: expect.closeTo(reliability, 2),
      });
      expect(usable[i]).toMatchObject({ line: i + 2, mufMHz: expect.closeTo(alone.usable[0].mufMHz, 1) });
      expect(echoes.filter(({ line }) => line === i + 2)).toHaveLength(alone.echoes.length);
    }
  });

  test("takes from the scenario what it has no column for, and shares the device's waits", async () => {
    const host = hostOf(
      ['rx lat,rx lon', ...range(1, 40, 1).map((i) => `${8 * Math.cos(i)},${8 * Math.sin(i)}`)].join('\n'),
    );
    const { signals, timing } = await heard(
      { ...PLAIN, hops: 1, frequencyMHz: [5, 40], links: { file: 'a.csv' } },
      { host },
    );
    expect(signals.map(({ snrDb }) => snrDb === null)).toEqual(range(1, 80, 1).map((i) => i % 2 === 0));
    expect(timing.dispatches).toBeLessThan(10);
  });
});
