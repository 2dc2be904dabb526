// "Where am I heard", through IRI.
import { readFileSync } from 'node:fs';
import { range } from 'd3-array';
import { decode } from 'fast-png';
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { LAYER } from '../demo/layer.ts';
import { rayfan, scratchDir } from '../support/cli.ts';
import {
  drop,
  pixelOfDay,
  pixelOn,
  saved,
  scenarioIn,
  settled,
  tab,
  tipNumbers,
  titled,
  typeText,
  useApp,
  wasBusyWith,
} from './app.ts';
import { linkTo } from './browsers.ts';

const WIDE = { viewport: { width: 1280, height: 800 } };
const storedHome = (page: Page) => page.evaluate(() => localStorage.getItem('rayfan-home'));
/** A synthetic beam toward azimuth 0. */
const BEAM = `elevation,azimuth,gain (dBi)\n${range(0, 91, 10)
  .flatMap((up) =>
    range(0, 360, 30).map((round) => `${up},${round},${(6 * Math.cos((round * Math.PI) / 180)).toFixed(2)}\n`),
  )
  .join('')}`;

describe('the home map', () => {
  const open = useApp();

  test('from Connecticut to Sydney, the map, the chart and the command line give one answer', async () => {
    const { page } = await open('view=coverage&frequencyMHz=7.1', WIDE);
    await titled(page, 'Where 7.1 MHz from JO22 is heard');
    await typeText(page, 'Home', 'FN31pr');
    await page.getByLabel('UTC', { exact: true }).fill('2024-03-20T03:00');
    await typeText(page, 'Hour', '1200');
    await typeText(page, 'Receiver', 'QF56');
    await page.locator('.day').waitFor();
    await settled(page, /Skip distance|No skip/);
    expect(await page.getByRole('textbox', { name: 'Hour' }).inputValue()).toBe('12:00');

    const mark = await page.locator('.world text', { hasText: 'Rx' }).evaluate((label) => {
      const { x, y, width, height } = (label.previousElementSibling as Element).getBoundingClientRect();
      return [x + width / 2, y + height - 2];
    });
    await page.mouse.move(mark[0], mark[1]);
    const onMap = await tipNumbers(page);
    // The great circle is 16,130 km long.
    expect(Math.abs(onMap.Distance - 16_130)).toBeLessThan(250);
    await page.mouse.move(...(await pixelOfDay(page, 12, 7.1)));
    const onChart = await tipNumbers(page);
    const day = JSON.parse(String(await saved(page, 'Day')));
    expect(day).toMatchObject({ elapsedS: { to: 82_800 }, frequencyMHz: expect.arrayContaining([1.85, 7.1, 28.2]) });
    const { stdout } = rayfan(['signal', 'one.json', '--format', 'json', '-q'], {
      cwd: scratchDir({ 'one.json': JSON.stringify({ ...day, elapsedS: 43_200, frequencyMHz: 7.1 }) }),
    });
    const [exact] = JSON.parse(stdout).signals;
    expect(exact.snrDb).toBeGreaterThan(-25);
    for (const tip of [onMap, onChart]) {
      expect(Math.abs(tip['Signal to noise'] - exact.snrDb)).toBeLessThan(3.5);
      expect(Math.abs(tip.Reliability - 100 * exact.reliability)).toBeLessThan(15);
    }
    expect(await page.locator('.day').innerText()).toMatch(/160 m.*10 m.*MUF.*best band/s);
    expect(await page.locator('.day .axes circle').count()).toBeGreaterThan(5);

    // Speech needs 30 dB more than FT8, and no new ray.
    await page.getByRole('radio', { name: 'SSB' }).check();
    await page.mouse.move(...(await pixelOfDay(page, 12, 7.1)));
    expect((await tipNumbers(page)).Reliability).toBeLessThan(10);

    const [view, png] = [await page.locator('#view').boundingBox(), decode(await saved(page, 'PNG'))];
    expect(png.width / 2).toBeGreaterThan(view.width - 3);
    expect(String(await saved(page, 'SVG'))).toMatch(/100 W into a vertical.*Hour \(UTC\)/s);

    await page.getByLabel('Antenna').selectOption({ label: 'Dipole' });
    await expect.poll(() => scenarioIn(page).antennas.tx.bearingDeg).toBeCloseTo(268.9, 0);
    await page.getByRole('radio', { name: 'Long' }).check();
    await drop(page, { 'beam.csv': BEAM });
    await expect
      .poll(() => scenarioIn(page).antennas.tx)
      .toEqual({ model: 'file', file: 'beam.csv', bearingDeg: 88.9 });
    expect(await page.locator('.world .caption').textContent()).toMatch(/beam\.csv aimed at 89°.*long route/);
  });

  test('a fresh visit leads to the remembered home, Undo takes it back, and the fan turns to the receiver', async () => {
    const { page } = await open('rays=1000', WIDE);
    await page.evaluate(() => localStorage.setItem('rayfan-home', '{"locator":"IO91"}'));
    await page.reload();
    await settled(page, /rays/);
    await tab(page, 'Coverage');
    await titled(page, /^Where .* from IO91 is heard$/);
    expect(await page.locator('#about').innerText()).toContain('climatology');
    await typeText(page, 'Home', 'KP20');
    await expect.poll(() => storedHome(page)).toContain('KP20');
    await page.reload();
    await titled(page, /KP20/);
    await page.getByRole('button', { name: 'Undo' }).click();
    await titled(page, /IO91/);
    expect(await storedHome(page)).toContain('IO91');

    // The readings are of noon on that day, when 14 MHz reaches Athens.
    await drop(page, { 'stations.csv': readFileSync('examples/soundings.csv') });
    await page.locator('#about', { hasText: /soundings of stations\.csv.*2023-04-24 12:00/ }).waitFor();
    await page.getByRole('button', { name: '20 m' }).click();
    await typeText(page, 'Receiver', 'KM18');
    await tab(page, 'Ray fan');
    await settled(page, /rays? reach(es)? the receiver \(bold\)/);
  });

  test('a synthetic layer is not called where one is heard, and a tap gives the numbers', async () => {
    const { title: _title, ...layer } = LAYER;
    const hash = linkTo(
      { ...layer, time: '2024-03-20T12:00:00Z' },
      'view=coverage&mapSide=256&frequencyMHz=12&mapCamera=0_0_5000',
    );
    const { page } = await open(hash, { viewport: { width: 390, height: 1200 }, hasTouch: true, isMobile: true });
    await titled(page, /^12 MHz from .* under a synthetic ionosphere$/);
    await settled(page, /Skip distance/);
    await page.touchscreen.tap(...(await pixelOn(page, '.world', 0.5, 0.2)));
    await wasBusyWith(page, "receiver's day");
    await settled(page, /km$/);
    const onMap = await tipNumbers(page);
    await page.touchscreen.tap(...(await pixelOfDay(page, 12, 12)));
    await page.locator('.day .tip:visible').waitFor();
    const onChart = await tipNumbers(page);
    expect(Math.abs(onMap.Distance - 1500)).toBeLessThan(30);
    expect(Math.abs(onMap['Signal to noise'] - onChart['Signal to noise'])).toBeLessThan(1);
    const rights = await page
      .locator('.sheet text')
      .evaluateAll((all) => all.map((text) => text.getBoundingClientRect().right));
    expect(Math.max(...rights)).toBeLessThanOrEqual(390);

    await page.getByRole('button', { name: 'Use the real ionosphere' }).tap();
    await titled(page, /^Where 12 MHz/);
  });
});
