// Regularised least squares for the unknowns of a `TrueHeightProfile`.

import { least, max, median, min, range, sum } from 'd3-array';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { OUTLIER_ERRORS } from './sigmas.ts';
import {
  BASE_KM,
  DEPTH,
  type Field,
  FO_E,
  FO_F,
  type Layers,
  SLOPES,
  TrueHeightProfile,
  VALLEY,
  type Wave,
} from './true-height.ts';

export interface TracePoint extends Wave {
  readonly virtualKm: number;
}

/** A linear combination of unknowns that is believed to be near a value. */
interface Prior {
  readonly terms: readonly (readonly [unknown: number, factor: number])[];
  readonly value: number;
  readonly sigma: number;
}

export interface Inversion {
  readonly unknowns: readonly number[];
  /** Measured less model, in km and in standard errors. */
  readonly residualsKm: readonly number[];
  readonly misfits: readonly number[];
  readonly sigmaKm: number;
  readonly covariance: Matrix;
  /** Twice the negative logarithm of the evidence, less a constant. */
  readonly surprise: number;
}

/** What is assumed where the echoes are silent: a value, and how many e-folds it may be off. */
const ASSUMED = { valleyKm: [15, 0.8], depthOdds: [0.11, 1.2], excessMHz: [0.04, 1.2], slopeChange: 0.35 } as const;
/** No layer starts lower, and the base is held there with this stiffness. */
const LOWEST_BASE = { km: 70, sigmaKm: 2 } as const;
/** The bends of the slope's logarithm, from knot to knot, among which the evidence chooses. */
const BENDS = [0.01, 0.025, 0.06, 0.15, 0.4];
const STEPS = { first: 40, later: 25, halvings: 6, gain: 0.02, longest: 1.5 } as const;
const LEAST_SIGMA_KM = 0.05;
const CAUCHY_WIDTH = 3;
const [PROBE, PROBE_MHZ] = [1e-3, 1e-4];

export class TraceInversion {
  private readonly points: readonly TracePoint[];
  private readonly layers: Layers;
  private readonly field: Field;
  private readonly hasX: boolean;
  private readonly sigmas: { readonly km: number | undefined; readonly mhz: number };

  constructor(
    points: readonly TracePoint[],
    layers: Layers,
    field: Field,
    sigmas: { km: number | undefined; mhz: number },
  ) {
    this.points = points;
    this.layers = layers;
    this.field = field;
    this.sigmas = sigmas;
    this.hasX = points.some(({ mode }) => mode === 'X');
  }

  /** From smooth to rough, and then the one that the data support best. */
  async solve(pause: (fraction: number) => Promise<void>): Promise<Inversion> {
    const { points, layers } = this;
    const lowestKm = min(points, (point) => point.virtualKm) ?? 0;
    const slopes = [
      ...new Array(layers.cells[0] + 1).fill(Math.log(10)),
      ...new Array(layers.cells[1] + 1).fill(Math.log(60)),
    ];
    const excess = Math.log(ASSUMED.excessMHz[0]);
    let unknowns: readonly number[] = [
      0.85 * lowestKm,
      Math.log(ASSUMED.valleyKm[0]),
      Math.log(ASSUMED.depthOdds[0]),
      excess,
      excess,
      ...slopes,
    ];
    const found: Inversion[] = [];
    for (const bend of BENDS) {
      await pause(found.length / BENDS.length);
      found.push(this.descend(unknowns, bend, found.length === 0 ? STEPS.first : STEPS.later));
      ({ unknowns } = found[found.length - 1]);
    }
    return least(found, ({ surprise }) => surprise) as Inversion;
  }

  private priorsOf(bend: number, unknowns: readonly number[]): Prior[] {
    const near = (unknown: number, [value, sigma]: readonly [number, number]): Prior => ({
      terms: [[unknown, 1]],
      value: Math.log(value),
      sigma,
    });
    const smooth = this.layers.cells.flatMap((cells, layer) => {
      const first = SLOPES + layer * (this.layers.cells[0] + 1);
      return [
        near(first, [30, 5]),
        ...range(first, first + cells).map(
          (at): Prior => ({
            terms: [
              [at, -1],
              [at + 1, 1],
            ],
            value: 0,
            sigma: Math.max(ASSUMED.slopeChange, 2 * bend),
          }),
        ),
        ...range(first + 1, first + cells).map(
          (at): Prior => ({
            terms: [
              [at - 1, 1],
              [at, -2],
              [at + 1, 1],
            ],
            value: 0,
            sigma: bend,
          }),
        ),
      ];
    });
    const base: Prior = {
      terms: [[BASE_KM, 1]],
      value: LOWEST_BASE.km,
      sigma: unknowns[BASE_KM] < LOWEST_BASE.km ? LOWEST_BASE.sigmaKm : 1e4,
    };
    return [
      base,
      near(VALLEY, ASSUMED.valleyKm),
      // O echoes alone cannot tell the valley's depth from its width.
      near(DEPTH, this.hasX ? ASSUMED.depthOdds : [ASSUMED.depthOdds[0], PROBE]),
      near(FO_E, ASSUMED.excessMHz),
      near(FO_F, ASSUMED.excessMHz),
      ...smooth,
    ];
  }

  private heightsKm(unknowns: readonly number[], gradients?: Float64Array[], shiftMHz = 0): number[] {
    const profile = new TrueHeightProfile(unknowns, this.layers);
    const unused = new Float64Array(unknowns.length);
    return this.points.map((point, i) =>
      profile.virtualHeightKm(
        { ...point, frequencyMHz: point.frequencyMHz + shiftMHz },
        this.field,
        gradients?.[i] ?? unused,
      ),
    );
  }

  private descend(start: readonly number[], bend: number, maxSteps: number): Inversion {
    const { points, sigmas } = this;
    const offOf = ({ terms, value, sigma }: Prior, at: readonly number[]): number =>
      (sum(terms, ([i, factor]) => factor * at[i]) - value) / sigma;
    let [unknowns, isDone, freedom] = [start, false, points.length];
    const modelAt = (at: readonly number[]): { modelKm: number[]; gradients: Float64Array[] } => {
      const gradients = points.map(() => new Float64Array(at.length));
      return { modelKm: this.heightsKm(at, gradients), gradients };
    };
    let model = modelAt(start);
    for (let steps = 0; ; steps++) {
      const { modelKm, gradients } = model;
      for (const unknown of this.layers.cells[0] > 0 ? [FO_E, FO_F, ...(this.hasX ? [DEPTH] : [])] : [FO_F])
        for (const [i, km] of this.heightsKm(unknowns.with(unknown, unknowns[unknown] + PROBE)).entries())
          gradients[i][unknown] = (km - modelKm[i]) / PROBE;
      const residualsKm = points.map((point, i) => point.virtualKm - modelKm[i]);
      const scatterKm = 1.48 * (median(residualsKm, Math.abs) ?? 0) * Math.sqrt(points.length / freedom);
      const sigmaKm = Math.max(scatterKm, sigmas.km ?? LEAST_SIGMA_KM);
      // Where a trace is steep, an error of frequency is one of height.
      const errorsKm = this.heightsKm(unknowns, undefined, -PROBE_MHZ).map((km, i) =>
        Math.hypot(sigmaKm, (sigmas.mhz * (km - modelKm[i])) / PROBE_MHZ),
      );
      const misfits = residualsKm.map((km, i) => Math.abs(km) / errorsKm[i]);
      const lossAt = (at: readonly number[], heightsKm: readonly number[]): number =>
        sum(
          points,
          (point, i) =>
            CAUCHY_WIDTH ** 2 * Math.log1p(((point.virtualKm - heightsKm[i]) / errorsKm[i] / CAUCHY_WIDTH) ** 2),
        ) + sum(this.priorsOf(bend, at), (prior) => offOf(prior, at) ** 2);

      const weights = misfits.map((misfit, i) => 1 / (errorsKm[i] * Math.sqrt(1 + (misfit / CAUCHY_WIDTH) ** 2)));
      const design = new Matrix(gradients.map((gradient, i) => gradient.map((each) => each * weights[i])));
      const ofData = design.transpose().mmul(design);
      const normal = ofData.clone();
      const pull = design.transpose().mmul(Matrix.columnVector(residualsKm.map((km, i) => km * weights[i])));
      const priors = this.priorsOf(bend, unknowns);
      for (const prior of priors)
        for (const [i, a] of prior.terms) {
          pull.set(i, 0, pull.get(i, 0) - (a * offOf(prior, unknowns)) / prior.sigma);
          for (const [j, b] of prior.terms) normal.set(i, j, normal.get(i, j) + (a * b) / prior.sigma ** 2);
        }
      const cholesky = new CholeskyDecomposition(normal.clone().add(normal.transpose()).div(2));
      const covariance = cholesky.solve(Matrix.eye(unknowns.length));
      freedom = Math.max(points.length - covariance.clone().mul(ofData).sum(), 1);
      const loss = lossAt(unknowns, modelKm);
      if (isDone || steps === maxSteps) {
        const logs = [
          ...cholesky.lowerTriangularMatrix.diag(),
          ...errorsKm,
          ...priors
            .filter(({ terms }) => terms.length === 3)
            .map(({ sigma }) => 1 / Math.hypot(1 / sigma, 1 / ASSUMED.slopeChange)),
        ];
        return { unknowns, residualsKm, misfits, sigmaKm, covariance, surprise: loss + 2 * sum(logs, Math.log) };
      }
      const step = covariance.mmul(pull).to1DArray();
      const longest = Math.min(STEPS.longest / (max(step.slice(1), Math.abs) ?? 1), 1);
      isDone = true;
      for (let halvings = 0; halvings < STEPS.halvings; halvings++) {
        const next = unknowns.map((value, i) => value + (longest * step[i]) / 2 ** halvings);
        const tried = modelAt(next);
        const gain = loss - lossAt(next, tried.modelKm);
        if (!(gain > 0)) continue;
        [unknowns, model, isDone] = [next, tried, gain < STEPS.gain];
        break;
      }
    }
  }
}

export const isOutlier = (misfit: number): boolean => misfit > OUTLIER_ERRORS;
