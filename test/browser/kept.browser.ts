// No work is lost: to a reload, to Edit, to a dropped file or to Undo.
import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { LAYER } from '../demo/layer.ts';
import { BROWSERS, drop, scenarioIn, settled, titled, type, useApp } from './app.ts';
import { linkTo } from './browsers.ts';

const SOUNDING = 'view=ionogram&rays=1000&lowDeg=70&highDeg=110';
const profileOf = (peakMHz: number) =>
  `height (km),plasma frequency (MHz)\n100,0.5\n200,3\n300,${peakMHz}\n400,3\n500,0.5\n`;
const naming = (file: string) => JSON.stringify({ ...LAYER, title: 'Edited', density: { model: 'grid', file } });
const editor = (page: Page) => page.getByRole('textbox', { name: 'Scenario' });
const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).last().click();

describe.each(BROWSERS.filter(({ backend }) => backend === 'WebGPU'))('a reload, $name', ({ launch }) => {
  const open = useApp(launch);

  test('keeps dropped files until they are forgotten, and then keeps the address', async () => {
    const { page } = await open(linkTo(LAYER, SOUNDING));
    await settled(page, /Highest O 8/);
    await drop(page, { 'mine.csv': profileOf(5.5) });
    await page.locator('#kept', { hasText: 'mine.csv' }).waitFor();
    await drop(page, { 'mine.csv': profileOf(6.5) });
    await settled(page, /Highest O 6\.5/);
    await page.reload();
    await settled(page, /Highest O 6\.5/);
    // Each step has the file that it had then.
    await press(page, 'Undo');
    await settled(page, /Highest O 5\.5/);

    await press(page, 'Forget the files');
    await page.locator('#kept').waitFor({ state: 'hidden' });
    for (const _ of [1, 2]) {
      await page.reload();
      await page.locator('.notice.error', { hasText: 'needs mine.csv' }).waitFor();
      await page.locator('#status', { hasText: 'reach the receiver' }).waitFor();
      expect(scenarioIn(page).density.file).toBe('mine.csv');
    }
    await drop(page, { 'mine.csv': profileOf(4.5) });
    await settled(page, /Highest O 4\.5/);
  });
});

describe('the work', () => {
  const open = useApp();

  test('in Edit outlasts a reload and a cancelled question, and a cancelled edit stays cancelled', async () => {
    const { page } = await open(linkTo(LAYER, SOUNDING));
    await settled(page, /Highest/);
    await press(page, 'Edit');
    await editor(page).fill(naming('bare.txt'));
    await page.reload();
    await settled(page, /Highest/);
    await press(page, 'Edit');
    expect(await editor(page).inputValue()).toBe(naming('bare.txt'));
    await press(page, 'Apply');
    await page.locator('dialog .fault', { hasText: 'needs bare.txt' }).waitFor();
    await press(page, 'Cancel');
    await drop(page, { 'bare.txt': profileOf(5) });
    await settled(page, /Highest O 5\.0/);
    await titled(page, 'One layer (changed)');

    await drop(page, {
      'bare.txt': '1\n3\n5\n3\n1\n',
      'own.json': naming('bare.txt').replace(
        '"bare.txt"',
        '"bare.txt","units":"MHz","axes":[{"name":"heightKm","from":100,"step":100}]',
      ),
    });
    await titled(page, 'Edited');
    await press(page, 'Edit');
    await press(page, 'Apply');
    await page.getByRole('dialog', { name: 'What are the axes?' }).getByRole('button', { name: 'Cancel' }).click();
    await page.locator('dialog .fault', { hasText: 'Nothing is applied' }).waitFor();
    expect(await editor(page).inputValue()).toBe(naming('bare.txt'));
  });

  test('keeps its comments through Apply and a slider, and names the keys that it drops', async () => {
    const { page } = await open(linkTo(LAYER, 'rays=1000'));
    await settled(page, /rays/);
    await press(page, 'Edit');
    await editor(page).fill(
      `// A note to keep\n${JSON.stringify({ ...LAYER, azimuthDeg: 77, points: [{ locator: 'JO22' }] })}`,
    );
    await press(page, 'Apply');
    await page.getByText(/take the place of "azimuthDeg".*no use for "points"/).waitFor();
    expect(await page.getByRole('spinbutton', { name: 'Azimuth (°)' }).inputValue()).toBe('77');
    await type(page, 'Peak height (km)', 333);
    await expect.poll(() => scenarioIn(page).density.hmKm).toBe(333);
    await page.reload();
    await settled(page, /rays/);
    await press(page, 'Edit');
    expect(await editor(page).inputValue()).toMatch(/A note to keep.*"hmKm": ?333/s);
  });

  test('keeps its title and its sweep under a dropped table and a dropped grid', async () => {
    const { fit: _fit, ...link } = JSON.parse(readFileSync('examples/fit.json', 'utf8'));
    const frequencyMHz = { from: 5, to: 9, step: 0.5 };
    const { page } = await open(linkTo({ ...link, title: 'My link', frequencyMHz }, 'rays=1000'));
    await settled(page, /rays/);
    await drop(page, { 'echoes.csv': readFileSync('examples/fit-echoes.csv') });
    await expect.poll(() => scenarioIn(page)).toMatchObject({ fit: { file: 'echoes.csv' }, frequencyMHz });
    await titled(page, 'My link');
    await drop(page, { 'mine.csv': profileOf(6) });
    await expect
      .poll(() => scenarioIn(page))
      .toMatchObject({ density: { file: 'mine.csv' }, fit: { file: 'echoes.csv' }, frequencyMHz });
    await titled(page, 'My link (changed)');
  });

  test('has one step of Undo for a drag with a pause in it', async () => {
    const { page } = await open(linkTo(LAYER, 'rays=200&frequencyMHz=10'));
    await settled(page, /rays/);
    const { x, y, width, height } = await page.getByRole('slider', { name: 'Frequency', exact: true }).boundingBox();
    await page.mouse.move(x + 0.4 * width, y + height / 2);
    await page.mouse.down();
    await page.waitForTimeout(2000);
    await page.mouse.move(x + 0.6 * width, y + height / 2);
    await page.mouse.up();
    const box = page.getByRole('spinbutton', { name: 'Frequency (MHz)', exact: true });
    expect(Number(await box.inputValue())).toBeGreaterThan(17);
    await press(page, 'Undo');
    await expect.poll(() => page.getByRole('button', { name: 'Undo' }).isDisabled()).toBe(true);
    expect(await box.inputValue()).toBe('10');
  });
});
