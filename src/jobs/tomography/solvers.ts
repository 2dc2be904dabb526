// Equation i, aᵢ·x = dᵢ, asks of node j the correction
//
//   cᵢⱼ = wⱼ aᵢⱼ (dᵢ − aᵢ·x) / (Σₖ wₖ aᵢₖ² + σᵢ²)
//
// where σᵢ is the equation's noise, and the weight wⱼ is proportional to a density over the node's area. λ is the relaxation.
//
//   ART   xⱼ ← max(0, xⱼ + λ cᵢⱼ) for each equation in a seeded random order. The weights come from the first guess.
//   DART  As ART, but the weights come from the current density, and are renewed at each iteration.
//   SIRT  xⱼ ← max(0, xⱼ + λ Σᵢ cᵢⱼ / (STEP_MARGIN·ρ)), where ρ is the sum's largest eigenvalue. The weights are ART's.

import { max, range, shuffler } from 'd3-array';
import { seededRandom } from '../../base/random.ts';
import type { Mesh } from './mesh.ts';
import type { Equation } from './operator.ts';
import { dotRow } from './sparse.ts';

export interface Problem {
  readonly mesh: Mesh;
  readonly equations: readonly Equation[];
  /** Densities to start from. */
  readonly start: Float64Array;
  readonly noiseRad: number;
  readonly relaxation: number;
  readonly smoothing: number;
}

/** Each call is one iteration, which gives the densities so far. The array is reused. */
export type Solver = () => Float64Array;

/** The least weight, against that of the peak: where a first guess has nothing, plasma can still appear. */
const LEAST_WEIGHT = 0.02;
/** A density is expected to stray from its start by this share of the peak, over a patch of this many degrees times km. */
const EXPECTED_SHARE = 0.2;
const PATCH_DEG_KM = 25;
const POWER_STEPS = 12;
/** The power method's estimate is low, and momentum needs a shorter step than plain descent. */
const STEP_MARGIN = 1.6;

/** Each node's share in corrections: the variance expected of it. Large nodes get no more for being large. */
function weightsFrom(densities: Float64Array, areas: Float64Array): Float64Array {
  const peak = max(densities) ?? 0;
  const variance = (EXPECTED_SHARE * peak) ** 2 * PATCH_DEG_KM;
  return densities.map((density, j) => (variance * (density / peak + LEAST_WEIGHT)) / areas[j]);
}

/** Σ w·a², plus the equation's noise: one that the mesh hardly feels cannot call for a large correction. */
function normOf({ nodes, weights: row, variance }: Equation, weights: Float64Array, noiseRad: number): number {
  let sum = variance * noiseRad ** 2 + Number.MIN_VALUE;
  for (let k = 0; k < nodes.length; k++) sum += weights[nodes[k]] * row[k] * row[k];
  return sum;
}

/** Moves each node's departure from the start some way to the mean with its neighbours, along the chain and in height. */
function smoother({ mesh, start, smoothing }: Problem): (densities: Float64Array) => void {
  const rows = mesh.heightsKm.length;
  const [own, along] = [start.slice(), start.slice()];
  const pull = smoothing / 4;
  return (densities: Float64Array): void => {
    if (smoothing === 0) return;
    for (let j = 0; j < own.length; j++) own[j] = densities[j] - start[j];
    for (let j = 0; j < own.length; j++) {
      along[j] =
        own[j] + pull * (own[j < rows ? j : j - rows] + own[j + rows < own.length ? j + rows : j] - 2 * own[j]);
    }
    for (let j = 0; j < own.length; j++) {
      const row = j % rows;
      const bend = along[row > 0 ? j - 1 : j] + along[row < rows - 1 ? j + 1 : j] - 2 * along[j];
      densities[j] = Math.max(0, start[j] + along[j] + pull * bend);
    }
  };
}

/** ART, and with `reweigh` DART: one equation at a time, in a shuffled order. */
function rowAction(problem: Problem, reweigh: boolean): Solver {
  const { mesh, equations, start, noiseRad, relaxation } = problem;
  const areas = mesh.areas();
  const densities = start.slice();
  const smooth = smoother(problem);
  const order = range(equations.length);
  const shuffle = shuffler(seededRandom(1));
  let weights: Float64Array | undefined;
  let norms: number[] = [];
  return (): Float64Array => {
    if (!weights || reweigh) {
      const fresh = weightsFrom(densities, areas);
      norms = equations.map((equation) => normOf(equation, fresh, noiseRad));
      weights = fresh;
    }
    for (const i of shuffle(order)) {
      const { nodes, weights: row, phaseRad } = equations[i];
      const step = (relaxation * (phaseRad - dotRow(equations[i], densities))) / norms[i];
      for (let k = 0; k < nodes.length; k++) {
        const j = nodes[k];
        densities[j] = Math.max(0, densities[j] + step * weights[j] * row[k]);
      }
    }
    smooth(densities);
    return densities;
  };
}

/** SIRT: all equations at once, with Nesterov's momentum, which starts anew whenever it leads uphill. */
function simultaneous(problem: Problem): Solver {
  const { mesh, equations, start, noiseRad, relaxation } = problem;
  const weights = weightsFrom(start, mesh.areas());
  const norms = equations.map((equation) => normOf(equation, weights, noiseRad));
  const correction = start.slice();
  /** Sets `correction` to the sum of every equation's own; `dataShare` 0 gives the operator's part alone. */
  const correct = (densities: Float64Array, dataShare: number): number => {
    correction.fill(0);
    let misfit = 0;
    for (let i = 0; i < equations.length; i++) {
      const { nodes, weights: row, phaseRad } = equations[i];
      const residualRad = dataShare * phaseRad - dotRow(equations[i], densities);
      const step = residualRad / norms[i];
      misfit += step * residualRad;
      for (let k = 0; k < nodes.length; k++) correction[nodes[k]] += step * row[k];
    }
    for (let j = 0; j < correction.length; j++) correction[j] *= weights[j];
    return misfit;
  };
  // The power method gives the largest eigenvalue, which bounds a stable step.
  const random = seededRandom(1);
  let probe = weights.map((weight) => Math.sqrt(weight) * (random() - 0.5));
  let largest = 1;
  for (let step = 0; step < POWER_STEPS; step++) {
    correct(probe, 0);
    largest = Math.sqrt(correction.reduce((sum, value, j) => sum + value ** 2 / weights[j], 0));
    probe = correction.map((value) => value / largest);
  }
  const stride = relaxation / (STEP_MARGIN * largest);
  const [densities, ahead, next] = [start.slice(), start.slice(), start.slice()];
  const smooth = smoother(problem);
  let [age, lastMisfit] = [0, Infinity];
  return (): Float64Array => {
    const misfit = correct(ahead, 1);
    age = misfit > lastMisfit ? 0 : age + 1;
    lastMisfit = misfit;
    const momentum = age / (age + 3);
    for (let j = 0; j < next.length; j++) next[j] = Math.max(0, ahead[j] + stride * correction[j]);
    smooth(next);
    for (let j = 0; j < next.length; j++) ahead[j] = next[j] + momentum * (next[j] - densities[j]);
    densities.set(next);
    return densities;
  };
}

/** With their defaults. Unsmoothed, the edges of each station's fan of rays show as steps, which would reflect HF rays. */
export const METHODS = {
  sirt: { create: simultaneous, iterations: 100, relaxation: 1, smoothing: 0.04 },
  art: {
    create: (problem: Problem): Solver => rowAction(problem, false),
    iterations: 50,
    relaxation: 0.5,
    smoothing: 0.1,
  },
  dart: {
    create: (problem: Problem): Solver => rowAction(problem, true),
    iterations: 50,
    relaxation: 0.5,
    smoothing: 0.1,
  },
} as const;
