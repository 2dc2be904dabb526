import { fileURLToPath } from 'node:url';
import type { Browser } from 'playwright-core';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { chromiumWith } from '../browser/browsers.ts';
import { SCENARIOS } from './gpujs-scenarios.ts';
import { expectLikeCpu } from './gpujs-support.ts';

const [PLAIN] = Object.values(SCENARIOS);
const files = new Map([['/', '<!doctype html><script type="module" src="/page.js"></script>']]);
let browser: Browser;

beforeAll(async () => {
  const input = fileURLToPath(new URL('gpujs-page.ts', import.meta.url));
  const rolldownOptions = { input, external: [/^h5wasm/], output: { entryFileNames: 'page.js' } };
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    build: { write: false, minify: true, modulePreload: false, rolldownOptions },
  });
  for (const { fileName, code } of output) files.set(`/${fileName}`, code);
  browser = await chromiumWith([])();
});
afterAll(() => browser?.close());

/** The bundle is served from memory. `prelude` runs before it. */
async function openPage(prelude = () => {}, headers = {}) {
  const context = await browser.newContext();
  onTestFinished(() => context.close());
  await context.route('**/*', (route) => {
    const { pathname } = new URL(route.request().url());
    return route.fulfill({
      body: files.get(pathname),
      headers,
      contentType: `text/${pathname === '/' ? 'html' : 'javascript'}`,
    });
  });
  const page = await context.newPage();
  await page.addInitScript(prelude);
  await page.goto('http://localhost/');
  return page;
}

const fanOn = (page, scenario, backend = 'gpujs') => page.evaluate((both) => fan(...both), [scenario, backend]);

function keepContexts() {
  const { getContext } = OffscreenCanvas.prototype;
  OffscreenCanvas.prototype.getContext = function (...args) {
    globalThis.gl = getContext.apply(this, args);
    return gl;
  };
}

function withoutWebGl() {
  OffscreenCanvas.prototype.getContext = () => null;
  HTMLCanvasElement.prototype.getContext = () => null;
}

describe('WebGL2', () => {
  test.for(Object.entries(SCENARIOS))('traces %s', async ([, scenario]) => {
    const { adapter, rays } = await fanOn(await openPage(), scenario);
    expect(adapter).toMatch(/^WebGL2, /);
    await expectLikeCpu(scenario, rays);
  });

  test('runs in a worker', async () => {
    const { adapter, rays } = await (await openPage()).evaluate((scenario) => fanInWorker(scenario), PLAIN);
    expect(adapter).toMatch(/^WebGL2, /);
    await expectLikeCpu(PLAIN, rays);
  });

  test('keeps variants and media apart on one context', async () => {
    const page = await openPage();
    const first = await fanOn(page, PLAIN);
    const other = SCENARIOS['a slice around an axis, from a grid that rays leave'];
    await expectLikeCpu(other, (await fanOn(page, other)).rays);
    expect((await fanOn(page, PLAIN)).rays).toEqual(first.rays);
  });

  test('gives a ray the same result wherever it lies in a fan of several batches', async () => {
    const page = await openPage();
    const one = { ...PLAIN, hops: 1, modes: ['O'], frequencyMHz: 5, elevationDeg: [20, 40, 60] };
    const expected = (await fanOn(page, one)).rays.map((ray) => ray.groupPathKm);
    const many = { ...one, frequencyMHz: new Array(23_000).fill(5) };
    const kinds = await page.evaluate(async (scenario) => {
      const { rays } = await fan(scenario);
      return [...new Set(rays.map((ray, i) => `${i % 3} ${ray.integrator} ${ray.groupPathKm}`))];
    }, many);
    expect(kinds).toEqual(expected.map((km, i) => `${i} rk4 ${km}`));
  });

  test('reports a lost context, and opens another for the next run', async () => {
    const page = await openPage(keepContexts);
    const before = await fanOn(page, PLAIN);
    await page.evaluate(() => gl.getExtension('WEBGL_lose_context').loseContext());
    await expect(fanOn(page, PLAIN)).rejects.toThrow(/gpu\.js failed on WebGL2.*the context was lost/);
    expect((await fanOn(page, PLAIN)).rays).toEqual(before.rays);
  });

  test('goes on with the CPU where the context is lost during a draw', async () => {
    const page = await openPage(keepContexts);
    await fanOn(page, PLAIN);
    await page.evaluate(() => {
      let draws = 0;
      gl.flush = () => ++draws > 1 && gl.getExtension('WEBGL_lose_context').loseContext();
    });
    const { backend, warnings, rays } = await fanOn(page, PLAIN, 'auto');
    expect(backend).toBe('cpu');
    expect(warnings.at(-1)).toMatch(/the context was lost; going on with the CPU/);
    expect(rays).toEqual((await fanOn(page, PLAIN, 'cpu')).rays);
  });

  test('reports a texture that cannot be made', async () => {
    const page = await openPage(() => {
      const { texStorage2D } = WebGL2RenderingContext.prototype;
      WebGL2RenderingContext.prototype.texStorage2D = function (target, levels, format, width, height) {
        texStorage2D.call(this, target, levels, format, width, width > 32 ? 2 ** 20 : height);
      };
    });
    await expect(fanOn(page, PLAIN)).rejects.toThrow(/gpu\.js failed on WebGL2/);
  });
});

describe('a browser without WebGL2', () => {
  const many = { ...PLAIN, frequencyMHz: { from: 4, to: 7, step: 0.05 } };
  const isolated = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

  test('uses WebAssembly, and says so', async () => {
    const { adapter, rays } = await fanOn(await openPage(withoutWebGl), PLAIN);
    expect(adapter).toBe('WebAssembly SIMD, one thread');
    await expectLikeCpu(PLAIN, rays);
  });

  test('gives the same rays on an isolated page, where it may use threads', async () => {
    const page = await openPage(withoutWebGl, isolated);
    await page.evaluate(() => Object.defineProperty(navigator, 'hardwareConcurrency', { value: 2 }).onLine);
    const { rays } = await fanOn(page, many);
    expect((await fanOn(page, PLAIN)).adapter).toBe('WebAssembly SIMD, up to 2 threads');
    expect(rays).toEqual((await fanOn(await openPage(withoutWebGl), many)).rays);
  });
});
