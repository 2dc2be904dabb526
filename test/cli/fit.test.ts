import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rayfan, scratchDir } from '../support/cli.ts';

// With no field, a parabolic layer has h′ = hm − ym + ym·x·atanh(x), where x = f/fo.
const rows = Array.from({ length: 34 }, (_, i) => (i + 1) / 35).map(
  (x) => `O,${7 * x},${210 + 90 * x * Math.atanh(x)}`,
);
const SITE = {
  field: { model: 'none' },
  tx: { latDeg: 40, lonDeg: 0 },
  points: [{ latDeg: 40, lonDeg: 0, heightKm: 255 }],
};

test.each(['out/fitted.json', 'out/fitted.yaml', 'out/ne.csv', 'out/ne.nc'])('another command takes %s', (saved) => {
  const cwd = scratchDir({
    'e.csv': ['mode,frequencyMHz,virtualHeightKm', ...rows].join('\n'),
    's.json': { ...SITE, title: '<b>&', fit: { file: 'e.csv', free: 'profile' } },
    'grid.json': { ...SITE, density: { model: 'grid', file: saved } },
  });
  mkdirSync(join(cwd, 'out'));
  expect(rayfan(['fit', 's.json', '--save', saved, '--plot', 'a.svg'], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, 'a.svg'), 'utf8')).not.toMatch(/NaN|undefined|<b>/);
  const { stdout } = rayfan(['sample', saved.includes('ne.') ? 'grid.json' : saved, '--format', 'json'], { cwd });
  expect(JSON.parse(stdout).points[0].plasmaMHz).toBeCloseTo(7 * Math.sqrt(0.75), 1);
});
