import { least, min, range, sort } from 'd3-array';
import { LIGHT_KM_PER_S } from '../../base/constants.ts';
import { InputError } from '../../base/errors.ts';
import { seededRandom } from '../../base/random.ts';
import type { MeasuredEcho } from '../../base/results.ts';
import type { Sigmas } from './match.ts';
import { DELAY, isPhase } from './parameters.ts';
import { lossOf, misfitsOf, type Problem, scatterOf, type Trial } from './problem.ts';

/** The search takes so many of the echoes, and more for each parameter. */
const SEARCHED = { echoes: 16, perParameter: 4 } as const;
/** Fans are cast for so many random starts for each parameter, and the best few are followed down. */
const CAST = { perParameter: 10, followed: 3, spreadScales: 3 } as const;
const PHASE_TURNS_DEG = [180, 90, 270];
/** Rounds of matching and descent from one start, and the steps in each. */
const DESCENT = { rounds: 3, steps: 12, share: 0.3 } as const;
/** A fit is good where this share of the echoes lie within so many standard errors. */
const GOOD = { share: 0.85, errors: 2 } as const;
/** Trials are compared by Cauchy's loss of this width. */
const COMMON_WIDTH = 2;

const isGood = (trial: Trial): boolean =>
  misfitsOf(trial).filter((misfit) => misfit < GOOD.errors).length >= GOOD.share * trial.echoes.length;

async function descendFrom(
  problem: Problem,
  values: readonly number[],
  echoes: readonly MeasuredEcho[],
  sigmas: Sigmas,
): Promise<Trial> {
  let trial = await problem.associate({ values, echoes, sigmas, matches: [] });
  for (let round = 0; round < DESCENT.rounds; round++) {
    const settled = await problem.descend(trial, true, DESCENT.steps, DESCENT.share);
    if (misfitsOf(settled).every((misfit) => misfit < GOOD.errors)) return settled;
    trial = await problem.associate(settled);
    const width = COMMON_WIDTH * scatterOf(settled);
    if (lossOf(trial, width) > 0.9 * lossOf(settled, width)) break;
  }
  return trial;
}

/** An unknown delay starts where it makes the shortest paths agree. */
async function firstValues(problem: Problem, echoes: readonly MeasuredEcho[], hasDelay: boolean): Promise<number[]> {
  const values = problem.parameters.map(({ firstGuess }) => firstGuess);
  const at = problem.parameters.findIndex(({ path }) => path.join('.') === DELAY);
  if (at < 0 || hasDelay) return values;
  const lowestMHz = min(echoes, (echo) => echo.frequencyMHz) ?? 0;
  const { rough } = await problem.rough(values, echoes);
  const inBand = rough.filter(({ launch }) => Math.exp(launch[2]) >= lowestMHz);
  const measuredKm = min(echoes, (echo) => echo.groupPathKm) ?? 0;
  const modelKm = min(inBand.length > 0 ? inBand : rough, (each) => each.groupPathKm) ?? measuredKm;
  return problem.within(values, values.with(at, (1000 * (measuredKm - modelKm)) / LIGHT_KM_PER_S));
}

/** Finds the basin of the best fit, on some of the echoes. `trustsSigmas` lets it stop at the first fit that is as good as they are. */
export async function search(
  problem: Problem,
  all: readonly MeasuredEcho[],
  sigmas: Sigmas,
  known: { trustsSigmas: boolean; hasDelay: boolean },
  onProgress: (fraction: number) => void,
): Promise<Trial> {
  const { parameters } = problem;
  const count = Math.min(SEARCHED.echoes + SEARCHED.perParameter * parameters.length, all.length);
  const sorted = sort(
    all,
    (echo) => echo.elapsedS,
    (echo) => echo.mode,
    (echo) => echo.frequencyMHz,
  );
  const echoes = range(count).map((i) => sorted[Math.round((i * (all.length - 1)) / Math.max(count - 1, 1))]);
  const first = await firstValues(problem, all, known.hasDelay);
  const trials = [await descendFrom(problem, first, echoes, sigmas)];
  const best = (): Trial => least(trials, (trial) => lossOf(trial, COMMON_WIDTH)) as Trial;
  const phases = [...parameters.keys()].filter((i) => isPhase(parameters[i]));
  const most = 1 + PHASE_TURNS_DEG.length * phases.length + CAST.followed;
  const orNothing = <Result>(work: Promise<Result>): Promise<Result | undefined> =>
    work.catch((cause) => (cause instanceof InputError ? undefined : Promise.reject(cause)));
  const tryFrom = async (values: readonly number[]): Promise<void> => {
    onProgress(trials.length / most);
    const trial = await orNothing(descendFrom(problem, values, echoes, sigmas));
    if (trial) trials.push(trial);
  };

  for (const i of phases)
    for (const turnDeg of PHASE_TURNS_DEG) {
      if (known.trustsSigmas && isGood(best())) break;
      const turnedDeg = first[i] + turnDeg;
      await tryFrom(problem.within(first, first.with(i, turnedDeg > parameters[i].max ? turnedDeg - 360 : turnedDeg)));
    }
  if (isGood(best())) return best();

  const random = seededRandom(1);
  const cast: { values: number[]; loss: number }[] = [];
  for (let n = 0; n < CAST.perParameter * parameters.length; n++) {
    const around = n % 2 === 0 ? first : best().values;
    const wanted = parameters.map((parameter, i) => {
      const { min: low, max: high, scale } = parameter;
      if (Number.isFinite(high - low) && n % 2 === 0) return low + (high - low) * random();
      return (
        around[i] + (2 * random() - 1) * (isPhase(parameter) ? 180 : scale * (n % 2 === 0 ? CAST.spreadScales : 1))
      );
    });
    const values = problem.within(around, wanted);
    cast.push({ values, loss: (await orNothing(problem.roughLoss(values, echoes))) ?? Infinity });
  }
  for (const { values } of sort(cast, ({ loss }) => loss).slice(0, CAST.followed))
    if (!isGood(best())) await tryFrom(values);
  return best();
}
