// The cost of IRI's density along rays, beside a Chapman layer's: node scripts/run.mjs studies/iri.ts
import { type Point, WGS84 } from '../src/earth/earth.ts';
import { type DensityModel, DensitySample } from '../src/medium/density.ts';
import { ChapmanLayer } from '../src/medium/layers.ts';
import { nodeHost } from '../src/platform/node/host.ts';
import { loadIri } from '../src/scenario/load-iri.ts';

const RAYS = 50;
const STEPS = 400;

/** Arches about 1,300 km long and 360 km high, fanning out from one place. */
const points: Point[] = Array.from({ length: RAYS * STEPS }, (_, i) => {
  const along = (i % STEPS) / STEPS;
  const lonDeg = 10 + 0.8 * along * Math.floor(i / STEPS);
  return WGS84.pointAt({ latDeg: 50 + 12 * along, lonDeg, heightKm: 60 + 300 * Math.sin(Math.PI * along) });
});

function cpuUsPerPoint(model: DensityModel, passes: number): number {
  const sample = new DensitySample();
  const before = process.cpuUsage();
  for (let pass = 0; pass < passes; pass++) for (const point of points) model.evaluate(point, sample);
  return process.cpuUsage(before).user / (passes * points.length);
}

const bestUs = (model: DensityModel): number => Math.min(...Array.from({ length: 5 }, () => cpuUsPerPoint(model, 50)));

const context = {
  host: nodeHost('.'),
  warn: console.warn,
  earth: WGS84,
  timeMs: Date.UTC(2024, 5, 1, 12),
  elapsedS: 0,
  keep: () => Promise.reject(new Error('there are no soundings to keep')),
};
const { density: iri } = await loadIri({ foF2MHz: 8, hmF2Km: 300, r12: 100 }, context);
const firstPassMs = (cpuUsPerPoint(iri, 1) * points.length) / 1000;
const [iriUs, chapmanUs] = [bestUs(iri), bestUs(new ChapmanLayer(8, 300, 50))];
console.log(`first pass, which computes the columns: ${firstPassMs.toFixed(0)} ms`);
console.log(`then ${iriUs.toFixed(3)} µs a point, ${(iriUs / chapmanUs).toFixed(1)} times a Chapman layer`);
