import { availableParallelism } from 'node:os';
import { Engine } from '../../api/engine.ts';
import type { FanKernel } from '../../gpu/kernel.ts';
import { nodeHost } from './host.ts';

async function openWebGpu(): Promise<FanKernel> {
  const [{ openDevice }, { WebGpuKernel }] = await Promise.all([
    import('./adapter.ts'),
    import('../../gpu/webgpu/webgpu-kernel.ts'),
  ]);
  const { device, adapter } = await openDevice();
  return new WebGpuKernel(device, adapter);
}

async function openGpuJs(): Promise<FanKernel> {
  const { openGpuJsKernel } = await import('../../gpu/gpujs/gpujs-kernel.ts');
  return openGpuJsKernel({ threads: availableParallelism() });
}

/** An engine whose scenarios name files relative to `baseDir`. */
export function createNodeEngine(baseDir = '.'): Engine {
  return new Engine({ kernels: { webgpu: openWebGpu, gpujs: openGpuJs }, host: nodeHost(baseDir) });
}
