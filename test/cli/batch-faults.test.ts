import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { CLI, rayfan, scratchDir, startRayfan } from '../support/cli.ts';
import { QUIET } from '../support/scenarios.ts';

const BATCH = ['batch', 'links', '-o', 'out', '--backend', 'cpu'];

function campaign(count: number) {
  const link = (i: number) => [`links/${100 + i}.json`, { ...QUIET, frequencyMHz: 5 + i / 100 }];
  return scratchDir(Object.fromEntries(Array.from({ length: count }, (_, i) => link(i))));
}

/** Checks that each result is whole and is that of its own scenario, and gives their names. */
function wholeResults(cwd: string) {
  const names = readdirSync(join(cwd, 'out')).filter((name) => name.endsWith('.json'));
  for (const name of names) {
    const { echoes } = JSON.parse(readFileSync(join(cwd, 'out', name), 'utf8'));
    expect(echoes[0].frequencyMHz).toBeCloseTo(4 + Number.parseInt(name, 10) / 100, 9);
  }
  return names;
}

function expectToFinish(cwd: string, count: number) {
  const stampOf = (name: string) => statSync(join(cwd, 'out', name)).mtimeMs;
  const kept = wholeResults(cwd);
  const stamps = kept.map(stampOf);
  expect(rayfan(BATCH, { cwd }).status).toBe(0);
  expect(kept.map(stampOf)).toEqual(stamps);
  expect(wholeResults(cwd)).toHaveLength(count);
  expect(readdirSync(join(cwd, 'out'))).toHaveLength(count);
}

test.each(['SIGKILL', 'SIGINT', 'SIGTERM'] as const)('%s in mid-run loses nothing', async (signal) => {
  const cwd = campaign(40);
  const { child, ended } = startRayfan(BATCH, { cwd });
  await vi.waitUntil(() => existsSync(join(cwd, 'out/102.json')), { timeout: 60_000, interval: 5 });
  child.kill(signal);
  const run = await ended;
  expect(run.signal).toBe(signal);
  const done = wholeResults(cwd).length;
  expect(done).toBeLessThan(40);
  if (signal !== 'SIGKILL') {
    expect(run.stderr).toContain(`run again for the other ${40 - done}`);
    expect(readdirSync(join(cwd, 'out'))).toHaveLength(done);
  }
  expectToFinish(cwd, 40);
});

test('the next run clears away a file that a killed process was writing', async () => {
  const cwd = campaign(1);
  mkdirSync(join(cwd, 'out'));
  const elevationDeg = { from: 5, to: 85, step: 0.0001 };
  writeFileSync(join(cwd, 'fan.json'), JSON.stringify({ ...QUIET, frequencyMHz: 5, elevationDeg, azimuthDeg: 0 }));
  const { child, ended } = startRayfan(['fan', 'fan.json', '--backend', 'cpu', '-o', 'out/100.json'], { cwd });
  await vi.waitUntil(() => readdirSync(join(cwd, 'out')).length > 0, { timeout: 60_000 });
  child.kill('SIGKILL');
  await ended;
  expect(readdirSync(join(cwd, 'out'))).toEqual([expect.stringMatching(/\.tmp$/)]);
  expectToFinish(cwd, 1);
});

test('a write that runs out of room half-way keeps the old results', () => {
  const cwd = campaign(3);
  rayfan(BATCH, { cwd });
  const limited = ['-c', 'ulimit -f 1 && exec "$@"', 'sh', process.execPath, CLI, ...BATCH, '--force'];
  const run = spawnSync('sh', limited, { cwd, encoding: 'utf8' });
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('cannot write out/100.json') });
  expect(readdirSync(join(cwd, 'out'))).toEqual(wholeResults(cwd));
  expect(rayfan(BATCH, { cwd }).stderr).toContain('0 computed, 3 up to date');
});

test('a full disk stops the run at once', () => {
  const cwd = campaign(3);
  mkdirSync(join(cwd, 'out'));
  symlinkSync('/dev/full', join(cwd, 'out/101.json'));
  expect(rayfan(BATCH, { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining('the disk is full') });
  expect(readdirSync(join(cwd, 'out')).sort()).toEqual(['100.json', '101.json']);
});

test('two runs on one folder both finish, with every result whole', async () => {
  const cwd = campaign(12);
  const args = [...BATCH, '--force', '--merge', 'all.csv'];
  const runs = await Promise.all([0, 1].map(() => startRayfan(args, { cwd }).ended));
  expect(runs.map(({ status }) => status)).toEqual([0, 0]);
  expect(readFileSync(join(cwd, 'all.csv'), 'utf8').trimEnd().split('\n')).toHaveLength(13);
  expect(wholeResults(cwd)).toHaveLength(12);
  expectToFinish(cwd, 12);
});
