// Sets up the echo search for some links: their meshes, their textures, and how far a ray is followed.

import { greatest, rollup } from 'd3-array';
import type { StepKm } from '../base/results.ts';
import { loadDevice } from '../fan/textures.ts';
import { Reach } from '../gpu/bake/reach.ts';
import { fixedKmOf } from '../gpu/fixed-step.ts';
import { endsPerRay, type FanKernel, type Tracing } from '../gpu/kernel.ts';
import { MAX_ARRIVALS } from '../gpu/search.ts';
import { kernelPartsOf } from '../medium/kernel-parts.ts';
import type { Medium } from '../medium/medium.ts';
import { AIRBORNE_KM } from '../ray/bounds.ts';
import type { Machine } from '../run/run.ts';
import { type EchoSettings, FINISH_ROOTS } from './finish.ts';
import type { Link } from './link.ts';
import { meshFor, reachOf, strayingOf, thinnedMesh } from './mesh.ts';
import { CPU_NODES } from './nodes.ts';
import { EchoSearch, type SearchMeans } from './search.ts';
import { type Survey, surveyLink } from './survey.ts';

/** A hop longer than `DETOUR` times the way to the receiver, plus `LINGERING_KM`, is ducted away, and is dropped. */
const DETOUR = 1.5;
export const LINGERING_KM = 3000;
/** On a far link, a ray whose path exceeds the range by `LAPPING_KM` is going round the Earth again, and is dropped. */
const LAPPING_KM = 20_000;
/** A kernel also drops a ray further away than `DETOUR` times the range, plus `OVERSHOOT_KM`, as it will not come back. */
const OVERSHOOT_KM = 600;
/** Splitting needs no more than a start: a kernel's rays land within about 300 m, and the CPU's within tens. */
const SEARCH_TOLERANCE = { kernelKm: 0.03, cpu: 3e-7 } as const;
/** The CPU is some 30 times slower than a kernel, so it splits fewer halves at a level, and starts from fewer launches. */
const MOST_HALVES = { kernel: 2048, cpu: 256 } as const;
const CPU_MESH_LAUNCHES = 1000;
/** The survey's probes lie about this far apart in height. */
const CREST_MARGIN_KM = 30;
/** A survey's probes reach this far to either side of its link, so it also serves links that are a little shorter. */
const SECTOR = { deg: 6, km: 1000 } as const;

/** A link at one moment. */
export interface LinkMoment {
  readonly medium: Medium;
  readonly link: Link;
  readonly settings: EchoSettings;
}

export interface LinkSearch extends LinkMoment {
  readonly survey: Survey;
  readonly means: SearchMeans;
  /** All the links that were prepared together have the same. */
  readonly search: EchoSearch;
}

/** Links of one moment whose receivers lie in one sector share the survey of the longest. */
function surveysOf(links: readonly LinkMoment[]): Survey[] {
  const sectorOf = ({ link }: LinkMoment): string =>
    `${Math.floor(link.bearingDeg / SECTOR.deg)} ${Math.floor(link.rangeKm / SECTOR.km)}`;
  const surveyOf = (alike: LinkMoment[]): Survey => {
    const { medium, link } = greatest(alike, (each) => each.link.rangeKm) ?? alike[0];
    return surveyLink(medium, link);
  };
  const surveys = rollup(links, surveyOf, ({ medium }) => medium, sectorOf);
  return links.flatMap((each) => surveys.get(each.medium)?.get(sectorOf(each)) ?? []);
}

/** How far the search follows a link's rays. */
function tracingOf({ link, settings: { hops, ceilingKm } }: LinkMoment, stepKm: number | undefined): Tracing {
  const { tx, rx, rangeKm } = link;
  const maxHopKm = DETOUR * (rangeKm + tx.heightKm + rx.heightKm) + 2 * Math.max(ceilingKm, tx.heightKm) + LINGERING_KM;
  const maxPathKm = link.isPolar ? rangeKm + LAPPING_KM : undefined;
  const receiverKm = rx.heightKm > AIRBORNE_KM ? rx.heightKm : undefined;
  return { hops, stepKm, maxHopKm, maxPathKm, receiverKm, toleranceKm: SEARCH_TOLERANCE.kernelKm };
}

function reachKmOf({ link: { tx, rangeKm, track }, settings }: LinkMoment): number {
  const halfArcRad = Math.min((DETOUR * rangeKm + OVERSHOOT_KM) / track.radiusKm, Math.PI) / 2;
  return 2 * track.radiusKm * Math.sin(halfArcRad) + Math.max(settings.ceilingKm, tx.heightKm);
}

/** A model with its own lattice knows only the highest peak that it can ever have. The rays of a near link escape sooner. */
function kernelCeilingKm({ medium, link, settings }: LinkMoment, surveys: readonly Survey[]): number {
  if (link.isPolar || link.isAirborne || !kernelPartsOf(medium.density).lattice) return settings.ceilingKm;
  const crestKm = Math.max(...surveys.map((survey) => survey.crestKm));
  return Math.min(settings.ceilingKm, CREST_MARGIN_KM * (Math.ceil(crestKm / CREST_MARGIN_KM) + 1));
}

/**
 * One search, on a kernel or with none on the CPU, for links that share a transmitter, a receiver's height and their settings.
 * Their media are one, or moments that `canStack`.
 */
export async function prepareSearch(
  machine: Machine,
  links: readonly LinkMoment[],
  kernel: FanKernel | undefined,
  stepKm: StepKm | undefined,
): Promise<LinkSearch[]> {
  const longest = greatest(links, ({ link }) => link.rangeKm) ?? links[0];
  const { hops, ceilingKm, homing } = longest.settings;
  const media = [...new Set(links.map(({ medium }) => medium))];
  const surveys = surveysOf(links);
  const meshes = links.map(({ link }, i) => meshFor(link, surveys[i], hops, ceilingKm));
  const tracing = tracingOf(longest, fixedKmOf(stepKm));
  const request = {
    medium: media[0],
    tx: longest.link.tx,
    ceilingKm: kernelCeilingKm(longest, surveys),
    reach: links.reduce((all, { link }, i) => all.include(reachOf(link, meshes[i], ceilingKm)), new Reach()),
    isRough: true,
  };
  const loaded = kernel && (await loadDevice(machine, kernel, request, () => tracing, { later: media.slice(1) }));
  // The search takes a ray that leaves the textures for one that cannot come to the receiver.
  const device = loaded?.baked.coversReach ? loaded : undefined;
  if (loaded && !device) machine.noteCpuInstead('the medium along the link is too large for its textures');
  const arrivals = Math.min(endsPerRay(tracing), MAX_ARRIVALS);
  if (arrivals < endsPerRay(tracing))
    machine.warn(
      `hops: only the first ${arrivals} crossings of the receiver's height are searched; later ones are left out`,
    );
  const common = { arrivals, takesNewtonSteps: homing.method === 'auto' };
  const search = new EchoSearch(common, device);
  const allSettings = links.map(({ settings }) => settings);
  const finishers = media.map((medium) => machine.onCpu(FINISH_ROOTS, medium, allSettings));
  return links.map((given, i) => {
    const { medium, link, settings } = given;
    const moment = media.indexOf(medium);
    const { maxHopKm, maxPathKm } = tracingOf(given, undefined);
    const onCpu = machine.onCpu(CPU_NODES, medium, {
      ...settings,
      maxHopKm,
      maxPathKm,
      arrivals,
      tolerance: SEARCH_TOLERANCE.cpu,
    });
    const means: SearchMeans = {
      ...common,
      link,
      moment,
      reachKm: reachKmOf(given),
      mesh: device ? meshes[i] : thinnedMesh(meshes[i], CPU_MESH_LAUNCHES),
      nearCutoffMHz: surveys[i].nearCutoffMHz,
      mostHalves: MOST_HALVES[device ? 'kernel' : 'cpu'],
      straying: strayingOf(link, surveys[i]),
      traceOnCpu: (launches) => onCpu(launches),
      takesKernelRays:
        settings.settledKm !== undefined &&
        !settings.paths &&
        !link.isAirborne &&
        !medium.density.seams.some(({ isOfRate }) => isOfRate),
      linkIndex: i,
      finish: finishers[moment],
    };
    return { ...given, survey: surveys[i], means, search };
  });
}
