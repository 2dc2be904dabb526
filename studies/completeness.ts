// The share of echoes that an ionogram finds, against a uniform scan far denser and wider than its own.
//   node scripts/run.mjs studies/completeness.ts [FIRST_SEED [MEDIA]]

import { type Echo, MODES } from '../src/api/parts/base.ts';
import {
  aim,
  bakeMedium,
  Dispatcher,
  defaultCeilingKm,
  greatestGain,
  type Hit,
  Homer,
  isSameRay,
  type Jacobian,
  type Link,
  linkOf,
  localFrame,
  meshFor,
  Pacer,
  type RadioWave,
  RayTracer,
  Reach,
  resolvePlace,
  SAMPLE_FLOATS,
  Sampler,
  Samples,
  SCAN_RAYS,
  Shooter,
  solve,
  surveyLink,
  WebGpuKernel,
} from '../src/api/parts/workbench.ts';
import { openDevice } from '../src/platform/node/adapter.ts';
import { createNodeEngine } from '../src/platform/node/platform.ts';
import { randomLink } from './support/random-media.ts';

const MAX_KM_PER_DEG = 2000;
/** Shares of the medium's MUF. They are far apart, so that following traces is of little help. */
const FREQUENCY_SHARES = [0.5, 0.8, 0.9, 0.97];
const WIDEST_DEG = 66;

interface Grid {
  readonly fromDeg: readonly [number, number];
  readonly stepDeg: readonly [number, number];
  readonly counts: readonly [number, number];
}

/** Homes from every triangle of a uniform grid whose image holds the receiver, or nearly. */
async function bruteForce(
  wave: RadioWave,
  { fromDeg, stepDeg, counts }: Grid,
  sampler: Sampler,
  homer: Homer,
): Promise<Hit[]> {
  const samples = new Samples(1);
  for (let i = 0; i < counts[0]; i++) {
    for (let j = 0; j < counts[1]; j++) samples.add(wave, fromDeg[0] + i * stepDeg[0], fromDeg[1] + j * stepDeg[1]);
  }
  await sampler.trace(samples);
  const { values } = samples;
  const hits: Hit[] = [];
  for (let node = 0; node < samples.waves.length; node++) {
    const at = node * SAMPLE_FLOATS;
    if (!(Math.abs(values[at]) + Math.abs(values[at + 1]) < 600)) continue;
    for (const way of [1, -1]) {
      const slope = (stride: number, part: number, axis: number): number =>
        (values[at + way * stride * SAMPLE_FLOATS + part] - values[at + part]) / (way * stepDeg[axis]);
      const jacobian: Jacobian = [slope(counts[1], 0, 0), slope(1, 0, 1), slope(counts[1], 1, 0), slope(1, 1, 1)];
      const step = solve(jacobian, [-values[at], -values[at + 1]]);
      const [a, b] = [(way * step[0]) / stepDeg[0], (way * step[1]) / stepDeg[1]];
      if (!(a > -0.1 && b > -0.1 && a + b < 1.1)) continue;
      const aimDeg = [samples.pitchDeg[node] + step[0], samples.yawDeg[node] + step[1]] as const;
      const hit = homer.home({ ...wave, arrival: 0 }, { aimDeg, jacobian, reachDeg: stepDeg[1] }, true);
      if (hit && !hits.some((known) => isSameRay(known, hit))) hits.push(hit);
    }
  }
  return hits;
}

function apartDeg(link: Link, a: Pick<Echo, 'elevationDeg' | 'azimuthDeg'>, b: typeof a): number {
  const [first, second] = [new Float64Array(3), new Float64Array(3)];
  aim(localFrame(link.tx), a, first);
  aim(localFrame(link.tx), b, second);
  return (Math.hypot(...first.map((value, i) => value - second[i])) * 180) / Math.PI;
}

/** Launched again with BDF at a tight tolerance, a true echo lands on the receiver. */
function isTrue(echo: Echo, link: Link, judge: RayTracer): boolean {
  aim(localFrame(link.tx), echo, judge.direction);
  judge.trace(echo.mode, echo.frequencyMHz);
  const [end] = judge.flight.hops.items;
  link.measure(end.state);
  return end.fate === 'ground' && link.missKm < 0.3;
}

const [firstSeed = 101, media = 24] = process.argv.slice(2).map(Number);
const engine = createNodeEngine();
const { device, adapter } = await openDevice();
const kernel = new WebGpuKernel(device, adapter);
const total = { reference: 0, found: 0, reported: 0, beyondReference: 0, falseOrTwice: 0, leastDensity: Infinity };
for (let seed = firstSeed; seed < firstSeed + media; seed++) {
  const scenario = randomLink(seed);
  const medium = await engine.medium(scenario);
  const link = linkOf(medium, resolvePlace(scenario.tx ?? { latDeg: 0, lonDeg: 0 }, medium), scenario.rx);
  const ceilingKm = defaultCeilingKm(medium, false);
  const [{ frequencyMHz: mufMHz }] = (await engine.ionogram({ ...scenario, modes: ['O'], frequencyMHz: 4 })).muf;
  const frequencyMHz = FREQUENCY_SHARES.map((share) => Number((share * mufMHz).toFixed(2)));
  const { echoes } = await engine.ionogram({ ...scenario, frequencyMHz });

  const mesh = meshFor(link, surveyLink(medium, link), 1, ceilingKm);
  const finer = link.isVertical ? [12, 8] : [30, 4];
  const stepDeg = [mesh[0].stepDeg / finer[0], mesh[1].stepDeg / finer[1]] as const;
  const yawDeg = Math.min(15 - mesh[1].fromDeg, WIDEST_DEG);
  const fromDeg = [link.isVertical ? 90 - WIDEST_DEG : 0, -yawDeg] as const;
  const toDeg = link.isVertical ? 90 + WIDEST_DEG : mesh[0].fromDeg + 2 * mesh[0].patches * mesh[0].stepDeg + 15;
  const grid: Grid = {
    fromDeg,
    stepDeg,
    counts: [Math.ceil((toDeg - fromDeg[0]) / stepDeg[0]), Math.ceil((2 * yawDeg) / stepDeg[1])],
  };
  total.leastDensity = Math.min(total.leastDensity, finer[0] * finer[1]);

  const settings = { tx: link.tx, hops: 1, ceilingKm, maxHopKm: 3 * link.rangeKm + 6000 };
  const reach = Reach.everywhere(1000);
  for (let offDeg = -40; offDeg <= 40; offDeg += 4) reach.add(link.bearingDeg + offDeg, link.rangeKm + 300);
  const baked = bakeMedium({ medium, tx: link.tx, ceilingKm, reach }, kernel.limits);
  const linkSettings = { ...settings, terminals: link };
  const traceOnCpu = SCAN_RAYS.prepare(medium, { ...linkSettings, tolerance: 1e-7 });
  const sampler = new Sampler({
    link,
    onCpu: async (rays) => rays.map(traceOnCpu),
    device: new Dispatcher({ kernelMs: 0, dispatches: 0, pacer: new Pacer() }, kernel, baked),
    tracing: { ...settings, toleranceKm: 0.005 },
  });
  const homer = new Homer(new Shooter(medium, linkSettings), { method: 'auto', targetKm: 1e-3, acceptKm: 1e-3 });
  const judge = new RayTracer(medium, { ...settings, integrator: 'bdf', tolerance: 1e-9 });
  const before = { ...total };
  for (const wave of MODES.flatMap((mode) => frequencyMHz.map((f) => ({ mode, frequencyMHz: f })))) {
    const ours = echoes.filter((echo) => echo.mode === wave.mode && echo.frequencyMHz === wave.frequencyMHz);
    const hits = await bruteForce(wave, grid, sampler, homer);
    const matches = (hit: Hit, echo: Echo): boolean => apartDeg(link, link.launchAngles(...hit.aimDeg), echo) < 0.01;
    for (const hit of hits.filter(({ jacobian }) => greatestGain(jacobian) < MAX_KM_PER_DEG)) {
      total.reference++;
      if (ours.some((echo) => matches(hit, echo))) total.found++;
      else
        console.log(
          `  missed: ${JSON.stringify(hit, (_, value) => (typeof value === 'number' ? Number(value.toPrecision(6)) : value))}`,
        );
    }
    total.reported += ours.length;
    total.beyondReference += ours.filter((echo) => !hits.some((hit) => matches(hit, echo))).length;
    const isTwice = (echo: Echo, i: number): boolean =>
      ours
        .slice(0, i)
        .some((other) => apartDeg(link, echo, other) < 0.005 && Math.abs(echo.groupPathKm - other.groupPathKm) < 0.1);
    total.falseOrTwice += ours.filter((echo, i) => !isTrue(echo, link, judge) || isTwice(echo, i)).length;
  }
  const since = (key: keyof typeof total): number => total[key] - before[key];
  console.log(
    `seed ${seed}, ${link.rangeKm.toFixed(0)} km: found ${since('found')} of ${since('reference')}, and ${since('beyondReference')} more; ${since('falseOrTwice')} false`,
  );
}
console.log(`${adapter}: ${((100 * total.found) / total.reference).toFixed(2)}% found`, total);
kernel.close();
await engine.close();
