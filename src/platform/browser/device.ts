import { adapterName, type OpenDevice, requestDevice } from '../../gpu/webgpu/device.ts';

/** The browser's fastest adapter, in a page or in a worker. Throws an error that says why there is none. */
export async function openDevice(): Promise<OpenDevice> {
  if (!('gpu' in navigator))
    throw new Error(
      isSecureContext ? 'this browser has no WebGPU' : 'WebGPU needs a page from HTTPS or from localhost',
    );
  const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (adapter === null) throw new Error('this browser offers no WebGPU adapter');
  return { device: await requestDevice(adapter), adapter: adapterName(adapter) };
}
