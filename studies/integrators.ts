// Where each CPU integrator wins on real rays: node scripts/run.mjs studies/integrators.ts
// With this Hamiltonian the spitze is not stiff, and `auto` needs BDF for none of these rays.
import type { Launch } from '../src/base/results.ts';
import { localFrame } from '../src/earth/earth.ts';
import { aim, launchesOf } from '../src/fan/launches.ts';
import type { Medium } from '../src/medium/medium.ts';
import { createNodeEngine } from '../src/platform/node/platform.ts';
import { defaultCeilingKm } from '../src/ray/bounds.ts';
import { RayTracer, type TracerSettings } from '../src/ray/tracer.ts';
import { resolvePlace } from '../src/scenario/place.ts';
import type { Place, Scenario } from '../src/scenario/schema.ts';

const BASE: Scenario = {
  earth: { shape: 'sphere', radiusKm: 6371.2 },
  field: { model: 'dipole', equatorGyroMHz: 0.85, poleLatDeg: 90, poleLonDeg: 0 },
  density: { model: 'chapman', foMHz: 7, hmKm: 280, scaleKm: 50 },
  tx: { latDeg: 55, lonDeg: 0 },
  modes: ['O'],
  frequencyMHz: 5,
  azimuthDeg: 0,
};
const span = (from: number, to: number): Scenario['elevationDeg'] => ({ from, to, step: (to - from) / 199 });
const FANS: Record<string, Scenario> = {
  oblique: { ...BASE, elevationDeg: span(10, 70) },
  spitze: { ...BASE, elevationDeg: span(82, 98) },
  'through the window to the Z mode': { ...BASE, elevationDeg: span(98.5, 99.5) },
  'along the field, at the pole': { ...BASE, tx: { latDeg: 90, lonDeg: 0 }, elevationDeg: span(89.9, 90) },
  'X just above the gyrofrequency': { ...BASE, modes: ['X'], frequencyMHz: 1.43, elevationDeg: span(90, 170) },
  'X below the gyrofrequency': { ...BASE, modes: ['X'], frequencyMHz: 1, elevationDeg: span(10, 170) },
  IRI: {
    ...BASE,
    time: '2024-03-20T12:00:00Z',
    density: { model: 'iri', foF2MHz: 9, hmF2Km: 290, r12: 120 },
    elevationDeg: span(10, 80),
  },
};

interface Traced {
  readonly groupPathsKm: number[];
  readonly evaluationsPerRay: number;
  readonly byBdf: number;
}

function trace(medium: Medium, scenario: Scenario, settings: Pick<TracerSettings, 'integrator' | 'tolerance'>): Traced {
  const tx = resolvePlace(scenario.tx as Place, medium);
  const tracer = new RayTracer(medium, { tx, hops: 1, ceilingKm: defaultCeilingKm(medium, false), ...settings });
  const { equations } = tracer;
  const slope = equations.slope.bind(equations);
  let [evaluations, byBdf] = [0, 0];
  equations.slope = (y: Float64Array, dst: Float64Array): void => {
    evaluations++;
    slope(y, dst);
  };
  const launches = launchesOf(scenario);
  const launch = {} as Launch;
  const groupPathsKm = Array.from({ length: launches.count }, (_, index) => {
    launches.read(index, launch);
    aim(localFrame(tx), launch, tracer.direction);
    tracer.trace(launch.mode, launch.frequencyMHz);
    byBdf += Number(tracer.flight.hops.items[0].usedBdf);
    return tracer.flight.hops.items[0].groupPathKm;
  });
  return { groupPathsKm, evaluationsPerRay: Math.round(evaluations / launches.count), byBdf };
}

const engine = createNodeEngine();
console.log('| 200 rays | Dormand–Prince | BDF | rays on which `auto` switched |\n| --- | --- | --- | --- |');
for (const [name, scenario] of Object.entries(FANS)) {
  const medium = await engine.medium(scenario);
  const exact = trace(medium, scenario, { integrator: 'dopri', tolerance: 1e-12 }).groupPathsKm;
  const cells = (['dopri', 'bdf'] as const).map((integrator) => {
    const { groupPathsKm, evaluationsPerRay } = trace(medium, scenario, { integrator });
    const errorsMm = Float64Array.from(groupPathsKm, (km, i) => 1e6 * Math.abs(km - exact[i])).sort();
    return `${evaluationsPerRay}; ${Number(errorsMm[errorsMm.length >> 1].toPrecision(2))} mm`;
  });
  console.log(`| ${name} | ${cells.join(' | ')} | ${trace(medium, scenario, { integrator: 'auto' }).byBdf} |`);
}
