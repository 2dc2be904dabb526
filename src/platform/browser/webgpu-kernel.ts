import { messageOf } from '../../base/errors.ts';
import type { BakedMedium } from '../../gpu/bake/bake.ts';
import { type Batch, type BatchResult, type FanKernel, KernelError, type TextureLimits } from '../../gpu/kernel.ts';
import { WebGpuKernel } from '../../gpu/webgpu/webgpu-kernel.ts';
import { openDevice } from './device.ts';

/** Browsers take devices away, as when a laptop sleeps. This kernel then starts its next run on a new one. */
class RenewingKernel implements FanKernel {
  readonly name = 'webgpu';
  readonly tracesPaths = true;
  adapter!: string;
  limits!: TextureLimits;
  private kernel: WebGpuKernel | undefined;

  async renew(): Promise<WebGpuKernel> {
    const { device, adapter } = await openDevice().catch((cause) => {
      throw new KernelError(messageOf(cause), { cause });
    });
    const kernel = new WebGpuKernel(device, adapter);
    void device.lost.then(() => {
      if (this.kernel === kernel) this.kernel = undefined;
    });
    this.adapter = adapter;
    this.limits = kernel.limits;
    this.kernel = kernel;
    return kernel;
  }

  run(medium: BakedMedium, batch: Batch): Promise<BatchResult> {
    if (this.kernel) return this.kernel.run(medium, batch);
    // Every run begins with a batch of no rays. In mid-run, the loss is for the caller to hear of.
    if (batch.rays === 0) return this.renew().then((kernel) => kernel.run(medium, batch));
    return Promise.reject(new KernelError('the WebGPU device was lost'));
  }

  close(): void {
    this.kernel?.close();
  }
}

export async function openWebGpuKernel(): Promise<FanKernel> {
  const kernel = new RenewingKernel();
  await kernel.renew();
  return kernel;
}
