import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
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
  profileText,
  read,
  SLICE,
  STEPS,
  saoRecord,
  surferFiles,
  utf8,
  VOLUME,
} from './support.ts';

describe('files that other libraries wrote', () => {
  test.each([
    ['packed.nc', VOLUME, {}],
    ['cdf5.nc', PROFILE, {}],
    ['groups.h5', VOLUME, {}],
    ['pharlap-v73.mat', VOLUME, {}],
    ['pharlap-v73.mat', VOLUME, { axes: [STEPS.lat, STEPS.lon, STEPS.height] }],
    ['struct.mat', VOLUME, {}],
    ['struct.mat', VOLUME, { variable: 'model.ne_m3' }],
    ['mesh.mat', SLICE, { units: 'm-3' }],
    ['fortran.npy', VOLUME, { units: 'm-3', axes: [STEPS.height, STEPS.lat, STEPS.lon] }],
    ['columns.npy', PROFILE, { units: 'm-3', axes: ['heightKm' as const] }],
    ['records.npy', VOLUME, {}],
    ['stored.npz', VOLUME, {}],
  ])('%s, plain and gzipped', async (name, axes, spec) => {
    for (const bytes of [fixture(name), gzipSync(fixture(name))]) {
      const { grid, warnings } = await read(bytes, spec);
      expectSynthetic(grid, axes, { within: name === 'packed.nc' ? 3e-5 : 1e-6 });
      expect(warnings).toEqual([]);
    }
  });

  test('float32 stays float32', async () => {
    expect((await read(fixture('struct.mat'))).grid.densityM3).toBeInstanceOf(Float32Array);
  });

  test("a PHaRLAP workspace gives its slice's axes and track", async () => {
    const { grid } = await read(fixture('pharlap-slice.mat'));
    expect(axesOf(grid)).toEqual({ rangeKm: [0, 10, 20, 30], heightKm: HEIGHTS });
    expect(grid.track).toEqual({ latDeg: 1, lonDeg: 2, bearingDeg: 3 });
    expect(grid.densityM3[7] / densityM3(200, 52.5)).toBeCloseTo(1, 9);
  });
});

describe.each(['records.nc', 'chunked.nc', 'timed.npz'])('the time axis of %s', (name) => {
  const at = (time: string) => read(fixture(name), {}, { timeMs: Date.parse(`2020-01-01T${time}Z`) });

  test('is interpolated, and gives a rate', async () => {
    const { grid } = await at('01:30');
    // The parabola through the steps' 1, 2 and 4.
    expectSynthetic(grid, VOLUME, { factor: 2.875 });
    expectSynthetic({ ...grid, densityM3: grid.rateM3PerS as Float64Array }, VOLUME, { factor: 2 / 3600 });
    expectSynthetic((await at('00:00')).grid, VOLUME);
    expectSynthetic((await at('02:00')).grid, VOLUME, { factor: 4 });
  });

  test('needs a time within it', async () => {
    await expect(at('02:01')).rejects.toThrow(/to 2020-01-01T02:00:00Z.*outside/);
    await expect(read(fixture(name))).rejects.toMatchObject({ missing: 'time' });
  });
});

test.each(Object.entries(surferFiles()))('Surfer: %s', async (_, bytes) => {
  expectSynthetic((await read(bytes, { axes: ['latDeg', 'heightKm'], units: '1e12 m-3' })).grid, SLICE);
  await expect(read(bytes)).rejects.toMatchObject({ missing: 'axes', shape: [4, 5], hasCoordinates: [true, true] });
});

describe('SAO-4', () => {
  const day = saoRecord(0) + saoRecord(6, 2) + saoRecord(12, 3);

  test('the nearest sounding gives the profile, and a warning says which', async () => {
    const { grid, warnings } = await read(day, {}, { timeMs: Date.parse('2020-02-01T08:00Z') });
    expectSynthetic(grid, PROFILE, { factor: 2, within: 3e-4 });
    expect(warnings).toEqual([expect.stringMatching(/of 3 soundings, took that of 2020-02-01T06:00:05Z/)]);
  });

  test('traces, place and time', async () => {
    const record = await readSao(gzipSync(saoRecord(6)), 'f', { timeMs: undefined, warn: expect.unreachable });
    expect(record).toMatchObject({
      station: 'DPS-4D 000/XX000',
      latDeg: -33.3,
      lonDeg: 255,
      timeMs: Date.parse('2020-02-01T06:00:05Z'),
    });
    expect(record.traces).toEqual([
      { mode: 'O', layer: 'F2', frequencyMHz: [3, 5], virtualHeightKm: [250, 300] },
      { mode: 'X', layer: 'E', frequencyMHz: [2.5], virtualHeightKm: [110] },
    ]);
  });
});

test("both of IRI's web forms", async () => {
  expectSynthetic((await read(IRI_TEXT)).grid, PROFILE);
  const legend =
    'year= 2000.\n  Selected parameters are:\n1 Height, km\n2 Electron_density_Ne, m-3\n3 Ratio of Ne/NmF2\n\n  1  2  3\n';
  expectSynthetic((await read(profileText(legend, (km, m3) => ` ${km}.0 ${m3.toExponential(4)} 0.5`))).grid, PROFILE);
  await expect(read(IRI_TEXT + IRI_TEXT)).rejects.toThrow(/line 15: a second IRI profile/);
});

describe("the field's models", () => {
  const volume = (factor: number) =>
    HEIGHTS.flatMap((km) => LATS.flatMap((lat) => LONS.map((lon) => factor * densityM3(km, lat, lon))));
  const [sizes, all] = [{ x03: 5, x02: 4, x01: 3 }, ['x03', 'x02', 'x01']];
  const m3 = { units: 'm-3' };

  test("WAM-IPE's ions add up to the electrons, without the neutrals", async () => {
    const file = netcdf(sizes, {
      lon: [['x01'], LONS],
      lat: [['x02'], LATS],
      alt: [['x03'], HEIGHTS, { units: 'km' }],
      O_plus_density: [all, volume(0.9), m3],
      NO_plus_density: [all, volume(0.1), m3],
      O_Density: [all, volume(1e4), m3],
    });
    expectSynthetic((await read(file)).grid, VOLUME);
  });

  test("SAMI3's regular grid is read, and its field-line grid refused", async () => {
    const sami = (tilt: number) =>
      netcdf(sizes, {
        lon0: [['x01'], LONS],
        lat0: [all, HEIGHTS.flatMap((km) => LATS.flatMap((lat) => LONS.map(() => lat + (tilt * km) / 100)))],
        alt0: [all, HEIGHTS.flatMap((km) => LATS.flatMap((lat) => LONS.map(() => km + tilt * lat))), { units: 'km' }],
        dene0: [all, volume(1e-6)],
      });
    expectSynthetic((await read(sami(0))).grid, VOLUME);
    await expect(read(sami(1))).rejects.toThrow(/"lat0".*curvilinear/);
  });

  test("an occultation's drifting place is no axis", async () => {
    const file = netcdf(
      { MSL_alt: 5 },
      {
        MSL_alt: [['MSL_alt'], HEIGHTS, { units: 'km' }],
        GEO_lat: [['MSL_alt'], [30, 31, 32, 33, 34]],
        GEO_lon: [['MSL_alt'], [178, 179, -180, -179, -178]],
        ELEC_dens: [['MSL_alt'], HEIGHTS.map((km) => densityM3(km) / 1e6), { units: 'el/cm3' }],
      },
    );
    expectSynthetic((await read(file)).grid, PROFILE);
  });
});

test('a zip of one file is opened, and other files get advice', async () => {
  expectSynthetic((await read(zipSync({ 'a.txt': utf8(IRI_TEXT) }))).grid, PROFILE);
  await expect(read(zipSync({ 'xl/a.xml': utf8('a'), b: utf8('b') }))).rejects.toThrow(/save the sheet as CSV/);
  await expect(read('<!DOCTYPE html><p>404</p>')).rejects.toThrow(/HTML/);
  await expect(read(Uint8Array.of(0, 1, 2, 3, 4, 5, 6, 7, 8))).rejects.toThrow(/neither text nor netCDF/);
  await expect(read(fixture('chunked.nc').subarray(0, 5000))).rejects.toThrow(/HDF5 file is cut short/);
});
