// What the page says and saves is true of what it shows.
import { range } from 'd3-array';
import { decode } from 'fast-png';
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { groundRangeKm, LAYER, skipKm } from '../demo/layer.ts';
import { saoRecord } from '../formats/support.ts';
import { bisect } from '../support/closed-forms.ts';
import {
  csvRows,
  drop,
  pixelOn,
  saved,
  scenarioIn,
  settled,
  tab,
  tipNumbers,
  type,
  useApp,
  wasBusyWith,
} from './app.ts';
import { linkTo } from './browsers.ts';

const LINK = { ...LAYER, rx: { latDeg: 0, lonDeg: 10 } };
const LINK_KM = 1111.95;
const errors = (page: Page) => page.locator('.notice.error p').allInnerTexts();
const setTime = async (page: Page, time: string) => {
  await page.getByLabel('UTC', { exact: true }).fill(time);
  await page.getByLabel('UTC', { exact: true }).blur();
};

describe('what the page says', () => {
  const open = useApp();

  test('the scan and backscatter give the skip distance, and open a fan that holds its ray', async () => {
    const { page } = await open(
      linkTo(
        LINK,
        'view=scan&azimuthDeg=90&mapSide=256&lowDeg=10&highDeg=45&scanFromMHz=9&scanToMHz=21&frequencyMHz=13&rays=1000',
      ),
    );
    for (const name of ['Scan', 'Backscatter']) {
      await tab(page, name);
      const status = await settled(page, name === 'Scan' ? /skip distance.*rays/ : /skip distance.*Returns/);
      const [mhz, nearestKm, edgeKm] = /At ([\d.]+) MHz.* distance (\d+) km.* edge (\d+) km/
        .exec(status.replaceAll(',', ''))
        .slice(1)
        .map(Number);
      expect(Math.abs(nearestKm - skipKm(mhz))).toBeLessThan(2);
      expect(edgeKm).toBeGreaterThan(1.1 * nearestKm);
    }
    await page.locator('.sheet').dblclick({ position: { x: 85, y: 200 } });
    await settled(page, /1,000 rays/);
    const rays = csvRows(String(await saved(page, 'CSV'))).filter(({ fate }) => fate === 'ground');
    const nearestKm = Math.min(...rays.map((ray) => Number(ray.groundRangeKm)));
    expect(Math.abs(nearestKm - skipKm(Number(rays[0].frequencyMHz)))).toBeLessThan(1);

    await tab(page, 'Scan');
    await page.locator('.sheet', { hasText: 'reaches Rx' }).waitFor();
    await type(page, 'Azimuth (°)', -30);
    await page.locator('.sheet', { hasText: /bearing 330\.0°.*as far as Rx/ }).waitFor();
    await type(page, 'Highest elevation (°)', 15);
    await settled(page, /skip distance at most/);
    await page.mouse.move(...(await pixelOn(page, '.sheet', 0.3, 0.5)));
    const tip = await tipNumbers(page);
    expect(Math.abs(tip['Skip distance'] - groundRangeKm(tip.heading, 15))).toBeLessThan(2);
  });

  test('the MUF stays in the footer above the MUF', async () => {
    const { page } = await open(linkTo(LINK, 'rays=200&azimuthDeg=90&frequencyMHz=22'));
    const mufMHz = Number(/MUF ([\d.]+)/.exec(await settled(page, /No ray reaches the receiver · MUF/))[1]);
    expect(Math.abs(mufMHz - bisect((mhz) => skipKm(mhz) < LINK_KM, 9, 21))).toBeLessThan(0.02);
  });

  test("a file's peak follows the time, and a new sounding of the same name brings its own", async () => {
    const { page } = await open(linkTo(LAYER, 'rays=200'));
    await settled(page, /rays/);
    const peakMHz = async () =>
      Number(/peak ([\d.]+) MHz/.exec(await page.locator('#files:not(.stale)').innerText())?.[1]);
    await drop(page, { 'station.sao': saoRecord(6) + saoRecord(12, 4) });
    await expect.poll(peakMHz).toBeGreaterThan(0);
    await setTime(page, '2020-02-01T12:00');
    // The peak is 4e11 electrons a cubic metre, times the factor.
    await expect.poll(peakMHz).toBeCloseTo(Math.sqrt(16e11 / 1.24044261e10), 1);
    await setTime(page, '2020-02-01T06:00');
    await expect.poll(peakMHz).toBeCloseTo(Math.sqrt(4e11 / 1.24044261e10), 1);
    await drop(page, { 'station.sao': saoRecord(21).replace('-33.300', ' 44.400') });
    await expect.poll(() => scenarioIn(page)).toMatchObject({ time: '2020-02-01T21:00:05Z', tx: { latDeg: 44.4 } });
  });

  test('an error is said once in every view, until it is mended in any', async () => {
    const { page } = await open(
      linkTo({ ...LINK, field: { model: 'igrf' }, time: '2024-03-20T12:00:00Z' }, 'rays=200&mapSide=256'),
    );
    await settled(page, /reach/);
    await setTime(page, '2040-03-20T12:00');
    for (const name of ['Ray fan', 'Scan', 'Ionogram', 'Coverage', 'Scan', 'Ray fan', 'Backscatter']) {
      await tab(page, name);
      await page.getByRole('tabpanel', { name }).waitFor();
      await page.waitForTimeout(700);
      await expect.poll(() => errors(page)).toEqual([expect.stringMatching(/^[^\n]*2040[^\n]*$/)]);
      expect(await page.locator('#status').innerText()).toBe('Stopped by an error.');
    }
    await setTime(page, '2024-03-20T12:00');
    await expect.poll(() => errors(page)).toEqual([]);
    await settled(page, /Returns/);
  });

  test('a stopped benchmark says so', async () => {
    const { page } = await open(linkTo(LAYER, 'view=benchmark&rays=200'));
    await page.getByRole('button', { name: 'Measure this machine' }).click();
    await page
      .getByText(/passes its check/)
      .first()
      .waitFor();
    await tab(page, 'Ray fan');
    await tab(page, 'Benchmark');
    await page.locator('.benchmark', { hasText: 'stopped before it had finished' }).waitFor();
    expect(await page.getByRole('button', { name: 'Copy the table' }).isDisabled()).toBe(true);
  });
});

describe('Save', () => {
  const open = useApp();

  test('works while the waves play, which dims no picture, and through two changes', async () => {
    const { page } = await open('rays=200&scanFromMHz=9&scanToMHz=9');
    await settled(page, /reach/);
    await page.getByRole('button', { name: 'Play' }).click();
    await expect.poll(() => scenarioIn(page).disturbances[0].phaseDeg).toBeLessThan(200);
    expect(String(await saved(page, 'SVG'))).toContain('class="homed"');

    await tab(page, 'Backscatter');
    await settled(page, /skip distance/);
    await page.getByRole('button', { name: 'Play' }).click();
    const stale = page.locator('.sheet.stale svg');
    expect(await stale.evaluate((svg) => getComputedStyle(svg).opacity)).toBe('1');
    await page.getByRole('button', { name: 'Pause' }).click();

    await page.getByRole('button', { name: 'Save' }).click();
    const download = page.waitForEvent('download');
    await page.evaluate(async () => {
      const slider = document.getElementById('control-azimuth') as HTMLInputElement;
      for (const deg of [10, 20, 30]) {
        slider.value = String(deg);
        slider.dispatchEvent(new Event('input'));
        if (deg === 10) document.querySelector<HTMLElement>('#save-menu [value="svg"]').click();
        await new Promise((resume) => setTimeout(resume, 60));
      }
    });
    expect((await (await (await download).createReadStream()).toArray()).join('')).toContain('9 MHz, bearing 30°');
  });

  test("the ionogram's PNG is the screen's, under its whole heading", async () => {
    const title = `${'A title of many words, '.repeat(6)}and its end`;
    const { page } = await open(
      linkTo(
        { ...LINK, title, frequencyMHz: { from: 8, to: 15, step: 0.5 } },
        'view=ionogram&rays=200&frequencyMHz=12',
      ),
      {
        viewport: { width: 900, height: 800 },
      },
    );
    await wasBusyWith(page, 'Scanning');
    await settled(page, /MUF/);
    const png = decode(await saved(page, 'PNG'));
    const screen = decode(await page.locator('#view').screenshot());
    const headPx = png.height / 2 - screen.height;
    // Two lines of title, and one about the ionosphere.
    expect(headPx).toBeGreaterThan(60);
    const differences = range(60, screen.height / 2, 3).flatMap((y) =>
      range(0, screen.width - 2, 3).map((x) =>
        Math.abs(
          screen.data[screen.channels * (y * screen.width + x)] -
            png.data[png.channels * (Math.round(2 * (y + headPx)) * png.width + 2 * x)],
        ),
      ),
    );
    expect(differences.filter((difference) => difference < 20).length / differences.length).toBeGreaterThan(0.8);
  });
});
