import { messageOf } from '../../base/errors.ts';
import type { BakedMedium } from '../bake/bake.ts';
import {
  type Batch,
  type BatchResult,
  END_FLOATS,
  endsPerRay,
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
  // A side may be padded by one.
  side2d: limits.maxTextureDimension2D - 1,
  side3d: limits.maxTextureDimension3D - 1,
  texels: MAX_TEXELS,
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

  async run(medium: BakedMedium, batch: Batch): Promise<BatchResult> {
    const { device } = this;
    const rays = Math.max(batch.rays, 1);
    const endBytes = 4 * END_FLOATS * rays * endsPerRay(batch);
    const pathBytes = 4 * POINT_FLOATS * Math.max(rays * (batch.path?.points ?? 0), 1);
    const owned: GPUBuffer[] = [];
    const create = (label: string, size: number, usage: number): GPUBuffer =>
      owned[owned.push(device.createBuffer({ label, size, usage })) - 1];
    try {
      device.pushErrorScope('out-of-memory');
      device.pushErrorScope('validation');
      const launches = create('fan launches', 4 * LAUNCH_FLOATS * rays, BUFFER.storage | BUFFER.copyTarget);
      const ends = create('fan ends', endBytes, BUFFER.storage | BUFFER.copySource);
      const paths = create('fan paths', pathBytes, BUFFER.storage | BUFFER.copySource);
      const readable = create('fan readable', endBytes + pathBytes, BUFFER.mapRead | BUFFER.copyTarget);
      device.queue.writeBuffer(launches, 0, batch.launches, 0, LAUNCH_FLOATS * rays);
      const encoder = device.createCommandEncoder({ label: 'fan' });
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
        ...(batch.path && { paths: floats.subarray(endBytes / 4) }),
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

export interface OpenDevice {
  readonly device: GPUDevice;
  readonly adapter: string;
}
