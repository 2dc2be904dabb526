// The month's median at the receiver at one moment, by the rays of the page's map on that one bearing.

import { greatest, group, range } from 'd3-array';
import { RAD_PER_DEG } from '../../base/constants.ts';
import { InputError } from '../../base/errors.ts';
import { modesOf } from '../../base/results.ts';
import { BEYOND_KM } from '../../fan/landings.ts';
import { halfWindowKm } from '../../fan/radials.ts';
import { Reach } from '../../gpu/bake/reach.ts';
import { fieldDbuVm, receivedDbW } from '../../radio/budget.ts';
import { usualHops } from '../../radio/hops.ts';
import { isAuroral, Listener } from '../../radio/listener.ts';
import type { SkipRay } from '../../radio/monthly.ts';
import { refuseMedianAloft, warnOfGroundWave } from '../../radio/omissions.ts';
import { AIRBORNE_KM } from '../../ray/bounds.ts';
import type { Run } from '../../run/run.ts';
import { expandSeries } from '../../scenario/series.ts';
import { terminalsOf } from '../../scenario/terminals.ts';
import { waysTo } from './arrivals.ts';
import { circuitTo } from './median.ts';
import { warnOfOmissions } from './omissions.ts';
import { type MapPlan, planMap } from './plan.ts';
import { coarseRungsMHz, LADDER, radialArrivals, traceLadder, traceRadials } from './radial-rays.ts';
import type { LinkHour } from './result.ts';
import type { SkipLadder } from './skips.ts';

/** No ray that matters has a higher mirror, so steeper ones fall short with all their hops. */
const HIGHEST_MIRROR_KM = 700;
/** The critical frequency is probed at so many places on each way. */
const PROBES = 12;
/** The MUF that is shown comes from so many more rungs above the highest that reaches the receiver. */
const FINE_RUNGS = 6;
/** Rays through a median ionosphere stay this near their great circle. */
const STRAY = { km: 100, share: 0.03 } as const;

export async function runLinkSurvey(run: Run): Promise<LinkHour> {
  const { scenario } = run;
  const medium = await run.onlyMedium();
  const { tx, rx } = terminalsOf(scenario, medium);
  if (rx === undefined) throw new InputError('rx: a link needs a receiver');
  refuseMedianAloft(Math.max(tx.heightKm, rx.heightKm) > AIRBORNE_KM);
  const roundKm = 2 * Math.PI * medium.earth.meanRadiusKm;
  const hops = scenario.hops ?? usualHops((scenario.route ?? 'short') === 'short' ? rx.distanceKm : roundKm);
  const map = await planMap(run, hops, rx.distanceKm);
  const offsetKm = map.azimuthal.offsetKm(rx);
  const places = { offsetsKm: Float64Array.from(offsetKm), heightsKm: [rx.heightKm] };
  const ways = waysTo(map, places, 0);
  const followedKm = ways.map(({ rangeKm }) => rangeKm + halfWindowKm(rangeKm));
  const reach = new Reach(STRAY);
  for (const [i, { bearingDeg }] of ways.entries()) {
    reach.add(bearingDeg, followedKm[i] + BEYOND_KM);
    // Past the antipode a ray is on the opposite bearing.
    if (followedKm[i] > roundKm / 2) reach.add(bearingDeg + 180, roundKm / 2);
  }
  const waves = Array.from(expandSeries(scenario.frequencyMHz ?? [], 'frequencyMHz')).flatMap((frequencyMHz) =>
    modesOf(scenario).map((mode) => ({ mode, frequencyMHz })),
  );
  const plan: MapPlan = { ...map, waves, reachKm: Math.max(...followedKm), region: { reach, strideDeg: 1 } };
  const radials = {
    azimuthsDeg: ways.map(({ bearingDeg }) => bearingDeg),
    highestDeg: Math.min(Math.ceil(Math.atan2(2 * HIGHEST_MIRROR_KM * hops, ways[0].rangeKm) / RAD_PER_DEG), 90),
  };
  const criticalsMHz = ways.flatMap(({ bearingDeg, rangeKm }) =>
    range(PROBES + 1).map((i) => {
      const km = (rangeKm * i) / PROBES;
      return plan.criticalMHzAt(km * Math.sin(bearingDeg * RAD_PER_DEG), km * Math.cos(bearingDeg * RAD_PER_DEG));
    }),
  );
  const circle = { ...radials, bearings: 2, firstDeg: radials.azimuthsDeg[0] };
  const topOf = (rungs: SkipLadder): SkipRay | undefined =>
    greatest(
      ways.flatMap((way) => rungs.at(way.bearingDeg, way.rangeKm)),
      (skip) => skip.mufMHz,
    );
  const { spokes, ladder, mufMHz } = await run.onBackend(async (kernel) => {
    const climb = (frequenciesMHz: number[]): Promise<SkipLadder> =>
      traceLadder(run, plan, kernel, { ...circle, frequenciesMHz });
    const coarse = await climb(coarseRungsMHz(plan, criticalsMHz));
    const top = topOf(coarse);
    const fine =
      top && (await climb(range(FINE_RUNGS, -1, -1).map((i) => top.frequencyMHz * LADDER.ratio ** (i / FINE_RUNGS))));
    const mufMHz = (fine && topOf(fine)?.mufMHz) ?? top?.mufMHz ?? null;
    return { spokes: await traceRadials(run, plan, kernel, radials), ladder: coarse, mufMHz };
  });

  const { radio, timeMs } = plan;
  const listener = new Listener(scenario, timeMs, (mhz) => radio.rx.efficiency(mhz));
  const criticalMHz = plan.criticalMHzAt(...offsetKm);
  const signals = Array.from(
    group(waves, (wave) => wave.frequencyMHz),
    ([frequencyMHz, own]) => {
      const found = radialArrivals({ ...plan, waves: own }, spokes, ladder, places)(0);
      const powerDbW = found.taken > 0 ? receivedDbW(radio.powerW, found.taken, frequencyMHz) : null;
      const path = found.circuit && { isAuroral: isAuroral(found.circuit), mufMHz: found.mufMHz };
      return {
        frequencyMHz,
        fieldStrengthDbuVm: found.arriving > 0 ? fieldDbuVm(radio.powerW, found.arriving) : null,
        receivedDbW: powerDbW,
        ...listener.hears({ ...rx, frequencyMHz, criticalMHz }, powerDbW, path),
      };
    },
  );
  if (rx.distanceKm > 1) warnOfGroundWave(radio, circuitTo(plan, ...offsetKm), signals, run.warn);
  const isHeard = (): boolean => signals.some(({ snrDb }) => snrDb !== null);
  warnOfOmissions(run, map, { offsetsKm: places.offsetsKm, isHeard, unresolvedShare: 0 });
  return { signals, mufMHz, header: run.header() };
}
