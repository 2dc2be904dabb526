// What the browser tests run, on a page and in a worker, from a minified bundle.
import { Engine } from '../../src/api/engine.ts';
import { openGpuJsKernel } from '../../src/gpu/gpujs/gpujs-kernel.ts';
import { gridHost } from './gpujs-scenarios.ts';

const webgpu = () => Promise.reject(new Error('it is left out'));
const engine = new Engine({ kernels: { webgpu, gpujs: openGpuJsKernel }, host: gridHost });

async function fan(scenario, backend = 'gpujs') {
  const warnings: string[] = [];
  return { ...(await engine.fan(scenario, { backend, onWarning: (text) => warnings.push(text) })), warnings };
}

function fanInWorker(scenario) {
  const worker = new Worker('/page.js', { type: 'module' });
  worker.postMessage(scenario);
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data));
    worker.onerror = reject;
  }).finally(() => worker.terminate());
}

if (typeof document === 'object') Object.assign(globalThis, { fan, fanInWorker });
else self.onmessage = ({ data }) => fan(data).then(postMessage, (error) => postMessage({ error: error.message }));
