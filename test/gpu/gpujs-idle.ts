// A program that traces on two workers and never closes its engine.
import { Engine } from '../../src/api/engine.ts';
import { openGpuJsKernel } from '../../src/gpu/gpujs/gpujs-kernel.ts';
import { gridHost, SCENARIOS } from './gpujs-scenarios.ts';

const open = () => openGpuJsKernel({ threads: 2 });
const engine = new Engine({ kernels: { webgpu: open, gpujs: open }, host: gridHost });
const [plain] = Object.values(SCENARIOS);
await engine.fan({ ...plain, frequencyMHz: { from: 4, to: 12, step: 0.1 } }, { backend: 'gpujs' });
console.log(await engine.backends());
// This timer alone does not keep the program alive.
setTimeout(() => process.exit(1), 20_000).unref();
