import { describe, expect, test } from 'vitest';
import { validateScenario } from '../../src/scenario/validate.ts';
import { bisect, chapmanMHz2, integrateToReflection, quasiParabolicHop, SPHERE } from '../support/closed-forms.ts';
import {
  AXIAL_DIPOLE,
  CHAPMAN,
  csvHost,
  E_LAYER,
  engine,
  NO_FIELD,
  PARABOLIC,
  range,
  WAVE,
} from '../support/engine.ts';

const SITE = { earth: SPHERE, field: NO_FIELD, modes: ['O'], tx: { latDeg: 0, lonDeg: 0 } };
const noise = (i) => Math.sin(i * i) * Math.SQRT2;
const valuesOf = ({ parameters }) => parameters.map(({ value }) => value);

async function fitted(scenario, header, rows) {
  const warnings = [];
  const result = await engine.fit(scenario, { host: csvHost(header, rows), onWarning: (text) => warnings.push(text) });
  return { ...result, warnings: warnings.join('\n') };
}

describe('the numbers of a layer', () => {
  const rangeKm = 1000;
  const rx = { latDeg: 0, lonDeg: (rangeKm / SPHERE.radiusKm) * (180 / Math.PI) };
  // At each elevation one frequency lands on rx, by the closed form. The steeper of these are high rays.
  const rows = range(21.5, 38, 0.5).map((elevationDeg, i) => {
    const hop = (mhz) => quasiParabolicHop(PARABOLIC, mhz, elevationDeg);
    const mhz = bisect((each) => hop(each)?.groundRangeKm < rangeKm, 1, 20);
    return [mhz, hop(mhz).groupPathKm + 0.5 * noise(i)];
  });
  const free = ['density.foMHz', 'density.hmKm', 'density.ymKm'];
  const link = (density, keys = {}) => ({
    ...SITE,
    rx,
    density: { ...PARABOLIC, ...density },
    fit: { file: 'e.csv', free, sigma: { groupPathKm: 0.5 }, ...keys },
  });
  const expectTruth = ({ parameters }, truths = [7, 300, 90]) => {
    for (const [i, { value, sigma }] of parameters.entries()) {
      expect(Math.abs(value - truths[i])).toBeLessThan(4 * sigma);
      expect(sigma).toBeLessThan(0.02 * truths[i]);
    }
  };

  test.each([
    ['reflects none of the top echoes', { foMHz: 4.5, hmKm: 250, ymKm: 60 }],
    ['is too dense and high', { foMHz: 10, hmKm: 370, ymKm: 120 }],
  ])('are found from a guess that %s', async (_, guess) => {
    const result = await fitted(link(guess), 'frequencyMHz,groupPathKm', rows);
    expectTruth(result);
    expect(result.misfit).toBeCloseTo(1, 0);
    expect(result.warnings).toBe('');
  });

  test('a wrongly scaled point is named, and not followed', async () => {
    const wrong = rows.with(5, [rows[5][0], rows[5][1] + 60]);
    const result = await fitted(link({ foMHz: 6 }), 'frequencyMHz,groupPathKm', wrong);
    expectTruth(result);
    expect(result.warnings).toMatch(/1 point .*: line 7$/);
  });

  test('an error that is not stated is estimated', async () => {
    const result = await fitted(link({ foMHz: 6 }, { sigma: {} }), 'frequencyMHz,groupPathKm', rows);
    expectTruth(result);
    expect(result.sigmas.groupPathKm / 0.5).toBeCloseTo(1, 0);
  });

  test('an unknown delay is found too', async () => {
    const late = rows.map(([mhz, km]) => [mhz * 1000, km / 299.792458 + 2]);
    const scenario = link({ foMHz: 6 }, { free: [free[0], free[1], 'fit.delayMs'] });
    expectTruth(await fitted(scenario, 'Frequency (kHz),Delay (ms)', late), [7, 300, 2]);
  });

  test('a bound holds, and the poor fit is called so', async () => {
    const scenario = link({ hmKm: 250 }, { free: [{ name: 'density.hmKm', max: 280 }] });
    const result = await fitted(scenario, 'frequencyMHz,groupPathKm', rows);
    expect(valuesOf(result)[0]).toBeLessThanOrEqual(280);
    expect(result.warnings).toContain('the fit is poor');
  });

  test('a number that the echoes do not depend on gets a warning', async () => {
    const scenario = {
      ...link({}, { free: ['density.foMHz', 'disturbances.0.phaseDeg'] }),
      disturbances: [{ ...WAVE, amplitude: 0 }],
    };
    const result = await fitted(scenario, 'frequencyMHz,groupPathKm', rows);
    expect(result.warnings).toContain('disturbances.0.phaseDeg');
    expect(valuesOf(result)).toEqual([expect.closeTo(7, 1), null]);
  });

  test('numbers that the echoes cannot tell apart are named, and have no value', async () => {
    const half = { ...PARABOLIC, foMHz: 5 };
    const names = ['density.0.foMHz', 'density.1.foMHz'];
    const result = await fitted(
      { ...link({}, { free: [...names, 'fit.delayMs'] }), density: [half, half] },
      'frequencyMHz,groupPathKm',
      rows,
    );
    expect(result.warnings).toBe(`the echoes cannot tell apart ${names.join(' and ')}; free fewer numbers`);
    expect(valuesOf(result)).toEqual([null, null, expect.closeTo(0, 2)]);
  });

  /** The low ray that covers a range, by the closed form. */
  const lowRay = (layer, mhz, km) => {
    const elevationDeg = bisect((deg) => quasiParabolicHop(layer, mhz, deg)?.groundRangeKm > km, 1, 60);
    return { elevationDeg, ...quasiParabolicHop(layer, mhz, elevationDeg) };
  };
  const differenceMs = (layer, mhz) =>
    (2 * lowRay(layer, mhz, rangeKm / 2).groupPathKm - lowRay(layer, mhz, rangeKm).groupPathKm) / 299.792458;

  test('differences of delay between two traces need no clock', async () => {
    const table = range(3, 6.5, 0.25).map((mhz, i) => [mhz, differenceMs(PARABOLIC, mhz) + (0.5 * noise(i)) / 300]);
    const result = await fitted(link({ hmKm: 260, ymKm: 70 }, { free: free.slice(1) }), 'f (MHz),2F-1F (ms)', table);
    expectTruth(result, [300, 90]);
    expect(result.warnings).toBe('');
    expect(await engine.figure(result, { host: csvHost('', []) })).toContain('Difference of group paths');
  });

  test('each moment is fitted by itself, and one that fails does not end the run', async () => {
    const rowsAt = (clock, hmKm, frequenciesMHz) =>
      frequenciesMHz.map((mhz) => [clock, mhz, differenceMs({ ...PARABOLIC, hmKm }, mhz)]);
    const table = [...rowsAt('10:00', 280, [4, 5]), ...rowsAt('11:00', 300, [5]), ...rowsAt('12:00', 320, [4, 5])];
    const scenario = { ...link({}, { free: ['density.hmKm'], sigma: {}, each: true }), time: '2024-03-20T10:00Z' };
    const result = await fitted(scenario, 'UT,f (MHz),2F-1F (ms)', table);
    expect(result.parameters).toMatchObject([
      { elapsedS: 0, value: expect.closeTo(280, 0) },
      { elapsedS: 3600, time: '2024-03-20T11:00:00.000Z', value: null, sigma: null },
      { elapsedS: 7200, value: expect.closeTo(320, 0) },
    ]);
    expect(result.warnings).toMatch(/^at 2024-03-20T11:00.*no fit.*more than the 1 measurement/);
    expect(await engine.figure(result)).toContain('no value at 1 of 3 moments');
  });

  test.each([
    ['arrivalElevationDeg', 'elevationDeg', 0.5],
    ['groupPathKm', 'groupPathKm', 5],
  ])('one azimuth and %s locate a transmitter, from a poor guess', async (key, ofRay, sigma) => {
    const fit = { free: ['tx.latDeg', 'tx.lonDeg'], sigma: { [key]: sigma, arrivalAzimuthDeg: 0.5 } };
    const scenario = { ...link({}, fit), tx: { latDeg: 3, lonDeg: 12 } };
    const table = [[9, lowRay(PARABOLIC, 9, rangeKm)[ofRay], 270]];
    const result = await fitted(scenario, `frequencyMHz,${key},arrivalAzimuthDeg`, table);
    expect(valuesOf(result)).toEqual([expect.closeTo(0, 2), expect.closeTo(0, 2)]);
    // Across the link, the error is that of the azimuth times the sine of the range.
    expect(result.parameters[0].sigma).toBeCloseTo(0.5 * Math.sin(rangeKm / SPHERE.radiusKm), 3);
    expect(result.warnings).toContain('as the low O ray of 1 hop');
    expect(await engine.figure(result)).toContain('95% sure');
    const unsure = { ...scenario, fit: { ...scenario.fit, sigma: {} } };
    await expect(fitted(unsure, `frequencyMHz,${key},arrivalAzimuthDeg`, table)).rejects.toThrow('unless fit.sigma');
  });

  test('the figure of a fit to angles shows them', async () => {
    const table = range(4, 9, 1).map((mhz) => [mhz, lowRay(PARABOLIC, mhz, rangeKm).elevationDeg]);
    const result = await fitted(link({ hmKm: 280 }, { free: [free[1]] }), 'frequencyMHz,arrivalElevationDeg', table);
    const svg = await engine.figure(result);
    expect(svg).toContain('Arrival elevation');
    expect(svg.match(/<circle/g).length).toBeGreaterThan(2 * table.length);
  });

  test.each([{ modes: 'o' }, { hops: '1' }])('the shorthand %j elsewhere leaves `free` as it is', async (keys) => {
    const freeOf = (given) => validateScenario({ ...link({}, { free: given }), ...keys }).fit.free;
    expect([free, 'profile', 'Profile', free[0]].map(freeOf)).toEqual([free, 'profile', 'profile', [free[0]]]);
    expect(freeOf([free[0], { name: free[1], min: '200' }])).toEqual([free[0], { name: free[1], min: 200 }]);
  });

  test.each([
    ['density.fo', 'frequencyMHz,groupPathKm', /density\.fo\b/],
    [free[0], 'frequencyHz,groupPathKm', /e\.csv.*line 2.*check the unit/],
    [free[0], 'frequencyMHz,snr', /e\.csv.*groupPathKm.*"snr"/],
  ])('%s with the header %s is refused', async (name, header, message) => {
    await expect(fitted(link({}, { free: [name] }), header, rows)).rejects.toThrow(message);
  });
});

describe('a profile', () => {
  const heightKmOf = (mhz) => bisect((km) => chapmanMHz2(CHAPMAN, km) < mhz * mhz, 0, CHAPMAN.hmKm);
  const rows = range(1, 6.9, 0.1).map((mhz, i) => [
    mhz,
    integrateToReflection((km) => (1 - chapmanMHz2(CHAPMAN, km) / mhz ** 2) ** -0.5, heightKmOf(mhz)) + 0.5 * noise(i),
  ]);
  const sounding = { ...SITE, fit: { file: 'e.csv', free: 'profile' } };

  test.each([
    ['a clean trace', rows],
    ['a trace with a low point past its end', [...rows, [7.4, 330]]],
    ['a trace with a high point past its end', [...rows, [7.3, 620]]],
  ])('is found from %s', async (_, table) => {
    const result = await fitted(sounding, 'frequencyMHz,virtualHeightKm', table);
    expect(valuesOf(result)).toEqual([expect.closeTo(7, 1), expect.closeTo(280, -1)]);
    const seen = result.profile.filter((node) => node.sigmaKm && node.plasmaMHz > 2 && node.plasmaMHz < 6.5);
    expect(seen.length).toBeGreaterThan(20);
    for (const { heightKm, plasmaMHz } of seen) expect(Math.abs(heightKm - heightKmOf(plasmaMHz))).toBeLessThan(4);
    expect(result.warnings).toContain('with no X echoes');
  });

  /** Virtual heights through a sum of layers, by quadrature. */
  const traceOf = (mhz2At, frequenciesMHz) =>
    frequenciesMHz.map((mhz, i) => {
      const aboveKm = range(0, 400, 0.5).find((km) => mhz2At(km) > mhz * mhz);
      const topKm = bisect((km) => mhz2At(km) < mhz * mhz, aboveKm - 0.5, aboveKm);
      return [mhz, integrateToReflection((km) => (1 - mhz2At(km) / mhz ** 2) ** -0.5, topKm) + 0.5 * noise(i)];
    });
  const sumOf =
    (...layers) =>
    (km) =>
      layers.reduce((mhz2, layer) => mhz2 + chapmanMHz2(layer, km), 0);

  test.each([
    ['ends short of its cusp', rows.filter(([mhz]) => mhz < 5.6), /well short of its cusp/],
    [
      'ends short of it, but for one stray',
      [...rows.filter(([mhz]) => mhz < 5.6), [6.5, 500]],
      /well short of its cusp/,
    ],
    ['is of the E layer alone', traceOf(sumOf(E_LAYER), range(1.5, 2.95, 0.05)), /its peak is the E layer's/],
  ])('has no F2 peak where the trace %s', async (_, table, why) => {
    const result = await fitted(sounding, 'frequencyMHz,virtualHeightKm', table);
    expect(result.parameters.slice(0, 2)).toEqual(
      ['foF2MHz', 'hmF2Km'].map((name) => ({ name, value: null, sigma: null })),
    );
    expect(result.warnings).toMatch(why);
  });

  test.each([
    ['2024-03-20T12:00Z', /the E layer is taken from the Sun/],
    [undefined, /no E trace and no time/],
  ])('has an error that holds an E layer which gave no echo, at %s', async (time, warning) => {
    const table = traceOf(sumOf({ ...E_LAYER, foMHz: 3.5 }, CHAPMAN), range(4.2, 6.95, 0.05));
    const { parameters, warnings } = await fitted({ ...sounding, time }, 'frequencyMHz,virtualHeightKm', table);
    expect(Math.abs(parameters[1].value - CHAPMAN.hmKm)).toBeLessThan(3 * parameters[1].sigma);
    expect(parameters[1].sigma).toBeLessThan(25);
    expect(warnings).toMatch(warning);
  });

  test('follows a sharp F1 cusp', async () => {
    // Only X echoes tell the depth of the valley above it. They come from the ray tracer, which shares no code with the inversion.
    const density = [
      { ...CHAPMAN, foMHz: 4.3, hmKm: 180, scaleKm: 25 },
      { ...CHAPMAN, foMHz: 8, hmKm: 330, scaleKm: 42 },
    ];
    const [mhz2At, site] = [
      sumOf(...density),
      { field: AXIAL_DIPOLE, tx: { latDeg: 50, lonDeg: 0 }, modes: ['O', 'X'] },
    ];
    const { echoes } = await engine.ionogram({ ...site, density, frequencyMHz: range(1.55, 9, 0.1) });
    const table = echoes.map((echo, i) => [echo.mode, echo.frequencyMHz, echo.virtualHeightKm + 0.5 * noise(i)]);
    const result = await fitted({ ...sounding, ...site }, 'mode,frequencyMHz,virtualHeightKm', table);
    expect(result.residuals.filter(({ isOutlier }) => isOutlier).length).toBeLessThan(2);
    const above = result.profile.filter((node) => node.sigmaKm && node.plasmaMHz > 5);
    expect(above.length).toBeGreaterThan(20);
    for (const { heightKm, plasmaMHz } of above)
      expect(Math.abs(plasmaMHz ** 2 / mhz2At(heightKm) - 1)).toBeLessThan(0.08);
  });

  test('is refused for the long route', async () => {
    await expect(fitted({ ...sounding, route: 'both' }, 'frequencyMHz,virtualHeightKm', rows)).rejects.toThrow('route');
  });

  test('is refused for an oblique link', async () => {
    const oblique = { ...sounding, rx: { latDeg: 5, lonDeg: 0 } };
    await expect(fitted(oblique, 'frequencyMHz,virtualHeightKm', rows)).rejects.toThrow('vertical');
  });
});
