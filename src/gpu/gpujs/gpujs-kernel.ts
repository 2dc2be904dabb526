import { KernelError, messageOf } from '../../base/errors.ts';
import { type FanKernel, SOFTWARE_ADAPTER } from '../kernel.ts';
import { type Device, DeviceKernel } from './device-kernel.ts';

export interface GpuJsOptions {
  /** The most threads that WebAssembly may use. The default is one for each processor. */
  readonly threads?: number;
  /** Passes over WebGL2 where that runs on the processor. */
  readonly needsHardwareGl?: boolean;
}

async function openDevice({ threads, needsHardwareGl }: GpuJsOptions): Promise<Device> {
  if (typeof WebGL2RenderingContext === 'function') {
    const { openWebGlContext, WebGlDevice } = await import('./webgl-device.ts');
    const gl = openWebGlContext();
    const device = gl && new WebGlDevice(gl);
    if (device && !(needsHardwareGl && SOFTWARE_ADAPTER.test(device.adapter))) return device;
    device?.close();
  }
  const { WasmDevice } = await import('./wasm-device.ts');
  return new WasmDevice(threads);
}

/** The fan shader compiled by gpu.js: to WebGL2 where there is one, and otherwise to SIMD WebAssembly. */
export async function openGpuJsKernel(options: GpuJsOptions = {}): Promise<FanKernel> {
  try {
    return new DeviceKernel(await openDevice(options));
  } catch (cause) {
    throw new KernelError(messageOf(cause), { cause });
  }
}
