import { expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { loadIri } from '../../../src/scenario/load-iri.ts';
import { iriPeaks } from './peaks.ts';
import { ccirText, contextAt, indicesText, memoryHost, sampleAt, ursiText } from './support.ts';

const FILES = {
  'ig_rz.dat': indicesText(2000),
  'ursi11.asc': ursiText(4, 9),
  'ursi12.asc': ursiText(6, 11),
  'ursi22.asc': ursiText(2, 7),
  'ccir11.asc': ccirText(7, 3.2, 2.7),
  'ccir12.asc': ccirText(7, 3.2, 2.7),
  'ccir22.asc': ccirText(7, 3.2, 2.7),
};
const MID_JANUARY = '2000-01-15T12:00Z';
const PLACE = { latDeg: 45, lonDeg: 0 };
const peaks = (options: object, time = MID_JANUARY, host = memoryHost(FILES)) =>
  iriPeaks(options, host, Date.parse(time), PLACE);

test('foF2 follows IG12, and M(3000)F2 follows R12', async () => {
  const { foF2MHz, m3000, ig12, r12 } = await peaks({});
  expect([ig12, r12]).toEqual([61, 41]);
  expect(foF2MHz).toBeCloseTo(4 + 5 * 0.61, 9);
  expect(m3000).toBeCloseTo(3.2 - 0.5 * 0.41, 9);
  expect((await peaks({ maps: 'ccir' })).foF2MHz).toBeCloseTo(7, 9);
});

test('maps and indices are interpolated between months, across the new year too', async () => {
  expect((await peaks({}, '2000-01-30T12:00Z')).foF2MHz).toBeCloseTo(5 + 5 * 0.615, 9);
  expect((await peaks({}, '1999-12-31T00:00Z')).foF2MHz).toBeCloseTo(3 + 5 * 0.605, 9);
});

test.each([
  [{}, ['ig_rz.dat', 'ursi11.asc', 'ccir11.asc']],
  [{ r12: 50 }, ['ursi11.asc', 'ccir11.asc']],
  [{ foF2MHz: 8 }, ['ig_rz.dat', 'ccir11.asc']],
  [{ hmF2Km: 280 }, ['ig_rz.dat', 'ursi11.asc']],
  [{ foF2MHz: 8, hmF2Km: 280, r12: 50 }, []],
])('%o overrides the model, and leaves %o to be read', async (given, needed) => {
  const host = memoryHost(FILES);
  expect(await peaks(given, MID_JANUARY, host)).toMatchObject(given);
  expect(host.asked).toEqual(needed);
});

test('an anchored profile peaks where it is told to, even beyond the span of IGRF', async () => {
  const { density: model } = await loadIri(
    { model: 'iri', foF2MHz: 8, hmF2Km: 280, r12: 50 },
    contextAt('2045-03-20T12:00Z'),
  );
  const heightsKm = Array.from({ length: 3000 }, (_, i) => 100 + i / 10);
  const plasmaMHz = heightsKm.map((heightKm) => Math.sqrt(sampleAt(model, 45.3, 7.6, heightKm).plasmaMHz2));
  const mostMHz = Math.max(...plasmaMHz);
  expect(Math.abs(mostMHz - 8)).toBeLessThan(0.005);
  expect(Math.abs(heightsKm[plasmaMHz.indexOf(mostMHz)] - 280)).toBeLessThan(1);
});

test('r12 raises the peaks, and changes an anchored profile too', async () => {
  const [quiet, active] = [await peaks({ r12: 10 }), await peaks({ r12: 150 })];
  expect(active.foF2MHz / quiet.foF2MHz).toBeGreaterThan(2);
  expect(active.hmF2Km - quiet.hmF2Km).toBeGreaterThan(50);
  const eLayer = async (r12: number) => {
    const { density: model } = await loadIri({ model: 'iri', foF2MHz: 8, hmF2Km: 280, r12 }, contextAt(MID_JANUARY));
    return sampleAt(model, 45, 0, 110).plasmaMHz2;
  };
  expect((await eLayer(150)) / (await eLayer(10))).toBeGreaterThan(1.4);
});

test.each([
  [{ dataDir: 'mine' }, 'cache', /^cannot read mine\/ig_rz.dat.*`rayfan iri-data --dir /s],
  [{ dataDir: 'mine/' }, 'cache', /^cannot read mine\/ig_rz.dat/],
  [{}, 'cache', /^cannot read cache\/ig_rz.dat.*`rayfan iri-data`, or give "maps": "built-in"/s],
  [{}, undefined, /^cannot read ig_rz.dat.*`rayfan iri-data` and drop them on the page/s],
])('a missing file says where it was sought and what to do (%#)', async (options, cacheDir, message) => {
  const loading = peaks(options, MID_JANUARY, memoryHost({}, cacheDir));
  await expect(loading).rejects.toThrow(InputError);
  await expect(loading).rejects.toThrow(message);
});

test('a date beyond the indices suggests r12, which then serves', async () => {
  await expect(peaks({}, '2001-01-20T00:00Z')).rejects.toThrow(/2001-01-20 .* 2000-01 to 2000-12.*"r12".*--refresh/);
  await expect(peaks({}, '1950-01-20T00:00Z')).rejects.toThrow(/"r12": 100$/);
  expect((await peaks({ r12: 0 }, '1950-01-15T12:00Z')).foF2MHz).toBeCloseTo(4 - 5 * 0.115634, 6);
});

test('it needs a time', async () => {
  await expect(loadIri({ model: 'iri' }, { ...contextAt(MID_JANUARY), timeMs: undefined })).rejects.toThrow(/^time:/);
});
