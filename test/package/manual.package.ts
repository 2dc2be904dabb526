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

/** What the recipes tell a reader to find in a command's output, by the example that the command names. */
const ANSWERS = {
  // The MUF and the LUF, at midnight and at noon.
  'examples/nvis.yaml': /^ +0\.0 +5\.[56]\d +2\.00 .*^ +43200\.0 +11\.[34]\d +5\.00 /ms,
  // The Doppler shift is negative before the density is least, and positive after.
  'examples/eclipse.mjs': /T18:40.*? -0\.3[45].*T19:50[^\n]*? 0\.2/s,
  'examples/radar-range.yaml': / 194[67]\.\d+ +206[67]\.\d+ /,
  // The high-frequency formula, summed along the straight line, gives −154.74°.
  'examples/faraday.yaml': /^ +O +435\.000 .* -154\.[6-9]$/m,
};

test('each of those examples is in a command of the recipes', () => {
  const commands = [...read('docs/recipes.md').matchAll(/^```sh\n.*?(examples\/\S+)/gms)];
  expect(commands.map(([, example]) => example)).toEqual(Object.keys(ANSWERS));
});

describe.each(PAGES)('%s', (page) => {
  const text = read(page);
  for (const [, language, code] of text.matchAll(/^```(sh|js)\n(.*?)^```/gms)) {
    test(code.split('\n')[0], () => {
      writeFileSync(join(dir, 'block.js'), code);
      const output = shell(language === 'sh' ? code : 'timeout 300 node block.js');
      for (const [example, answer] of Object.entries(ANSWERS))
        if (code.includes(example)) expect(output).toMatch(answer);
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

test.each(['python3 examples/ionogram.py', 'octave-cli examples/ionogram.m'])('%s', (line) => {
  expect(shell(line).trim().split('\n').length).toBeGreaterThan(5);
});
