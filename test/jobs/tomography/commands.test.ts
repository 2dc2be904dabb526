import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { rayfan, scratchDir } from '../../support/cli.ts';
import { beacon, tomography } from './chain.ts';

const layer = (foMHz) => ({ field: { model: 'none' }, density: { model: 'chapman', foMHz, hmKm: 300, scaleKm: 55 } });
const files = { 'pass.json': { ...layer(7), beacon }, 'chain.json': { ...layer(4), tomography } };

it.each(['ne.nc', 'ne.csv'])('goes from a medium through phases to %s, which a scenario reads', (file) => {
  const points = [{ latDeg: 50, lonDeg: 10, heightKm: 300 }];
  const cwd = scratchDir({
    ...files,
    'read.json': { field: { model: 'none' }, density: { model: 'grid', file }, points },
  });
  expect(rayfan(['phases', 'pass.json', '-o', 'phases.csv', '--plot', 'p.svg'], { cwd }).stderr).toMatch(
    /rays to 5 stations/,
  );
  const { stdout } = rayfan(['tomo', 'chain.json', '-o', file, '--plot', 't.svg', '--format', 'json'], { cwd });
  expect(JSON.parse(stdout).summary.firstGuessScale).toBeCloseTo(49 / 16, 1);
  expect(readFileSync(join(cwd, 't.svg'), 'utf8')).toContain('Ray coverage');
  const sampled = JSON.parse(rayfan(['sample', 'read.json', '--format', 'json'], { cwd }).stdout);
  expect(sampled.points[0].plasmaMHz).toBeCloseTo(7, 1);
});

it('refuses bad input with status 2, and writes nothing', () => {
  const cwd = scratchDir({
    ...files,
    'one.json': { ...layer(7), beacon: { ...beacon, stations: beacon.stations.slice(0, 1) } },
  });
  rayfan(['phases', 'one.json', '-o', 'phases.csv'], { cwd });
  for (const [args, message] of [
    ['tomo chain.json -o ne.nc', /phases.csv: .*single station/],
    ['tomo chain.json -o phases.csv', /is an input/],
    ['tomo chain.json', /give -o FILE.nc/],
    ['tomo pass.json -o ne.nc', /tomography: is missing/],
    ['phases chain.json', /beacon: is missing/],
  ] as const) {
    expect(rayfan(args.split(' '), { cwd })).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  }
  expect(existsSync(join(cwd, 'ne.nc'))).toBe(false);
});
