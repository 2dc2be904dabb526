import { groups, least, range } from 'd3-array';
import type { MeasuredEcho, Mode } from '../../base/results.ts';
import { SAMPLE, Samples } from '../ionogram/sampler.ts';
import type { ScanSettings } from '../ionogram/scan.ts';
import type { Match } from './match.ts';

/** A point of a model's ionogram, from a fan in the link's plane. */
export interface RoughEcho extends Match {
  readonly groupPathKm: number;
  readonly apexKm: number;
}

/** While searching, a frequency that is 1% off counts as much as this many hundredths of a kilometre of path. */
export const KM_PER_LOG_FREQUENCY = 300;
/** The fan's frequencies: so many, from these shares of the lowest measured or the highest possible one. */
const SWEEP = { count: 48, ofLowest: 0.8, ofHighest: 0.4 } as const;
const KM_PER_DEG = 10;
/** An echo of the other layer counts as this much further away. */
const E_REGION = { topKm: 145, otherKm: 100 } as const;

export async function roughTraces(
  { survey, mesh: [pitch], arrivals, sampler }: ScanSettings,
  modes: readonly Mode[],
  lowestMHz: number,
): Promise<RoughEcho[]> {
  const samples = new Samples(arrivals);
  const fromMHz = Math.min(SWEEP.ofLowest * lowestMHz, SWEEP.ofHighest * survey.highestMHz);
  // Even in the root of the frequency, as noses and cusps lie toward the top.
  const frequenciesMHz = range(SWEEP.count).map(
    (i) => (Math.sqrt(fromMHz) + ((Math.sqrt(survey.highestMHz) - Math.sqrt(fromMHz)) * i) / SWEEP.count) ** 2,
  );
  const pitches = 2 * pitch.patches + 1;
  for (const mode of modes)
    for (const frequencyMHz of frequenciesMHz.filter((mhz) => mode === 'O' || mhz > 1.1 * survey.gyroMHz))
      for (let i = 0; i < pitches; i++) samples.add({ mode, frequencyMHz }, pitch.fromDeg + i * pitch.stepDeg, 0);
  await sampler.trace(samples);
  const { values, waves, pitchDeg } = samples;
  const found: RoughEcho[] = [];
  for (let ray = 1; ray < waves.length; ray++) {
    for (let arrival = 0; arrival < arrivals && ray % pitches > 0; arrival++) {
      const [below, above] = [samples.offsetOf(ray - 1, arrival), samples.offsetOf(ray, arrival)];
      const share = values[below + SAMPLE.along] / (values[below + SAMPLE.along] - values[above + SAMPLE.along]);
      if (!(share >= 0 && share <= 1)) continue;
      const between = (part: number): number =>
        values[below + part] + share * (values[above + part] - values[below + part]);
      found.push({
        mode: waves[ray].mode,
        arrival,
        launch: [pitchDeg[ray - 1] + share * pitch.stepDeg, 0, Math.log(waves[ray].frequencyMHz)],
        groupPathKm: between(SAMPLE.groupPath),
        apexKm: between(SAMPLE.turn) / (arrival + 1),
      });
    }
  }
  return found;
}

/** The launch's elevation stands in for the arrival's. */
export function apartKm(echo: MeasuredEcho, { launch, groupPathKm, apexKm }: RoughEcho, delayKm: number): number {
  return Math.hypot(
    KM_PER_LOG_FREQUENCY * (launch[2] - Math.log(echo.frequencyMHz)),
    groupPathKm + delayKm - (echo.groupPathKm ?? groupPathKm + delayKm),
    KM_PER_DEG *
      (Math.min(launch[0], 180 - launch[0]) - (echo.arrivalElevationDeg ?? Math.min(launch[0], 180 - launch[0]))),
    echo.layer && echo.layer !== (apexKm < E_REGION.topKm ? 'E' : 'F') ? E_REGION.otherKm : 0,
  );
}

/** For each mode and number of hops that an echo may be of, the nearest point. */
export function nearestOfEachKind(echo: MeasuredEcho, rough: readonly RoughEcho[], delayKm: number): RoughEcho[] {
  const fitting = rough.filter(
    ({ mode, arrival }) => mode === (echo.mode ?? mode) && arrival + 1 === (echo.hops ?? arrival + 1),
  );
  return groups(fitting, ({ mode, arrival }) => `${mode} ${arrival}`).flatMap(
    ([, kind]) => least(kind, (each) => apartKm(echo, each, delayKm)) ?? [],
  );
}
