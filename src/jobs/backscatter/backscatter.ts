import { cross, minIndex, range } from 'd3-array';
import { modesOf, type RadioWave } from '../../base/results.ts';
import { latDegOf, lonDegOf, Point } from '../../earth/earth.ts';
import { Track } from '../../earth/track.ts';
import { fanWork, planFan } from '../../fan/fan.ts';
import { Reach } from '../../gpu/bake/reach.ts';
import { decibels, ratioOf } from '../../radio/budget.ts';
import { isLand } from '../../radio/ground.ts';
import { atMoments } from '../../run/moments.ts';
import type { Run } from '../../run/run.ts';
import type { ResultHeader } from '../../run/types.ts';
import { loadRadio, warnOfMissingLoss } from '../../scenario/load-radio.ts';
import { expandSeries, momentsOf } from '../../scenario/series.ts';
import { transmitterOf } from '../../scenario/terminals.ts';
import { SQUARE_TO_FIELD } from './aspect.task.ts';
import { Branches } from './branches.ts';
import { addClutter, type Beam, type Branch } from './clutter.ts';
import type { Aspect, BackscatterResult, LeadingEdge } from './result.ts';
import type { BackscatterSettings } from './settings.ts';

/** Steps grow evenly from 0.28° to 0.84°, as a degree moves a steep ray's landing less. */
const ELEVATION_DEG = range(1, 161).map((i) => 45 * (i / 160 + (i / 160) ** 2));
/** Points square to the field are sought at up to `frequencies` frequencies, on rays `stepDeg` apart in elevation. */
const ASPECT = { frequencies: 34, stepDeg: 2 } as const;
/** Three rays whose group paths bend by more than this share lie across the edge of a layer. */
const SMOOTH_SHARE = 0.03;

/** The least of some rays' lengths, by the parabola through the nearest three where they lie on one. */
function leastKmOf(lengthsKm: Float64Array): number {
  const at = minIndex(lengthsKm);
  const [below, least, above] = [lengthsKm[at - 1], lengthsKm[at], lengthsKm[at + 1]];
  const bendKm = below - 2 * least + above;
  return least - (bendKm < SMOOTH_SHARE * least ? (above - below) ** 2 / (8 * bendKm) || 0 : 0);
}

function edgeOf(
  { groupPathKm, rangeKm }: Branch,
  elevationsDeg: Float64Array,
): Omit<LeadingEdge, keyof RadioWave | 'hops'> | undefined {
  const at = minIndex(groupPathKm);
  if (at < 0) return undefined;
  const nearest = { groundRangeKm: rangeKm[at], elevationDeg: elevationsDeg[at] };
  return { groupPathKm: leastKmOf(groupPathKm), ...nearest, skipKm: leastKmOf(rangeKm) };
}

export async function runBackscatter(
  run: Run,
  settings: BackscatterSettings,
): Promise<Omit<BackscatterResult, keyof ResultHeader>> {
  const { scenario, beamwidthDeg, gateKm, landDb, seaDb, azimuthDeg, hops, maxHopKm, gates, frequenciesMHz } = settings;
  const elevationsDeg = expandSeries(ELEVATION_DEG, 'elevationDeg');
  const coordinates = {
    elapsedS: [...momentsOf(scenario)],
    frequencyMHz: [...frequenciesMHz],
    groupPathKm: range(gates).map((gate) => gate * gateKm),
  };
  const modes = modesOf(scenario);
  const radioIn = await loadRadio(run.scenario, run, true);
  const power = new Float32Array(coordinates.elapsedS.length * frequenciesMHz.length * gates);
  let sweeps = 0;

  const tables = await atMoments(run, async ([medium], onProgress) => {
    warnOfMissingLoss(run.scenario, medium, run.warn);
    const tx = transmitterOf(scenario, medium);
    const fan = { ...scenario, maxHopKm, elevationDeg: ELEVATION_DEG };
    const reach = new Reach().add(azimuthDeg, hops * maxHopKm);
    const plan = { ...planFan(fan, medium, run.options), reach };
    const radio = radioIn(medium, [tx, azimuthDeg]);
    const branches = new Branches(plan, radio, modes);
    await run.onBackend(
      fanWork(
        run,
        plan,
        (rows) => branches.add(rows),
        (fraction) => onProgress('trace', fraction),
      ),
    );

    const [track, point] = [new Track(medium.earth, tx, azimuthDeg), new Point()];
    const gammaAt = (rangeKm: number): number =>
      ratioOf(isLand(radio.ground, latDegOf(track.pointAt(rangeKm, 0, point)), lonDegOf(point)) ? landDb : seaDb);
    const beam: Beam = { elevationsDeg, widthDeg: beamwidthDeg, gateKm, radiusKm: track.radiusKm, gammaAt };
    const edges: LeadingEdge[] = [];
    for (const [i, frequencyMHz] of frequenciesMHz.entries()) {
      const byMode = modes.map((_, m) => branches.of(m * frequenciesMHz.length + i));
      const sweep = power.subarray(sweeps * gates, ++sweeps * gates);
      addClutter(byMode.flat(), beam, frequencyMHz, sweep);
      sweep.set(sweep.map((each) => (each > 0 ? decibels(radio.powerW * each) : Number.NaN)));
      for (const [m, mode] of modes.entries())
        for (const [hop, edge] of byMode[m].map((branch) => edgeOf(branch, elevationsDeg)).entries())
          if (edge) edges.push({ mode, frequencyMHz, hops: hop + 1, ...edge });
      await run.pacer.yieldIfDue();
    }

    const stride = Math.ceil(frequenciesMHz.length / ASPECT.frequencies);
    const launches = cross(
      medium.field ? frequenciesMHz.filter((_, i) => i % stride === 0) : [],
      range(ASPECT.stepDeg, 90, ASPECT.stepDeg),
      (frequencyMHz, elevationDeg) => ({ mode: modes[0], frequencyMHz, elevationDeg, azimuthDeg }),
    );
    const aspects: Aspect[] = (await run.onCpu(SQUARE_TO_FIELD, medium, plan.settings)(launches)).flat();
    return [{ edges, aspects }];
  });
  return { ...tables, dimensions: Object.keys(coordinates), coordinates, receivedDbW: power };
}
