// The page's map, first as a draft. It takes fewer rays than the command's, as a user waits for it.

import { group, least, quantile, range } from 'd3-array';
import { RAD_PER_DEG } from '../../base/constants.ts';
import { latticeOf, type MapLattice } from '../../earth/map-lattice.ts';
import { type PolarGrid, polarGrid, polarOffsetsKm } from '../../earth/polar-grid.ts';
import { LANDING, type Landings } from '../../fan/landings.ts';
import { halfWindowKm } from '../../fan/radials.ts';
import type { Spokes } from '../../fan/spokes.ts';
import { Reach } from '../../gpu/bake/reach.ts';
import type { FanKernel } from '../../gpu/kernel.ts';
import type { Medium } from '../../medium/medium.ts';
import { LONGEST_HOP_KM, usualHops } from '../../radio/hops.ts';
import { isAuroral } from '../../radio/listener.ts';
import type { Run } from '../../run/run.ts';
import { seriesLength } from '../../scenario/series.ts';
import { terminalsOf } from '../../scenario/terminals.ts';
import type { Arrivals } from './arrivals.ts';
import { MapRays } from './map-rays.ts';
import { warnOfOmissions } from './omissions.ts';
import { type MapPlan, planMap } from './plan.ts';
import { coarseRungsMHz, radialArrivals, traceLadder, traceRadials } from './radial-rays.ts';
import type { Coverage, MapPoint } from './result.ts';
import type { CoverageSettings } from './settings.ts';
import { SkipLadder } from './skips.ts';

/** The rings of a map of traced rays, in the draft and in the end. It has twice as many bearings, and a wide one has more rings near its middle. */
const RINGS = { draft: 100, whole: 400 } as const;
/** A draft counts as this share of the work. */
const DRAFT_SHARE = 0.25;
/** Of the command's budget for splitting tubes. */
const BUDGET_SHARE = 0.25;
/** The month's median is smooth, and takes this share of the scenario's azimuths. Its MUFs are smoother still. */
const MEDIAN = { azimuthShare: 3 / 8, ladderBearings: 24 } as const;
/** IRI at every third degree has a ninth of the columns, and moves a hop's landing by 0.2 km in the median. */
const STRIDE_DEG = 3;
const USUAL_AZIMUTHS = 128;
/** The share of the landings that the picture first shows. Its size changes in steps of this ratio. */
const FRAMING = { share: 0.88, leastKm: 500, step: 1.25 } as const;
/** A ray with a longer hop was ducted, and marks no edge of the skip zone. */
const DUCTED_HOP_KM = 5000;
/** A landing that is less far along its bearing was thrown aside, and belongs to another part of the skip zone's edge. */
const AHEAD = { share: 0.9, slackKm: 60 } as const;

/** How far ahead of the launch and to the right of it each of some rays lands, where it does. */
function landingsKm(landings: Landings, rays: readonly number[], hop: number): [aheadKm: number, rightKm: number][] {
  const { values, plan } = landings;
  const radiusKm = plan.medium.earth.meanRadiusKm;
  return rays
    .filter((ray) => landings.lands(ray, hop))
    .map((ray) => landings.at(ray, hop))
    .map((at) => [radiusKm * values[at + LANDING.alongRad], radiusKm * values[at + LANDING.aside]]);
}

/** A range that holds most of each hop's landings. It changes in steps as the settings do. */
function reachKmOf({ landings, wheels }: Spokes): number {
  const rays = wheels.flatMap(({ spokes }) => spokes.flatMap(({ first }) => first));
  const byHopKm = Array.from(
    { length: landings.plan.settings.hops },
    (_, hop) => quantile(landingsKm(landings, rays, hop), FRAMING.share, (km) => Math.hypot(...km)) ?? 0,
  );
  return FRAMING.step ** Math.ceil(Math.log(Math.max(...byHopKm, FRAMING.leastKm)) / Math.log(FRAMING.step));
}

/** For each azimuth that every mode has, the nearest landing of one hop; undefined where no ray comes back. */
function skipEdgeOf({ landings, wheels }: Spokes): (MapPoint | undefined)[] {
  const byAzimuth = group(
    wheels.flatMap(({ spokes }) => spokes),
    (spoke) => spoke.azimuthDeg,
  );
  return [...byAzimuth]
    .filter(([, spokes]) => spokes.length === wheels.length)
    .map(([azimuthDeg, spokes]) => {
      const rays = spokes.flatMap((spoke) => spoke.rays);
      const ahead = landingsKm(landings, rays, 0).filter(
        (km) => km[0] > AHEAD.share * Math.hypot(...km) - AHEAD.slackKm && km[0] < DUCTED_HOP_KM,
      );
      const nearest = least(ahead, (km) => Math.hypot(...km));
      if (nearest === undefined) return undefined;
      const [east, north] = [Math.sin(azimuthDeg * RAD_PER_DEG), Math.cos(azimuthDeg * RAD_PER_DEG)];
      return [nearest[0] * east + nearest[1] * north, nearest[1] * east - nearest[0] * north];
    });
}

/** What some rays bring to the places of a grid. */
interface Stage {
  readonly spokes: Spokes;
  readonly grid: PolarGrid;
  readonly offsetsKm: Float64Array;
  readonly isDraft: boolean;
  readonly unresolvedShare: number;
  at(place: number): Arrivals;
}

type Stages = (run: Run, plan: MapPlan, kernel: FanKernel | undefined, azimuths: number) => AsyncGenerator<Stage>;

const tracedStages: Stages = async function* (run, plan, kernel, azimuths) {
  const rays = await MapRays.begin(run, plan, kernel, { azimuths, budgetShare: BUDGET_SHARE });
  for (const rings of [RINGS.draft, RINGS.whole]) {
    if (rings === RINGS.whole) await rays.finish();
    const grid = polarGrid(
      2 * rings,
      plan.rangeKm,
      (km) => Math.min(plan.rangeKm, Math.max(LONGEST_HOP_KM, 4 * km)) / rings,
    );
    const offsetsKm = polarOffsetsKm(grid);
    const arrived = await rays.spread({ offsetsKm });
    yield { ...arrived, spokes: rays.spokes, grid, offsetsKm, isDraft: rings === RINGS.draft };
  }
};

/** What serves the map of any frequency. */
interface Lasting {
  readonly key: string;
  readonly criticalMHz: MapLattice;
  ladder?: SkipLadder;
}

/** For each medium, that of its last map. */
const lasting = new WeakMap<Medium, Lasting>();

function lastingOf({ scenario }: Run, plan: MapPlan): Lasting {
  const key = JSON.stringify([plan.settings, plan.rangeKm, plan.reachKm, plan.waves[0].mode, scenario.stepKm]);
  let kept = lasting.get(plan.medium);
  if (kept?.key !== key) kept = { key, criticalMHz: latticeOf(plan.rangeKm, plan.criticalMHzAt) };
  lasting.set(plan.medium, kept);
  return kept;
}

const medianStages: Stages = async function* (run, given, kernel, azimuths) {
  const reach = Reach.everywhere(Math.PI * given.medium.earth.meanRadiusKm);
  const plan = given.medium.density.lattice ? { ...given, region: { reach, strideDeg: STRIDE_DEG } } : given;
  const around = (count: number): number[] => range(count).map((i) => (360 * i) / count);
  const bearings = 2 * Math.ceil((MEDIAN.azimuthShare * azimuths) / 2);
  const spokes = await traceRadials(run, plan, kernel, { azimuthsDeg: around(bearings), highestDeg: 90 });
  const grid = polarGrid(bearings, plan.rangeKm, (km) => 2 * halfWindowKm(km));
  const offsetsKm = polarOffsetsKm(grid);
  const stageOf = (ladder: SkipLadder, isDraft: boolean): Stage => {
    const at = radialArrivals(plan, spokes, ladder, { offsetsKm });
    return { spokes, grid, offsetsKm, isDraft, unresolvedShare: 0, at };
  };
  const kept = lastingOf(run, plan);
  if (kept.ladder === undefined) {
    yield stageOf(new SkipLadder(spokes.landings, plan, []), true);
    const { ladderBearings } = MEDIAN;
    const circle = { azimuthsDeg: around(ladderBearings), highestDeg: 90, bearings: ladderBearings, firstDeg: 0 };
    const frequenciesMHz = coarseRungsMHz(plan, kept.criticalMHz.values);
    kept.ladder = await traceLadder(run, plan, kernel, { ...circle, frequenciesMHz });
  }
  yield stageOf(kept.ladder, false);
};

export async function runSurvey(
  run: Run,
  { hops, rangeKm }: CoverageSettings,
  onMap: (coverage: Coverage) => unknown,
): Promise<void> {
  const { scenario } = run;
  const medium = await run.onlyMedium();
  const radiusKm = medium.earth.meanRadiusKm;
  const goesRound = scenario.hops === undefined && (scenario.route ?? 'short') !== 'short';
  const plan = await planMap(run, goesRound ? usualHops(2 * Math.PI * radiusKm) : hops, rangeKm);
  const azimuths = scenario.azimuthDeg === undefined ? USUAL_AZIMUTHS : seriesLength(scenario.azimuthDeg, 'azimuthDeg');
  const { criticalMHz } = lastingOf(run, plan);
  await run.onBackend(async (kernel) => {
    for await (const stage of (plan.isMonthly ? medianStages : tracedStages)(run, plan, kernel, azimuths)) {
      const { spokes, grid, offsetsKm, isDraft, unresolvedShare } = stage;
      const count = grid.bearings * grid.rangesKm.length;
      const [arriving, taken] = [0, 1].map(() => new Float32Array(count));
      const paths = plan.isMonthly
        ? { mufsMHz: new Float32Array(count), areAuroral: new Uint8Array(count) }
        : undefined;
      for (let place = 0; place < count; place++) {
        const found = stage.at(place);
        arriving[place] = found.arriving;
        taken[place] = found.taken;
        if (paths && found.circuit) {
          paths.mufsMHz[place] = found.mufMHz ?? 0;
          paths.areAuroral[place] = Number(isAuroral(found.circuit));
        }
        if (place % grid.rangesKm.length === 0) await run.pacer.yieldIfDue();
      }
      if (!isDraft) warnOfOmissions(run, plan, { offsetsKm, isHeard: (place) => arriving[place] > 0, unresolvedShare });
      await onMap({
        ...terminalsOf(scenario, medium),
        grid,
        reachKm: Math.min(reachKmOf(spokes), rangeKm),
        radiusKm,
        rays: spokes.landings.launches.length - 1,
        share: isDraft ? DRAFT_SHARE : 1,
        header: run.header(),
        arriving,
        taken,
        paths,
        criticalMHz,
        efficiency: plan.radio.rx.efficiency(plan.waves[0].frequencyMHz),
        timeMs: plan.timeMs,
        skipEdge: skipEdgeOf(spokes),
      });
    }
  });
}
