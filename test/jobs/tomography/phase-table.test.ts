import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readPhases, writePhases } from '../../../src/formats/phases.ts';

const HEADER = 'station,station_lat,station_lon,time,sat_lat,sat_lon,sat_height_km,phase_rad';
const ROWS = [
  'Lekhta,64.42,33.97,1991-12-18T04:03:16Z,51.25,38.5,1000,12.5',
  'Lekhta,64.42,33.97,1991-12-18T04:03:18Z,51.5,38.25,1000,-3.25',
];
const CLEAN = [HEADER, ...ROWS, ''].join('\n');
const read = (text, warnings = []) => readPhases(Buffer.from(text), 'p.csv', 150, (message) => warnings.push(message));

it('reads a table', async () => {
  expect((await read(CLEAN))[1]).toMatchObject({
    station: 'Lekhta',
    timeS: Date.UTC(1991, 11, 18, 4, 3, 18) / 1000,
    receiver: { latDeg: 64.42, lonDeg: 33.97, heightKm: 0 },
    satellite: { latDeg: 51.5, lonDeg: 38.25, heightKm: 1000 },
    phaseRad: -3.25,
  });
});

it.each([
  ['semicolons and decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
  ['a title and empty rows', `Pass of 18 December\n\n${CLEAN.replaceAll('\n', '\r\n\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['gzip', gzipSync(CLEAN)],
  [
    'other names',
    CLEAN.replace(HEADER, 'Site,RX Latitude (°),rxLonDeg,UTC,Satellite lat,SAT_LONG,Sat alt [km],Phase (radians)'),
  ],
  ['metres', CLEAN.replace('_km', '_m').replaceAll(',1000,', ',1e6,')],
  ["a station's name in two cases", CLEAN.replace(ROWS[1], ROWS[1].toUpperCase())],
  ["a stray stop after a station's name", CLEAN.replace(ROWS[1], ROWS[1].replace('Lekhta', 'Lekhta.'))],
])('gives the same for %s', async (_, text) => {
  expect(await read(text)).toEqual(await read(CLEAN));
});

it.each([
  ['phase_cycles', 2 * Math.PI, 0],
  ['phase (deg)', Math.PI / 180, 0],
  // One TECU at 150 MHz is 40.308e16/(c·f) cycles.
  ['tec_tecu', 56.32, 0],
  ['Relative TEC (TECU)', 56.32, 0],
  ['TEC (1e16 m-2)', 56.32, 0],
  ['tec', 56.32, 1],
  ['tec_m2', 56.32e-16, 0],
])('converts %s', async (label, radPerUnit, warningCount) => {
  const warnings = [];
  const [first] = await read(CLEAN.replace('phase_rad', label), warnings);
  expect(first.phaseRad / (12.5 * radPerUnit)).toBeCloseTo(1, 3);
  expect(warnings).toHaveLength(warningCount);
});

it.each([
  ['23:59:59', '00:00:01'],
  ['100.5', '102.5'],
  ['03/04/1991 04:03:16', '03/04/1991 04:03:18'],
])('takes the times %s and %s as 2 s apart', async (first, second) => {
  const rays = await read(CLEAN.replace(/1991\S+16Z/, first).replace(/1991\S+18Z/, second));
  expect(rays[1].timeS - rays[0].timeS).toBe(2);
});

it.each(['', 'NaN', '-9999'])('takes the phase "%s" as lost, with one warning', async (cell) => {
  const warnings = [];
  expect((await read(CLEAN.replace('-3.25', cell), warnings))[1].phaseRad).toBeNaN();
  expect(warnings).toEqual([expect.stringContaining('1 row with no phase')]);
});

it.each([
  ['phase_rad', 'phase', /"phase" has no unit/],
  ['sat_height_km', 'sat_height', /"sat_height" has no unit/],
  ['phase_rad', 'phase (km)', /does not suit/],
  ['sat_lon', 'other', /found no column sat_lon/],
  ['51.5', '151.5', /line 3, column "sat_lat": 151.5 is not between -90 and 90/],
  ['51.5', '', /line 3, column "sat_lat": the value is missing/],
  ['-3.25', 'lost', /line 3, column "phase_rad": "lost" is not a number/],
])('refuses %s written as "%s"', async (good, bad, message) => {
  await expect(read(CLEAN.replace(good, bad))).rejects.toThrow(message);
});

it('reads back what it writes, and writes no formula', async () => {
  const rays = await read(CLEAN);
  expect(await read(writePhases(rays, 'note', 0))).toEqual(rays);
  const odd = ['#1, "A"', '#2', '=1+1'].map((station) => ({ ...rays[0], station }));
  expect((await read(writePhases(odd, 'note'))).map((ray) => ray.station)).toEqual(['#1, "A"', '#2', "'=1+1"]);
});
