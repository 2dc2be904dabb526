import { clamp } from '../../../base/vector.ts';
import { nelderMead } from '../../../numeric/nelder-mead.ts';
import {
  apart,
  apply,
  determinant,
  greatestGain,
  type Jacobian,
  norm,
  type Pair,
  shifted,
  solve,
  updated,
  weakestDirection,
} from './jacobian.ts';
import type { Quarry, Shooter, Shot } from './shooter.ts';

export interface HomingSettings {
  readonly method: 'auto' | 'nelder-mead';
  readonly targetKm: number;
  readonly acceptKm: number;
}

/** Where to begin: a launch, the map's slope near it, and how far from it the ray may be. */
export interface Start {
  readonly aimDeg: Pair;
  readonly jacobian: Jacobian;
  readonly reachDeg: number;
}

/** A ray that reaches the receiver. */
export interface Hit extends Shot, Quarry {
  readonly jacobian: Jacobian;
}

/** Beyond this a ray is some 30 dB weaker than a low one, and where it lands is the integrator's noise. */
export const MAX_KM_PER_DEG = 5e4;
const MAX_SECANT_STEPS = 14;
const SIMPLEX_ROUNDS = 4;
/** A ray that stops short of the target is an echo only if this small a turn would close the gap: noise, not a shadow. */
const PINNED_DEG = 1e-5;

/** Homes rays on the receiver. */
export class Homer {
  readonly shooter: Shooter;
  private readonly settings: HomingSettings;

  constructor(shooter: Shooter, settings: HomingSettings) {
    this.shooter = shooter;
    this.settings = settings;
  }

  /** A start that is not `persistent` is a mere guess: where secant steps fail on it, the simplex does not take over. */
  home(quarry: Quarry, start: Start, persistent: boolean): Hit | undefined {
    const { method, targetKm, acceptKm } = this.settings;
    const isAuto = method === 'auto';
    let best = this.shooter.shoot(quarry, start.aimDeg);
    if (best.missKm === Infinity && !persistent) return undefined;
    if (isAuto) best = this.secant(quarry, best, start, persistent ? 3 : 1);
    let rough = start.jacobian;
    const rounds = persistent || !isAuto ? SIMPLEX_ROUNDS : 0;
    for (let round = 0; round < rounds && best.missKm >= targetKm; round++) {
      const beforeKm = best.missKm;
      // Under `auto` the simplex only has to find the basin.
      const enoughKm = isAuto ? Math.max(targetKm, Math.min(beforeKm, 10) / 30) : targetKm;
      best = this.simplex(quarry, best, { ...start, jacobian: rough }, enoughKm);
      if (best.missKm === Infinity) return undefined;
      if (best.missKm >= targetKm) rough = this.shooter.jacobian(quarry, best, rough) ?? rough;
      if (isAuto) best = this.secant(quarry, best, { ...start, jacobian: rough }, 3);
      if (best.missKm > 0.5 * beforeKm) break;
    }
    const jacobian = best.missKm < acceptKm ? this.shooter.jacobian(quarry, best, rough) : undefined;
    if (jacobian === undefined || greatestGain(jacobian) > MAX_KM_PER_DEG) return undefined;
    const isEcho = best.missKm < targetKm || norm(solve(jacobian, best.offsetKm)) < PINNED_DEG;
    return isEcho
      ? { mode: quarry.mode, frequencyMHz: quarry.frequencyMHz, arrival: quarry.arrival, ...best, jacobian }
      : undefined;
  }

  /** Near a fold rays come in pairs. This is where the parabola along the weakest direction puts the other one. */
  twinStart(hit: Hit): Start | undefined {
    const { jacobian, aimDeg } = hit;
    const weakest = weakestDirection(jacobian);
    const strongest = apply(jacobian, [weakest[1], -weakest[0]]);
    const sideways = ([along, across]: Pair): number => along * strongest[1] - across * strongest[0];
    const stepDeg = Math.min(0.1, 5 / greatestGain(jacobian));
    const [ahead, behind] = [stepDeg, -stepDeg].map(
      (step) => this.shooter.shoot(hit, shifted(aimDeg, weakest, step)).offsetKm,
    );
    const bend = shifted(shifted(ahead, behind, 1), hit.offsetKm, -2);
    const distanceDeg = (-stepDeg * sideways(shifted(ahead, behind, -1))) / sideways(bend);
    if (!(Math.abs(distanceDeg) < 3)) return undefined;
    const [along, across] = shifted([0, 0], bend, distanceDeg / stepDeg ** 2);
    return {
      aimDeg: shifted(aimDeg, weakest, distanceDeg),
      jacobian: [
        jacobian[0] + along * weakest[0],
        jacobian[1] + along * weakest[1],
        jacobian[2] + across * weakest[0],
        jacobian[3] + across * weakest[1],
      ],
      reachDeg: Math.abs(distanceDeg) / 2,
    };
  }

  /** Broyden's method. It takes a fresh Jacobian where a step gains little, and stops where that gains little too. */
  private secant(quarry: Quarry, from: Shot, start: Start, maxSetbacks: number): Shot {
    const { targetKm } = this.settings;
    let best = from;
    let { jacobian, reachDeg } = start;
    let isFresh = false;
    let setbacks = 0;
    for (let steps = 0; steps < MAX_SECANT_STEPS && best.missKm >= targetKm && best.missKm < Infinity; steps++) {
      const newton = solve(jacobian, best.offsetKm);
      const share = -Math.min(reachDeg / norm(newton), 1);
      const trial = this.shooter.shoot(quarry, shifted(best.aimDeg, newton, share));
      const gains = trial.missKm < (1 + 0.4 * share) * best.missKm;
      const step = shifted(trial.aimDeg, best.aimDeg, -1);
      if (gains) jacobian = updated(jacobian, step, shifted(trial.offsetKm, best.offsetKm, -1));
      else if (++setbacks > maxSetbacks) break;
      else if (isFresh) reachDeg = -0.3 * share * norm(newton);
      const moved = trial.missKm < best.missKm;
      if (moved) best = trial;
      if (!gains && (moved || !isFresh)) jacobian = this.shooter.jacobian(quarry, best, jacobian) ?? jacobian;
      isFresh = !gains;
    }
    return best;
  }

  /** Nelder–Mead from a simplex whose image on the ground is a right triangle about as large as the miss. */
  private simplex(quarry: Quarry, from: Shot, { jacobian, reachDeg }: Start, targetKm: number): Shot {
    const sideKm = Math.min(from.missKm, reachDeg * greatestGain(jacobian));
    const corner = (offsetKm: Pair): number[] => {
      const step = solve(jacobian, offsetKm);
      return [...shifted(from.aimDeg, step, clamp(reachDeg / norm(step), 0, 1))];
    };
    const toward = (axis: number): number => (from.offsetKm[axis] > 0 ? -sideKm : sideKm);
    let best = from;
    const missKm = (aimDeg: Float64Array): number => {
      const isKnown = aimDeg[0] === from.aimDeg[0] && aimDeg[1] === from.aimDeg[1];
      const shot = isKnown ? from : this.shooter.shoot(quarry, [aimDeg[0], aimDeg[1]]);
      if (shot.missKm < best.missKm) best = shot;
      return shot.missKm;
    };
    nelderMead(missKm, [[...from.aimDeg], corner([toward(0), 0]), corner([0, toward(1)])], {
      targetValue: targetKm,
      maxEvaluations: this.settings.method === 'auto' ? 40 : 150,
      minSize: 1e-11,
      stallRatio: 0.01,
      giveUp: (valueKm: number, evaluations: number): boolean => valueKm === Infinity && evaluations > 8,
    });
    return best;
  }
}

export const isSameSheet = (a: Jacobian, b: Jacobian): boolean => determinant(a) > 0 === determinant(b) > 0;

/** Whether two hits are one ray reached from two starts: neither is further from the other than its miss allows. */
export function isSameRay(a: Hit, b: Hit): boolean {
  if (a.arrival !== b.arrival) return false;
  const apartDeg = apart(a.aimDeg, b.aimDeg);
  if (apartDeg < 0.005 && Math.abs(a.apexKm - b.apexKm) < 0.05) return true;
  const stepKm = norm(apply(a.jacobian, shifted(a.aimDeg, b.aimDeg, -1)));
  return isSameSheet(a.jacobian, b.jacobian) && apartDeg < 1 && stepKm < 3 * (a.missKm + b.missKm) + 1e-3;
}
