import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { LAYER } from '../demo/layer.ts';
import { saoRecord } from '../formats/support.ts';
import { ccirText, indicesText, ursiText } from '../medium/iri/support.ts';
import { scratchDir } from '../support/cli.ts';
import { BROWSERS, choosePreset, drop, saved, scenarioIn, settled, titled, type, useApp } from './app.ts';
import { linkTo } from './browsers.ts';

/** A vertical sounding with no field, whose highest frequency is the profile's peak. */
const SOUNDING = linkTo(LAYER, 'view=ionogram&rays=1000&lowDeg=70&highDeg=110&titleKind=page');
const FAN = linkTo(LAYER, 'rays=1000');
const HEIGHTS_KM = Array.from({ length: 81 }, (_, i) => 100 + 5 * i);
const plasmaMHz = (heightKm: number) => (5.5 * Math.exp(-(((heightKm - 300) / 90) ** 2))).toFixed(6);
const PROFILE = `height (km),plasma frequency (MHz)\n${HEIGHTS_KM.map((km) => `${km},${plasmaMHz(km)}\n`).join('')}`;
const NAMING = JSON.stringify({ ...LAYER, title: 'From a file', density: { model: 'grid', file: 'data/Profile.csv' } });

const error = (page: Page, text: RegExp) => page.locator('.notice.error', { hasText: text }).waitFor();

describe.each(BROWSERS)('a dropped file, $name', ({ launch }) => {
  const open = useApp(launch);

  test('loads, and its name stays text', async () => {
    const { page } = await open(SOUNDING);
    await settled(page, /Highest O 8\.00 MHz/);
    const name = '<img src=x onerror=alert(1)> & "me".csv';
    await drop(page, { [name]: PROFILE });
    await titled(page, name);
    await settled(page, /Highest O 5\.50 MHz/);
    expect(await page.locator('main img, aside img').count()).toBe(0);
    const svg = (await saved(page, 'SVG')).toString();
    expect(
      await page.evaluate(
        (text) => new DOMParser().parseFromString(text, 'image/svg+xml').querySelector('title')?.textContent,
        svg,
      ),
    ).toBe(name);
  });
});

describe('files and links', () => {
  const open = useApp();

  test('the page asks for the axes and the unit that a file does not name', async () => {
    const { page } = await open(SOUNDING);
    await settled(page, /Highest/);
    await drop(page, { 'bare.txt': HEIGHTS_KM.map(plasmaMHz).join('\n') });
    await page.getByLabel('Axis 1 (81 values)').selectOption('heightKm');
    await page.getByLabel('Axis 1 starts at').fill('100');
    await page.getByLabel('Axis 1 step').fill('5');
    await page.getByRole('button', { name: 'Load' }).click();
    const unit = page.getByRole('combobox', { name: 'Unit' });
    await unit.fill('furlongs');
    await unit.press('Enter');
    await page.locator('dialog .fault', { hasText: 'furlongs' }).waitFor();
    await unit.fill('MHz');
    await unit.press('Enter');
    await settled(page, /Highest O 5\.50 MHz/);
    expect(JSON.parse((await saved(page, 'Scenario')).toString()).density).toEqual({
      model: 'grid',
      file: 'bare.txt',
      units: 'MHz',
      axes: [{ name: 'heightKm', from: 100, step: 5 }],
    });
  });

  test('a netCDF-4 file of another day loads at a moment of its own', async () => {
    const { page } = await open(FAN);
    await settled(page, /rays/);
    await drop(page, { 'chunked.nc': readFileSync(new URL('../fixtures/formats/chunked.nc', import.meta.url)) });
    await page.getByRole('dialog', { name: 'Which moment' }).getByRole('button', { name: 'Load' }).click();
    await page.getByText(/chunked\.nc \(netCDF-4.* \d+ heights \(/).waitFor();
    await titled(page, 'One layer (changed)');
  });

  test('a scenario waits for the file that it names', async () => {
    const { page } = await open(FAN);
    await settled(page, /rays/);
    await drop(page, { 'sounding.json': NAMING });
    await error(page, /needs data\/Profile\.csv/);
    await titled(page, LAYER.title);
    await drop(page, { 'profile.csv': PROFILE });
    await titled(page, 'From a file');
    await settled(page, /Highest O 5\.50 MHz/);

    // A bad file of the same name leaves the good one in place.
    await drop(page, { 'profile.csv': '' });
    await error(page, /profile\.csv/i);
    await page.getByRole('button', { name: 'Dismiss' }).last().click();
    await type(page, 'Hops', 2);
    await settled(page, /Highest O 5\.50 MHz/);
  });

  test('a bad file or link gives a message and keeps the work', async () => {
    const { page } = await open(FAN);
    await settled(page, /rays/);
    await type(page, 'Frequency (MHz)', 13.5);
    const before = await saved(page, 'Scenario');
    const follow = (hash: string) => page.evaluate((to) => location.assign(`#${to}`), hash);
    await drop(page, { 'noise.nc': Uint8Array.from([67, 68, 70, 1, 0, 0, 9]) });
    await error(page, /noise\.nc/);
    await drop(page, { 'link.yaml': 'density:\n  model: chapman\n  foMhz2: 5\n' });
    await error(page, /link\.yaml, line \d/);
    await follow(FAN.slice(0, -9));
    await error(page, /cut short/);
    await follow('rays=1e12');
    await error(page, /rays=1e12/);
    await follow(linkTo({ ...LAYER, field: { model: 'igrf' } }, 'view=scan'));
    await error(page, /IGRF needs it/);
    expect(await saved(page, 'Scenario')).toEqual(before);
  });

  test('the address brings the same work back', async () => {
    const { page } = await open(FAN);
    await settled(page, /rays/);
    await type(page, 'Peak height (km)', 333);
    await type(page, 'Azimuth (°)', 47);
    await page.getByRole('button', { name: 'Add a wave' }).click();
    await type(page, 'Amplitude', 0.1);
    await page.getByRole('button', { name: 'Link', exact: true }).click();
    const { page: other } = await open(new URL(page.url()).hash.slice(1));
    await settled(other, /1,000 rays/);
    const scenario = JSON.parse(String(await saved(other, 'Scenario')));
    expect(scenario).toEqual(JSON.parse(String(await saved(page, 'Scenario'))));
    expect(scenario).toMatchObject({
      azimuthDeg: 47,
      density: { hmKm: 333 },
      disturbances: [{ amplitude: 0.1 }],
    });
  });

  test('a sounding brings its place, time, field and traces, and its summary stays', async () => {
    const { page } = await open(
      linkTo({ ...LAYER, modes: ['O', 'X'], time: '2024-03-20T12:00:00Z', rx: { latDeg: 5, lonDeg: 0 } }, 'rays=1000'),
    );
    await settled(page, /rays/);
    await drop(page, { 'station.sao': saoRecord(6) });
    const [, oMHz, xMHz] = (/O ([\d.]+) MHz, X ([\d.]+)/.exec(await settled(page, /Highest/)) ?? []).map(Number);
    await expect.poll(() => scenarioIn(page)).toMatchObject({ time: '2020-02-01T06:00:05Z', tx: { latDeg: -33.3 } });
    expect(scenarioIn(page).rx).toBeUndefined();
    // fx² − fx·fH = fo², and IGRF has about 27,000 nT there at 300 km, which is 0.76 MHz.
    expect(Math.abs(xMHz - oMHz ** 2 / xMHz - 0.76)).toBeLessThan(0.06);
    expect(await page.locator('.ionogram').innerText()).toContain('measured O');
    await page.getByRole('button', { name: 'Dismiss' }).first().click();
    await page.getByRole('tab', { name: 'Ray fan' }).click();
    await expect
      .poll(() => page.locator('.heading').innerText())
      .toMatch(/the file station\.sao.*2020-02-01 06:00 UTC.*5 heights \(100 to 300 km\), above 33\.3° S, 105\.0° W/s);
  });

  test('a table of echoes is drawn, and Fit finds the layer that made it', async () => {
    const { fit: _fit, ...link } = JSON.parse(readFileSync('examples/fit.json', 'utf8'));
    const { page } = await open(linkTo(link, 'rays=1000'));
    await settled(page, /rays/);
    const fit = page.locator('.heading').getByRole('button', { name: 'Fit' });
    expect(await fit.count()).toBe(0);
    await drop(page, { 'echoes.csv': readFileSync('examples/fit-echoes.csv') });
    await settled(page, /echoes · MUF/);
    expect(await page.locator('.ionogram').innerText()).toContain('measured O');
    await fit.click();
    await page.getByRole('dialog').getByRole('button', { name: 'Fit' }).click();
    const result = page.getByRole('dialog', { name: 'The fit' });
    expect(await result.innerText()).toMatch(/critical frequency \(MHz\)\s+7\.\d+ ± .*left out 1 point/s);
    await result.getByRole('button', { name: 'Use this ionosphere' }).click();
    // The table's first line says what made it.
    await expect.poll(() => scenarioIn(page).density.foMHz).toBeCloseTo(7.3, 1);
    expect(Math.abs(scenarioIn(page).density.hmKm - 295)).toBeLessThan(4);

    await drop(page, { 'bad.csv': 'frequency (MHz),virtual height (km)\n3,250\n4,-5\n' });
    await error(page, /bad\.csv, line 3/);
  });

  test("IRI's whole folder can be dropped", async () => {
    const { page } = await open(linkTo({ ...LAYER, time: '2000-06-15T12:00:00Z' }, 'view=ionogram&rays=1000'));
    await settled(page, /Highest O 8\.00/);
    const maps = Array.from({ length: 12 }, (_, i) => [
      [`ccir${11 + i}.asc`, ccirText(7, 3)],
      [`ursi${11 + i}.asc`, ursiText(6)],
    ]);
    const folder = scratchDir({
      ...Object.fromEntries(maps.flat()),
      'ig_rz.dat': indicesText(2000),
      'LICENSE.txt': 'Words.',
      'irisub.for': '      END',
    });
    const session = await page.context().newCDPSession(page);
    for (const type of ['dragEnter', 'dragOver', 'dragOver', 'dragOver', 'drop'] as const)
      await session.send('Input.dispatchDragEvent', {
        type,
        x: 600,
        y: 300,
        data: { items: [], files: [folder], dragOperationsMask: 1 },
      });
    await page.getByText(/Left aside: irisub\.for\./).waitFor();
    await settled(page, /Highest O (5\.9|6\.0)/);
    expect(await page.locator('#about').innerText()).toContain('climatology (IRI)');
  });

  test('presets show their subject', async () => {
    const { page } = await open(FAN);
    await choosePreset(page, /^Doppler/);
    await settled(page, /echoes/);
    expect(await page.locator('.ionogram').innerText()).toContain('Doppler shift (Hz)');
    expect(await page.locator('#presets option').nth(2).innerText()).toBe('From my home, now');
    for (const label of [/^Rocket/, /^Explosion.*: a synthetic/, /^Explosion.*: a fan/]) {
      await choosePreset(page, label);
      await titled(page, label);
      expect(scenarioIn(page).disturbances.length).toBeGreaterThan(1);
    }

    // Each of the 41 rays comes down again from its cusp, and leaves its mark in the ground.
    await choosePreset(page, /spitze/);
    await settled(page, /^41 rays/);
    await page.getByRole('button', { name: 'Reset' }).click();
    await expect.poll(() => page.url()).not.toContain('fanCamera=0_205');
    await settled(page, /^41 rays/);
    const landings = await page.locator('.section canvas').evaluate((canvas: HTMLCanvasElement) => {
      const context = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
      context?.drawImage(canvas, 0, 0);
      const runsIn = (y: number) => {
        const row = context?.getImageData(0, y, canvas.width, 1).data ?? [];
        const isBlue = (x: number) => row[4 * x + 2] - row[4 * x] > 40;
        return Array.from({ length: canvas.width }, (_, x) => x).filter((x) => isBlue(x) && !isBlue(x - 1)).length;
      };
      return Array.from({ length: 45 }, (_, i) => runsIn(canvas.height - 1 - i));
    });
    // From the bottom up, the count grows with the ground's curve until a row has every mark.
    expect(landings.find((count, i) => count > 0 && count === landings[i + 1])).toBe(41);
  });

  test('every preset opens', async () => {
    const { page } = await open(FAN);
    const presets = page.getByRole('combobox', { name: 'Preset' });
    await presets.locator('option').nth(5).waitFor({ state: 'attached' });
    for (const label of (await presets.locator('option:enabled').allTextContents()).reverse()) {
      await presets.selectOption({ label });
      const name = /^From my home/.test(label) ? /^Where .* is heard$/ : label;
      await page.getByRole('heading', { name, exact: true }).or(page.locator('.notice.error')).waitFor();
      expect(await page.locator('.notice.error').allTextContents()).toEqual([]);
    }
    await settled(page, /4,096 rays/);
  });
});
