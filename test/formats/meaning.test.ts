import { describe, expect, test } from 'vitest';
import { readSao } from '../../src/formats/sao.ts';
import {
  axesOf,
  densityM3,
  expectSynthetic,
  fixture,
  HEIGHTS,
  IRI_TEXT,
  LATS,
  LONS,
  netcdf,
  PROFILE,
  plasmaMHz,
  profileText,
  read,
  SLICE,
  utf8,
  VOLUME,
} from './support.ts';

const [KM, M3] = [{ units: 'km' }, { units: 'm-3' }];
const NE = HEIGHTS.map((km) => densityM3(km));
const NEW_YEAR_MS = Date.UTC(2020, 0);
const profile = (name: string, heights: number[], attributes: Record<string, string>) =>
  netcdf({ [name]: 5 }, { [name]: [[name], heights, attributes], ne: [[name], NE, M3] });
const slice = (name: string, lats: number[], attributes: Record<string, string>) =>
  netcdf(
    { [name]: 4, alt: 5 },
    {
      [name]: [[name], lats, attributes],
      alt: [['alt'], HEIGHTS, KM],
      ne: [[name, 'alt'], LATS.flatMap((lat) => HEIGHTS.map((km) => densityM3(km, lat))), M3],
    },
  );
const expectNear = (values: Iterable<number>, wanted: number[], digits: number) =>
  expect([...values]).toEqual(wanted.map((value) => expect.closeTo(value, digits)));

describe('the quantity', () => {
  test('atomic nitrogen is no ionosphere', async () => {
    const text = profileText('alt_km,O (m-3),N2 (m-3),N (m-3)\n', (km, m3) => `${km},${1e4 * m3},${1e5 * m3},${m3}`);
    await expect(read(text)).rejects.toThrow(/holds neutral gases.*"N \(m-3\)"/);
  });

  test('electrons come before an ion, and before their own error', async () => {
    const text = profileText('alt_km,O+ (m-3),e- (m-3),dne (m-3)\n', (km, m3) => `${km},${m3 / 2},${m3},${m3 / 9}`);
    expectSynthetic((await read(text)).grid, PROFILE);
  });

  test.each([
    ['     1.0            IONOSPHERE MAPS     GPS                 IONEX VERSION / TYPE\n', /IONEX.*electron content/],
    ['lat,lon,NmF2 (m-3),hmF2 (km)\n1,2,3e11,300\n2,2,4e11,310\n', /holds peaks of layers/],
  ])('a file with no density says what it holds', (text, cause) => expect(read(text)).rejects.toThrow(cause));

  test('a header that does not fit is quoted, not denied', () =>
    expect(read(profileText('a b c d e f g\n', (km, m3) => `${km} ${m3} 1`))).rejects.toThrow(/under "a b c d e f g"/));
});

describe('attributes overrule a name', () => {
  test.each([
    ['a radius', HEIGHTS.map((km) => km + 6371), { ...KM, long_name: 'geocentric radius' }],
    ['a depth', HEIGHTS.map((km) => -km), { ...KM, positive: 'down' }],
    [
      'a geopotential height',
      HEIGHTS.map((km) => 1 / (1 / km + 1 / 6371)),
      { ...KM, long_name: 'geopotential height' },
    ],
  ])('%s is converted', async (_, heights, attributes) => {
    expectNear((await read(profile('z', heights, attributes))).grid.axes[0].values, HEIGHTS, 1);
  });

  test.each([
    [profile('height', HEIGHTS, { ...KM, long_name: 'Virtual height' }), undefined, /virtual height/],
    [profile('z', HEIGHTS, { ...KM, positive: 'down' }), undefined, /underground/],
    [profile('lev', HEIGHTS, { units: 'hPa' }), ['heightKm'], /pressure levels/],
    [slice('lat', LATS, { standard_name: 'grid_latitude' }), undefined, /rotated pole/],
  ] as const)('refusal %#', (file, axes, cause) =>
    expect(read(file, axes && { axes: [...axes] })).rejects.toThrow(cause),
  );

  test('a magnetic latitude is no geographic one', async () => {
    const { grid } = await read(slice('lat', LATS, { long_name: 'magnetic latitude', units: 'degrees' }));
    expect(axesOf(grid).geomagColatDeg).toEqual([32.5, 35, 37.5, 40]);
  });

  test('angles with no unit that look like radians draw a warning', async () => {
    const radians = LATS.map((deg) => (deg * Math.PI) / 180);
    const { grid, warnings } = await read(slice('lat', radians, {}));
    expectNear(grid.axes[0].values, LATS, 9);
    expect(warnings).toEqual([expect.stringContaining('radians are taken')]);
  });
});

describe.each(['rules-classic.nc', 'rules-4.nc'])("CF's rules in %s", (name) => {
  test.each(['unsigned', 'unwritten', 'ranged'])('%s', async (variable) => {
    const { grid, warnings } = await read(fixture(name), { variable });
    expectSynthetic(grid, PROFILE, { within: 0.01 });
    expect(warnings).toHaveLength(variable === 'unsigned' ? 0 : 1);
  });
});

describe('profiles with their own heights', () => {
  /** The synthetic density is linear in height, so any nodes of a profile can be checked. */
  const expectLinear = (heightsKm: Float64Array, values: ArrayLike<number>, factor: number) => {
    const inside = [...heightsKm.keys()].filter((k) => heightsKm[k] >= 150 && heightsKm[k] <= 290);
    expect(inside.length).toBeGreaterThan(1);
    for (const k of inside) expect(values[k] / densityM3(heightsKm[k]) / factor).toBeCloseTo(1, 2);
  };

  test("a model's levels take geometric heights before geopotential ones", async () => {
    const heights = LATS.flatMap((lat) => HEIGHTS.map((km) => km + lat - 55));
    const both = ['lat', 'lev'];
    const file = netcdf(
      { lat: 4, lev: 5 },
      {
        lat: [['lat'], LATS],
        lev: [['lev'], [-2, -1, 0, 1, 2], { long_name: 'midpoint levels' }],
        Z: [both, heights.map((km) => 8e4 * km), { units: 'cm', long_name: 'GEOPOTENTIAL HEIGHT' }],
        ZG: [both, heights.map((km) => 1e5 * km), { units: 'cm', long_name: 'GEOMETRIC HEIGHT' }],
        NE: [both, heights.map((km, i) => densityM3(km, LATS[Math.floor(i / 5)]) / 1e6), { units: 'cm-3' }],
      },
    );
    const { axes, densityM3: values } = (await read(file)).grid;
    for (const [i, lat] of LATS.entries())
      expectLinear(axes[1].values, values.subarray(i * axes[1].values.length), 1 + (lat - 50) / 20);
  });

  const drifting = (header: string, stamp: (record: number) => string) =>
    header +
    [0, 1, 2]
      .map((i) => profileText('', (km) => `${stamp(i)} ${km + 1.7 * i} ${(1 + i) * densityM3(km + 1.7 * i)}`))
      .join('');

  test.each([
    ['one column', drifting('time alt_km ne_m3\n', (i) => `2020-01-01T00:0${i}:00Z`)],
    ['several columns', drifting('YEAR MONTH DAY HOUR MIN SEC GDALT NE\n', (i) => `2020 1 1 0 ${i} 0`)],
  ])("a radar's records with their time in %s", async (_, text) => {
    const { grid } = await read(text, { units: 'm-3' }, { timeMs: NEW_YEAR_MS + 90_000 });
    expectLinear(grid.axes[0].values, grid.densityM3, 2.5);
  });

  test("Madrigal's compound table", async () => {
    const { grid } = await read(fixture('madrigal.hdf5'), {}, { timeMs: NEW_YEAR_MS + 15_000 });
    expectLinear(grid.axes[0].values, grid.densityM3, 1.25);
    expect(grid.setting).toEqual({ latDeg: 50, lonDeg: 10 });
  });

  test('a column that parts the rows is named, and `where` picks from it', async () => {
    const text = drifting('beam alt_km ne_m3\n', (i) => `${64 + i}`);
    await expect(read(text)).rejects.toThrow(/"beam" parts the rows .* 3 profiles; keep one with `where`/);
    expectSynthetic((await read(text, { where: { beam: 64 } })).grid, PROFILE);
    await expect(read(text, { where: { beam: 9 } })).rejects.toThrow(/there are "64", "65", "66"/);
  });
});

describe('time axes', () => {
  const timed = (times: number[] | Float32Array, attributes: Record<string, string>) =>
    netcdf(
      { time: 2, alt: 5 },
      {
        time: [['time'], times, attributes],
        alt: [['alt'], HEIGHTS, KM],
        ne: [['time', 'alt'], [...NE, ...NE.map((m3) => 3 * m3)], M3],
      },
    );

  test.each([
    ['noleap', 20 * 365 + 59],
    ['360_day', 20 * 360 + 60],
    ['standard', 20 * 365 + 5 + 60],
  ])('1 March in the %s calendar', async (calendar, day) => {
    const file = timed([day, day + 1], { units: 'days since 2000-01-01', calendar });
    expectSynthetic((await read(file, {}, { timeMs: Date.UTC(2020, 2, 1, 12) })).grid, PROFILE, { factor: 2 });
  });

  test('the last step in single precision is within the axis', async () => {
    const file = timed(Float32Array.of(0, 0.7), { units: 'hours since 2020-01-01' });
    expectSynthetic((await read(file, {}, { timeMs: NEW_YEAR_MS + 42 * 60_000 })).grid, PROFILE, { factor: 3 });
  });
});

describe('printouts', () => {
  const table = (lat = 50, lon = 10) =>
    profileText('h [km]  fp [MHz]\n', (km) => `${km}  ${plasmaMHz(densityM3(km, lat, lon))}`);

  test('a profile for each place in turn', async () => {
    const text = LONS.flatMap((lon) => LATS.map((lat) => `lat: ${lat}  lon: ${lon}\n${table(lat, lon)}`)).join('');
    expectSynthetic((await read(text)).grid, VOLUME);
    expectSynthetic((await read(LATS.map((lat) => `# lat = ${lat}\n${table(lat)}`).join(''))).grid, SLICE);
  });

  test.each([
    [`${table()}\n${profileText('h [km] Te [K] Ti [K]\n', (km) => `${km} 900 800`)}`, /ignored 1 other/],
    [
      `${profileText('alt_km Tn_K ne_m3\n', (km, m3) => `${km} 900 ${m3}`)}Content (100-300)\n  8.3\n`,
      /ignored 2 lines/,
    ],
  ])('what follows the table is left out, with a warning', async (text, warning) => {
    const { grid, warnings } = await read(text);
    expectSynthetic(grid, PROFILE);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });

  test("IRI's header behind comment marks", async () =>
    expectSynthetic((await read(IRI_TEXT.replace(/^(?!\s*\d)(?=.)/gm, '# '))).grid, PROFILE));

  test('EDP', async () => {
    const head = `hmf2 fof2 conf nmf2 conf lat lon\n300 5 0 4e11 0 50.00 10.00 AQI=3 XX000_2020001120000\nheight freq f_conf density density_conf\n90 -99 -99 -99 -99 1.5 E\n`;
    const { grid } = await read(profileText(head, (km, m3) => `${km} 5 0.1 ${m3} 1e9 1.5 F`));
    expectSynthetic(grid, PROFILE);
    expect(grid.setting).toEqual({ latDeg: 50, lonDeg: 10, timeMs: Date.UTC(2020, 0, 1, 12) });
  });
});

test('SAO-XML gives its profile, traces, place and time, and is refused when cut', async () => {
  const xml = `<?xml version="1.0"?><SAORecordList>
    <SAORecord StartTimeUTC="2020-01-01 -001 00:00:00.000" StationName="Synthetic" GeoLatitude="50" GeoLongitude="10">
    <TraceList><Trace Layer="F2" Polarization="O" Num="2"><FrequencyList Units="kHz">3000 5000</FrequencyList>
    <RangeList Units="km">250 300</RangeList></Trace></TraceList>
    <ProfileList><Profile><Tabulated Num="5"><AltitudeList>${HEIGHTS.join(' ')}</AltitudeList>
    <ProfileValueList Name="PlasmaFrequency" Units="MHz">${NE.map(plasmaMHz).join(' ')}</ProfileValueList>
    </Tabulated></Profile></ProfileList></SAORecord></SAORecordList>`;
  const { grid } = await read(xml);
  expectSynthetic(grid, PROFILE);
  expect(grid.setting).toEqual({ latDeg: 50, lonDeg: 10, timeMs: NEW_YEAR_MS });
  expect((await readSao(utf8(xml), 'f', { timeMs: undefined, warn: expect.fail })).traces).toEqual([
    { mode: 'O', layer: 'F2', frequencyMHz: [3, 5], virtualHeightKm: [250, 300] },
  ]);
  await expect(read(xml.slice(0, -60))).rejects.toThrow(/SAO-XML/);
});

test.each([
  ['39,5e10', {}, [/5.0e\+10 m-3 at 39 km.*floorKm/]],
  ['39,5e10', { floorKm: 90 }, []],
  ['70,1e9', {}, []],
  ['1200,9e12', {}, [/at 1200 km is its greatest density.*ceilingKm/]],
])('plasma where no ionosphere has it: %s %j', async (row, spec, wanted) => {
  const { warnings } = await read(`${profileText('alt_km,ne_m3\n', (km, m3) => `${km},${m3}`)}${row}\n`, spec);
  expect(warnings).toEqual(wanted.map((pattern) => expect.stringMatching(pattern)));
});
