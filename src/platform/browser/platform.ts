import { Engine } from '../../api/engine.ts';
import type { StartThread } from '../../api/worker-pool.ts';
import type { FanKernel } from '../../gpu/kernel.ts';
import { droppedFileHost } from './host.ts';

/** Most pages cannot share memory, so each worker holds a copy of the medium. */
const MAX_THREADS = 8;

async function openWebGpu(): Promise<FanKernel> {
  const [{ openDevice }, { WebGpuKernel }] = await Promise.all([
    import('./device.ts'),
    import('../../gpu/webgpu/webgpu-kernel.ts'),
  ]);
  const { device, adapter } = await openDevice();
  return new WebGpuKernel(device, adapter);
}

const openGpuJs = async (): Promise<FanKernel> => (await import('../../gpu/gpujs/gpujs-kernel.ts')).openGpuJsKernel();

/** An engine for a page or a worker. */
export function createBrowserEngine(startThread: StartThread): Engine {
  const cores = globalThis.navigator?.hardwareConcurrency ?? 1;
  return new Engine({
    kernels: { webgpu: openWebGpu, gpujs: openGpuJs },
    host: droppedFileHost([]),
    threads: MAX_THREADS,
    cores,
    startThread,
  });
}
