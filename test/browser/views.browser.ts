import { describe, expect, test } from 'vitest';
import { groundRangeKm, LAYER, skipKm } from '../demo/layer.ts';
import { rayfan, scratchDir } from '../support/cli.ts';
import { BROWSERS, csvRows, saved, settled, tipNumbers, type, useApp } from './app.ts';
import { linkTo, WEBGPU_FLAGS } from './chromium.ts';

const LINK = {
  title: 'A link',
  time: '2024-03-20T12:00:00Z',
  density: { model: 'chapman', foMHz: 7, hmKm: 280, scaleKm: 45 },
  tx: { latDeg: 55, lonDeg: 10 },
  rx: { latDeg: 48, lonDeg: 14 },
  frequencyMHz: { from: 7, to: 12, step: 0.5 },
};

function runSaved(command: string, scenario: Buffer) {
  const { status, stdout } = rayfan([command, 'saved.json', '--format', 'csv', '-q'], {
    cwd: scratchDir({ 'saved.json': scenario }),
  });
  expect(status).toBe(0);
  return csvRows(stdout);
}

describe.each(BROWSERS)('the views, $name', ({ flags, backend }) => {
  const open = useApp(flags);

  test("the page's ionogram equals the command line's, also after a change in mid-run", async () => {
    const slow = { ...LINK, density: { ...LINK.density, foMHz: 9 }, frequencyMHz: { from: 7, to: 12, step: 0.001 } };
    const { page } = await open(linkTo(slow, 'view=ionogram&rays=1000'));
    await page.locator('#status', { hasText: /rough echoes/ }).waitFor();
    await type(page, 'Critical frequency (MHz)', 7);
    await type(page, 'Sweep step (MHz)', 0.5);
    await settled(page, /echoes · MUF O/);
    expect(await page.locator('#backend-name').innerText()).toBe(backend);

    const scenario = await saved(page, 'Scenario');
    expect(JSON.parse(scenario.toString())).toEqual(LINK);
    const [shown, expected] = [csvRows((await saved(page, 'CSV')).toString()), runSaved('ionogram', scenario)];
    const names = (rows: typeof shown) =>
      rows.map(({ mode, frequencyMHz, trace, traceName }) => [mode, frequencyMHz, trace, traceName]);
    expect(expected.length).toBeGreaterThan(20);
    expect(names(shown)).toEqual(names(expected));
    for (const [i, row] of shown.entries()) {
      expect(Math.abs(Number(row.groupPathKm) - Number(expected[i].groupPathKm))).toBeLessThan(0.01);
      expect(Number(row.mufMHz)).toBeCloseTo(Number(expected[i].mufMHz), 2);
    }
    expect(await page.locator('.ionogram').innerText()).toContain(`MUF O ${Number(shown[0].mufMHz).toFixed(2)} MHz`);

    const dot = await page.locator('.ionogram .axes circle').first().boundingBox();
    expect(await page.locator('.lit path').count()).toBe(0);
    await page.mouse.click((dot?.x ?? 0) + 2, (dot?.y ?? 0) + 2);
    await page.locator('.lit g path').first().waitFor();
    expect((await tipNumbers(page)).heading).toBe(7);
    expect((await saved(page, 'SVG')).toString()).toContain('Group path (km)');
  });

  test('the scan agrees with the closed form, and its contour is at the receiver', async () => {
    const scenario = { ...LAYER, rx: { latDeg: 0, lonDeg: 10 } };
    const { page } = await open(
      linkTo(scenario, 'view=scan&azimuthDeg=90&mapSide=256&lowDeg=10&highDeg=40&scanFromMHz=9&scanToMHz=16'),
    );
    await settled(page, /256 × 256 = 65,536 rays$/);
    const onContour = await page
      .locator('.axes path[stroke="#000"]')
      .first()
      .evaluate((path: SVGPathElement) => {
        const points = Array.from({ length: 50 }, (_, i) => path.getPointAtLength((path.getTotalLength() * i) / 50));
        const { x, y } = points
          .reduce((lowest, point) => (point.y > lowest.y ? point : lowest))
          .matrixTransform(path.getScreenCTM() ?? undefined);
        return [x + 1, y];
      });
    await page.mouse.move(onContour[0], onContour[1]);
    const cell = await tipNumbers(page);
    expect(Math.abs(cell['Ground range'] - groundRangeKm(cell.heading, cell.Elevation))).toBeLessThan(1.5);
    expect(Math.abs(cell['Ground range'] - 1112)).toBeLessThan(10);
  });
});

describe('the views', () => {
  const open = useApp(WEBGPU_FLAGS);

  test('coverage has the skip distance and the signal of the closed form', async () => {
    const { page } = await open(linkTo(LAYER, 'view=coverage&mapSide=256&frequencyMHz=12'));
    const status = await settled(page, /Skip distance/);
    for (const km of /(\d+) to (\d+) km/.exec(status)?.slice(1) ?? [''])
      expect(Math.abs(Number(km) - skipKm(12))).toBeLessThan(3);

    const box = (await page.locator('.sheet canvas').boundingBox()) ?? { x: 0, y: 0, width: 0, height: 0 };
    await page.mouse.move(box.x + box.width / 2, box.y + 0.25 * box.height);
    const { Distance: rangeKm, Signal: signalDb } = await tipNumbers(page);
    let [low, high] = [1, 30];
    while (high - low > 1e-6)
      [low, high] = groundRangeKm(12, (low + high) / 2) > rangeKm ? [(low + high) / 2, high] : [low, (low + high) / 2];
    const kmPerRad = ((groundRangeKm(12, low - 0.01) - groundRangeKm(12, low + 0.01)) / 0.02) * (180 / Math.PI);
    const flux = 1 / (Math.tan((low * Math.PI) / 180) * 6371 * Math.sin(rangeKm / 6371) * kmPerRad);
    expect(Math.abs(signalDb - 10 * Math.log10(flux))).toBeLessThan(0.6);
  });

  test('a saved fan runs on the command line to the same rays, and its pictures are whole', async () => {
    const { page } = await open(linkTo(LINK, 'rays=1000&frequencyMHz=9&azimuthDeg=160'));
    await settled(page, /1,000 rays/);
    const [shown, expected] = [
      csvRows((await saved(page, 'CSV')).toString()),
      runSaved('fan', await saved(page, 'Scenario')),
    ];
    expect(shown).toHaveLength(1000);
    expect(shown.map(({ elevationDeg, fate }) => [elevationDeg, fate])).toEqual(
      expected.map(({ elevationDeg, fate }) => [elevationDeg, fate]),
    );
    const errorsKm = shown.map((row, i) => Math.abs(Number(row.groupPathKm) - Number(expected[i].groupPathKm)));
    expect(errorsKm.sort((a, b) => a - b)[950]).toBeLessThan(0.1);

    expect((await saved(page, 'SVG')).toString().match(/<path/g)?.length).toBeGreaterThan(200);
    const png = await saved(page, 'PNG');
    expect(png.subarray(1, 4).toString()).toBe('PNG');
    expect(png.length).toBeGreaterThan(100_000);
  });

  test('the benchmark measures every back end, and its table can be copied', async () => {
    const { page } = await open('view=benchmark', { permissions: ['clipboard-read', 'clipboard-write'] });
    await page.getByRole('button', { name: 'Measure this machine' }).click();
    await settled(page, /^Done\.$/);
    await page.getByRole('button', { name: 'Copy the table' }).click();
    await page.getByText('The table is copied').waitFor();
    const rows = (await page.evaluate(() => navigator.clipboard.readText()))
      .split('\n')
      .slice(2, 5)
      .map((line) => line.split(' | '));
    expect(rows.map(([name]) => name)).toEqual(['| WebGPU', '| gpu.js', '| CPU']);
    for (const cells of rows) expect(Number(cells[7])).toBeLessThan(100);
  });

  test("at a phone's width every view fits, and every control has a name", async () => {
    const { page } = await open('rays=1000&mapSide=256', {
      viewport: { width: 360, height: 740 },
      colorScheme: 'dark',
    });
    await settled(page, /rays/);
    expect(await page.locator('html').getAttribute('data-theme')).toBe('dark');
    for (const name of ['Scan', 'Ionogram', 'Coverage', 'Benchmark', 'Ray fan']) {
      await page.locator('[role="tab"][aria-selected="true"]').press('ArrowRight');
      await page.getByRole('tabpanel', { name }).waitFor();
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
      const tree = await page.locator('body').ariaSnapshot();
      expect(tree).toMatch(/- button "Save"/);
      expect(tree.match(/- (button|slider|spinbutton|combobox|radio|textbox)(?![a-z]| ").*/g)).toBeNull();
    }
    await page.getByRole('button', { name: 'Dark theme' }).click();
    expect(await page.locator('body').evaluate((body) => getComputedStyle(body).backgroundColor)).toBe(
      'rgb(255, 255, 255)',
    );
  });
});
