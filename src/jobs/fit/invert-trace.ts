// Regularised least squares for the unknowns of a `TrueHeightProfile`.

import { least, max, median, min, range, sum } from 'd3-array';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { OUTLIER_ERRORS } from './sigmas.ts';
import {
  BASE_KM,
  type Field,
  type LayerPlan,
  type Places,
  placesOf,
  TrueHeightProfile,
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
const ABOVE_E = { valleyKm: [15, 0.8], depthOdds: [0.11, 1.2] } as const;
const ASSUMED = {
  E: { ...ABOVE_E, slopeKm: 10 },
  F1: { valleyKm: [8, 1.2], depthOdds: [0.01, 1.2], slopeKm: 50 },
  // Nothing depends on a valley above the top layer.
  F2: { ...ABOVE_E, slopeKm: 60 },
  slopeChange: 0.35,
} as const;
/** An E layer that gave no echo has its base, and the slope that puts its peak near 110 km, within so many km and e-folds. */
const UNSEEN_E = { baseKm: [90, 4], slopeKm: [13, 0.25] } as const;
/** No layer starts lower, and the base is held there with this stiffness. */
const LOWEST_BASE = { km: 70, sigmaKm: 2 } as const;
/** The bends of the slope's logarithm, from knot to knot, among which the evidence chooses. */
const BENDS = [0.01, 0.025, 0.06, 0.15, 0.4];
/** Once a rougher profile is this much more surprising, still rougher ones are not tried. */
const PAST_THE_BEST = 6;
const STEPS = { first: 40, later: 25, halvings: 6, gain: 0.02, longest: 1.5 } as const;
const LEAST_SIGMA_KM = 0.05;
const CAUCHY_WIDTH = 3;
const [PROBE, PROBE_MHZ] = [1e-3, 1e-4];

export class TraceInversion {
  private readonly points: readonly TracePoint[];
  private readonly layers: readonly LayerPlan[];
  private readonly places: readonly Places[];
  private readonly field: Field;
  private readonly hasX: boolean;
  private readonly sigmas: { readonly km: number | undefined; readonly mhz: number };

  constructor(
    points: readonly TracePoint[],
    layers: readonly LayerPlan[],
    field: Field,
    sigmas: { km: number | undefined; mhz: number },
  ) {
    this.points = points;
    this.layers = layers;
    this.places = placesOf(layers);
    this.field = field;
    this.sigmas = sigmas;
    this.hasX = points.some(({ mode }) => mode === 'X');
  }

  /** From smooth to rough, and then the one that the data support best. */
  async solve(pause: (fraction: number) => Promise<void>): Promise<Inversion> {
    const { points, layers } = this;
    const lowestKm = min(points, (point) => point.virtualKm) ?? 0;
    let unknowns: readonly number[] = [
      layers[0].topMHz > 0 ? 0.85 * lowestKm : UNSEEN_E.baseKm[0],
      ...layers.flatMap(({ name, cells, excessMHz }) => {
        const { valleyKm, depthOdds, slopeKm } = ASSUMED[name];
        return [excessMHz[0], valleyKm[0], depthOdds[0], ...new Array(cells + 1).fill(slopeKm)].map(Math.log);
      }),
    ];
    const found: Inversion[] = [];
    for (const bend of BENDS) {
      await pause(found.length / BENDS.length);
      found.push(this.descend(unknowns, bend, found.length === 0 ? STEPS.first : STEPS.later));
      const [before, last] = [found.at(-2), found[found.length - 1]];
      if (before && last.surprise > before.surprise + PAST_THE_BEST) break;
      ({ unknowns } = last);
    }
    return least(found, ({ surprise }) => surprise) as Inversion;
  }

  private priorsOf(bend: number, unknowns: readonly number[]): Prior[] {
    const near = (unknown: number, [value, sigma]: readonly [number, number]): Prior => ({
      terms: [[unknown, 1]],
      value: Math.log(value),
      sigma,
    });
    const ofLayers = this.layers.flatMap(({ name, cells, topMHz, excessMHz }, layer) => {
      const { excess, valley, depth, slopes: first } = this.places[layer];
      const { valleyKm, depthOdds } = ASSUMED[name];
      return [
        near(excess, excessMHz),
        near(valley, valleyKm),
        // O echoes alone cannot tell a valley's depth from its width.
        near(depth, this.hasX ? depthOdds : [depthOdds[0], PROBE]),
        near(first, topMHz > 0 ? [30, 5] : UNSEEN_E.slopeKm),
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
    const [value, sigma] =
      this.layers[0].topMHz > 0
        ? [LOWEST_BASE.km, unknowns[BASE_KM] < LOWEST_BASE.km ? LOWEST_BASE.sigmaKm : 1e4]
        : UNSEEN_E.baseKm;
    return [{ terms: [[BASE_KM, 1]], value, sigma }, ...ofLayers];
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
    const probed = this.places.flatMap(({ excess, depth }, i) =>
      this.hasX && i < this.places.length - 1 ? [excess, depth] : [excess],
    );
    let model = modelAt(start);
    for (let steps = 0; ; steps++) {
      const { modelKm, gradients } = model;
      for (const unknown of probed)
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
