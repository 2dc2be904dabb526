// A measured echo is matched to the nearest point of a model's trace, in frequency as well as in what was measured.
// Unlike the echo at the very frequency, that point exists beyond a nose, and passes smoothly from the low ray to the high.
//
//     path │      ╱ ← ×      × measured
//          │  ___╱ ⟩←── ×    ← its residual
//          └──────── frequency

import { Matrix, solve } from 'ml-matrix';
import { RAD_PER_DEG } from '../../base/constants.ts';
import { type MeasuredEcho, type Mode, OBSERVABLES, type Observable } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import type { Shooter } from '../../link/shooter.ts';
import { Arrival } from '../../ray/arrival.ts';
import { DOPPLER_HZ } from '../../ray/equations.ts';

/** A ray of the model. */
export interface Match {
  readonly mode: Mode;
  /** Hops less one, on the ground. */
  readonly arrival: number;
  /** Pitch and yaw in degrees, and the logarithm of the frequency. */
  readonly launch: readonly number[];
  /** How far the ray's end moves with each of those, where that is known. */
  readonly kmPerUnit?: readonly number[];
  /** For a difference of delay, the ray whose path is taken off. */
  readonly reference?: Match;
}

/** Standard errors: of each measurement, of a frequency as a share of it, and of where a ray ends. */
export interface Sigmas extends Readonly<Record<Observable, number>> {
  readonly frequencyShare: number;
  readonly missKm: number;
}

/** One moment of a trial ionosphere. */
export interface Model {
  readonly shooter: Shooter;
  /** It adds to every group path. */
  readonly delayKm: number;
}

export interface Settled extends Match {
  /** In standard errors: the miss along and across, the frequency, and then each of `OBSERVABLES`. */
  readonly residuals: readonly number[];
  /** Their derivatives by the launch. */
  readonly slopes: Matrix;
  /** What is left of them after the best linear change of the launch, which is `step`. */
  readonly rest: readonly number[];
  readonly step: readonly number[];
  readonly reference?: Settled;
}

export const FIRST_OBSERVABLE = 3;
/** Differences move a ray's end by about this much, and are no larger than these in each part of the launch. */
const PROBE = { km: 0.03, most: [1e-3, 1e-3, 2e-5], first: 0.1 } as const;
const LONGEST_STEPS = [4, 4, 0.1];
const MAX_STEPS = 12;
const RETREATS = [1, 0.4, 0.12, 0.03, 0.005];
/** A step is left to the linear model once it moves the ray's end by less than this, and this share of what is left. */
const SETTLED = { km: 0.5, share: 0.1 } as const;
/** A ray that a trial lets through is sought again at frequencies lower by these shares. */
const LOWERINGS = [0, 5e-4, 0.003, 0.015, 0.06, 0.2];
/** Above this elevation an azimuth says less and less. */
const STEEP_COSINE = Math.cos(80 * RAD_PER_DEG);

export const size2 = (values: readonly number[]): number => values.reduce((sum, value) => sum + value * value, 0);

/** Model less measurement, in standard errors; undefined where the ray does not arrive. */
function rayResiduals(
  { shooter, delayKm }: Model,
  echo: MeasuredEcho,
  { mode, arrival, launch }: Match,
  sigmas: Sigmas,
): number[] | undefined {
  const { link } = shooter;
  const end = shooter.fly({ mode, arrival, frequencyMHz: Math.exp(launch[2]) }, [launch[0], launch[1]]);
  if (end === undefined) return undefined;
  link.measure(end.state);
  const { elevationDeg, azimuthDeg } = new Arrival(link.track.earth).read(end.state);
  const turnDeg = azimuthDeg - (echo.arrivalAzimuthDeg ?? Number.NaN);
  const differences: Record<Observable, number> = {
    groupPathKm: end.groupPathKm + delayKm - (echo.groupPathKm ?? Number.NaN),
    dopplerHz: end.state[DOPPLER_HZ] - (echo.dopplerHz ?? Number.NaN),
    arrivalElevationDeg: elevationDeg - (echo.arrivalElevationDeg ?? Number.NaN),
    arrivalAzimuthDeg:
      (turnDeg - 360 * Math.round(turnDeg / 360)) * Math.min(Math.cos(elevationDeg * RAD_PER_DEG) / STEEP_COSINE, 1),
  };
  return [
    link.alongKm / sigmas.missKm,
    link.acrossKm / sigmas.missKm,
    (launch[2] - Math.log(echo.frequencyMHz)) / sigmas.frequencyShare,
    ...OBSERVABLES.map((key) => differences[key] / sigmas[key] || 0),
  ];
}

const movedKm = (change: readonly number[], sigmas: Sigmas): number =>
  Math.hypot(change[0] * sigmas.missKm, change[1] * sigmas.missKm, change[FIRST_OBSERVABLE] * sigmas.groupPathKm);

/** The change of launch that best takes up some residuals, and what it leaves of them. */
export function takenUp(slopes: Matrix, residuals: readonly number[]): Pick<Settled, 'step' | 'rest'> {
  const given = Matrix.columnVector([...residuals]);
  // Singular values take no step that the residuals cannot see.
  const step = solve(slopes, given, true).neg();
  return { step: step.to1DArray(), rest: slopes.mmul(step).add(given).to1DArray() };
}

function linearized(
  model: Model,
  echo: MeasuredEcho,
  { reference: _, ...match }: Match,
  residuals: readonly number[],
  sigmas: Sigmas,
): Settled | undefined {
  const columns: number[][] = [];
  for (const [part, most] of PROBE.most.entries()) {
    const probe = match.kmPerUnit ? Math.min(PROBE.km / match.kmPerUnit[part], most) : PROBE.first * most;
    const at = (change: number): number[] | undefined =>
      rayResiduals(
        model,
        echo,
        { ...match, launch: match.launch.with(part, match.launch[part] + change) },
        sigmas,
      )?.map((value, i) => (value - residuals[i]) / change);
    const column = at(-probe) ?? at(probe);
    if (column === undefined) return undefined;
    columns.push(column);
  }
  const slopes = new Matrix(columns).transpose();
  const kmPerUnit = columns.map((column) => movedKm(column, sigmas));
  return kmPerUnit[0] > 0 && kmPerUnit[1] > 0
    ? { ...match, kmPerUnit, residuals, slopes, ...takenUp(slopes, residuals) }
    : undefined;
}

/** Moves a ray, by Gauss and Newton's method, to where it explains an echo best. Undefined where it is lost. */
function settleRay(model: Model, echo: MeasuredEcho, start: Match, sigmas: Sigmas): Settled | undefined {
  const firstOf = (launches: readonly (readonly number[])[], belowSize2: number): Settled | undefined => {
    for (const launch of launches) {
      const match = { ...(best ?? start), launch };
      const residuals = rayResiduals(model, echo, match, sigmas);
      if (residuals && size2(residuals) < belowSize2) return linearized(model, echo, match, residuals, sigmas);
    }
    return undefined;
  };
  let best: Settled | undefined;
  best = firstOf(
    LOWERINGS.map((share) => start.launch.with(2, start.launch[2] - share)),
    Infinity,
  );
  for (let steps = 0; best; steps++) {
    const { launch, step, residuals, rest }: Settled = best;
    const gainKm = movedKm(
      rest.map((value, i) => value - residuals[i]),
      sigmas,
    );
    const isNear = gainKm < SETTLED.km + SETTLED.share * movedKm(rest, sigmas);
    if (isNear && step.every((change, part) => Math.abs(change) < LONGEST_STEPS[part] / 10)) return best;
    const share = clamp(Math.min(...step.map((change, part) => LONGEST_STEPS[part] / Math.abs(change))), 0, 1);
    const tries = RETREATS.map((retreat) => launch.map((value, part) => value + retreat * share * step[part]));
    const next: Settled | undefined = steps < MAX_STEPS ? firstOf(tries, size2(residuals)) : undefined;
    // The linear model promises what no ray keeps, so the residuals count as they are.
    if (next === undefined) return { ...best, rest: residuals, step: [0, 0, 0] };
    best = next;
  }
  return undefined;
}

/** A reference is matched as an echo of no length with so wide an error, so its residual is its path and does not pull. */
const UNMEASURED_KM = 1e6;
const asReference = ({ frequencyMHz }: MeasuredEcho, sigmas: Sigmas): [MeasuredEcho, Sigmas] => [
  { frequencyMHz, groupPathKm: 0 },
  { ...sigmas, groupPathKm: UNMEASURED_KM },
];

/** The model in which paths count from a reference's, which may have been traced in a slightly other ionosphere. */
function countingFrom(model: Model, echo: MeasuredEcho, reference: Settled, sigmas: Sigmas): Model | undefined {
  const [own, wide] = asReference(echo, sigmas);
  const residuals = rayResiduals({ ...model, delayKm: 0 }, own, reference, wide);
  return (
    residuals && { ...model, delayKm: -UNMEASURED_KM * takenUp(reference.slopes, residuals).rest[FIRST_OBSERVABLE] }
  );
}

/** The residuals of a settled ray, as it is launched, in another model. */
export function residualsOf(model: Model, echo: MeasuredEcho, match: Settled, sigmas: Sigmas): number[] | undefined {
  const counted = match.reference ? countingFrom(model, echo, match.reference, sigmas) : model;
  return counted && rayResiduals(counted, echo, match, sigmas);
}

/** Settles an echo's ray, and first that of any reference. */
export function settle(model: Model, echo: MeasuredEcho, start: Match, sigmas: Sigmas): Settled | undefined {
  if (!start.reference) return settleRay(model, echo, start, sigmas);
  const [own, wide] = asReference(echo, sigmas);
  const reference = settleRay({ ...model, delayKm: 0 }, own, start.reference, wide);
  const counted = reference && countingFrom(model, echo, reference, sigmas);
  const settled = counted && settleRay(counted, echo, start, sigmas);
  return settled && reference && { ...settled, reference };
}

/** The sum of an echo's squared residuals. A reference that does not reach the echo's frequency counts too. */
export const misfit2 = ({ rest, reference }: Settled): number => size2(rest) + size2(reference?.rest ?? []);

/** A steeper launch lands further off. */
export const isHighRay = ({ slopes }: Settled): boolean => slopes.get(0, 0) > 0;
