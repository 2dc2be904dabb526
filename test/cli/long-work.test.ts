import { expect, test, vi } from 'vitest';
import { rayfan, scratchDir, startRayfan } from '../support/cli.ts';
import { IRI, WAVE } from '../support/engine.ts';

const MEDIUM = { ...IRI, disturbances: [WAVE], collisions: { model: 'standard' }, tx: { latDeg: 52, lonDeg: 13 } };
const LINK = { ...MEDIUM, rx: { latDeg: 44, lonDeg: 8 }, hops: 2, frequencyMHz: { from: 4, to: 16, step: 0.25 } };
const FAN = {
  ...MEDIUM,
  hops: 2,
  frequencyMHz: [7, 11],
  elevationDeg: { from: 5, to: 80, step: 0.1 },
  azimuthDeg: [0, 130],
};
const LINKS = {
  ...IRI,
  collisions: MEDIUM.collisions,
  tx: MEDIUM.tx,
  hops: 2,
  frequencyMHz: [9, 11, 13, 15, 17],
  links: { file: 'links.csv' },
};
const RECEIVERS = ['rx lat,rx lon', ...Array.from({ length: 42 }, (_, i) => `${35 + (i % 5)},${i / 2}`)].join('\n');

test.each([
  ['ionogram', LINK, []],
  ['signal', LINKS, []],
  ['fan', FAN, ['--backend', 'cpu']],
])('%s gives the same bytes on any number of threads', (command, scenario, flags) => {
  const cwd = scratchDir({ 's.json': scenario, 'links.csv': RECEIVERS });
  const [one, ...more] = ['1', '2', '5'].map((threads) =>
    rayfan([command, 's.json', '--quiet', '--format', 'csv', '--threads', threads, ...flags], { cwd }),
  );
  const rowsOf = ({ stdout }) => stdout.split('\n').filter((line) => !line.startsWith('#'));
  expect(rowsOf(one).length).toBeGreaterThan(200);
  for (const run of more) {
    // A worker that fails says so here, and the calling thread then does its work.
    expect(run.stderr).toBe('');
    expect(rowsOf(run)).toEqual(rowsOf(one));
  }
});

test('--threads 1000 starts no second worker on two cores', () => {
  const { status, stderr } = rayfan(['fan', 's.json', '--backend', 'cpu', '--threads', '1000', '-o', 'rays.csv'], {
    cwd: scratchDir({ 's.json': FAN }),
    env: { NODE_DEBUG: 'worker', SLURM_CPUS_PER_TASK: '2' },
  });
  expect(status).toBe(0);
  expect(stderr.split('starts worker script').length - 1).toBeLessThanOrEqual(1);
});

test.each(['0', '1.5', 'many', '100000'])('--threads %s is refused', (threads) => {
  const { status, stderr } = rayfan(['ionogram', 's.json', '--threads', threads], {
    cwd: scratchDir({ 's.json': LINK }),
  });
  expect(status).toBe(2);
  expect(stderr).toMatch(/--threads/);
});

test('where standard error is a log, hours of work give an estimate long before the end', async () => {
  const hours = { ...LINK, disturbances: [{ ...WAVE, periodS: 900 }], elapsedS: { from: 0, to: 9000, step: 1 } };
  const { output } = startRayfan(['ionogram', 's.json', '-o', 'out.json'], { cwd: scratchDir({ 's.json': hours }) });
  await vi.waitFor(() => expect(output.stderr).toMatch(/^0% \w+, \d+ h \d+ min left\n/), {
    timeout: 100_000,
    interval: 200,
  });
});
