// The web app under a dragged slider, in headless Chromium on SwiftShader, and briefly in Firefox. Run `npm run build` first.
// node scripts/run.mjs studies/web.ts [--redraws 1000] [--seconds 15]
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import { median } from 'd3-array';
import type { Browser, Page } from 'playwright-core';
import { homeWork } from '../demo/state/home.ts';
import { serveFolder } from '../src/platform/node/serve.ts';
import {
  CHROMIUM,
  countFrames,
  countGpu,
  type FrameCounts,
  firefoxWith,
  linkTo,
  stepSlider,
} from '../test/browser/browsers.ts';

const { values } = parseArgs({
  options: { redraws: { type: 'string', default: '1000' }, seconds: { type: 'string', default: '15' } },
});
const [redraws, dragMs] = [Number(values.redraws), 1000 * Number(values.seconds)];
const INPUT_MS = 1000 / 60;
const VIEWPORT = { width: 1280, height: 800 };
const SMALL_VIEWPORT = { width: 380, height: 600 };
const CHANGES = 9;
const FIREFOX_FRAMES = 100;
/** Cheap to trace, so that a thousand redraws take minutes. Each has a new medium, as a moving wave's does. */
const PLAIN = {
  field: { model: 'none' },
  density: { model: 'quasi-parabolic', foMHz: 8, hmKm: 300, ymKm: 100 },
  tx: { latDeg: 0, lonDeg: 0 },
};

let misses = 0;
function report(what: string, figure: string, isMet = true): void {
  if (!isMet) misses++;
  console.log(`${what.padEnd(58)} ${figure}${isMet ? '' : '   MISSED'}`);
}

async function atRest(page: Page, frames: () => Promise<FrameCounts>): Promise<FrameCounts> {
  for (;;) {
    await page.waitForTimeout(300);
    const counts = await frames();
    if (counts.shown > 0 && counts.asked === counts.shown) return counts;
  }
}

/** Swings the real pointer along a slider, as a hand does, at the rate of a screen. */
async function drag(page: Page, frames: () => Promise<FrameCounts>, name: string): Promise<void> {
  const box = await page.getByRole('slider', { name, exact: true }).boundingBox();
  if (box === null) throw new Error(`the slider "${name}" is not on the page`);
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable');
  const scriptMs = async (): Promise<number> =>
    1000 *
    ((await session.send('Performance.getMetrics')).metrics.find((metric) => metric.name === 'ScriptDuration')?.value ??
      Number.NaN);
  const pointAt = (share: number): { x: number; y: number } => ({
    x: box.x + share * box.width,
    y: box.y + box.height / 2,
  });
  await page.mouse.move(pointAt(0.4).x, pointAt(0.4).y);
  await page.mouse.down();
  const [before, scriptBeforeMs, startMs] = [await frames(), await scriptMs(), performance.now()];
  // A hand does not wait for the page to take each move.
  const moves: Promise<unknown>[] = [];
  while (performance.now() - startMs < dragMs) {
    const at = pointAt(0.4 + 0.12 * Math.sin((performance.now() - startMs) / 500));
    moves.push(session.send('Input.dispatchMouseEvent', { type: 'mouseMoved', button: 'left', buttons: 1, ...at }));
    await new Promise((resume) => setTimeout(resume, INPUT_MS));
  }
  await Promise.all(moves);
  const [last, elapsedMs, spentMs] = [await frames(), performance.now() - startMs, (await scriptMs()) - scriptBeforeMs];
  await page.mouse.up();
  const rested = await atRest(page, frames);
  const shown = last.shown - before.shown;
  console.log(`\n"${name}" dragged: ${moves.length} moves, ${shown} frames`);
  report('  a frame', `${(elapsedMs / shown).toFixed(0)} ms`);
  report(
    "  the main thread's script in it (under 10%)",
    `${(spentMs / shown).toFixed(1)} ms, ${((100 * spentMs) / elapsedMs).toFixed(1)}%`,
    spentMs < 0.1 * elapsedMs,
  );
  report('  frames ever pending at once (1)', String(rested.mostPending), rested.mostPending === 1);
  report(
    '  frames after the last move (the one begun, and the last)',
    String(rested.shown - last.shown),
    rested.shown - last.shown <= 2,
  );
}

const atEase = (page: Page): Promise<void> => page.locator('#view[aria-busy="false"]').waitFor({ timeout: 120_000 });

/** The median time of a frame after each of some changes, and the textures that they needed. */
async function changeCosts(page: Page): Promise<Record<string, { frameMs: number; textures: number }>> {
  const gpu = await countGpu(page);
  const costs: Record<string, { frameMs: number; textures: number }> = {};
  const transmitter = page.getByRole('button', { name: /^Transmitter/ });
  const changes: Record<string, (step: number) => Promise<void>> = {
    frequency: (step) => stepSlider(page, 'control-frequency', [10 + step / 4]),
    azimuth: (step) => stepSlider(page, 'control-azimuth', [(150 + 40 * step) % 360]),
    transmitter: () =>
      transmitter.evaluate(async (grip) => {
        const shown = new Promise((resolve) => addEventListener('frameshown', resolve, { once: true }));
        grip.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowRight', shiftKey: true }));
        await shown;
      }),
  };
  for (const [name, change] of Object.entries(changes)) {
    const [before, timesMs] = [await gpu(), [] as number[]];
    for (let step = 0; step < CHANGES; step++) {
      const startMs = performance.now();
      await change(step);
      timesMs.push(performance.now() - startMs);
    }
    costs[name] = {
      frameMs: median(timesMs) ?? Number.NaN,
      textures: (await gpu()).madeTextures - before.madeTextures,
    };
  }
  return costs;
}

async function compareIri(browser: Browser, url: string): Promise<void> {
  const costs = [];
  for (const density of [
    { model: 'chapman', foMHz: 10, hmKm: 290, scaleKm: 48 },
    { model: 'iri', maps: 'built-in' },
  ]) {
    const page = await browser.newPage({ viewport: VIEWPORT });
    const frames = await countFrames(page);
    const startMs = performance.now();
    await page.goto(
      `${url}#${linkTo({ time: '2024-03-20T12:00:00Z', density, tx: { latDeg: 52, lonDeg: 5 } }, 'lowDeg=5')}`,
    );
    await page.locator('.section .axes path').first().waitFor({ state: 'attached', timeout: 120_000 });
    const firstMs = performance.now() - startMs;
    await atEase(page);
    const seconds = [firstMs, performance.now() - startMs].map((ms) => `${(ms / 1000).toFixed(1)} s`);
    report(`\n${density.model}: the first picture, and the sharp one`, seconds.join(', '));
    await atRest(page, frames);
    costs.push(await changeCosts(page));
    await page.close();
  }
  const [layer, iri] = costs;
  for (const [name, { frameMs, textures }] of Object.entries(iri)) {
    const ratio = frameMs / layer[name].frameMs;
    const figure = `${frameMs.toFixed(0)} ms over ${layer[name].frameMs.toFixed(0)} ms = ${ratio.toFixed(2)}`;
    report(`  a new ${name}, IRI over Chapman (3 at most)`, figure, ratio <= 3);
    report('    new textures through IRI (0)', String(textures), textures === 0);
  }
}

/** From Connecticut, with Sydney as the receiver. */
async function timeHome(browser: Browser, url: string): Promise<void> {
  const page = await browser.newPage({ viewport: VIEWPORT });
  const timed = async (what: string, mostS: number, begin: () => Promise<unknown>): Promise<void> => {
    const startMs = performance.now();
    await begin();
    await page.locator('#view[aria-busy="true"]').waitFor();
    await atEase(page);
    const tookS = (performance.now() - startMs) / 1000;
    report(`  ${what}${mostS < Infinity ? ` (under ${mostS} s)` : ''}`, `${tookS.toFixed(1)} s`, tookS < mostS);
  };
  const { scenario } = homeWork({ locator: 'FN31pr' });
  const link = linkTo(
    { ...scenario, time: '2024-03-20T12:00:00Z' },
    'view=coverage&mapSide=256&mapMode=OX&frequencyMHz=14.1',
  );
  console.log('\nThe home map');
  await timed('from loading the page', Infinity, () => page.goto(`${url}#${link}`));
  for (const name of ['40 m', '80 m', '15 m']) await timed(name, 3, () => page.getByRole('button', { name }).click());
  const receiver = page.getByRole('textbox', { name: 'Receiver' });
  await receiver.fill('QF56');
  await timed("the receiver's day", 15, () => receiver.press('Enter'));
  report('  runs on', await page.locator('#backend').innerText());
  await page.close();
}

/** Its waits for the device take 100 ms, and a cheap frame must take less. */
async function timeFirefox(url: string): Promise<void> {
  const browser = await firefoxWith(true)();
  try {
    const page = await browser.newPage({ viewport: SMALL_VIEWPORT });
    const frames = await countFrames(page);
    await page.goto(`${url}#${linkTo(PLAIN, 'rays=200')}`);
    await atRest(page, frames);
    const startMs = performance.now();
    await stepSlider(
      page,
      'control-frequency',
      Array.from({ length: FIREFOX_FRAMES }, (_, i) => 8 + i / 20),
    );
    const frameMs = (performance.now() - startMs) / FIREFOX_FRAMES;
    console.log(`\nFirefox ${browser.version()}, ${await page.locator('#backend').textContent()}`);
    report('  a frame of 200 rays (under 100 ms)', `${frameMs.toFixed(0)} ms`, frameMs < 100);
  } finally {
    await browser.close();
  }
}

const { server, url } = await serveFolder('dist/demo', 0);
const browser = await CHROMIUM();
try {
  const page = await browser.newPage({ viewport: VIEWPORT });
  const scripts = new Set<string>();
  page.context().on('request', (request) => request.url().endsWith('.js') && scripts.add(request.url()));
  const frames = await countFrames(page);
  await page.goto(url);
  await page.locator('#status', { hasText: /^4,096 rays by .* · \d/ }).waitFor({ timeout: 120_000 });
  console.log(`Chromium ${browser.version()}, ${await page.locator('#backend').innerText()}, 1280 × 800, 4,096 rays\n`);
  const sizes = await Promise.all(
    [...scripts].map(async (each) => gzipSync(await (await fetch(each)).arrayBuffer()).length),
  );
  const bytes = sizes.reduce((sum, size) => sum + size);
  report('script of the first view, gzipped (under 300 kB)', `${(bytes / 1000).toFixed(0)} kB`, bytes < 300_000);
  await drag(page, frames, 'Frequency');
  await drag(page, frames, 'Amplitude');
  await page.close();
  await compareIri(browser, url);
  await timeHome(browser, url);

  const small = await browser.newPage({ viewport: SMALL_VIEWPORT });
  const smallFrames = await countFrames(small);
  await small.goto(`${url}#${linkTo(PLAIN, 'rays=1000')}`);
  await atRest(small, smallFrames);
  const gpu = await countGpu(small);
  const step = (count: number, fromMHz: number): Promise<void> =>
    stepSlider(
      small,
      'control-critical-frequency',
      Array.from({ length: count }, (_, i) => fromMHz + (i % 60) / 20),
    );
  await step(2, 10);
  const before = await gpu();
  await step(redraws, 6);
  const after = await gpu();
  console.log(`\n${redraws} redraws of 1,000 rays, each in a new layer: ${after.submits - before.submits} submits`);
  report(
    '  more GPU buffers than before (0)',
    String(after.buffers - before.buffers),
    after.buffers === before.buffers,
  );
  report(
    '  more textures than before (0)',
    String(after.textures - before.textures),
    after.textures === before.textures,
  );
  report('  buffers read back (0)', String(after.maps), after.maps === 0 && after.submits >= redraws);
  await small.close();
  await timeFirefox(url);
} finally {
  await browser.close();
  server.close();
}
process.exitCode = misses > 0 ? 1 : 0;
