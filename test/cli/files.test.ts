import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { NetCDFReader } from 'netcdfjs';
import { expect, test } from 'vitest';
import { saoRecord } from '../formats/support.ts';
import { rayfan, scratchDir } from '../support/cli.ts';

const SOUNDING = { density: { model: 'grid', file: 'a.sao' }, frequencyMHz: 4.5 };
const IRI = { time: '2021-09-10T13:00:00Z', density: { model: 'iri', foF2MHz: 8, hmF2Km: 290, r12: 70 } };

function run(command: string, scenario: object, ...flags: string[]) {
  const cwd = scratchDir({ 'a.sao': saoRecord(12), 's.json': scenario });
  return { cwd, ...rayfan([command, 's.json', ...flags], { cwd }) };
}

test("a sounding's place and time are the defaults, and are stored in the result", () => {
  const { stdout, stderr } = run('ionogram', SOUNDING, '--format', 'json', '--backend', 'cpu');
  expect(stderr).not.toMatch(/warning/);
  expect(JSON.parse(stdout).scenario).toMatchObject({ tx: { latDeg: -33.3 }, time: '2020-02-01T12:00:05Z' });
});

test('another place or time draws a warning', () => {
  const elsewhere = { ...SOUNDING, time: '2024-01-01T00:00:00Z', tx: { latDeg: 50, lonDeg: 0 } };
  const { stderr } = run('ionogram', elsewhere, '--backend', 'cpu');
  expect(stderr).toMatch(/of 2020-02-01T12:00:05Z/);
  expect(stderr).toMatch(/km from `tx`/);
});

test.each(['cpu', 'webgpu'])('on %s, a ray too low for what `floorKm` leaves is mirrored there', (backend) => {
  const rays = [{ mode: 'O', frequencyMHz: 2, elevationDeg: 45, azimuthDeg: 0 }];
  const floored = { ...IRI.density, floorKm: 200 };
  for (const density of [floored, [floored, { model: 'chapman', foMHz: 5, hmKm: 220, scaleKm: 60, floorKm: 200 }]]) {
    const scenario = {
      ...IRI,
      density,
      earth: { shape: 'sphere', radiusKm: 6371 },
      tx: { latDeg: 50, lonDeg: 0 },
      rays,
    };
    const [ray] = JSON.parse(run('fan', scenario, '--format', 'json', '--backend', backend).stdout).rays;
    const turnRad = Math.acos((6371 * Math.SQRT1_2) / 6571) - Math.PI / 4;
    expect(ray.apexKm).toBeCloseTo(200, 0);
    expect(ray.groundRangeKm).toBeCloseTo(2 * 6371 * turnRad, 0);
  }
});

test('a written slice has its time and longitude as coordinates, and heights first', () => {
  const grid = { latDeg: [40, 50], lonDeg: 7, heightKm: [200, 250, 300] };
  const { cwd } = run('sample', { ...IRI, grid }, '-o', 'g.nc');
  const file = new NetCDFReader(readFileSync(join(cwd, 'g.nc')));
  const density = file.variables.find(({ name }) => name === 'electron_density');
  expect(density?.dimensions.map((d) => file.dimensions[d].size)).toEqual([3, 2]);
  expect(file.getDataVariable('time')).toEqual([Date.parse(IRI.time) / 1000]);
  expect(file.getDataVariable('lon')).toEqual([7]);
});

test('a CSV too large to read again is refused before the work', () => {
  const [latDeg, lonDeg, heightKm] = [80, 300, 700].map((to) => ({ from: 0, to, step: to / 250 }));
  const result = run('sample', { ...IRI, grid: { latDeg, lonDeg, heightKm } }, '-o', 'g.csv');
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('could not be read again') });
});

test.each([
  ["the array's options", [], '-p gpu --qos=gpu -G 2'],
  ['its own options alone', ['--', '-p', 'short'], '-p short'],
])("Slurm's merge job gets %s", (_, own, expected) => {
  const sbatch = '#!/bin/sh\necho "$*" >> calls\n/bin/cat > /dev/null\necho 7\n';
  const cwd = scratchDir({ 'a.sao': saoRecord(12), 's.json': SOUNDING, sbatch });
  chmodSync(join(cwd, 'sbatch'), 0o755);
  const options = ['--', '-p', 'gpu', '--qos=gpu', '-G', '2', ...own];
  rayfan(['batch', 's.json', '-o', 'out', '--slurm', '--merge', 'all.csv', ...options], { cwd, env: { PATH: cwd } });
  const calls = readFileSync(join(cwd, 'calls'), 'utf8').trim().split('\n');
  expect(calls.map((call) => call.split('.log ')[1])).toEqual([
    '-p gpu --qos=gpu -G 2 --array=0-0',
    `${expected} --dependency=afterany:7`,
  ]);
});
