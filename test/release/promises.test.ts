// What a release promised. Add to these lists and to the stored files; never take anything away.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.ts';
import * as inBrowser from '../../src/platform/browser/index.ts';
import * as library from '../../src/platform/node/index.ts';
import { ROOT, rayfan, scratchDir } from '../support/cli.ts';
import { quasiParabolicHop, RADIUS_KM } from '../support/closed-forms.ts';
import { PARABOLIC } from '../support/engine.ts';

const EXPORTS =
  'FATES INTEGRATORS InputError MODES backends backscatter beaconPhases close coverage factor fan figure fit grid ionogram parseScenario sample scan signal streamFan tomography';

const OUTPUT = '--format table json csv -o --output --plot -q --quiet';
const TRACE =
  '--backend auto webgpu gpujs cpu --integrator auto dopri bdf --homing auto nelder-mead --step-km --threads --paths';
const FLAGS = {
  ionogram: `${OUTPUT} ${TRACE} --color-by --measured --animate`,
  fan: `${OUTPUT} ${TRACE} --color-by`,
  scan: `${OUTPUT} ${TRACE.replace(' --paths', '')} --color-by`,
  signal: `${OUTPUT} ${TRACE.replace(' --paths', '')}`,
  coverage: `${OUTPUT} ${TRACE.replace(' --paths', '')} --color-by`,
  backscatter: `${OUTPUT} ${TRACE.replace(' --paths', '')}`,
  fit: `${OUTPUT} ${TRACE.replace(' --paths', '')} --save`,
  sample: `${OUTPUT} ${TRACE} --color-by`,
  batch: `-o --output --list --times --shard --merge --merge-only --force --dry-run --slurm --tasks --format json -q --quiet ${TRACE}`,
  bench: '--full --format table json',
  demo: '--port',
  doctor: '--format table json',
  event: `-o --output --svg -q --quiet ${TRACE}`,
  inspect: '--variable --units --axes --where --time --format table json -o --output --plot',
  'iri-data': '--dir --from --refresh -q --quiet',
  phases: '-o --output --plot -q --quiet',
  pipe: '--protocol',
  schema: '-o --output',
  tomo: OUTPUT,
};

afterAll(() => library.close());

test('the library exports these names and no others, in Node and in a browser', () => {
  expect(Object.keys(library).sort().join(' ')).toBe(EXPORTS);
  expect(Object.keys(inBrowser).sort().join(' ')).toBe(EXPORTS);
});

test('the codes in a chunk keep their meaning', () => {
  expect([library.MODES, library.INTEGRATORS, library.FATES].map((words) => words.join(' '))).toEqual([
    'O X',
    'rk4 dopri bdf',
    'ground escaped trapped evanescent resonance stalled',
  ]);
});

test('the command line has these commands and flags', () => {
  const wordsOf = ({ options }) =>
    options.flatMap(({ short, long, argChoices = [] }) => [short ?? [], long, argChoices].flat()).sort();
  const found = createProgram().commands.map((command) => [command.name(), wordsOf(command)]);
  expect(Object.fromEntries(found)).toEqual(
    Object.fromEntries(Object.entries(FLAGS).map(([name, words]) => [name, words.split(' ').sort()])),
  );
});

describe('what was stored with format version 1', () => {
  const baseDir = join(ROOT, 'test/fixtures/release/v1');
  const stored = (name) => JSON.parse(readFileSync(join(baseDir, name), 'utf8'));

  test('a scenario runs', async () => {
    const { rays } = await library.fan(await library.parseScenario(readFileSync(join(baseDir, 'scenario.json'))), {
      backend: 'cpu',
    });
    expect(rays[0].groupPathKm).toBeCloseTo(quasiParabolicHop(PARABOLIC, 9, 25).groupPathKm, 3);
  });

  test.each([
    ['fan', 'rays', library.fan],
    ['ionogram', 'echoes', library.ionogram],
  ])("a result of %s has its scenario, and today's result has all its keys", async (command, table, run) => {
    const before = stored(`${command}.json`);
    const now = await run(before.scenario, { backend: 'cpu' });
    expect(Object.keys(now)).toEqual(expect.arrayContaining(Object.keys(before)));
    expect(now[table]).toHaveLength(before[table].length);
    expect(Object.keys(now[table][0])).toEqual(expect.arrayContaining(Object.keys(before[table][0])));
  });

  test('an ionogram is drawn', async () => {
    expect(await library.figure(stored('ionogram.json'))).toMatch(/^<svg.*stored with format version 1.*1F high/s);
  });

  test.each(['grid.nc', 'grid.csv'])('%s gives its densities', async (file) => {
    const scenario = {
      field: { model: 'none' },
      density: { model: 'grid', file },
      points: [{ latDeg: 5, lonDeg: 0, heightKm: 260 }],
    };
    const depth = ((260 - 300) / 90) * ((RADIUS_KM + 210) / (RADIUS_KM + 260));
    expect((await library.sample(scenario, { baseDir })).points[0].plasmaMHz).toBeCloseTo(
      7 * Math.sqrt(1 - depth * depth),
      5,
    );
  });

  test("a batch's folder is taken up and merged", () => {
    const cwd = scratchDir();
    cpSync(baseDir, cwd, { recursive: true });
    expect(
      rayfan(['batch', 'scenario.json', '--backend', 'cpu', '-o', 'batch', '--merge', 'all.csv'], { cwd }).status,
    ).toBe(0);
    expect(readFileSync(join(cwd, 'all.csv'), 'utf8').trim().split('\n')).toHaveLength(
      1 + stored('batch/scenario.json').echoes.length,
    );
  });
});
