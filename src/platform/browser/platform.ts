import { Engine } from '../../api/engine.ts';
import type { StartThread } from '../../api/worker-pool.ts';
import { type FanKernel, SOFTWARE_ADAPTER } from '../../gpu/kernel.ts';
import { droppedFileHost } from './host.ts';

/** Most pages cannot share memory, so each worker holds a copy of the medium. */
const MAX_THREADS = 8;

async function openWebGpu(needsHardware: boolean): Promise<FanKernel> {
  const [{ openDevice }, { WebGpuKernel }] = await Promise.all([
    import('./device.ts'),
    import('../../gpu/webgpu/webgpu-kernel.ts'),
  ]);
  const { device, adapter } = await openDevice();
  if (needsHardware && SOFTWARE_ADAPTER.test(adapter)) {
    device.destroy();
    throw new Error(`${adapter} runs on the processor`);
  }
  return new WebGpuKernel(device, adapter);
}

const openGpuJs = async (needsHardwareGl: boolean): Promise<FanKernel> =>
  (await import('../../gpu/gpujs/gpujs-kernel.ts')).openGpuJsKernel({ needsHardwareGl });

/**
 * An engine for a page or a worker. One that `prefersWasm` takes WebAssembly in place of an adapter that runs on the processor.
 * For rays of many hops, one thread of it is three times as fast as SwiftShader on two cores.
 */
export function createBrowserEngine(startThread: StartThread, prefersWasm = false): Engine {
  const cores = globalThis.navigator?.hardwareConcurrency ?? 1;
  return new Engine({
    kernels: { webgpu: () => openWebGpu(prefersWasm), gpujs: () => openGpuJs(prefersWasm) },
    host: droppedFileHost([]),
    threads: MAX_THREADS,
    cores,
    startThread,
  });
}
