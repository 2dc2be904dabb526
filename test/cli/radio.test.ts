import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { geoContains } from 'd3-geo';
import { NetCDFReader } from 'netcdfjs';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { rayfan, scratchDir } from '../support/cli.ts';

const LINK = {
  title: '<b>&',
  field: { model: 'none' },
  density: { model: 'chapman', foMHz: 7, hmKm: 280, scaleKm: 50 },
  collisions: { model: 'atmosphere' },
  tx: { latDeg: 40, lonDeg: 175 },
  rx: { latDeg: 40, lonDeg: -165 },
  frequencyMHz: 12,
};

test.each([
  ['signal', 'snrDb', { elapsedS: [0, 7200], frequencyMHz: [8, 12, 40] }],
  ['signal', 'fieldStrengthDbuVm', {}],
  ['coverage', 'fieldStrengthDbuVm', { coverage: { cellKm: 200 } }],
  ['coverage', 'fieldStrengthDbuVm', { points: [LINK.rx, LINK.tx] }],
  ['backscatter', 'receivedDbW', { frequencyMHz: [8, 12] }],
])('%s has the same %s in CSV and netCDF, and draws', (command, key, keys) => {
  const cwd = scratchDir({ 's.json': { ...LINK, ...keys } });
  expect(rayfan([command, 's.json', '-o', 'a.nc', '--plot', 'a.svg'], { cwd }).status).toBe(0);
  const rows = Papa.parse(rayfan([command, 's.json', '--format', 'csv'], { cwd }).stdout, { header: true }).data;
  const listed = rows.flatMap((row) => (row[key] ? Number(row[key]) : []));
  const stored = new NetCDFReader(readFileSync(join(cwd, 'a.nc'))).getDataVariable(key).filter(Number.isFinite);
  expect(listed.length).toBeGreaterThan(0);
  expect(stored).toEqual(listed.map((db) => expect.closeTo(db, 1)));
  expect(readFileSync(join(cwd, 'a.svg'), 'utf8')).not.toMatch(/NaN|undefined|<b>/);
});

test('contours end at the date line, turn anticlockwise, and leave out the skip zone', () => {
  const cwd = scratchDir({ 's.json': LINK });
  rayfan(['coverage', 's.json', '-o', 'a.geojson'], { cwd });
  const { geometry } = JSON.parse(readFileSync(join(cwd, 'a.geojson'), 'utf8')).features[0];
  expect(geometry.coordinates).toHaveLength(2);
  // d3 takes the side on the right as the inside, and RFC 7946 that on the left.
  const area = {
    type: 'MultiPolygon',
    coordinates: geometry.coordinates.map((rings) => rings.map((ring) => ring.toReversed())),
  };
  expect(
    [
      [-165, 40],
      [155, 40],
      [175, 40],
      [0, 0],
    ].map((place) => geoContains(area, place)),
  ).toEqual([true, true, false, false]);
});
