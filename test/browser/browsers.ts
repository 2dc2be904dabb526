// Finds, starts and watches Chromium and Firefox, for the browser tests and for studies/web.ts.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import type { Browser, Page } from 'playwright-core';

// Required at run time, because the benchmark is bundled and Playwright cannot be.
// Its version is pinned, as later ones send Firefox a command that Debian's does not know.
const { chromium, firefox }: typeof import('playwright-core') = createRequire(import.meta.url)('playwright-core');

/** With these, headless Chromium draws WebGPU on SwiftShader. With none, it has WebGL2 and no WebGPU. */
const WEBGPU_FLAGS = [
  '--enable-unsafe-webgpu',
  '--enable-features=Vulkan',
  '--use-angle=swiftshader',
  '--use-vulkan=swiftshader',
  '--use-webgpu-adapter=swiftshader',
];

function find(variable: string, names: readonly string[]): string {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const path = process.env[variable] ?? onPath.find(existsSync);
  if (path === undefined) throw new Error(`${names[0]} is not on the PATH; install it, or set ${variable} to it`);
  return path;
}

export type Launch = () => Promise<Browser>;

export const chromiumWith =
  (args: string[]): Launch =>
  () => {
    const names = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
    return chromium.launch({ executablePath: find('RAYFAN_CHROMIUM', names), args });
  };

/** The system's own Firefox, driven by WebDriver BiDi. With no GPU its WebGPU runs on Mesa's lavapipe. */
export const firefoxWith =
  (hasWebGpu: boolean): Launch =>
  () =>
    firefox.launch({
      channel: 'moz-firefox',
      executablePath: find('RAYFAN_FIREFOX', ['firefox-esr', 'firefox']),
      firefoxUserPrefs: { 'dom.webgpu.enabled': hasWebGpu, 'gfx.webgpu.ignore-blocklist': true },
    });

export const CHROMIUM = chromiumWith(WEBGPU_FLAGS);

/** The part of an address after `#`. */
export const linkTo = (scenario: object, settings: string): string =>
  `${settings}&scenario=${Buffer.from(JSON.stringify(scenario)).toString('base64url')}`;

export interface FrameCounts {
  /** Frames asked of the worker, frames put on the page, and the most that were ever between the two. */
  asked: number;
  shown: number;
  mostPending: number;
}

/** Counts the section's frames from outside the app, in the page's `frameCounts`. Call it before the page loads. */
export async function countFrames(page: Page): Promise<() => Promise<FrameCounts>> {
  await page.addInitScript(() => {
    const counts = { asked: 0, shown: 0, mostPending: 0 };
    Object.assign(globalThis, { frameCounts: counts });
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (message, ...rest: unknown[]) {
      if (message?.path?.[0] === 'draw')
        counts.mostPending = Math.max(counts.mostPending, ++counts.asked - counts.shown);
      Reflect.apply(postMessage, this, [message, ...rest]);
    };
    const { transferFromImageBitmap } = ImageBitmapRenderingContext.prototype;
    ImageBitmapRenderingContext.prototype.transferFromImageBitmap = function (bitmap) {
      counts.shown++;
      transferFromImageBitmap.call(this, bitmap);
      dispatchEvent(new Event('frameshown'));
    };
  });
  return () => page.evaluate<FrameCounts>('frameCounts');
}

export interface GpuCounts {
  /** Made less destroyed, since counting began. */
  buffers: number;
  textures: number;
  submits: number;
  /** Textures made, whether or not others were destroyed for them. */
  madeTextures: number;
  /** Times that a buffer was mapped, which is the only way to read one back. */
  maps: number;
}

/** Counts what the worker that draws the section does on its device, which it leaves in that worker's `seenDevice`. */
export async function countGpu(page: Page): Promise<() => Promise<GpuCounts>> {
  const [stage] = page.workers();
  await stage.evaluate(() => {
    const counts = { buffers: 0, textures: 0, madeTextures: 0, submits: 0, maps: 0 };
    Object.assign(globalThis, { gpuCounts: counts });
    const spy = (owner: { prototype: object }, name: string, note: (self: unknown) => unknown): void => {
      const original = Reflect.get(owner.prototype, name);
      Reflect.set(owner.prototype, name, function (this: unknown, ...args: unknown[]) {
        note(this);
        return original.apply(this, args);
      });
    };
    spy(GPUDevice, 'createBuffer', () => counts.buffers++);
    spy(GPUBuffer, 'destroy', () => counts.buffers--);
    spy(GPUDevice, 'createTexture', () => [counts.textures++, counts.madeTextures++]);
    spy(GPUTexture, 'destroy', () => counts.textures--);
    spy(GPUQueue, 'submit', () => counts.submits++);
    spy(GPUBuffer, 'mapAsync', () => counts.maps++);
    spy(GPUDevice, 'createCommandEncoder', (seenDevice) => Object.assign(globalThis, { seenDevice }));
  });
  return () => stage.evaluate<GpuCounts>('gpuCounts');
}

/** Moves a slider through some values, waiting for a frame of each. */
export function stepSlider(page: Page, id: string, values: readonly number[]): Promise<void> {
  return page.evaluate(
    async ([sliderId, steps]) => {
      const slider = document.getElementById(sliderId) as HTMLInputElement;
      for (const value of steps) {
        const shown = new Promise((resolve) => addEventListener('frameshown', resolve, { once: true }));
        slider.value = String(value);
        slider.dispatchEvent(new Event('input'));
        await shown;
      }
    },
    [id, values] as const,
  );
}
