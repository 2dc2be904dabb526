import { ANY_FLOAT } from '../base/constants.ts';
import type { Fate } from '../base/results.ts';
import { Point } from '../earth/earth.ts';
import type { Medium } from '../medium/medium.ts';
import type { Integrator } from '../numeric/integrator.ts';
import { findRoot } from '../numeric/root.ts';
import { PATH_STEP_KM } from './bounds.ts';
import { type RayEquations, STATE_SIZE, WAVE } from './equations.ts';
import type { Flight } from './flight.ts';
import { StepLimit } from './step-limit.ts';

/** `floor`: the ray came down into empty space. `received`: it has crossed the receiver's height often enough. */
export type LegEnd = Exclude<Fate, 'ground' | 'evanescent'> | 'floor' | 'received' | 'window';

const MAX_STEPS = 200_000;
const EVENT_KM = 1e-10;
/** A ray whose refractive index passes 20 has met a resonance. */
const RESONANT_INDEX2 = 400;
/** A guess, which step control soon corrects. */
const FIRST_STEP_KM = 5;
/** A creeping step climbs this far for each unit that X lacks of 1. That is less than a layer's scale height. */
const CREEP_KM = 10;
/** These keep a creeping step from vanishing at X = 1, and from growing without bound on a level ray. */
const LEAST_CREEP_KM = 1e-3;
const LEAST_CLIMB = 1e-3;
/** A ray rests where this path, about a layer's scale height, would not bring it up to the speed of its own error. */
const RESTING_KM = 50;
/** An O ray beyond this X has passed the window to the Z mode. At first any excess counts, as a peak may be barely over 1. */
const WINDOW_X = { first: 1.00001, creeping: 1.001 } as const;

/** Integrates a ray through the plasma, and finds its events on the integrator's dense output. */
export class PlasmaLeg {
  private readonly medium: Medium;
  private readonly equations: RayEquations;
  private readonly integrator: Integrator;
  private readonly flight: Flight;
  private readonly limit: StepLimit;
  private readonly point = new Point();
  private readonly between = new Float64Array(STATE_SIZE);
  private levelKm = ANY_FLOAT;
  /** Start of the stretch that `follow` takes next. */
  private fromKm = ANY_FLOAT;
  private fromHeightKm = ANY_FLOAT;
  private readonly aboveLevelKm = (groupPathKm: number): number => this.heightAtKm(groupPathKm) - this.levelKm;

  constructor(medium: Medium, equations: RayEquations, integrator: Integrator, flight: Flight) {
    this.medium = medium;
    this.equations = equations;
    this.integrator = integrator;
    this.flight = flight;
    this.limit = new StepLimit(medium.density, flight.floorKm);
  }

  /** Advances the flight to the leg's end. `creeping` approaches X = 1 in ever shorter steps. */
  run(lastGroupPathKm: number, tolerance: number, creeping: boolean): LegEnd {
    const { integrator, flight, limit, equations } = this;
    const { state, slope } = integrator;
    integrator.start(flight.now.groupPathKm, flight.now.state, FIRST_STEP_KM);
    this.readMotion();
    // An error in H would carry a ray over a peak at about this speed.
    const restSpeed = 3 * Math.sqrt(tolerance);
    let end: LegEnd | undefined;
    for (let steps = 0; end === undefined; steps++) {
      const climb = limit.climb;
      this.fromKm = integrator.time;
      this.fromHeightKm = limit.heightKm;
      limit.update();
      const creepKm = (CREEP_KM * Math.abs(1 - equations.plasma) + LEAST_CREEP_KM) / (Math.abs(climb) + LEAST_CLIMB);
      const maxStepKm = creeping ? Math.min(limit.stepKm, creepKm) : limit.stepKm;
      const stepped = steps < MAX_STEPS && integrator.step(maxStepKm);
      const index2 = state[WAVE] * state[WAVE] + state[WAVE + 1] * state[WAVE + 1] + state[WAVE + 2] * state[WAVE + 2];
      if (!stepped) {
        end = 'stalled';
        break;
      }
      if (integrator.method === 'bdf') flight.now.usedBdf = true;
      this.readMotion();
      const turns = climb > 0 !== limit.climb > 0;
      const reached = (turns ? this.followToTurn(climb) : undefined) ?? this.follow(integrator.time, limit.heightKm);
      if (reached !== undefined) return reached;
      flight.visit(this.medium.earth.locate(state[0], state[1], state[2], this.point));

      const speed = Math.abs(slope[0]) + Math.abs(slope[1]) + Math.abs(slope[2]);
      // At the critical frequency a ray comes to rest on the peak, and only the integrator's error would move it again.
      const resting =
        speed < restSpeed && Math.abs(slope[3]) + Math.abs(slope[4]) + Math.abs(slope[5]) < restSpeed / RESTING_KM;
      if (index2 > RESONANT_INDEX2) end = 'resonance';
      else if (!equations.isExtraordinary && equations.plasma > WINDOW_X[creeping ? 'creeping' : 'first'])
        end = 'window';
      else if (resting || integrator.time > lastGroupPathKm) end = 'trapped';
    }
    flight.now.state.set(state);
    flight.now.groupPathKm = integrator.time;
    return end;
  }

  private readMotion(): void {
    const { point, limit } = this;
    const { state, slope } = this.integrator;
    point.x = state[0];
    point.y = state[1];
    point.z = state[2];
    this.medium.earth.complete(point);
    const climb = slope[0] * point.upX + slope[1] * point.upY + slope[2] * point.upZ;
    const level2 = slope[0] * slope[0] + slope[1] * slope[1] + slope[2] * slope[2] - climb * climb;
    limit.heightKm = point.heightKm;
    limit.climb = climb;
    limit.bendPerKm = slope[3] * point.upX + slope[4] * point.upY + slope[5] * point.upZ + level2 / point.radiusKm;
  }

  private heightAtKm(groupPathKm: number): number {
    const { between } = this;
    this.integrator.interpolate(groupPathKm, between);
    return this.medium.earth.locate(between[0], between[1], between[2], this.point).heightKm;
  }

  /** Splits a step at its highest or lowest point, so that each part crosses a height once at most. */
  private followToTurn(firstClimb: number): LegEnd | undefined {
    const { limit, flight } = this;
    const stepKm = this.integrator.time - this.fromKm;
    // The root of the parabola that has the climb at both ends and the mean climb between them.
    const mean = (limit.heightKm - this.fromHeightKm) / stepKm;
    const a = 3 * (firstClimb + limit.climb) - 6 * mean;
    const b = limit.climb - firstClimb - a;
    const root = Math.sqrt(Math.max(b * b - 4 * a * firstClimb, 0));
    const share = (2 * Math.abs(firstClimb)) / (root + (firstClimb > 0 ? -b : b));
    const turnKm = this.fromKm + stepKm * (share > 0 ? Math.min(share, 1) : 0);
    const end = this.follow(turnKm, this.heightAtKm(turnKm));
    if (end !== undefined) return end;
    this.heightAtKm(turnKm);
    flight.visit(this.point);
    if (firstClimb > 0) flight.now.turnsDown++;
    else flight.now.turnsUp++;
    return undefined;
  }

  /** Handles what happens on a stretch of the last step along which the height only rises or only falls. */
  private follow(toKm: number, toHeightKm: number): LegEnd | undefined {
    const { flight, fromHeightKm } = this;
    const rising = toHeightKm > fromHeightKm;
    const leaves = rising ? toHeightKm >= flight.ceilingKm : toHeightKm <= flight.floorKm;
    const boundKm = rising ? flight.ceilingKm : flight.floorKm;
    if (flight.crossesReceiver(fromHeightKm, leaves ? boundKm : toHeightKm)) {
      this.moveToLevel(flight.receiverKm, toKm, toHeightKm);
      if (flight.receive()) return 'received';
    }
    if (leaves) {
      this.moveToLevel(boundKm, toKm, toHeightKm);
      return rising ? 'escaped' : 'floor';
    }
    this.recordUntil(toKm);
    this.fromKm = toKm;
    this.fromHeightKm = toHeightKm;
    return undefined;
  }

  private moveToLevel(levelKm: number, toKm: number, toHeightKm: number): void {
    const { flight } = this;
    const before = this.fromHeightKm - levelKm;
    const after = toHeightKm - levelKm;
    this.levelKm = levelKm;
    const atKm =
      before * after < 0
        ? findRoot(this.aboveLevelKm, this.fromKm, toKm, before, after, EVENT_KM)
        : after === 0
          ? toKm
          : this.fromKm;
    this.recordUntil(atKm);
    this.heightAtKm(atKm);
    flight.now.state.set(this.between);
    flight.now.groupPathKm = atKm;
    flight.visit(this.point);
    flight.record();
    this.fromKm = atKm;
    this.fromHeightKm = levelKm;
  }

  private recordUntil(toKm: number): void {
    if (this.flight.path === undefined) return;
    for (let n = Math.floor(this.fromKm / PATH_STEP_KM) + 1; n * PATH_STEP_KM <= toKm; n++) {
      this.heightAtKm(n * PATH_STEP_KM);
      this.flight.record(this.between, n * PATH_STEP_KM);
      this.flight.onPlasmaPoint?.(this.point, this.between, n * PATH_STEP_KM);
    }
  }
}
