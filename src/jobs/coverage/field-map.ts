import { range } from 'd3-array';
import { interpolate, latticeOf } from '../../earth/map-lattice.ts';
import { fieldDbuVm, receivedDbW } from '../../radio/budget.ts';
import { isAuroral, Listener, type Reception } from '../../radio/listener.ts';
import { warnOfGroundWave } from '../../radio/omissions.ts';
import { AIRBORNE_KM } from '../../ray/bounds.ts';
import type { Run } from '../../run/run.ts';
import type { Arrivals } from './arrivals.ts';
import { cellsWithin, offsetsKmOf } from './map-grid.ts';
import { MapRays } from './map-rays.ts';
import { circuitTo } from './median.ts';
import { warnOfOmissions } from './omissions.ts';
import { type MapPlan, planMap } from './plan.ts';
import type { CoveragePoint, CoverageResult } from './result.ts';
import type { CoverageSettings } from './settings.ts';

type Heard = Omit<CoveragePoint, 'latDeg' | 'lonDeg'>;
type Hear = (arrivals: Arrivals, eastKm: number, northKm: number) => Heard;

/** Degrees are given to some 10 m, decibels to a hundredth, and shares to a thousandth. */
const PARTS = { deg: 1e4, db: 100, share: 1000 } as const;
/** The work of a place is so little that the clock is read only once for so many. */
const PLACES_AT_ONCE = 256;

/**
 * Every map has a ground wave about its middle, so it is sought from this share of the map's range on. None goes further than
 * `mostKm`, and one cell in `cells` is enough to show it.
 */
const GROUND_WAVE = { fromShare: 0.1, mostKm: 2000, cells: 13 } as const;

const rounded = (value: number, parts: number): number => Math.round(value * parts) / parts;

/** On a map, the noise and the critical frequency are interpolated. */
function hearing({ scenario, warn }: Run, plan: MapPlan, isMap: boolean): Hear {
  const { radio, azimuthal, waves } = plan;
  const [{ frequencyMHz }] = waves;
  const listener = new Listener(scenario, plan.timeMs, (mhz) => radio.rx.efficiency(mhz));
  const smooth = (valueAt: MapPlan['criticalMHzAt']): MapPlan['criticalMHzAt'] => {
    const lattice = isMap && latticeOf(plan.rangeKm, valueAt);
    return lattice ? (eastKm, northKm) => interpolate(lattice, eastKm, northKm) : valueAt;
  };
  const criticalMHzAt = smooth(plan.criticalMHzAt);
  const siteAt = (eastKm: number, northKm: number): Parameters<Listener['hears']>[0] => ({
    ...azimuthal.placeAt(eastKm, northKm),
    frequencyMHz,
    criticalMHz: criticalMHzAt(eastKm, northKm),
  });
  const noiseDbWAt = smooth((eastKm, northKm) => listener.hears(siteAt(eastKm, northKm), null).noiseDbW);
  let cells = 0;
  const mayHaveGroundWave = (rangeKm: number): boolean =>
    plan.settings.tx.heightKm <= AIRBORNE_KM &&
    (!isMap ||
      (rangeKm > GROUND_WAVE.fromShare * plan.rangeKm &&
        rangeKm < GROUND_WAVE.mostKm &&
        cells++ % GROUND_WAVE.cells === 0));
  return ({ arriving, taken, circuit, mufMHz }, eastKm, northKm) => {
    const powerDbW = taken > 0 ? receivedDbW(radio.powerW, taken, frequencyMHz) : null;
    const { snrDb, reliability }: Omit<Reception, 'noiseDbW'> = circuit
      ? listener.hears(siteAt(eastKm, northKm), powerDbW, { isAuroral: isAuroral(circuit), mufMHz })
      : { snrDb: powerDbW === null ? null : powerDbW - noiseDbWAt(eastKm, northKm) };
    if (mayHaveGroundWave(Math.sqrt(eastKm * eastKm + northKm * northKm))) {
      const sky = { frequencyMHz, receivedDbW: powerDbW, noiseDbW: noiseDbWAt(eastKm, northKm) };
      warnOfGroundWave(radio, circuitTo(plan, eastKm, northKm), [sky], warn);
    }
    const heard: Heard = {
      fieldStrengthDbuVm: arriving > 0 ? rounded(fieldDbuVm(radio.powerW, arriving), PARTS.db) : null,
      snrDb: snrDb === null ? null : rounded(snrDb, PARTS.db),
    };
    if (reliability !== undefined) heard.reliability = rounded(reliability, PARTS.share);
    return heard;
  };
}

/** The signal at `points`, or with none at the middle of every cell of a map about the transmitter. */
export async function runFieldMap(
  run: Run,
  { scenario, hops, rangeKm, places, map }: CoverageSettings,
): Promise<Pick<CoverageResult, 'points' | 'map' | 'unresolvedShare'>> {
  const plan = await planMap(run, hops, rangeKm);
  const { azimuthal } = plan;
  const inRange = map ? cellsWithin(map, rangeKm) : new Uint32Array();
  const offsetsKm = map ? offsetsKmOf(map, inRange) : Float64Array.from(places.flatMap((at) => azimuthal.offsetKm(at)));
  const wanted = { offsetsKm, heightsKm: places.map(({ heightKm }) => heightKm ?? 0) };
  const rays = await run.onBackend(async (kernel) => {
    const begun = await MapRays.begin(run, plan, kernel);
    await begun.finish(map ? undefined : wanted, (fraction) => run.options.onProgress?.({ stage: 'trace', fraction }));
    return begun;
  });
  const { at, unresolvedShare } = await rays.spread(wanted);
  const hear = hearing(run, plan, map !== undefined);
  const heard: Heard[] = [];
  for (const place of range(offsetsKm.length / 2)) {
    heard.push(hear(at(place), offsetsKm[2 * place], offsetsKm[2 * place + 1]));
    if (place % PLACES_AT_ONCE === 0) await run.pacer.yieldIfDue();
  }
  warnOfOmissions(run, plan, {
    offsetsKm,
    isHeard: (place) => heard[place].fieldStrengthDbuVm !== null,
    unresolvedShare,
  });
  if (!map) return { unresolvedShare, points: places.map((place, i) => ({ ...place, ...heard[i] })) };

  const hasReliability = plan.isMonthly && scenario.requiredSnrDb !== undefined;
  const beyond: Heard = { fieldStrengthDbuVm: null, snrDb: null, ...(hasReliability && { reliability: null }) };
  const cells = cellsWithin(map, map.antipodeKm ?? Infinity);
  const cellsKm = offsetsKmOf(map, cells);
  let next = 0;
  const points = Array.from(cells, (cell, i): CoveragePoint => {
    const { latDeg, lonDeg } = azimuthal.placeAt(cellsKm[2 * i], cellsKm[2 * i + 1]);
    const { fieldStrengthDbuVm, snrDb = null, reliability } = cell === inRange[next] ? heard[next++] : beyond;
    const point = { latDeg: rounded(latDeg, PARTS.deg), lonDeg: rounded(lonDeg, PARTS.deg), fieldStrengthDbuVm, snrDb };
    return reliability === undefined ? point : { ...point, reliability };
  });
  return { map, unresolvedShare, points };
}
