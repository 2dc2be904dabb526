// Finds, starts and watches Chromium, for the browser tests and for studies/web.ts.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import type { Browser, Page } from 'playwright-core';

// Required at run time, because the benchmark is bundled and Playwright cannot be.
const { chromium }: typeof import('playwright-core') = createRequire(import.meta.url)('playwright-core');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** With these, headless Chromium draws WebGPU on SwiftShader. With none, it has WebGL2 and no WebGPU. */
export const WEBGPU_FLAGS = [
  '--enable-unsafe-webgpu',
  '--enable-features=Vulkan',
  '--use-angle=swiftshader',
  '--use-vulkan=swiftshader',
  '--use-webgpu-adapter=swiftshader',
];

export function launchChromium(args: string[]): Promise<Browser> {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = process.env.RAYFAN_CHROMIUM ?? onPath.find(existsSync);
  if (executablePath === undefined)
    throw new Error('Chromium is not on the PATH; install it, or set RAYFAN_CHROMIUM to it');
  return chromium.launch({ executablePath, args });
}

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
  /** Times that a buffer was mapped, which is the only way to read one back. */
  maps: number;
}

/** Counts what the worker that draws the section does on its device, which it leaves in that worker's `seenDevice`. */
export async function countGpu(page: Page): Promise<() => Promise<GpuCounts>> {
  const [stage] = page.workers();
  await stage.evaluate(() => {
    const counts = { buffers: 0, textures: 0, submits: 0, maps: 0 };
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
    spy(GPUDevice, 'createTexture', () => counts.textures++);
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
