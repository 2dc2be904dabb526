import { describe, expect, test } from 'vitest';
import { LAYER } from '../demo/layer.ts';
import { BROWSERS, choosePreset, drop, saved, settled, tipNumbers, titled, type, useApp, wasBusyWith } from './app.ts';
import { linkTo } from './browsers.ts';

const FAN = linkTo(LAYER, 'rays=1000');
const PROFILE = 'height (km),plasma frequency (MHz)\n100,0.5\n200,3\n300,5.5\n400,3\n';

describe.each(BROWSERS.filter(({ backend }) => backend === 'WebGPU'))("the user's work, $name", ({ launch }) => {
  const open = useApp(launch);

  test('Back and Undo take back a preset, a file and a change, and Forward brings them again', async () => {
    const { page } = await open(FAN);
    await settled(page, /rays/);
    const undo = page.getByRole('button', { name: 'Undo' });
    expect(await undo.isDisabled()).toBe(true);
    await type(page, 'Peak height (km)', 333);
    await drop(page, { 'mine.csv': PROFILE });
    const hasFile = () => page.locator('#about', { hasText: 'mine.csv' }).waitFor();
    await hasFile();
    await choosePreset(page, /^The skip zone/);
    await titled(page, /^The skip zone/);
    await settled(page, /4,096 rays/);

    await undo.click();
    await hasFile();
    await settled(page, /1,000 rays/);
    await page.evaluate('history.back()');
    await page.locator('#about', { hasText: 'synthetic' }).waitFor();
    await titled(page, 'One layer (changed)');
    expect(JSON.parse(String(await saved(page, 'Scenario')))).toMatchObject({
      title: 'One layer',
      density: { hmKm: 333 },
    });
    await undo.click();
    await titled(page, 'One layer');
    expect(await undo.isDisabled()).toBe(true);
    await page.evaluate('history.go(2)');
    await hasFile();
  });
});

describe('what the page says', () => {
  const open = useApp();

  test('Esc keeps what was typed in Edit', async () => {
    const { page } = await open(FAN);
    await settled(page, /rays/);
    const [edit, area] = [page.getByRole('button', { name: 'Edit' }), page.getByRole('textbox', { name: 'Scenario' })];
    await edit.click();
    await area.fill('density: half a thought');
    await area.press('Escape');
    await edit.click();
    expect(await area.inputValue()).toBe('density: half a thought');
    await page.getByRole('button', { name: 'Start again' }).click();
    expect(JSON.parse(await area.inputValue())).toEqual(LAYER);
  });

  test("homing shows that it runs, a preset's title goes with its subject, and IRI has a night", async () => {
    const { page } = await open('rays=1000');
    await wasBusyWith(page, 'Seeking the rays that reach');
    await titled(page, 'A travelling disturbance focuses the rays');
    expect(await page.locator('#about').innerText()).toBe(
      'Ionosphere: synthetic · IGRF field · no absorption · 2024-03-20 12:00 UTC',
    );
    await page.getByLabel('Model').selectOption({ label: 'IRI' });
    await titled(page, 'Rays at 10.2 MHz from 57.5° N, 4.2° W');
    expect(await page.locator('#about').innerText()).toContain('climatology (IRI, built-in maps');
    await settled(page, /\d rays reach the receiver/);
    await page.getByRole('slider', { name: 'Hour' }).fill('2');
    await settled(page, /No ray reaches the receiver/);
  });

  test('the field and absorption have controls', async () => {
    const { page } = await open(linkTo({ ...LAYER, modes: ['O', 'X'] }, 'view=ionogram&rays=1000&frequencyMHz=5'));
    await settled(page, /O 8\.00 MHz, X 8\.00/);
    await page.getByLabel('Magnetic field').selectOption({ label: 'Dipole' });
    await settled(page, /O 8\.00 MHz, X 8\.3\d/);
    await page.getByRole('radio', { name: 'On', exact: true }).check();
    await page.locator('#about', { hasText: 'dipole field · with absorption' }).waitFor();
    await settled(page, /Highest/);
    await page.locator('.ionogram').press('ArrowLeft');
    expect((await tipNumbers(page)).Absorption).toBeGreaterThan(0);
  });

  test('help explains an ionogram', async () => {
    const { page } = await open(FAN);
    await page.getByRole('button', { name: 'Help' }).click();
    const help = page.getByRole('dialog', { name: 'What am I looking at?' });
    expect(await help.innerText()).toMatch(/Ionogram\s+Send a pulse/);
    await help.getByRole('button', { name: 'Close' }).click();
    await help.waitFor({ state: 'hidden' });
  });
});
