import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { NetCDFReader } from 'netcdfjs';
import Papa from 'papaparse';
import { describe, expect, test, vi } from 'vitest';
import { CLI, rayfan, scratchDir, startRayfan } from '../support/cli.ts';
import { profileCsv, QUIET, QUIET_FAN, QUIET_LINK } from '../support/scenarios.ts';

const CPU = ['--backend', 'cpu'];
const HUGE_FAN = {
  ...QUIET_FAN,
  elevationDeg: { from: 5, to: 85, step: 0.01 },
  azimuthDeg: { from: 0, to: 359, step: 1 },
};

const read = (cwd: string, name: string) => readFileSync(join(cwd, name), 'utf8');
const csvRows = (text: string) => Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

function output(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = rayfan(args, { cwd });
  expect(status, stderr).toBe(0);
  return stdout;
}

/** Ground range through `QUIET`'s layer: Bouguer's law, integrated in closed form. */
function closedFormRangeKm(frequencyMHz: number, elevationDeg: number) {
  const [r0, rb, rm, ym] = [6370, 6570, 6670, 100];
  const launch = (elevationDeg * Math.PI) / 180;
  const entry = Math.acos((r0 / rb) * Math.cos(launch));
  const depth = ((8 / frequencyMHz) * (rb / ym)) ** 2;
  const [a, b, c] = [
    1 - (8 / frequencyMHz) ** 2 + depth,
    -2 * rm * depth,
    depth * rm ** 2 - (r0 * Math.cos(launch)) ** 2,
  ];
  const log = Math.log(
    (b * b - 4 * a * c) / (4 * c * (Math.sin(entry) + Math.sqrt(c) / rb + b / (2 * Math.sqrt(c))) ** 2),
  );
  return 2 * r0 * (entry - launch - ((r0 * Math.cos(launch)) / (2 * Math.sqrt(c))) * log);
}

describe('fan', () => {
  test('gives the same rays as JSON, as CSV and as a table', () => {
    const cwd = scratchDir({ 's.json': { ...QUIET_FAN, elevationDeg: [15, 100 / 3, 80] } });
    const result = JSON.parse(output(cwd, 'fan', 's.json', ...CPU, '--format', 'json'));
    expect(result).toMatchObject({ backend: 'cpu', formatVersion: 1, scenario: QUIET });
    expect(result.rays.map((ray) => ray.fate)).toEqual(['ground', 'ground', 'escaped']);
    expect(result.rays[1].elevationDeg).toBe(100 / 3);
    expect(result.rays[1].groundRangeKm).toBeCloseTo(closedFormRangeKm(10, 100 / 3), 2);

    expect(output(cwd, 'fan', 's.json', ...CPU, '-o', 'new/rays.CSV')).toBe('');
    expect(csvRows(read(cwd, 'new/rays.CSV'))).toEqual(result.rays);

    const [labels, units, first] = output(cwd, 'fan', 's.json', ...CPU).split('\n');
    const endOfRange = labels.indexOf('range') + 'range'.length;
    expect(units.slice(0, endOfRange)).toMatch(/ km$/);
    expect(Number(first.slice(0, endOfRange).split(' ').at(-1))).toBeCloseTo(closedFormRangeKm(10, 15), 2);
  });

  test('sends megabytes through a pipe whole, and ends though a device is alive', () => {
    const cwd = scratchDir({ 's.json': { ...QUIET_FAN, elevationDeg: { from: 5, to: 85, step: 0.01 } } });
    const { status, stdout, stderr } = rayfan(['fan', 's.json', '--backend', 'webgpu', '--format', 'json'], { cwd });
    expect(status, stderr).toBe(0);
    expect(JSON.parse(stdout).rays).toHaveLength(8001);
    expect(stderr).toMatch(/^8,001 rays in .* on webgpu: .+\n$/);
  });

  test('adds paths to JSON, and takes no rays as an answer', () => {
    const { modes: _, ...medium } = QUIET;
    const cwd = scratchDir({ 's.json': QUIET_FAN, 'none.json': { ...medium, rays: [] } });
    const [{ path, lonDeg }] = JSON.parse(output(cwd, 'fan', 's.json', ...CPU, '--paths', '--format', 'json')).rays;
    expect(path.lonDeg.at(-1)).toBeCloseTo(lonDeg, 6);
    expect(Math.max(...path.heightKm)).toBeGreaterThan(200);
    expect(JSON.parse(output(cwd, 'fan', 'none.json', ...CPU, '--format', 'json')).rays).toEqual([]);
  });

  test('draws a thinned figure of a large fan, and still writes every ray', () => {
    const cwd = scratchDir({ 's.json': { ...QUIET_FAN, elevationDeg: { from: 5, to: 65, step: 0.05 } } });
    const { stdout, stderr } = rayfan(['fan', 's.json', ...CPU, '--format', 'csv', '--plot', 'f.svg'], { cwd });
    expect(csvRows(stdout)).toHaveLength(1201);
    expect(stderr).toMatch(/f\.svg shows 3\d\d of the rays/);
    expect(read(cwd, 'f.svg')).toContain('bearing 90°');
  });

  test('reads standard input, and writes to /dev/stdout', () => {
    const run = rayfan(['fan', '-', ...CPU, '--format', 'csv', '-o', '/dev/stdout', '-q'], {
      input: JSON.stringify(QUIET_FAN),
    });
    expect([csvRows(run.stdout).length, run.stderr]).toEqual([3, '']);
  });

  test('stops quietly when its reader does', () => {
    const cwd = scratchDir({ 's.json': HUGE_FAN });
    const pipeline = [
      '-o',
      'pipefail',
      '-c',
      '"$@" | head -n 1',
      'bash',
      process.execPath,
      CLI,
      'fan',
      's.json',
      ...CPU,
    ];
    expect(spawnSync('bash', pipeline, { cwd, encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
  });

  test('on Ctrl-C, keeps the old file and leaves no other', async () => {
    const cwd = scratchDir({ 's.json': HUGE_FAN, 'rays.csv': 'old' });
    const { child, ended } = startRayfan(['fan', 's.json', ...CPU, '-o', 'rays.csv'], { cwd });
    await vi.waitUntil(() => readdirSync(cwd).length === 3, { timeout: 30_000 });
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ signal: 'SIGINT', stderr: '' });
    expect(readdirSync(cwd).sort()).toEqual(['rays.csv', 's.json']);
    expect(read(cwd, 'rays.csv')).toBe('old');
  });
});

describe('ionogram', () => {
  test('gives launch angles that reach the receiver, and the MUF in every format', () => {
    const cwd = scratchDir({ 's.json': { ...QUIET_LINK, frequencyMHz: { from: 6, to: 16, step: 2 } } });
    output(cwd, 'ionogram', 's.json', ...CPU, '-o', 'e.json', '--plot', 'e.svg');
    const { echoes, muf } = JSON.parse(read(cwd, 'e.json'));
    expect(closedFormRangeKm(6, echoes[0].elevationDeg)).toBeCloseTo((6370 * 9 * Math.PI) / 180, 2);
    expect(echoes[0]).not.toHaveProperty('path');
    expect(read(cwd, 'e.svg')).toContain('Group path');
    const rows = csvRows(output(cwd, 'ionogram', 's.json', ...CPU, '--format', 'csv'));
    expect(rows).toMatchObject(echoes.map((echo) => ({ ...echo, mufMHz: muf[0].frequencyMHz })));
    expect(output(cwd, 'ionogram', 's.json', ...CPU)).toContain(`MUF O, 1 hop: ${muf[0].frequencyMHz.toFixed(3)} MHz`);
  });

  test('no echo is a result', () => {
    const cwd = scratchDir({ 's.json': { ...QUIET_LINK, frequencyMHz: 40 } });
    expect(output(cwd, 'ionogram', 's.json', ...CPU, '--plot', 'e.svg')).toContain('No echo');
  });

  test('a series of times gives a Doppler figure and an animation', () => {
    const cwd = scratchDir({ 's.json': { ...QUIET_LINK, elapsedS: [0, 60] } });
    output(cwd, 'ionogram', 's.json', ...CPU, '--plot', 'd.svg', '--animate', 'a.svg');
    expect(read(cwd, 'd.svg')).toContain('Doppler shift');
    expect(read(cwd, 'a.svg')).toContain('t = 60 s');
  });
});

describe('sample', () => {
  const points = [{ latDeg: 1, lonDeg: 12, heightKm: 300 }];

  test('gives the density at points', () => {
    const [row] = csvRows(
      output(scratchDir({ 's.json': { ...QUIET, points } }), 'sample', 's.json', '--format', 'csv'),
    );
    expect(row).toMatchObject({ ...points[0], plasmaMHz: expect.closeTo(8, 9), downNT: 0 });
  });

  test.each(['g.nc', 'g.csv'])('writes %s, which reads back as a density', (file) => {
    const grid = { heightKm: { from: 500, to: 100, step: -10 }, latDeg: [-1, 1, 3], lonDeg: [10, 12] };
    const cwd = scratchDir({
      's.json': { ...QUIET, grid },
      'back.json': { ...QUIET, density: { model: 'grid', file }, points },
    });
    output(cwd, 'sample', 's.json', '-o', file);
    expect(JSON.parse(output(cwd, 'sample', 'back.json', '--format', 'json')).points[0].plasmaMHz).toBeCloseTo(8, 4);
  });

  test('a slice goes through tx, and has its dimensions in the order of CF', () => {
    const source = { latDeg: 0, lonDeg: 20 };
    // A quarter of a wavelength to each degree from the source.
    const shape = { horizontalKm: (4 * 6370 * Math.PI) / 180, verticalKm: 1e12, phaseDeg: 0, peakKm: 300, widthKm: 50 };
    const disturbances = [{ model: 'wave', source, amplitude: 0.5, ...shape }];
    const cwd = scratchDir({
      's.json': { ...QUIET, tx: source, disturbances, grid: { heightKm: [100, 300], latDeg: [2, 3, 4] } },
    });
    output(cwd, 'sample', 's.json', '-o', 'g.nc');
    const densities = new NetCDFReader(readFileSync(join(cwd, 'g.nc'))).getDataVariable('electron_density');
    const ratios = densities.map((m3) => Number(m3) / (64 * 1.24044261e10));
    expect(ratios).toEqual([0, 0, 0, 0.5, 1, 1.5].map((ratio) => expect.closeTo(ratio, 5)));
  });
});

describe('bad input gets status 2, one message and no output', () => {
  const files = {
    's.json': HUGE_FAN,
    'grid.json': { ...QUIET_FAN, density: { model: 'grid', file: 'n.csv' } },
    'n.csv': profileCsv(1e12),
    'escape.json': { ...QUIET_FAN, density: { model: 'grid', file: '\x1b[2Jx.csv' } },
  };
  test.each([
    [['fann', 's.json'], /Did you mean fan/],
    [['fan'], /missing required argument/],
    [['fan', 's.json', '--backend', 'cuda'], /auto, webgpu, gpujs, cpu/],
    [['fan', 'absent.json'], /absent\.json: no such file/],
    [['fan', 's.json', '-o', 'n.csv/rays.csv'], /a part of its path is a file/],
    [['fan', 's.json', '-o', 'rays.xlsx'], /\.json, \.csv, \.nc or \.txt/],
    [['fan', 's.json', '-o', 'rays.png'], /--plot/],
    [['fan', 's.json', '-o', './s.json'], /an input of this run/],
    [['fan', 'grid.json', '-o', 'n.csv'], /an input of this run/],
    [['fan', 's.json', '--plot', 'f.jpg'], /\.svg or \.png/],
    [['fan', 's.json', '--plot', 'f.png', '--color-by', 'frequency'], /did you mean frequencyMHz/],
    [['fan', 's.json', '--paths'], /needs JSON/],
    [['fan', 'escape.json', '--format', 'json'], /escape\.json: cannot read \\u001b\[2Jx\.csv/],
    [['ionogram', 's.json', '--animate', 'a.gif'], /elapsedS/],
    [['ionogram', 's.json', '--plot', 'a.png', '--measured', 'n.csv'], /n\.csv.*SAO/],
    [['sample', 's.json', '-o', 'g.nc'], /"grid"/],
  ])('%j', (args, message) => {
    const cwd = scratchDir(files);
    const { status, stdout, stderr } = rayfan(args, { cwd });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect([status, stdout, readdirSync(cwd).length]).toEqual([2, '', 4]);
  });
});

test('a full disk gets status 1', () => {
  const cwd = scratchDir({ 's.json': QUIET_FAN });
  const run = rayfan(['fan', 's.json', ...CPU, '-o', '/dev/full'], { cwd });
  expect(run).toMatchObject({ status: 1, stderr: 'rayfan: cannot write /dev/full: the disk is full\n' });
});

test.each(['fan', 'scan', 'ionogram', 'sample', 'batch', 'doctor', 'schema'])('%s --help has examples', (command) => {
  expect(output('.', command, '--help')).toContain(`Examples:\n  rayfan ${command}`);
});

test('schema describes scenarios', () => {
  expect(JSON.parse(output('.', 'schema'))).toMatchObject({ required: ['density'], additionalProperties: false });
});
