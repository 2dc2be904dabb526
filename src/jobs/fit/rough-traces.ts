import { groups, least, pairs, range } from 'd3-array';
import type { MeasuredEcho, Mode } from '../../base/results.ts';
import { parseTraceName } from '../../base/trace-name.ts';
import type { LinkSearch } from '../../link/link-search.ts';
import { NODE, NODE_FLOATS } from '../../link/patch.ts';
import type { Match } from './match.ts';

/** A point of a model's ionogram, from a fan in the link's plane. */
export interface RoughEcho extends Match {
  readonly groupPathKm: number;
  readonly apexKm: number;
  /** A steeper launch lands further off. */
  readonly isHigh: boolean;
  readonly reference?: RoughEcho;
}

/** While searching, a frequency that is 1% off counts as much as this many hundredths of a kilometre of path. */
export const KM_PER_LOG_FREQUENCY = 300;
/** The fan's frequencies: so many, from these shares of the lowest measured or the highest possible one. */
const SWEEP = { count: 48, ofLowest: 0.8, ofHighest: 0.4 } as const;
const KM_PER_DEG = 10;
/** An echo of the other layer counts as this much further away. */
const E_REGION = { topKm: 145, otherKm: 100 } as const;

export const layerAt = (apexKm: number): 'E' | 'F' => (apexKm < E_REGION.topKm ? 'E' : 'F');

export async function roughTraces(
  { survey, search, means }: LinkSearch,
  modes: readonly Mode[],
  lowestMHz: number,
): Promise<RoughEcho[]> {
  const fromMHz = Math.min(SWEEP.ofLowest * lowestMHz, SWEEP.ofHighest * survey.highestMHz);
  // Even in the root of the frequency, as noses and cusps lie toward the top.
  const frequenciesMHz = range(SWEEP.count).map(
    (i) => (Math.sqrt(fromMHz) + ((Math.sqrt(survey.highestMHz) - Math.sqrt(fromMHz)) * i) / SWEEP.count) ** 2,
  );
  const waves = modes.flatMap((mode) =>
    frequenciesMHz
      .filter((mhz) => mode === 'O' || mhz > 1.1 * survey.gyroMHz)
      .map((frequencyMHz) => ({ mode, frequencyMHz })),
  );
  const { pitchesDeg, nodes } = await search.inPlane({ means, waves });
  const found: RoughEcho[] = [];
  for (const [wave, rays] of nodes.entries()) {
    const { mode, frequencyMHz } = waves[wave];
    for (const [ray, [below, above]] of pairs(rays).entries()) {
      let apexesKm = 0;
      for (let at = 0; below[at + NODE.path] * above[at + NODE.path] > 0; at += NODE_FLOATS) {
        const share = below[at + NODE.along] / (below[at + NODE.along] - above[at + NODE.along]);
        const between = (part: number): number => below[at + part] + share * (above[at + part] - below[at + part]);
        const arrival = at / NODE_FLOATS;
        if (share >= 0 && share <= 1) {
          const pitchDeg = pitchesDeg[ray] + share * (pitchesDeg[ray + 1] - pitchesDeg[ray]);
          const apexKm = (apexesKm + between(NODE.apex)) / (arrival + 1);
          found.push({
            mode,
            arrival,
            launch: [pitchDeg, 0, Math.log(frequencyMHz)],
            groupPathKm: between(NODE.path),
            apexKm,
            isHigh: above[at + NODE.along] > below[at + NODE.along],
          });
        }
        apexesKm += (below[at + NODE.apex] + above[at + NODE.apex]) / 2;
      }
    }
  }
  return found;
}

/** The launch's elevation stands in for the arrival's. */
export function apartKm(echo: MeasuredEcho, rough: RoughEcho, delayKm: number): number {
  const { launch, apexKm, reference } = rough;
  const groupPathKm = rough.groupPathKm + (reference ? -reference.groupPathKm : delayKm);
  return Math.hypot(
    KM_PER_LOG_FREQUENCY * (launch[2] - Math.log(echo.frequencyMHz)),
    groupPathKm - (echo.groupPathKm ?? groupPathKm),
    KM_PER_DEG *
      (Math.min(launch[0], 180 - launch[0]) - (echo.arrivalElevationDeg ?? Math.min(launch[0], 180 - launch[0]))),
    echo.layer && echo.layer !== layerAt(apexKm) ? E_REGION.otherKm : 0,
  );
}

/** For each mode and number of hops that an echo may be of, the nearest point. */
export function nearestOfEachKind(echo: MeasuredEcho, rough: readonly RoughEcho[], delayKm: number): RoughEcho[] {
  const fitting = rough.filter(
    ({ mode, arrival }) => mode === (echo.mode ?? mode) && arrival + 1 === (echo.hops ?? arrival + 1),
  );
  return groups(fitting, ({ mode, arrival }) => `${mode} ${arrival}`).flatMap(([, all]) => {
    const named = all.filter(({ isHigh }) => isHigh === parseTraceName(echo.traceName ?? '')?.isHigh);
    const kind = named.length > 0 ? named : all;
    if (!echo.reference) return least(kind, (each) => apartKm(echo, each, delayKm)) ?? [];
    const { frequencyMHz, reference: traceName } = echo;
    // What the reference's name leaves open is as in the echo's own trace.
    const own = {
      frequencyMHz,
      traceName,
      mode: kind[0].mode,
      hops: kind[0].arrival + 1,
      ...parseTraceName(traceName),
    };
    return nearestOfEachKind(own, rough, 0).flatMap(
      (reference) =>
        least(
          kind.map((each) => ({ ...each, reference })),
          (each) => apartKm(echo, each, 0),
        ) ?? [],
    );
  });
}
