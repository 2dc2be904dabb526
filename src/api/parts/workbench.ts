// The inner parts that `studies/` measure. No other client may import this.

export { Pacer } from '../../base/pacer.ts';
export { seededRandom } from '../../base/random.ts';
export type { BackendName, RadioWave } from '../../base/results.ts';
export { localFrame } from '../../earth/earth.ts';
export { readPhases } from '../../formats/phases.ts';
export { bakeMedium } from '../../gpu/bake/bake.ts';
export { Reach } from '../../gpu/bake/reach.ts';
export { WebGpuKernel } from '../../gpu/webgpu/webgpu-kernel.ts';
export { aim } from '../../jobs/fan/launches.ts';
export { type Hit, Homer, isSameRay } from '../../jobs/ionogram/homing/homer.ts';
export { greatestGain, type Jacobian, solve } from '../../jobs/ionogram/homing/jacobian.ts';
export type { Link } from '../../jobs/ionogram/homing/link.ts';
export { Shooter } from '../../jobs/ionogram/homing/shooter.ts';
export { linkOf } from '../../jobs/ionogram/ionogram.ts';
export { meshFor } from '../../jobs/ionogram/mesh.ts';
export { SAMPLE_FLOATS, Sampler, Samples, SCAN_RAYS } from '../../jobs/ionogram/sampler.ts';
export { surveyLink } from '../../jobs/ionogram/survey.ts';
export { reconstruct } from '../../jobs/tomography/reconstruct.ts';
export { simulatePhases } from '../../jobs/tomography/simulate.ts';
export { type DensityModel, DensitySample } from '../../medium/density.ts';
export { ChapmanLayer } from '../../medium/layers.ts';
export { defaultCeilingKm } from '../../ray/bounds.ts';
export { RayTracer, type TracerSettings } from '../../ray/tracer.ts';
export { loadIri } from '../../scenario/load-iri.ts';
export { loadMedium } from '../../scenario/load-medium.ts';
export { resolvePlace } from '../../scenario/place.ts';
