import { least, mean, median, min, range, sum } from 'd3-array';
import { inverse, Matrix, solve } from 'ml-matrix';
import { LIGHT_KM_PER_S } from '../../base/constants.ts';
import { InputError } from '../../base/errors.ts';
import { type MeasuredEcho, modesOf, OBSERVABLES } from '../../base/results.ts';
import { parseTraceName } from '../../base/trace-name.ts';
import type { FanKernel } from '../../gpu/kernel.ts';
import { prepareSearch } from '../../link/link-search.ts';
import { echoSettings, linkOf } from '../../link/links.ts';
import { Shooter } from '../../link/shooter.ts';
import type { Medium } from '../../medium/medium.ts';
import { evenGround, LAND } from '../../radio/ground.ts';
import type { Run } from '../../run/run.ts';
import { type Match, type Model, misfit2, residualsOf, type Settled, type Sigmas, settle, takenUp } from './match.ts';
import { allowed, type Parameter, scenarioWith } from './parameters.ts';
import { apartKm, nearestOfEachKind, type RoughEcho, roughTraces } from './rough-traces.ts';

/** Some values of the parameters, and the ray that each echo has there. */
export interface Trial {
  readonly values: readonly number[];
  readonly echoes: readonly MeasuredEcho[];
  readonly sigmas: Sigmas;
  readonly matches: readonly (Settled | undefined)[];
}

/** How each echo's ray and what is left of its residuals change with each parameter, by its scale. */
type Sensitivities = (Pick<Settled, 'step' | 'rest'>[] | undefined)[];

/** A parameter's difference, as a share of its scale. It moves a ray by metres, well above the tracer's noise. */
const PROBE_SHARE = 2e-4;
/** Cauchy's loss is 95% as efficient as least squares at this width. */
const CAUCHY_WIDTH = 2.385;
/** An echo with no ray costs as much as one this many widths off. */
const LOST_WIDTHS = 30;
/** Steps are at first this long, in the parameters' scales, and grow or shrink by these factors. */
const TRUST = { first: 1.5, most: 4, growth: 2, shrinking: 0.3, tries: 5 } as const;
/** It keeps a parameter that the data do not see to an error of a thousand scales. */
const RIDGE = 1e-6;
/** A vertical link keeps one plane from trial to trial, so that launches can be carried over. */
const LINK_BEARING_DEG = 0;

export const measurementsOf = (echo: MeasuredEcho): number =>
  OBSERVABLES.filter((key) => echo[key] !== undefined).length;

/** Each echo's residual, as the root of the mean square of its measurements; Infinity where it has no ray. */
export const misfitsOf = ({ echoes, matches }: Trial): number[] =>
  matches.map((match, i) => (match ? Math.sqrt(misfit2(match) / measurementsOf(echoes[i])) : Infinity));

/** The scatter of most echoes, in standard errors, and never below 1. */
export const scatterOf = (trial: Trial): number =>
  Math.max(1.48 * (median(misfitsOf(trial).filter(Number.isFinite)) ?? 1), 1);

/** Cauchy's loss; with no width, least squares. */
export const lossOf = (trial: Trial, width: number): number =>
  sum(misfitsOf(trial), (misfit, i) => {
    const count = measurementsOf(trial.echoes[i]);
    return (
      count *
      (width < Infinity
        ? width ** 2 * Math.log1p(Math.min(misfit / width, LOST_WIDTHS) ** 2)
        : Math.min(misfit, 1e6) ** 2)
    );
  });

/** A scenario with some free numbers, and the means to fit them to echoes. */
export class Problem {
  readonly parameters: readonly Parameter[];
  private readonly run: Run;
  private readonly kernel: FanKernel | undefined;

  constructor(run: Run, parameters: readonly Parameter[], kernel: FanKernel | undefined) {
    this.run = run;
    this.parameters = parameters;
    this.kernel = kernel;
  }

  within(from: readonly number[], wanted: readonly number[]): number[] {
    return allowed(this.run.scenario, this.parameters, from, wanted);
  }

  /** The model's ionogram at the middle of the echoes' times, from a fan. */
  async rough(
    values: readonly number[],
    echoes: readonly MeasuredEcho[],
  ): Promise<{ rough: RoughEcho[]; delayKm: number }> {
    const { run, medium, link, settings, delayKm } = await this.setUp(
      values,
      median(echoes, (echo) => echo.elapsedS) ?? 0,
    );
    const moment = { medium, link, settings: { ...settings, ground: evenGround(LAND) } };
    const [prepared] = await prepareSearch(run, [moment], this.kernel, run.scenario.stepKm);
    const modes = [...new Set(echoes.flatMap((echo) => echo.mode ?? modesOf(run.scenario)))];
    for (const { reference = '' } of echoes) {
      const { mode } = parseTraceName(reference) ?? {};
      if (mode && !modes.includes(mode)) modes.push(mode);
    }
    return { rough: await roughTraces(prepared, modes, min(echoes, (echo) => echo.frequencyMHz) ?? 1), delayKm };
  }

  /** How far the echoes lie from that, as a logarithm's mean, which a few wrong ones hardly move. */
  async roughLoss(values: readonly number[], echoes: readonly MeasuredEcho[]): Promise<number> {
    const { rough, delayKm } = await this.rough(values, echoes);
    const distanceKm = (echo: MeasuredEcho): number =>
      min(nearestOfEachKind(echo, rough, delayKm), (each) => apartKm(echo, each, delayKm)) ?? 1e4;
    return mean(echoes, (echo) => Math.log(1 + distanceKm(echo))) ?? 0;
  }

  /** Gives each echo the best of the ray that it had, and the nearest of each kind in a fresh fan. */
  async associate({ values, echoes, sigmas, matches }: Trial): Promise<Trial> {
    const { rough, delayKm } = await this.rough(values, echoes);
    const settled = await this.eachEcho(values, echoes, (model, echo, i) => {
      const [known, fresh] = [matches[i], nearestOfEachKind(echo, rough, delayKm)];
      const isSame = (each: Match): boolean =>
        each.mode === known?.mode && each.arrival === known.arrival && misfit2(known) < measurementsOf(echo);
      const starts = [...(known ? [known] : []), ...fresh.filter((each) => !isSame(each))];
      return least(
        starts.flatMap((start) => settle(model, echo, start, sigmas) ?? []),
        misfit2,
      );
    });
    return { values, echoes, sigmas, matches: settled };
  }

  /** Settles each echo's ray, from where it was. */
  async follow(trial: Omit<Trial, 'matches'>, starts: readonly (Match | undefined)[]): Promise<Trial> {
    const matches = await this.eachEcho(trial.values, trial.echoes, (model, echo, i) => {
      const start = starts[i];
      return start && settle(model, echo, start, trial.sigmas);
    });
    return { ...trial, matches };
  }

  /** Levenberg and Marquardt's method, until a step gains less than `share` of each echo's loss. */
  async descend(start: Trial, isRobust: boolean, maxSteps: number, share: number): Promise<Trial> {
    let [trial, reach]: [Trial, number] = [start, TRUST.first];
    for (let steps = 0; steps < maxSteps; steps++) {
      const width = isRobust ? CAUCHY_WIDTH * scatterOf(trial) : Infinity;
      const sensitivities = await this.sensitivities(trial);
      const { normal, pull } = this.normalEquations(trial, sensitivities, width);
      const loss = lossOf(trial, width);
      const enough = share * Math.max(loss / trial.echoes.length, 1);
      let next: Trial | undefined;
      for (let tries = 0; tries < TRUST.tries && !next; tries++) {
        const step = boundedStep(normal, pull, reach);
        if (sum(step, (change, i) => change * pull.get(i, 0)) < enough) return trial;
        const moved = await this.moved(trial, step, sensitivities);
        if (moved && lossOf(moved, width) < loss) next = moved;
        reach = next ? Math.min(TRUST.growth * reach, TRUST.most) : TRUST.shrinking * Math.hypot(...step);
      }
      if (next === undefined) return trial;
      if (loss - lossOf(next, width) < enough) return next;
      trial = next;
    }
    return trial;
  }

  /** In the parameters' own units, for residuals of one standard error. */
  async covariance(trial: Trial): Promise<number[][]> {
    const { normal } = this.normalEquations(trial, await this.sensitivities(trial), Infinity);
    const scales = this.parameters.map(({ scale }) => scale);
    return inverse(normal, true)
      .to2DArray()
      .map((row, i) => row.map((value, j) => value * scales[i] * scales[j]));
  }

  private async moved(trial: Trial, step: readonly number[], sensitivities: Sensitivities): Promise<Trial | undefined> {
    const { parameters } = this;
    const values = this.within(
      trial.values,
      trial.values.map((value, i) => value + step[i] * parameters[i].scale),
    );
    const taken = values.map((value, i) => (value - trial.values[i]) / parameters[i].scale);
    const starts = trial.matches.map((match, at) => {
      const shift = (part: number): number => sum(sensitivities[at] ?? [], (each, i) => each.step[part] * taken[i]);
      return match && { ...match, launch: match.launch.map((value, part) => value + match.step[part] + shift(part)) };
    });
    // Some limits bind two numbers at once, as a layer's base must be above the ground.
    return this.follow({ ...trial, values }, starts).catch((cause) =>
      cause instanceof InputError ? undefined : Promise.reject(cause),
    );
  }

  private async sensitivities({ values, echoes, sigmas, matches }: Trial): Promise<Sensitivities> {
    const columns: (Pick<Settled, 'step' | 'rest'> | undefined)[][] = [];
    for (const [i, { scale }] of this.parameters.entries()) {
      const [ahead, behind] = [1, -1].map((sign) => values.with(i, values[i] + sign * PROBE_SHARE * scale));
      const probed = this.within(values, ahead)[i] === ahead[i] ? ahead : behind;
      const share = (probed[i] - values[i]) / scale;
      const column = await this.eachEcho(probed, echoes, (model, echo, at) => {
        const match = matches[at];
        const residuals = match && residualsOf(model, echo, match, sigmas);
        return (
          residuals &&
          takenUp(
            match.slopes,
            residuals.map((value, k) => (value - match.residuals[k]) / share),
          )
        );
      });
      columns.push(column);
    }
    return range(echoes.length).map((at) => {
      const row = columns.flatMap((column) => column[at] ?? []);
      return row.length === columns.length ? row : undefined;
    });
  }

  private normalEquations(trial: Trial, sensitivities: Sensitivities, width: number): { normal: Matrix; pull: Matrix } {
    const { length } = this.parameters;
    const [normal, pull] = [Matrix.eye(length, length, RIDGE), Matrix.zeros(length, 1)];
    for (const [at, misfit] of misfitsOf(trial).entries()) {
      const [row, match] = [sensitivities[at], trial.matches[at]];
      if (!row || !match) continue;
      const slopes = new Matrix(row.map(({ rest }) => [...rest]));
      const weighted = slopes.clone().div(1 + (misfit / width) ** 2);
      normal.add(weighted.mmul(slopes.transpose()));
      pull.sub(weighted.mmul(Matrix.columnVector([...match.rest])));
    }
    return { normal, pull };
  }

  private async eachEcho<Result>(
    values: readonly number[],
    echoes: readonly MeasuredEcho[],
    work: (model: Model, echo: MeasuredEcho, index: number) => Result,
  ): Promise<Result[]> {
    const results = new Array<Result>(echoes.length);
    for (const elapsedS of new Set(echoes.map((echo) => echo.elapsedS))) {
      const { medium, settings, delayKm } = await this.setUp(values, elapsedS ?? 0);
      const model = { shooter: new Shooter(medium, settings), delayKm };
      model.shooter.tracer.equations.absorbs = false;
      for (const [i, echo] of echoes.entries()) {
        if (echo.elapsedS === elapsedS) results[i] = work(model, echo, i);
        if (this.run.pacer.isDue) await this.run.pacer.yieldIfDue();
      }
    }
    return results;
  }

  private async setUp(values: readonly number[], elapsedS: number) {
    const { scenario, options, resources, warn } = this.run;
    const run = this.run.with(scenarioWith(scenario, this.parameters, values));
    const medium: Medium = await resources.media.load(run.scenario, { ...options, onWarning: warn }, elapsedS);
    const link = linkOf(medium, run.scenario, LINK_BEARING_DEG);
    const delayKm = ((run.scenario.fit?.delayMs ?? 0) * LIGHT_KM_PER_S) / 1000;
    return { run, medium, link, settings: echoSettings(run.scenario, options, medium, link), delayKm };
  }
}

/** The step of least squares, damped until it is no longer than `reach`. */
function boundedStep(normal: Matrix, pull: Matrix, reach: number): number[] {
  for (let damping = 0; ; damping = 2 * damping || RIDGE) {
    const step = solve(Matrix.eye(normal.rows, normal.rows, damping).add(normal), pull, true).to1DArray();
    if (!(Math.hypot(...step) > reach)) return step;
  }
}
