import { range } from 'd3-array';
import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { groundRangeKm, LAYER, skipKm } from '../demo/layer.ts';
import { rayfan, scratchDir } from '../support/cli.ts';
import { BROWSERS, csvRows, saved, settled, tipNumbers, type, useApp, wasBusyWith } from './app.ts';
import { linkTo } from './browsers.ts';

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

describe.each(BROWSERS)('the views, $name', ({ launch, backend }) => {
  const open = useApp(launch);

  test("the page's ionogram equals the command line's, also after a change in mid-run", async () => {
    const slow = { ...LINK, density: { ...LINK.density, foMHz: 9 }, frequencyMHz: { from: 7, to: 12, step: 0.001 } };
    const { page } = await open(linkTo(slow, 'view=ionogram&rays=1000'));
    await wasBusyWith(page, 'rough echoes');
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
    await settled(page, /256 × 256 = 65,536 rays by steps of \d+ km$/);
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
  const open = useApp();

  test("a long ionogram's second thread is started by the page, and works", async () => {
    const { page } = await open(linkTo(LINK, 'rays=1000'));
    await settled(page, /reach/);
    const [, jobs] = page.workers();
    await jobs.evaluate(() => {
      const { postMessage } = MessagePort.prototype;
      MessagePort.prototype.postMessage = function (message, ...rest) {
        if (message?.path?.[0] === 'serve') Object.assign(globalThis, { served: (globalThis.served ?? 0) + 1 });
        Reflect.apply(postMessage, this, [message, ...rest]);
      };
      Object.assign(globalThis, { Worker: undefined });
    });
    const long = { ...LINK, frequencyMHz: { from: 7, to: 12, step: 0.002 } };
    await page.evaluate((hash) => location.assign(`#${hash}`), linkTo(long, 'view=ionogram&rays=1000'));
    await settled(page, /echoes · MUF O/);
    // A thread that never answered would be sent two requests in all.
    expect(await jobs.evaluate('globalThis.served')).toBeGreaterThan(10);
  });

  test('the scan and backscatter are reached by Tab, and read with the keys', async () => {
    const { page } = await open(
      linkTo(LAYER, 'view=scan&azimuthDeg=90&mapSide=256&lowDeg=10&highDeg=30&scanFromMHz=9&scanToMHz=16'),
    );
    await settled(page, /65,536 rays by steps of \d+ km$/);
    await page.getByRole('button', { name: 'Dark theme' }).press('Tab');
    await page.keyboard.press('ArrowLeft');
    const cell = await tipNumbers(page);
    expect(Math.abs(cell['Ground range'] - groundRangeKm(cell.heading, cell.Elevation))).toBeLessThan(1.5);

    await page.getByRole('tab', { name: 'Backscatter' }).click();
    await settled(page, /Returns go on beyond the sweep's 16\.00 MHz/);
    const rows = csvRows(String(await saved(page, 'CSV'))).filter(
      ({ frequencyMHz }) => Math.abs(Number(frequencyMHz) - 16) < 1e-6,
    );
    // A ray's group path is longer than its ground range, here by the secant of about 25°.
    expect(Number(rows[0].groupPathKm) / skipKm(16)).toBeGreaterThan(1.05);
    expect(Number(rows[0].groupPathKm) / skipKm(16)).toBeLessThan(1.2);
    await page.locator('.sheet').press('ArrowLeft');
    await page.keyboard.press('Enter');
    await page.getByRole('tabpanel', { name: 'Ray fan' }).waitFor();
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

    const svg = (await saved(page, 'SVG')).toString();
    expect(svg.match(/<path/g)?.length).toBeGreaterThan(200);
    expect(svg).toContain('>Rx</text>');
    expect(`${svg.match(/class="homed"/g)?.length} rays reach`).toBe(
      /\d+ rays reach/.exec(await settled(page, /reach/))?.[0],
    );
    const png = await saved(page, 'PNG');
    expect(png.subarray(1, 4).toString()).toBe('PNG');
    expect(png.length).toBeGreaterThan(100_000);
    // A picture that was only enlarged has no line as thin as one pixel.
    const { data, width, height, channels } = decode(png);
    const redAt = (at: number) => data[channels * at];
    const isLine = (at: number) => Math.min(redAt(at - 1), redAt(at + 1)) - redAt(at) > 40;
    const middles = [0.55, 0.6, 0.65].flatMap((share) =>
      range(0.25 * width, 0.75 * width).map((x) => Math.floor(share * height) * width + Math.floor(x)),
    );
    expect(middles.filter(isLine).length).toBeGreaterThan(30);
  });

  test('the benchmark measures every back end, and its table can be copied', async () => {
    const { page } = await open('view=benchmark', {
      viewport: { width: 360, height: 740 },
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await page.getByRole('button', { name: 'Measure this machine' }).click();
    await settled(page, /^Done\.$/);
    const text = await page.locator('.benchmark').innerText();
    expect(text.match(/[\d,]+ to [\d,]+ rays a second/g)).toHaveLength(3);
    expect(text).toMatch(/Too close to call|is the fastest here/);
    const rights = await page
      .locator('td')
      .evaluateAll((cells) => cells.map((cell) => cell.getBoundingClientRect().right));
    expect(Math.max(...rights)).toBeLessThanOrEqual(360);
    expect(
      await page.locator('.scrolls').evaluateAll((boxes) => boxes.map((box) => box.scrollHeight - box.clientHeight)),
    ).toEqual([0, 0]);
    await page.getByRole('button', { name: 'Copy the table' }).click();
    await page.getByText('The table is copied').waitFor();
    const [backends, steps, ...lines] = (await page.evaluate(() => navigator.clipboard.readText())).split('\n\n');
    const [rows, stepRows] = [backends, steps].map((table) =>
      table
        .split('\n')
        .slice(2)
        .map((line) => line.split(' | ')),
    );
    expect(stepRows.map(([step]) => step.slice(2))).toEqual(['2.5 km', '5 km', '10 km', '20 km', 'adaptive']);
    expect(Number(stepRows[3][3])).toBeGreaterThan(Number(stepRows[1][3]));
    expect(lines[0]).toMatch(/^rayfan .*, webgpu on .* passes its check/);
    expect(lines[1]).toMatch(/^rayfan .*, gpujs on WebGL2.* passes its check/);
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
    for (const name of ['Scan', 'Backscatter', 'Ionogram', 'Coverage', 'Benchmark', 'Ray fan']) {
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
