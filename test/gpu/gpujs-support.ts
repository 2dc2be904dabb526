import { expect } from 'vitest';
import { Engine } from '../../src/api/engine.ts';
import type { RayRow } from '../../src/base/results.ts';
import { type GpuJsOptions, openGpuJsKernel } from '../../src/gpu/gpujs/gpujs-kernel.ts';
import type { FanKernel } from '../../src/gpu/kernel.ts';
import type { Scenario } from '../../src/scenario/schema.ts';
import { gridHost } from './gpujs-scenarios.ts';

export function engineWith(gpujs: () => Promise<FanKernel>) {
  return new Engine({ kernels: { webgpu: () => Promise.reject(new Error('it is left out')), gpujs }, host: gridHost });
}

export const gpuJsEngine = (options: GpuJsOptions = {}) => engineWith(() => openGpuJsKernel(options));

/** Each column's largest median and largest single difference, for each hop. */
const LIMITS = {
  groupPathKm: [0.05, 1],
  phasePathKm: [0.05, 1],
  groundRangeKm: [0.05, 1],
  apexKm: [0.05, 0.5],
  latDeg: [5e-4, 0.01],
  lonDeg: [5e-4, 0.01],
  arrivalElevationDeg: [0.005, 0.1],
  absorptionDb: [0.01, 0.1],
} as const;

/** Compares a kernel's rays with those of the adaptive tracer, which shares neither its code nor its textures. */
export async function expectLikeCpu(scenario: Scenario, rays: RayRow[]) {
  const expected = (await gpuJsEngine().fan(scenario, { backend: 'cpu' })).rays;
  const outcome = ({ hop, fate, leftGrid }: RayRow) => [hop, fate, fate === 'ground' && leftGrid];
  expect(rays.map(outcome)).toEqual(expected.map(outcome));
  // A broken kernel's rays would be traced again on the CPU, and agree.
  expect(rays.filter((ray) => ray.integrator === 'rk4').length).toBeGreaterThan(0.8 * rays.length);
  const landed = [...rays.keys()].filter((i) => rays[i].integrator === 'rk4' && rays[i].fate === 'ground');
  expect(landed.length).toBeGreaterThan(10);
  for (const [key, [median, most]] of Object.entries(LIMITS)) {
    const errors = landed.map((i) => Math.abs(rays[i][key] - expected[i][key]) / rays[i].hop).sort((a, b) => a - b);
    expect(errors[errors.length >> 1], `median ${key}`).toBeLessThan(median);
    expect(Math.max(...errors), `largest ${key}`).toBeLessThan(most);
  }
}
