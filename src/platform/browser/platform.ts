import { Engine } from '../../api/engine.ts';
import type { FanKernel } from '../../gpu/kernel.ts';
import { type DroppedFile, droppedFileHost } from './host.ts';

const openWebGpu = async (): Promise<FanKernel> => (await import('./webgpu-kernel.ts')).openWebGpuKernel();
const openGpuJs = async (): Promise<FanKernel> => (await import('../../gpu/gpujs/gpujs-kernel.ts')).openGpuJsKernel();

/** An engine for a page or a worker. Its scenarios may name any of `files`. */
export function createBrowserEngine(files: readonly DroppedFile[] = []): Engine {
  return new Engine({ kernels: { webgpu: openWebGpu, gpujs: openGpuJs }, host: droppedFileHost(files) });
}
