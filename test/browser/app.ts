// Opens the built web app, as `rayfan demo` serves it, in a real browser.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { CLI } from '../support/cli.ts';
import { CHROMIUM, chromiumWith, countFrames, firefoxWith, type Launch } from './browsers.ts';

export const BROWSERS = [
  { name: 'Chromium with WebGPU', launch: CHROMIUM, backend: 'WebGPU' },
  { name: 'Chromium without WebGPU', launch: chromiumWith([]), backend: 'gpu.js' },
  { name: 'Firefox with WebGPU', launch: firefoxWith(true), backend: 'WebGPU' },
  { name: 'Firefox without WebGPU', launch: firefoxWith(false), backend: 'gpu.js' },
];

function noteBusyStatuses(): void {
  const busyStatuses = new Set();
  Object.assign(globalThis, { busyStatuses });
  const note = () => busyStatuses.add(document.querySelector('main:has(#view[aria-busy="true"]) #status')?.textContent);
  new MutationObserver(note).observe(document, { subtree: true, childList: true, characterData: true });
}

/** Waits until the view has been busy with a status that holds these words, however briefly. */
export const wasBusyWith = (page: Page, words: string) =>
  expect.poll(() => page.evaluate('[...busyStatuses].join()')).toContain(words);

/** Starts a server and a browser for a suite. Each page that the result opens must log no error and ask no other host. */
export function useApp(launch: Launch = CHROMIUM) {
  let server: ReturnType<typeof spawn>;
  let browser: Browser;
  let url: string;
  beforeAll(async () => {
    const child = spawn(process.execPath, [CLI, 'demo', '--port', '0']);
    server = child;
    const failed = once(child, 'exit').then(() => ['']);
    url = String((await Promise.race([once(child.stdout, 'data'), failed]))[0]).trim();
    if (url === '') throw new Error(`rayfan demo did not start: ${child.stderr.read()}`);
    browser = await launch();
  });
  afterAll(async () => {
    server?.kill();
    await browser?.close();
  });

  return async (hash = '', options: BrowserContextOptions = {}) => {
    const context = await browser.newContext({
      viewport: { width: 1000, height: 560 },
      colorScheme: 'light',
      ...options,
    });
    const page = await context.newPage();
    const faults: string[] = [];
    const requests: string[] = [];
    page.setDefaultTimeout(120_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    context.on('request', (request) => requests.push(request.url()));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
      expect(requests.filter((each) => !each.startsWith(url) && !/^(blob|data):/.test(each))).toEqual([]);
    });
    const frames = await countFrames(page);
    await page.addInitScript(noteBusyStatuses);
    await page.goto(`${url}#${hash}`);
    return { page, frames, requests };
  };
}

/** Waits until the view is at rest with a status that matches, and gives the status. */
export async function settled(page: Page, pattern: RegExp): Promise<string> {
  const status = page.locator('main:has(#view[aria-busy="false"]) #status', { hasText: pattern });
  await status.or(page.locator('.notice.error')).first().waitFor();
  expect(await page.locator('.notice.error').allTextContents()).toEqual([]);
  return status.innerText();
}

export async function type(page: Page, label: string, value: number): Promise<void> {
  const box = page.getByRole('spinbutton', { name: label, exact: true });
  // Firefox fires no change for a value that was not typed.
  await box.selectText();
  await box.pressSequentially(String(value));
  await box.press('Enter');
}

export async function typeText(page: Page, label: string, text: string): Promise<void> {
  const box = page.getByRole('textbox', { name: label });
  await box.fill(text);
  await box.press('Enter');
}

/** Shares of a canvas's width and height. */
export async function pixelOn(page: Page, sheet: string, right: number, down: number): Promise<[number, number]> {
  const { x = 0, y = 0, width = 0, height = 0 } = (await page.locator(`${sheet} canvas`).boundingBox()) ?? {};
  return [x + right * width, y + down * height];
}

/** Where an hour and a frequency lie on the day's chart, whose axis is logarithmic from 1.6 to 31 MHz. */
export const pixelOfDay = (page: Page, hour: number, frequencyMHz: number) =>
  pixelOn(page, '.day', (hour + 0.5) / 24, Math.log(31 / frequencyMHz) / Math.log(31 / 1.6));

export const tab = (page: Page, name: string) => page.getByRole('tab', { name }).click();

/** Drops files on the page, as from a file manager. */
export async function drop(page: Page, files: Record<string, string | Uint8Array>): Promise<void> {
  const contents = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]] as const);
  const dataTransfer = await page.evaluateHandle((given) => {
    const transfer = new DataTransfer();
    for (const [name, bytes] of given) transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, contents);
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

export async function saved(page: Page, kind: 'Scenario' | 'Day' | 'CSV' | 'PNG' | 'SVG'): Promise<Buffer> {
  await page.getByRole('button', { name: 'Save' }).click();
  const choose = () => page.getByRole('button', { name: new RegExp(`^${kind}`) }).click();
  if (page.context().browser()?.browserType().name() === 'chromium') {
    const [download] = await Promise.all([page.waitForEvent('download'), choose()]);
    return readFileSync(await download.path());
  }
  // Firefox tells its driver of no download of a blob, so the blob is read as the page hands it over.
  await page.evaluate(() => {
    const { createObjectURL } = URL;
    const savedBlob = new Promise((resolve) => {
      URL.createObjectURL = (blob) => {
        resolve(blob);
        return createObjectURL(blob);
      };
    });
    Object.assign(globalThis, { savedBlob });
  });
  await choose();
  return Buffer.from(await page.evaluate<string>('savedBlob.then((blob) => blob.text())'));
}

/** The numbers in the tip that is showing, by name. */
export async function tipNumbers(page: Page): Promise<Record<string, number>> {
  const tip = page.locator('.tip:visible');
  await tip.waitFor();
  const cells = await tip.evaluate((element) =>
    [...element.querySelectorAll('strong, dt, dd')].map((cell) => cell.textContent ?? ''),
  );
  const numberIn = (text: string) =>
    Number(/-?[\d.]+(?= ?(MHz|km|°|dB|Hz|%|m$))/.exec(text.replaceAll(',', '').replace('−', '-'))?.[0]);
  const facts = cells.flatMap((cell, i) => (i % 2 === 1 ? [[cell, numberIn(cells[i + 1])]] : []));
  return { heading: numberIn(cells[0]), ...Object.fromEntries(facts) };
}

export function csvRows(csv: string): Record<string, string>[] {
  const [keys, ...rows] = csv
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(keys.map((key, i) => [key, cells[i]])));
}

export const scenarioIn = (page: Page) =>
  JSON.parse(Buffer.from(/scenario=(.*)/.exec(page.url())?.[1] ?? '', 'base64url').toString());

export const titled = (page: Page, name: string | RegExp) => page.getByRole('heading', { name, exact: true }).waitFor();

export const choosePreset = async (page: Page, label: RegExp) => {
  const option = page.locator('#presets option', { hasText: label });
  await page.locator('#presets').selectOption({ label: await option.innerText() });
};
