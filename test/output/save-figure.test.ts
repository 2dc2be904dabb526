import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { createLayout } from '../../src/output/plot/layout.ts';
import { saveAnimation, saveFigure } from '../../src/platform/node/save-figure.ts';

const folder = mkdtempSync(join(tmpdir(), 'rayfan-plot-'));
afterAll(() => rmSync(folder, { recursive: true }));

const titled = (title) => createLayout({ title }, { rowsPx: [50] }).svg();
async function saved(svg, name) {
  await saveFigure(svg, join(folder, name));
  return readFileSync(join(folder, name));
}

it('writes SVG as it is', async () => {
  expect(String(await saved(titled('a'), 'a.svg'))).toBe(titled('a'));
});

it("writes PNG at twice the size, lettered with the package's font", async () => {
  const [first, second] = [await saved(titled('Ионограмма <&\ud800'), 'a.PNG'), await saved(titled('Other'), 'b.png')];
  expect(first.toString('latin1', 1, 4)).toBe('PNG');
  expect(first.readUInt32BE(16)).toBe(2 * titled('a').match(/width="(\d+)"/)[1]);
  expect(first.equals(second)).toBe(false);
});

it('writes a GIF with each frame and its delay', async () => {
  const path = join(folder, 'a.gif');
  await saveAnimation({ svg: '', frames: ['a', 'b', 'c'].map(titled), frameS: 0.25 }, path);
  const bytes = readFileSync(path, 'latin1');
  expect(bytes.startsWith('GIF89a')).toBe(true);
  // The graphic control extension, with a delay of 25 hundredths.
  expect(bytes.split('\x21\xf9\x04\x00\x19\x00')).toHaveLength(4);
});

it('refuses another ending and writes nothing', async () => {
  await expect(saved(titled('a'), 'a.jpg')).rejects.toThrow('must end in .svg or .png');
  expect(existsSync(join(folder, 'a.jpg'))).toBe(false);
});
