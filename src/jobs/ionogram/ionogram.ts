import { InputError } from '../../base/errors.ts';
import type { Geodetic } from '../../earth/earth.ts';
import { bearingDeg } from '../../earth/track.ts';
import { type Medium, withoutCollisions } from '../../medium/medium.ts';
import { defaultCeilingKm } from '../../ray/bounds.ts';
import { resolvePlace } from '../../scenario/place.ts';
import type { Place, Scenario } from '../../scenario/schema.ts';
import { seriesLength } from '../../scenario/series.ts';
import { modesOf } from '../fan/launches.ts';
import type { Run } from '../run.ts';
import type { IonogramResult } from '../types.ts';
import { checkFrequencies } from './frequencies.ts';
import { Link } from './homing/link.ts';
import { meshFor, reachOf } from './mesh.ts';
import { Sounding, type SoundingJob } from './sounding.ts';
import { steepestBearingDeg, surveyLink } from './survey.ts';

type Found = Pick<IonogramResult, 'echoes' | 'muf'>;

const MAX_MOMENTS = 10_000;
/** Terminals closer than this along the ground have no bearing of their own. */
const COLOCATED_KM = 1e-3;

export async function runIonogram(run: Run): Promise<Found> {
  const { scenario } = run;
  checkFrequencies(scenario.frequencyMHz);
  if (seriesLength(scenario.elapsedS ?? 0, 'elapsedS') > MAX_MOMENTS) {
    throw new InputError(
      `elapsedS: more than the limit of ${MAX_MOMENTS} moments; take a larger step, or use "rayfan batch"`,
    );
  }
  const { momentsS } = run;
  const found: Found[] = [];
  for (const [i, elapsedS] of momentsS.entries()) {
    const onProgress: SoundingJob['onProgress'] = (stage, fraction) =>
      run.options.onProgress?.({ stage, fraction: (i + fraction) / momentsS.length });
    const { echoes, muf } = await soundOnce(run, await run.medium(elapsedS), onProgress);
    const stamped = <Row>(rows: Row[]): Row[] =>
      scenario.elapsedS === undefined ? rows : rows.map((row) => ({ elapsedS, ...row }));
    found.push({ echoes: stamped(echoes), muf: stamped(muf) });
  }
  const echoes = found.flatMap((moment) => moment.echoes);
  const leftGrid = echoes.filter((echo) => echo.leftGrid).length;
  if (leftGrid > 0)
    run.warn(`${leftGrid} of the echoes come from rays that went beyond the density grid; "leftGrid" marks them`);
  return { echoes, muf: found.flatMap((moment) => moment.muf) };
}

export function linkOf(medium: Medium, tx: Geodetic, receiver: Place | undefined): Link {
  const rx = receiver ? resolvePlace(receiver, medium) : tx;
  const direct = new Link(medium.earth, tx, rx, bearingDeg(medium.earth, tx, rx));
  return direct.rangeKm > COLOCATED_KM ? direct : new Link(medium.earth, tx, rx, steepestBearingDeg(medium, tx));
}

/** Listed frequencies are all that the user wants; a sweep gets the fine steps. */
const noseStepOf = ({ frequencyMHz, homing }: Scenario): number =>
  homing?.noseStepMHz ?? (typeof frequencyMHz === 'number' || Array.isArray(frequencyMHz) ? 0 : 0.01);

function soundOnce(run: Run, medium: Medium, onProgress: SoundingJob['onProgress']): Promise<Found> {
  const { scenario, options } = run;
  const link = linkOf(medium, run.transmitter(medium), scenario.rx);
  const survey = surveyLink(medium, link);
  const hops = scenario.hops ?? 1;
  const ceilingKm = scenario.ceilingKm ?? defaultCeilingKm(medium, false);
  const mesh = meshFor(link, survey, hops, ceilingKm);
  const acceptM = scenario.homing?.acceptM ?? (link.isVertical ? 500 : 300);
  const targetM = Math.min(scenario.homing?.targetM ?? 1, acceptM);
  return run.onBackend(async (kernel) => {
    // Kernels end their rays on the ground only, so the CPU scans for terminals aloft.
    if (kernel && link.isAirborne) run.noteCpuInstead('a terminal is above 20 km');
    const request = { medium: withoutCollisions(medium), tx: link.tx, ceilingKm, reach: reachOf(link, mesh) };
    const device =
      kernel && !link.isAirborne
        ? { kernel, baked: await run.timed('setupMs', () => run.resources.bakery.prepare(kernel, request, false)) }
        : undefined;
    const sounding = new Sounding({
      medium,
      link,
      survey,
      mesh,
      device,
      hops,
      ceilingKm,
      integrator: options.integrator,
      modes: modesOf(scenario),
      frequencyMHz: scenario.frequencyMHz,
      noseStepMHz: noseStepOf(scenario),
      homing: { method: options.homing ?? 'auto', targetKm: targetM / 1000, acceptKm: acceptM / 1000 },
      paths: options.paths ?? false,
      pacer: run.pacer,
      onProgress,
      onCoarse: options.onCoarse,
      onEchoes: options.onEchoes,
    });
    return run.timed('traceMs', () => sounding.run());
  });
}
