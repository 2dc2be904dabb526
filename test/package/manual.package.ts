// Runs what the manual shows, with the installed package: ```sh and ```js blocks, and the examples.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { emptyProject, ROOT } from './install.ts';

const { dir, shell, installTarball } = emptyProject();
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const namesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);
const PAGES = ['README.md', 'CONTRIBUTING.md', ...namesIn('docs', '.md')];

beforeAll(() => {
  installTarball();
  cpSync(join(dir, 'node_modules/rayfan/examples'), join(dir, 'examples'), { recursive: true });
});

describe.each(PAGES)('%s', (page) => {
  const text = read(page);
  for (const [, language, code] of text.matchAll(/^```(sh|js)\n(.*?)^```/gms)) {
    test(code.split('\n')[0], () => {
      writeFileSync(join(dir, 'block.js'), code);
      expect(() => shell(language === 'sh' ? code : 'timeout 300 node block.js')).not.toThrow();
    });
  }

  test('links to pages and headings that exist', () => {
    const anchorsOf = (path) =>
      [...read(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = [...text.matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

// The manual's own commands run the tomographic examples, whose files depend on one another.
const scenarios = namesIn('examples', '.json').filter((path) => !/"(beacon|tomography)"/.test(read(path)));

test.each(scenarios)('%s', (path) => {
  const scenario = JSON.parse(read(path));
  const named = /signal|coverage|backscatter|fit/.exec(path)?.[0];
  const command =
    named ??
    ('fit' in scenario ? 'fit' : 'grid' in scenario ? 'sample' : 'elevationDeg' in scenario ? 'fan' : 'ionogram');
  const result = JSON.parse(shell(`rayfan ${command} ${path} --format json --plot out/example.svg`));
  // These two are of one echo, which was traced from the place that their table's comment gives.
  const truth = { 'examples/locate.json': [41.9, 12.5], 'examples/radar-target.json': [41, -22] }[path];
  if (truth) expect(result.parameters.map(({ value }) => value)).toEqual(truth.map((deg) => expect.closeTo(deg, 1)));
  else
    expect((result.rays ?? result.echoes ?? result.points ?? result.edges ?? result.residuals).length).toBeGreaterThan(
      9,
    );
});

test.each(['python3 examples/ionogram.py', 'octave-cli examples/ionogram.m', 'node examples/eclipse.mjs'])(
  '%s',
  (line) => {
    expect(shell(line).trim().split('\n').length).toBeGreaterThan(5);
  },
);
