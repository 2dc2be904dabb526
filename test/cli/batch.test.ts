import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NetCDFReader } from 'netcdfjs';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { rayfan, scratchDir } from '../support/cli.ts';
import { profileCsv, QUIET } from '../support/scenarios.ts';

const SOUNDING = { ...QUIET, frequencyMHz: [5, 6] };
const GRID_SOUNDING = { ...SOUNDING, density: { model: 'grid', file: '../n.csv' } };

const batch = (cwd: string, ...args: string[]) => rayfan(['batch', '-o', 'out', '--backend', 'cpu', ...args], { cwd });
const resultOf = (cwd: string, name: string) => JSON.parse(readFileSync(join(cwd, 'out', `${name}.json`), 'utf8'));
const resultNames = (cwd: string) => readdirSync(join(cwd, 'out')).sort();
const tableOf = (path: string) =>
  Papa.parse(readFileSync(path, 'utf8'), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

/** The results that running a batch writes anew. */
function redone(cwd: string, ...args: string[]) {
  const stamp = (name: string) => `${name} ${statSync(join(cwd, 'out', name)).mtimeMs}`;
  const before = resultNames(cwd).map(stamp);
  expect(batch(cwd, 'links', ...args).status).toBe(0);
  return resultNames(cwd).filter((name) => !before.includes(stamp(name)));
}

test('each result is what the ionogram command gives', () => {
  const cwd = scratchDir({ 'a.json': SOUNDING, 'b.v2.yaml': { ...SOUNDING, frequencyMHz: 7 } });
  expect(batch(cwd, 'a.json', 'b.v2.yaml', './a.json')).toMatchObject({ status: 0, stdout: '' });
  expect(resultNames(cwd)).toEqual(['a.json', 'b.v2.json']);
  const alone = JSON.parse(rayfan(['ionogram', 'b.v2.yaml', '--backend', 'cpu', '--format', 'json'], { cwd }).stdout);
  expect(alone.echoes.length).toBeGreaterThan(0);
  expect(resultOf(cwd, 'b.v2')).toMatchObject({ ...alone, timing: {} });
});

test('it redoes just what changed', () => {
  const cwd = scratchDir({
    'links/a.json': SOUNDING,
    'links/b.json': GRID_SOUNDING,
    'links/c.json': { ...GRID_SOUNDING, frequencyMHz: 7 },
    'n.csv': profileCsv(8e11),
  });
  const put = (name: string, text: string) => writeFileSync(join(cwd, name), text);
  expect(batch(cwd, 'links').stderr).toContain('3 computed');
  put('n.csv', profileCsv(8e11));
  put('links/a.json', `// the same\n${JSON.stringify(SOUNDING, null, 2)}`);
  expect(redone(cwd)).toEqual([]);

  // The engine reads this file for b alone, and reuses the medium for c.
  const pathKm = resultOf(cwd, 'c').echoes[0].groupPathKm;
  put('n.csv', profileCsv(9e11));
  expect(batch(cwd, 'links', '--dry-run').stdout).toBe('out/b.json\nout/c.json\n');
  expect(redone(cwd)).toEqual(['b.json', 'c.json']);
  expect(resultOf(cwd, 'c').echoes[0].groupPathKm).toBeLessThan(pathKm);

  put('links/a.json', JSON.stringify({ ...SOUNDING, frequencyMHz: 5 }));
  put('out/b.json', readFileSync(join(cwd, 'out/b.json'), 'utf8').slice(0, -9));
  expect(redone(cwd)).toEqual(['a.json', 'b.json']);

  const moved = scratchDir();
  cpSync(cwd, moved, { recursive: true });
  expect(redone(moved)).toEqual([]);
  expect(redone(moved, '--force')).toHaveLength(3);
  expect(redone(moved, '--homing', 'nelder-mead')).toHaveLength(3);
});

test('files of one name in two folders are two media', () => {
  const link = { ...SOUNDING, density: { model: 'grid', file: 'n.csv' } };
  const cwd = scratchDir({
    'x/a.json': link,
    'x/n.csv': profileCsv(8e11),
    'y/b.json': link,
    'y/n.csv': profileCsv(9e11),
  });
  batch(cwd, 'x', 'y');
  expect(resultOf(cwd, 'b').echoes[0].groupPathKm).toBeLessThan(resultOf(cwd, 'a').echoes[0].groupPathKm - 1);
});

test('a bad scenario is named, spoils no other, and leaves no stale rows in the table', () => {
  const cwd = scratchDir({
    'links/a.json': GRID_SOUNDING,
    'links/b.json': '{"density"',
    'links/c.json': SOUNDING,
    'n.csv': profileCsv(8e11),
  });
  expect(batch(cwd, 'links').stderr).toContain('2 computed, 0 up to date, 1 failed');
  writeFileSync(join(cwd, 'n.csv'), '');
  const { status, stderr } = batch(cwd, 'links', 'absent.json', '--merge', 'all.csv');
  expect(status).toBe(2);
  for (const name of ['a.json', 'b.json', 'absent.json']) expect(stderr.split(name)).toHaveLength(2);
  expect(new Set(tableOf(join(cwd, 'all.csv')).map((row) => row.scenario))).toEqual(new Set(['c']));
});

test('shards divide the work, whatever the order of the arguments', () => {
  const cwd = scratchDir({
    'a.json': SOUNDING,
    'b.json': SOUNDING,
    'c.json': SOUNDING,
    'list.txt': '\ufeff# all\r\nc.json\r\n\r\n"b.json"\r\na.json',
  });
  batch(cwd, 'b.json', 'c.json', 'a.json', '--shard', '1/2');
  expect(resultNames(cwd)).toEqual(['b.json']);
  const early = batch(cwd, '--list', 'list.txt', '--merge', 'all.csv', '--merge-only');
  expect(early).toMatchObject({ status: 1, stderr: expect.stringContaining('lacks 2 ionograms') });
  expect(batch(cwd, '--list', 'list.txt', '--shard', '0/2').stderr).toContain('2 computed, 0 up to date');
  expect(batch(cwd, '--list', 'list.txt', '--shard', '7/8').status).toBe(0);
});

test('over a series of times a wave keeps travelling, as it does with elapsedS', () => {
  const shape = { horizontalKm: 400, verticalKm: -300, phaseDeg: 10, peakKm: 250, widthKm: 80, periodS: 2400 };
  const disturbances = [{ model: 'wave', source: { latDeg: 0, lonDeg: -20 }, amplitude: 0.05, ...shape }];
  const link = { ...SOUNDING, frequencyMHz: 6, time: '2024-03-20T11:55Z', disturbances };
  const cwd = scratchDir({ 'a.json': link, 'b.json': { ...link, elapsedS: [300, 900] } });
  batch(cwd, 'a.json', '--times', '2024-03-20T12:00Z/2024-03-20T12:10Z/10min', '--merge', 'a.csv');
  batch(cwd, 'b.json', '--merge', 'b.csv');
  expect(resultNames(cwd)).toEqual(['a_20240320T120000Z.json', 'a_20240320T121000Z.json', 'b.json']);
  const [byTimes, byElapsed] = ['a.csv', 'b.csv'].map((name) => tableOf(join(cwd, name)));
  expect(byTimes.map(({ time }) => time.toISOString())).toEqual([
    '2024-03-20T12:00:00.000Z',
    '2024-03-20T12:10:00.000Z',
  ]);
  expect(Math.abs(byTimes[0].groupPathKm - byTimes[1].groupPathKm)).toBeGreaterThan(0.1);
  expect(byElapsed).toMatchObject(
    byTimes.map(({ time, groupPathKm }) => ({ time, groupPathKm: expect.closeTo(groupPathKm, 2) })),
  );
});

test('merged tables hold every echo, and no formula', () => {
  const cwd = scratchDir({ 'links/=1+1.json': SOUNDING, 'links/b.json': { ...SOUNDING, frequencyMHz: 5 } });
  for (const table of ['all.csv', 'all.nc']) expect(batch(cwd, 'links', '--merge', table).status).toBe(0);
  const echoes = ['=1+1', 'b'].flatMap((name) => resultOf(cwd, name).echoes);
  const rows = tableOf(join(cwd, 'all.csv'));
  expect(rows).toMatchObject(echoes);
  expect([rows[0].scenario, rows.at(-1).scenario]).toEqual(["'=1+1", 'b']);
  const netcdf = new NetCDFReader(readFileSync(join(cwd, 'all.nc')));
  expect(netcdf.getDataVariable('groupPathKm')).toEqual(echoes.map((echo) => echo.groupPathKm));
});

test.each([
  [['x/a.json', 'y/A.yaml'], /x\/a\.json and y\/A\.yaml have the same name/],
  [['x/a.json', '-o', 'x'], /would replace it/],
  [['y', '-o', 'y'], /taken for scenarios/],
  [['x', '-o', 'n.csv'], /not a folder/],
  [['x', '--merge', 'n.csv'], /an input of this run/],
  [['x', '--merge', 'all.xlsx'], /\.csv or \.nc/],
  [['x', '--shard', '2/2'], /from 0 to N-1/],
  [['x', '--shard', '0/2', '--merge', 'all.csv'], /without --shard/],
  [['x', '--times', '2024-03-20/2024-03-21/15'], /needs a unit/],
  [['x', '--times', '2024-03-20/2024-03-19/1h'], /is before/],
  [['x', '--times', '2000-01-01/2024-01-01/1s'], /limit/],
  [['x', '--slurm', '--', '--array=0-3'], /--tasks/],
  [[], /give some scenarios/],
])('refuses %j before any work', (args, message) => {
  const cwd = scratchDir({ 'x/a.json': GRID_SOUNDING, 'y/A.yaml': SOUNDING, 'n.csv': profileCsv(8e11) });
  expect(batch(cwd, ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(cwd, { recursive: true })).toHaveLength(5);
});

test('a result never replaces a scenario that is not in the batch', () => {
  const cwd = scratchDir({ 'a.yaml': SOUNDING, 'out/a.json': SOUNDING });
  expect(batch(cwd, 'a.yaml').status).toBe(2);
  expect(resultOf(cwd, 'a')).toEqual(SOUNDING);
});

test('--slurm says so where there is no sbatch', () => {
  const cwd = scratchDir({ 'a.json': SOUNDING });
  const run = rayfan(['batch', 'a.json', '-o', 'out', '--slurm'], { cwd, env: { PATH: cwd } });
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('cannot run sbatch') });
});

test.each([
  [['--', '-p', 'gpu', '--', '-p', 'short'], /needs --merge/],
  [['--merge', 'all.csv', '--', '--', 'b.json'], /b\.json: what follows -- goes to sbatch/],
  [['--merge', 'all.csv', '--', '--', '--array=1'], /writes the job array itself/],
  [['--merge', 'all.csv', '--', '--', '--'], /twice at most/],
])('--slurm %j is refused', (words, message) => {
  const cwd = scratchDir({ 'a.json': SOUNDING });
  const run = rayfan(['batch', 'a.json', '-o', 'out', '--slurm', ...words], { cwd, env: { PATH: cwd } });
  expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
