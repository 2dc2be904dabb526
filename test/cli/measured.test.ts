import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { saoRecord } from '../formats/support.ts';
import { rayfan, scratchDir } from '../support/cli.ts';
import { CHAPMAN, NO_FIELD } from '../support/engine.ts';

const SOUNDER = { field: NO_FIELD, tx: { latDeg: -33, lonDeg: 255 }, modes: ['O'], frequencyMHz: [3, 4, 5] };

test.each([
  ['named by --measured', CHAPMAN, ['--measured', 'a.SAO'], true],
  ['that is the density', { model: 'grid', file: 'a.SAO' }, [], true],
  ['that is not asked for', CHAPMAN, [], false],
])('the trace of an SAO file %s', (_, density, flags, isDrawn) => {
  const cwd = scratchDir({ 's.json': { ...SOUNDER, density }, 'a.SAO': saoRecord(12) });
  expect(rayfan(['ionogram', 's.json', '--backend', 'cpu', '--plot', 'a.svg', ...flags], { cwd }).status).toBe(0);
  expect(/measured/i.test(readFileSync(join(cwd, 'a.svg'), 'utf8'))).toBe(isDrawn);
});

test("the plot of a fit's scenario, which has no density, is refused with the reason", () => {
  const cwd = scratchDir({ 's.json': { fit: { file: 'a.SAO', free: 'profile' } }, 'a.SAO': saoRecord(12) });
  const { status, stderr } = rayfan(['ionogram', 's.json', '--plot', 'a.svg'], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/density: it is missing/)]);
});
