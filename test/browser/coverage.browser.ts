import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { groundRangeKm, LAYER, RADIUS_KM, skipKm } from '../demo/layer.ts';
import {
  BROWSERS,
  choosePreset,
  drop,
  pixelOfDay,
  pixelOn,
  saved,
  scenarioIn,
  settled,
  tipNumbers,
  titled,
  type,
  useApp,
  wasBusyWith,
} from './app.ts';
import { linkTo } from './browsers.ts';

const MAP = 'view=coverage&mapSide=256&frequencyMHz=12&mapCamera=0_0_5000';

/** The field of 1 kW at a range, from the low ray's closed form. */
function fieldDbuVm(frequencyMHz: number, rangeKm: number): number {
  const rangeAt = (deg: number) => groundRangeKm(frequencyMHz, deg);
  let [low, high] = [1, 30];
  while (high - low > 1e-6)
    [low, high] = rangeAt((low + high) / 2) > rangeKm ? [(low + high) / 2, high] : [low, (low + high) / 2];
  const kmPerRad = ((rangeAt(low - 0.01) - rangeAt(low + 0.01)) / 0.02) * (180 / Math.PI);
  return (
    104.77 - 10 * Math.log10(Math.tan((low * Math.PI) / 180) * RADIUS_KM * Math.sin(rangeKm / RADIUS_KM) * kmPerRad)
  );
}

const cameraIn = (page: Page) => /mapCamera=([^&]*)/.exec(page.url())?.[1];

describe.each(BROWSERS)('coverage, $name', ({ launch }) => {
  const open = useApp(launch);

  test('has the skip distance and the signal of the closed form', async () => {
    const { page } = await open(linkTo(LAYER, MAP));
    const status = await settled(page, /Skip distance/);
    for (const km of /(\d+) to (\d+) km/.exec(status)?.slice(1) ?? [''])
      expect(Math.abs(Number(km) - skipKm(12))).toBeLessThan(3);

    await type(page, 'Power (W)', 100);
    await page.mouse.move(...(await pixelOn(page, '.world', 0.5, 0.2)));
    const tip = await tipNumbers(page);
    const field = fieldDbuVm(12, tip.Distance) - 10;
    expect(Math.abs(tip['Field strength'] - field)).toBeLessThan(0.6);
    // ITU-R P.372 gives a rural site 37.7 dB over kT at 12 MHz, with the galaxy; and S9 is −73 dBm.
    const powerDbW = field - 20 * Math.log10(12) - 107.2;
    expect(Math.abs(tip['Signal to noise'] - (powerDbW - (-204 + 37.7 + 10 * Math.log10(2500))))).toBeLessThan(0.7);
    const overDb = Number(/S9\+(\d+)/.exec(await page.locator('.tip:visible').innerText())?.[1]);
    expect(Math.abs(overDb - (powerDbW + 30 + 73))).toBeLessThan(1.2);
  });
});

describe('coverage', () => {
  const open = useApp();

  test('an old map is dimmed, gives no numbers, and is not what Save exports', async () => {
    const { page } = await open(linkTo(LAYER, MAP));
    await settled(page, /Skip distance/);
    const at = await pixelOn(page, '.world', 0.5, 0.2);
    await page.mouse.move(...at);
    await tipNumbers(page);
    const during = await page
      .locator('#control-frequency')
      .evaluate(async (slider: HTMLInputElement, [clientX, clientY]) => {
        slider.value = '15';
        slider.dispatchEvent(new Event('input'));
        await new Promise((resume) => setTimeout(resume, 20));
        const map = document.querySelector('.world');
        map?.dispatchEvent(new PointerEvent('pointermove', { clientX, clientY }));
        return {
          isStale: map?.classList.contains('stale'),
          tips: document.querySelectorAll('.tip:not([hidden])').length,
        };
      }, at);
    expect(during).toEqual({ isStale: true, tips: 0 });
    const svg = String(await saved(page, 'SVG'));
    expect(await page.locator('#view').getAttribute('aria-busy')).toBe('false');
    expect(svg).toMatch(/15\.00 MHz.*skip zone/s);
    expect(String(await saved(page, 'SVG'))).toBe(svg);
  });

  test("a click gives the receiver's day, and neither traces the map again nor moves it", async () => {
    const { page } = await open(linkTo({ ...LAYER, time: '2024-03-20T12:00:00Z' }, MAP), {
      viewport: { width: 1300, height: 660 },
    });
    await settled(page, /Skip distance/);
    await page.getByRole('button', { name: 'Use the real ionosphere' }).press('Tab');
    await page.keyboard.press('+');
    await expect.poll(() => cameraIn(page)).toBe('0_0_4000');
    await page
      .locator('.world')
      .evaluate((map) =>
        new MutationObserver(
          () => map.classList.contains('stale') && Object.assign(globalThis, { wasStale: true }),
        ).observe(map, { attributes: true }),
      );
    await page.mouse.click(...(await pixelOn(page, '.world', 0.5, 0.125)));
    await wasBusyWith(page, "receiver's day");
    await settled(page, /km$/);
    expect([cameraIn(page), await page.evaluate('globalThis.wasStale')]).toEqual(['0_0_4000', undefined]);

    const rangeKm = (scenarioIn(page).rx.latDeg * Math.PI * RADIUS_KM) / 180;
    expect(Math.abs(rangeKm - 1500)).toBeLessThan(15);
    await page.mouse.move(...(await pixelOfDay(page, 7, 12)));
    const tip = await tipNumbers(page);
    expect(tip.heading).toBe(12);
    expect(Math.abs(tip['Field strength'] - fieldDbuVm(12, rangeKm))).toBeLessThan(0.3);
    await page.mouse.dblclick(...(await pixelOfDay(page, 7, 12)));
    await expect.poll(() => scenarioIn(page).time).toBe('2024-03-20T07:00:00Z');
  });

  test("Fit leaves the receiver's day running", async () => {
    const { fit: _fit, ...link } = JSON.parse(readFileSync('examples/fit.json', 'utf8'));
    const { page } = await open(linkTo(link, 'rays=1000&mapSide=256'));
    await settled(page, /rays/);
    await drop(page, { 'echoes.csv': readFileSync('examples/fit-echoes.csv') });
    await settled(page, /echoes · MUF/);
    await page.getByRole('tab', { name: 'Coverage' }).click();
    await page.locator('.day').waitFor();
    await page.locator('.heading').getByRole('button', { name: 'Fit' }).click();
    await page.getByRole('dialog').getByRole('button', { name: 'Fit' }).click();
    await page.keyboard.press('Escape');
    await settled(page, /rays/);
    expect(await page.locator('.day').innerText()).not.toContain('Grey hours');
  });

  test('a receiver in geomagnetic coordinates has its mark', async () => {
    // With the pole at the Earth's own, 80° from it is 10° N.
    const field = { model: 'dipole', equatorGyroMHz: 0.8, poleLatDeg: 90, poleLonDeg: 0 };
    const { page } = await open(linkTo({ ...LAYER, field, rx: { geomagColatDeg: 80, geomagLonDeg: 0 } }, MAP));
    await settled(page, /Skip distance/);
    const [tx, rx] = await Promise.all(
      ['Tx', 'Rx'].map((name) => page.locator('.world text', { hasText: name }).boundingBox()),
    );
    const map = await page.locator('.world canvas').boundingBox();
    expect(Math.abs((5000 * (tx.y - rx.y)) / map.height - (10 * Math.PI * RADIUS_KM) / 180)).toBeLessThan(20);
  });

  test('from my home, now: 20 m is open at noon and closed at midnight, and the link shares it', async () => {
    const { page } = await open(linkTo(LAYER, 'rays=1000'), { viewport: { width: 1366, height: 640 } });
    await choosePreset(page, /From my home, now/);
    await titled(page, /^Where .* from JO22 is heard$/);
    expect(Math.abs(Date.parse(scenarioIn(page).time) - Date.now())).toBeLessThan(180_000);
    await page.getByLabel('Hops').selectOption({ label: '1' });
    const home = page.getByRole('textbox', { name: 'Home' });
    await home.fill('somewhere');
    await home.press('Enter');
    await page.getByRole('alert').getByText('Give a locator').waitFor();
    await home.fill('io75');
    await home.press('Enter');
    await page.getByRole('button', { name: '20 m' }).click();
    await page.getByLabel('UTC', { exact: true }).fill('2019-12-15T12:00');
    await page.getByLabel('UTC', { exact: true }).blur();
    await settled(page, /Skip distance/);
    expect(await page.locator('.world').innerText()).toMatch(/day–night line.*Signal to noise/s);
    for (const control of [
      home,
      page.getByRole('slider', { name: 'Hour' }),
      page.getByRole('button', { name: 'Now' }),
      page.getByLabel('Antenna'),
    ]) {
      const box = await control.boundingBox();
      expect((box?.y ?? Infinity) + (box?.height ?? 0)).toBeLessThan(640);
    }

    await page.getByRole('slider', { name: 'Hour' }).fill('0');
    await settled(page, /No ray comes back/);
    const { page: other } = await open(new URL(page.url()).hash.slice(1));
    await titled(other, 'Where 14.1 MHz from IO75 is heard');
    expect(await other.locator('#about').innerText()).toMatch(/climatology.*with absorption · 2019-12-15 00:00 UTC/);
    await other.close();

    await page.getByRole('button', { name: 'Pick' }).click();
    await page.mouse.click(...(await pixelOn(page, '.world', 0.5, 0.9)));
    // That is 3,600 km due south of 55.5° N, 5° W.
    await expect.poll(() => scenarioIn(page).tx.latDeg).toBeCloseTo(23.1, 0);
    expect(scenarioIn(page).tx.lonDeg).toBeCloseTo(-5, 0);
  });
});
