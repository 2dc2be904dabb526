import { describe, expect, test } from 'vitest';
import { Earth } from '../../src/earth/earth.ts';
import { parseDensityUnit } from '../../src/formats/grid/units.ts';
import { axesOf, densityM3, expectSynthetic, fixture, HEIGHTS, netcdf, PROFILE, profileText, read } from './support.ts';

const KM = { units: 'km' };
const M3 = { units: 'm-3' };

describe('fill values', () => {
  const falling = (km: number) => 1e12 * Math.exp(-km / 100);
  const heights = [50, 100, 150, 200, 260, 300, 350, 400];

  test.each(['-1', '-9999', '-999.9', '-999999.9999', 'NaN', '', '1.70141e38', '9.96921e36'])('"%s"', async (fill) => {
    const rows = heights.map((km) => `${km},${[50, 200, 400].includes(km) ? fill : falling(km)}`);
    const { grid, warnings } = await read(`h_km,ne_m3\n${rows.join('\n')}`);
    expect(axesOf(grid).heightKm).toEqual(heights.slice(0, -1));
    expect(grid.densityM3[0]).toBe(0);
    expect(grid.densityM3[3] / falling(200)).toBeCloseTo(1, 9);
    expect(warnings).toEqual([expect.stringContaining('mended 3 missing or fill values')]);
  });

  test('negative densities become 0, and one warning counts both kinds', async () => {
    const { grid, warnings } = await read('h_km,fp_MHz\n100,-0.2\n150,1\n200,9999\n250,1\n');
    expect([...grid.densityM3]).toEqual([0, 1.24044261e10, 1.24044261e10, 1.24044261e10]);
    expect(warnings).toEqual([expect.stringMatching(/1 missing or fill value .*1 negative value/)]);
  });

  test('a whole profile comes from its neighbours, and a missing top goes on falling', async () => {
    const values = [8, 4, 7, 7, 7, 7, 16, 16, 16].map((x) => x * 1e10);
    const file = netcdf(
      { lat: 3, alt: 3 },
      {
        lat: [['lat'], [0, 1, 4]],
        alt: [['alt'], [100, 200, 300], KM],
        ne: [['lat', 'alt'], values, { ...M3, _FillValue: 7e10 }],
      },
    );
    expect([...(await read(file)).grid.densityM3].map((x) => x / 1e10)).toEqual([8, 4, 2, 10, 7, 5.5, 16, 16, 16]);
  });

  test('nothing but fill is refused', () => expect(read('h_km,ne_m3\n100,-1\n200,-1')).rejects.toThrow(/fill values/));
});

describe('longitudes', () => {
  const at = (lon: number) => 1e11 * (2 + Math.sin((lon * Math.PI) / 180 + 1));

  test.each([
    [[350, 355, 0, 5], [350, 355, 360, 365], undefined],
    [[-175, 170, 175, 180], [170, 175, 180, 185], undefined],
    [[8, 0, -8], [-8, 0, 8], undefined],
    [[-100, 0, 100], [-100, 0, 100], undefined],
    [[0, 90, 180, 270], [0, 90, 180, 270], true],
    [[0, 90, 180, 270, 360], [0, 90, 180, 270], true],
    [[180, 90, 0, -90, -180], [-180, -90, 0, 90], true],
  ])('%j', async (lons, sorted, periodic) => {
    const values = [...lons, ...lons].map(at);
    const { grid, warnings } = await read(
      netcdf(
        { alt: 2, lon: lons.length },
        { alt: [['alt'], [200, 100], KM], lon: [['lon'], lons], ne: [['alt', 'lon'], values, M3] },
      ),
    );
    expect([[...grid.axes[0].values], grid.axes[0].periodic, warnings]).toEqual([sorted, periodic, []]);
    for (const [i, lon] of sorted.entries()) expect(grid.densityM3[2 * i] / at(lon)).toBeCloseTo(1, 12);
  });
});

describe('a slice along latitudes and longitudes', () => {
  const table = (places: number[][]) =>
    `lat,lon,h_km,ne_m3\n${places.flatMap((place, i) => HEIGHTS.map((km) => `${place},${km},${i + 1}e11`)).join('\n')}`;

  test('on a great circle becomes a track', async () => {
    // The circle that leaves the equator toward the north-east: sin(lat) = sin(arc)/√2, tan(lon) = tan(arc)/√2.
    const arcs = [0, 0.1, 0.2, 0.35];
    const places = arcs.map((arc) =>
      [Math.asin(Math.sin(arc) / Math.SQRT2), Math.atan(Math.tan(arc) / Math.SQRT2)].map(
        (rad) => (rad * 180) / Math.PI,
      ),
    );
    const { grid } = await read(table(places), {}, { earth: new Earth(6000) });
    expect(grid.track).toEqual({ latDeg: 0, lonDeg: 0, bearingDeg: expect.closeTo(45, 6) });
    expect(axesOf(grid).rangeKm).toEqual(arcs.map((arc) => expect.closeTo(6000 * arc, 6)));
    expect(grid.densityM3[15]).toBe(4e11);
  });

  test('on a bent line is refused, unless `axes` picks one', async () => {
    const bent = table([
      [0, 0],
      [1, 5],
      [2, 9],
      [10, 10],
    ]);
    await expect(read(bent)).rejects.toThrow(/strays \d+ km from a great circle/);
    expect(axesOf((await read(bent, { axes: ['latDeg', 'heightKm'] })).grid).latDeg).toEqual([0, 1, 2, 10]);
  });
});

describe('units', () => {
  test.each([
    [
      ['m-3', 'm^-3', 'm**-3', '1/m3', 'el/m^3', 'm⁻³', '#/m3', 'm^{-3}', 'electrons per cubic meter', '/m3'],
      'density',
      1,
    ],
    [
      ['cm-3', 'el/cm3', '#/cc', 'CM^(-3)', '1e6 m-3', '10^6 m-3', '10⁶ m⁻³', '1000000 m-3', '1.0D+06 m-3'],
      'density',
      1e6,
    ],
    [['1e12 m-3', 'x10^6 cm-3', '1x10^12/m3', '1e12m-3'], 'density', 1e12],
    [['MHz', 'mhz', '1e6 Hz'], 'frequency', 1],
    [['log10(cm-3)'], 'log10', 1e6],
  ])('%j', (spellings, kind, factor) => {
    expect(spellings.map(parseDensityUnit)).toEqual(spellings.map(() => ({ kind, factor })));
  });

  test.each(['', 'kg/m3', 'TECU', 'm-2', 'km', '0 m-3', 'constructor'])('"%s" is none', (text) =>
    expect(parseDensityUnit(text)).toBeUndefined(),
  );

  test.each([
    ['h_km,ne\n', 1, 'm-3'],
    ['h_km,ne_m3\n', 1e-6, 'cm-3'],
    ['h_km,ne_cm3\n', 1, 'm-3'],
    ['h_km,ne (K)\n', 1e-6, 'cm-3'],
  ])('a missing or implausible unit is a question: %j', async (header, factor, likely) => {
    const text = profileText(header, (km, m3) => `${km},${m3 * factor}`);
    const question = await read(text).catch((cause) => cause);
    expect([question.missing, question.candidates[0]]).toEqual(['units', likely]);
    expect(question.message).toMatch(new RegExp(`suggests "${likely}".*\`units\``));
    expectSynthetic((await read(text, { units: likely })).grid, PROFILE);
  });

  test('heights with no unit are taken by their size, with a warning', async () => {
    const { grid, warnings } = await read(profileText('alt,ne_m3\n', (km, m3) => `${km * 1000},${m3}`));
    expectSynthetic(grid, PROFILE);
    expect(warnings).toEqual([expect.stringContaining('metres')]);
  });
});

test('a choice of variables or of axes is a question', async () => {
  const two = profileText('h_km,day (m-3),night (m-3)\n', (km, m3) => `${km},${2 * m3},${m3}`);
  await expect(read(two)).rejects.toMatchObject({ missing: 'variable', candidates: ['day (m-3)', 'night (m-3)'] });
  expectSynthetic((await read(two, { variable: 'Night' })).grid, PROFILE);
  await expect(read(fixture('fortran.npy'))).rejects.toMatchObject({
    missing: 'axes',
    shape: [5, 4, 3],
    hasCoordinates: [false, false, false],
  });
});

test.each([
  ['lev', KM],
  ['k', { ...KM, long_name: 'Altitude over the sea' }],
  ['k', { ...KM, positive: 'up' }],
])('heights are known by their attributes: %s %j', async (name, attributes) => {
  const values = HEIGHTS.map((km) => densityM3(km));
  expectSynthetic(
    (await read(netcdf({ [name]: 5 }, { [name]: [[name], HEIGHTS, attributes], ne: [[name], values, M3] }))).grid,
    PROFILE,
  );
});

test('a time axis without a date is counted in elapsed seconds', async () => {
  const values = [1, 3].flatMap((factor) => HEIGHTS.map((km) => factor * densityM3(km)));
  const file = netcdf(
    { time: 2, alt: 5 },
    { time: [['time'], [0, 10], { units: 'minutes' }], alt: [['alt'], HEIGHTS, KM], ne: [['time', 'alt'], values, M3] },
  );
  expectSynthetic((await read(file, {}, { elapsedS: 150 })).grid, PROFILE, { factor: 1.5 });
});
