import { Engine } from '../../api/engine.ts';
import type { FanKernel } from '../../gpu/kernel.ts';
import { usableCores } from './cores.ts';
import { nodeHost } from './host.ts';

async function openWebGpu(threads: number): Promise<FanKernel> {
  const [{ openDevice }, { WebGpuKernel }] = await Promise.all([
    import('./adapter.ts'),
    import('../../gpu/webgpu/webgpu-kernel.ts'),
  ]);
  // llvmpipe would start a thread for each of the machine's cores.
  process.env.LP_NUM_THREADS ??= String(threads);
  const { device, adapter } = await openDevice();
  return new WebGpuKernel(device, adapter);
}

async function openGpuJs(threads: number): Promise<FanKernel> {
  const { openGpuJsKernel } = await import('../../gpu/gpujs/gpujs-kernel.ts');
  return openGpuJsKernel({ threads });
}

/** An engine whose runs have `threads` threads unless they say otherwise, and read files from the working folder. */
export function createNodeEngine(threads: number = usableCores()): Engine {
  return new Engine({
    kernels: { webgpu: openWebGpu, gpujs: openGpuJs },
    host: nodeHost('.'),
    threads,
    cores: usableCores(),
    startThread: async (...listeners) => (await import('./thread.ts')).startThread(...listeners),
  });
}

/** Gives `work` an engine, and closes it after. */
export async function withEngine<Result>(
  threads: number | undefined,
  work: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  const engine = createNodeEngine(threads);
  return work(engine).finally(() => engine.close());
}
