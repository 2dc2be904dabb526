import { messageOf } from '../../base/errors.ts';
import type { BakedMedium } from '../bake/bake.ts';
import {
  type Batch,
  type BatchResult,
  END_FLOATS,
  type FanKernel,
  KernelError,
  LAUNCH_FLOATS,
  POINT_FLOATS,
  type TextureLimits,
} from '../kernel.ts';
import { BUFFER, FanPass } from './fan-pass.ts';

const MAP_READ = 1;
/** 256 MB of texture. */
const MAX_TEXELS = 2 ** 24;

export function adapterName({ info }: GPUAdapter): string {
  return (
    [info.vendor, info.architecture, info.device, info.description].filter(Boolean).join(' ') || 'an unnamed adapter'
  );
}

export const textureLimitsOf = ({ limits }: GPUDevice): TextureLimits => ({
  side2d: limits.maxTextureDimension2D,
  side3d: limits.maxTextureDimension3D,
  texels: Math.min(MAX_TEXELS, limits.maxBufferSize / 32),
});

/** A device with the adapter's largest textures. */
export function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const { maxTextureDimension2D, maxTextureDimension3D, maxBufferSize } = adapter.limits;
  return adapter.requestDevice({ requiredLimits: { maxTextureDimension2D, maxTextureDimension3D, maxBufferSize } });
}

/** The fan shader on a WebGPU device, with its results read back. */
export class WebGpuKernel implements FanKernel {
  readonly name = 'webgpu';
  readonly tracesPaths = true;
  readonly adapter: string;
  readonly limits: TextureLimits;
  private readonly device: GPUDevice;
  private readonly pass: FanPass;

  constructor(device: GPUDevice, adapter: string) {
    this.device = device;
    this.adapter = adapter;
    this.limits = textureLimitsOf(device);
    this.pass = new FanPass(device);
  }

  /** Drivers compile at the first dispatch, so this dispatches no rays. */
  async prepare(medium: BakedMedium, withPaths: boolean): Promise<void> {
    await this.run(medium, {
      launches: new Float32Array(LAUNCH_FLOATS),
      rays: 0,
      hops: 1,
      pathPoints: Number(withPaths),
      pathStepKm: 0,
    });
  }

  async run(medium: BakedMedium, batch: Batch): Promise<BatchResult> {
    const { device } = this;
    const rays = Math.max(batch.rays, 1);
    const endBytes = 4 * END_FLOATS * rays * batch.hops;
    const pathBytes = 4 * POINT_FLOATS * Math.max(rays * batch.pathPoints, 1);
    const owned: GPUBuffer[] = [];
    const create = (size: number, usage: number): GPUBuffer =>
      owned[owned.push(device.createBuffer({ size, usage })) - 1];
    try {
      device.pushErrorScope('out-of-memory');
      device.pushErrorScope('validation');
      const launches = create(4 * LAUNCH_FLOATS * rays, BUFFER.storage | BUFFER.copyTarget);
      const ends = create(endBytes, BUFFER.storage | BUFFER.copySource);
      const paths = create(pathBytes, BUFFER.storage | BUFFER.copySource);
      const readable = create(endBytes + pathBytes, BUFFER.mapRead | BUFFER.copyTarget);
      device.queue.writeBuffer(launches, 0, batch.launches, 0, LAUNCH_FLOATS * rays);
      const encoder = device.createCommandEncoder();
      this.pass.encode(encoder, medium, batch, { launches, ends, paths });
      encoder.copyBufferToBuffer(ends, 0, readable, 0, endBytes);
      encoder.copyBufferToBuffer(paths, 0, readable, endBytes, pathBytes);
      device.queue.submit([encoder.finish()]);
      const [invalid, outOfMemory] = await Promise.all([device.popErrorScope(), device.popErrorScope()]);
      const fault = outOfMemory ?? invalid;
      if (fault) throw new Error(fault.message);
      await readable.mapAsync(MAP_READ);
      const floats = new Float32Array(readable.getMappedRange().slice(0));
      return {
        ends: floats.subarray(0, endBytes / 4),
        ...(batch.pathPoints > 0 && { paths: floats.subarray(endBytes / 4) }),
      };
    } catch (cause) {
      throw new KernelError(
        `WebGPU failed on ${this.adapter}: ${messageOf(cause).split('\n')[0] || 'the device was lost'}`,
        { cause },
      );
    } finally {
      for (const buffer of owned) buffer.destroy();
    }
  }

  close(): void {
    this.pass.destroy();
    this.device.destroy();
  }
}
