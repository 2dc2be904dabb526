// The echoes that an ionogram misses, and those that a slow search of another kind misses, out of all that either finds.
//   node scripts/run.mjs studies/completeness.ts [SET [FIRST_SEED [LINKS]]]

import { Pacer } from '../src/base/pacer.ts';
import { type Echo, MODES } from '../src/base/results.ts';
import { localFrame } from '../src/earth/earth.ts';
import { aim } from '../src/fan/launches.ts';
import { bakeMedium } from '../src/gpu/bake/bake.ts';
import { Reach } from '../src/gpu/bake/reach.ts';
import { Dispatcher } from '../src/gpu/dispatcher.ts';
import { WebGpuKernel } from '../src/gpu/webgpu/webgpu-kernel.ts';
import { MAX_KM_PER_DEG } from '../src/link/homer.ts';
import type { TraceNodes } from '../src/link/host-search.ts';
import { greatestGain } from '../src/link/jacobian.ts';
import type { Link } from '../src/link/link.ts';
import { linkOf } from '../src/link/links.ts';
import { CPU_NODES, kernelNodes } from '../src/link/nodes.ts';
import type { Medium } from '../src/medium/medium.ts';
import { openDevice } from '../src/platform/node/adapter.ts';
import { createNodeEngine } from '../src/platform/node/platform.ts';
import { defaultCeilingKm } from '../src/ray/bounds.ts';
import { RayTracer } from '../src/ray/tracer.ts';
import type { Scenario } from '../src/scenario/schema.ts';
import { randomIriLink, randomLink } from './support/random-media.ts';
import { type Comb, referenceSearch, type Tracers } from './support/reference-search.ts';

interface LinkSet {
  readonly scenarioOf: (seed: number) => Scenario;
  readonly links: number;
  /** The ionogram is a sweep, of which a few frequencies are checked. Otherwise it has only those, too far apart to follow traces. */
  readonly isSwept: boolean;
  /** How far out of the link's plane the reference looks, for an oblique link and for a vertical one. */
  readonly widestDeg: readonly [number, number];
  readonly comb: Pick<Comb, 'stepDeg' | 'nearKm'>;
}

/** Waves throw rays far aside, and a degree of yaw may move a landing by hundreds of km. */
const COMBS = {
  smooth: { stepDeg: [0.25, 1.5], nearKm: 100 },
  wavy: { stepDeg: [0.25, 0.75], nearKm: 400 },
} as const;
const SETS: Record<string, LinkSet> = {
  iri: {
    scenarioOf: (seed) => ({ ...randomIriLink(seed), disturbances: [] }),
    links: 18,
    isSwept: true,
    widestDeg: [12, 20],
    comb: COMBS.smooth,
  },
  waves: { scenarioOf: randomLink, links: 15, isSwept: false, widestDeg: [36, 48], comb: COMBS.wavy },
  // Rays are chaotic here, and a link takes minutes.
  'iri-waves': { scenarioOf: randomIriLink, links: 1, isSwept: true, widestDeg: [24, 40], comb: COMBS.wavy },
};
/** The checked frequencies, as shares of the link's MUF. A sweep has steps of a hundredth of it. */
const CHECKED_PERCENT = [35, 50, 65, 80, 90, 97];
const SWEPT_PERCENT = Array.from({ length: 81 }, (_, i) => 25 + i);
/** Below about this the X mode meets the gyrofrequency. */
const LOWEST_MHZ = 2;
/** A low ray's landing moves some 10 to 200 km a degree, so one beyond this is 10 dB weaker or more. */
const STRONG_KM_PER_DEG = 2000;
const SAME_ECHO = { deg: 0.02, groupPathKm: 0.3 } as const;
const TRUE_MISS_KM = 0.3;
/** The reference follows a ray this far past the receiver. */
const BEYOND_KM = 1000;
/** On a shorter link, a tilted layer may return a ray that is launched backward. */
const SHORT_LINK_KM = 1000;

type Ray = Pick<Echo, 'mode' | 'frequencyMHz' | 'hops' | 'elevationDeg' | 'azimuthDeg' | 'groupPathKm' | 'kmPerDeg'>;

function isSame(link: Link, a: Ray, b: Ray): boolean {
  const [first, second] = [new Float64Array(3), new Float64Array(3)];
  aim(localFrame(link.tx), a, first);
  aim(localFrame(link.tx), b, second);
  const apartDeg = (Math.hypot(...first.map((value, i) => value - second[i])) * 180) / Math.PI;
  return (
    a.hops === b.hops && apartDeg < SAME_ECHO.deg && Math.abs(a.groupPathKm - b.groupPathKm) < SAME_ECHO.groupPathKm
  );
}

/** Launched again with BDF at a tight tolerance, a true echo lands on the receiver. */
function isTrue(ray: Ray, link: Link, judge: RayTracer): boolean {
  aim(localFrame(link.tx), ray, judge.direction);
  judge.flight.wantedArrivals = ray.hops;
  judge.trace(ray.mode, ray.frequencyMHz);
  const { arrivals } = judge.flight;
  if (arrivals.length < ray.hops) return false;
  link.measure(arrivals.items[ray.hops - 1].state);
  return link.missKm < TRUE_MISS_KM;
}

function tracersFor(medium: Medium, link: Link, hops: number): Tracers & { judge: RayTracer } {
  const { tx, rangeKm, bearingDeg } = link;
  const ceilingKm = defaultCeilingKm(medium, false);
  const settings = { tx, hops, ceilingKm, maxHopKm: 3 * rangeKm + 6000 };
  const reach = Reach.everywhere(BEYOND_KM);
  for (let offDeg = -40; offDeg <= 40; offDeg += 4) reach.add(bearingDeg + offDeg, rangeKm + BEYOND_KM);
  const baked = bakeMedium({ medium, tx, ceilingKm, reach }, kernel.limits);
  const tracing = { ...settings, toleranceKm: 0.005 };
  const onCpu = (tolerance: number): TraceNodes => {
    const trace = CPU_NODES.prepare(medium, { ...settings, terminals: link, arrivals: hops, tolerance });
    return async (launches) => launches.map(trace);
  };
  const device = new Dispatcher({ kernelMs: 0, dispatches: 0, pacer: new Pacer() }, kernel, baked, tracing);
  return {
    hops,
    kernel: kernelNodes(device, { link, moment: 0, reachKm: rangeKm + BEYOND_KM }, onCpu(1e-7)),
    cpu: onCpu(1e-8),
    judge: new RayTracer(medium, { ...settings, receiverKm: 0, integrator: 'bdf', tolerance: 1e-9 }),
  };
}

function combFor({ isVertical, rangeKm }: Link, { widestDeg: [obliqueDeg, verticalDeg], comb }: LinkSet): Comb {
  const steepestDeg = rangeKm < SHORT_LINK_KM ? 90 + obliqueDeg : 90;
  return isVertical
    ? { pitchDeg: [90 - verticalDeg, 90 + verticalDeg], widestYawDeg: verticalDeg, ...comb }
    : { pitchDeg: [0, steepestDeg], widestYawDeg: obliqueDeg, ...comb };
}

/** A true echo, and which search found it. */
interface Finding extends Ray {
  readonly inIonogram: boolean;
  readonly inReference: boolean;
}

async function compare(set: LinkSet, seed: number): Promise<{ findings: Finding[]; falseOrTwice: number }> {
  const scenario = set.scenarioOf(seed);
  const medium = await engine.medium(scenario);
  const link = linkOf(medium, scenario);
  const { muf } = await engine.ionogram({ ...scenario, modes: ['O'], frequencyMHz: LOWEST_MHZ });
  const mufMHz = Math.max(...muf.map(({ frequencyMHz }) => frequencyMHz));
  const frequenciesAt = (percents: number[]): number[] =>
    percents.map((percent) => Number(((percent * mufMHz) / 100).toFixed(3))).filter((f) => f >= LOWEST_MHZ);
  const checkedMHz = frequenciesAt(CHECKED_PERCENT);
  const { echoes } = await engine.ionogram({
    ...scenario,
    frequencyMHz: set.isSwept ? frequenciesAt(SWEPT_PERCENT) : checkedMHz,
  });

  const tracers = tracersFor(medium, link, scenario.hops ?? 1);
  const trueOnes = (rays: Ray[]): Ray[] =>
    rays
      .filter((ray, i) => !rays.slice(0, i).some((other) => isSame(link, ray, other)))
      .filter((ray) => isTrue(ray, link, tracers.judge));
  const findings: Finding[] = [];
  let falseOrTwice = 0;
  for (const wave of MODES.flatMap((mode) => checkedMHz.map((frequencyMHz) => ({ mode, frequencyMHz })))) {
    const reported = echoes.filter((echo) => echo.mode === wave.mode && echo.frequencyMHz === wave.frequencyMHz);
    const ours = trueOnes(reported);
    falseOrTwice += reported.length - ours.length;
    const roots = (await referenceSearch(wave, combFor(link, set), tracers)).map(
      ({ aimDeg, arrival, groupPathKm, jacobian }) => ({
        ...wave,
        hops: arrival + 1,
        ...link.launchAngles(...aimDeg),
        groupPathKm,
        kmPerDeg: greatestGain(jacobian),
      }),
    );
    const isAmong = (rays: Ray[], ray: Ray): boolean => rays.some((other) => isSame(link, ray, other));
    const missed = trueOnes(roots.filter((root) => root.kmPerDeg < MAX_KM_PER_DEG && !isAmong(ours, root)));
    findings.push(
      ...ours.map((ray) => ({ ...ray, inIonogram: true, inReference: isAmong(roots, ray) })),
      ...missed.map((ray) => ({ ...ray, inIonogram: false, inReference: true })),
    );
  }
  console.error(`seed ${seed}, ${link.rangeKm.toFixed(0)} km: ${findings.length} echoes, ${falseOrTwice} false`);
  for (const ray of findings.filter(({ inIonogram, inReference }) => !(inIonogram && inReference))) {
    const angles = `${ray.elevationDeg.toFixed(3)}°, ${ray.azimuthDeg.toFixed(3)}°`;
    console.error(
      `  not in the ${ray.inIonogram ? 'reference' : 'ionogram'}: ${ray.mode} ${ray.frequencyMHz} MHz, hop ${ray.hops}, ` +
        `${angles}, ${ray.groupPathKm.toFixed(1)} km, ${ray.kmPerDeg.toFixed(0)} km a degree`,
    );
  }
  return { findings, falseOrTwice };
}

const tally = (findings: Finding[]): Record<string, number> => ({
  echoes: findings.length,
  'the ionogram misses': findings.filter(({ inIonogram }) => !inIonogram).length,
  'the reference misses': findings.filter(({ inReference }) => !inReference).length,
});

const [only, firstSeed = '101', links] = process.argv.slice(2);
if (only !== undefined && !(only in SETS)) throw new Error(`SET is one of ${Object.keys(SETS).join(', ')}`);
const engine = createNodeEngine();
const { device, adapter } = await openDevice();
const kernel = new WebGpuKernel(device, adapter);
for (const name of only ? [only] : Object.keys(SETS)) {
  const results = [];
  for (let i = 0; i < Number(links ?? SETS[name].links); i++)
    results.push(await compare(SETS[name], Number(firstSeed) + i));
  const findings = results.flatMap((result) => result.findings);
  const strong = findings.filter(({ kmPerDeg }) => kmPerDeg < STRONG_KM_PER_DEG);
  const falseOrTwice = results.reduce((sum, result) => sum + result.falseOrTwice, 0);
  console.log(`${name}, ${results.length} links, on ${adapter}: ${falseOrTwice} echoes false or reported twice`);
  console.table({
    'strong, one hop': tally(strong.filter(({ hops }) => hops === 1)),
    'strong, more hops': tally(strong.filter(({ hops }) => hops > 1)),
    weak: tally(findings.filter(({ kmPerDeg }) => kmPerDeg >= STRONG_KM_PER_DEG)),
  });
}
kernel.close();
await engine.close();
