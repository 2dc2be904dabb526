import { ANY_FLOAT } from '../base/constants.ts';
import type { Fate, Mode } from '../base/results.ts';
import { type Geodetic, Point } from '../earth/earth.ts';
import type { Medium } from '../medium/medium.ts';
import { Bdf } from '../numeric/bdf.ts';
import { DormandPrince } from '../numeric/dopri.ts';
import type { Tolerance } from '../numeric/integrator.ts';
import { SwitchingIntegrator } from '../numeric/switching.ts';
import { floorKmOf, longestHopKm } from './bounds.ts';
import { DispersionSurface } from './dispersion-surface.ts';
import { DOPPLER_HZ, PHASE_KM, RayEquations, STATE_SIZE, WAVE } from './equations.ts';
import { Flight } from './flight.ts';
import { type LegEnd, PlasmaLeg } from './plasma-leg.ts';
import { immerse, mirror, refractIn, refractOut } from './refraction.ts';
import { StraightLine } from './vacuum.ts';

const METHODS = { auto: SwitchingIntegrator, dopri: DormandPrince, bdf: Bdf };

export interface TracerSettings {
  readonly tx: Geodetic;
  readonly hops: number;
  readonly ceilingKm: number;
  readonly integrator?: keyof typeof METHODS | undefined;
  /** Local error allowed in the wave vector. The default lands a ray within centimetres, or decimetres on a grid. */
  readonly tolerance?: number;
  readonly receiverKm?: number | undefined;
  /** A hop that is still in the air after this group path is `trapped`. */
  readonly maxHopKm?: number | undefined;
  /** The same for all hops together. */
  readonly maxPathKm?: number | undefined;
}

export const DEFAULT_TOLERANCE = 1e-8;
/** An error in direction moves the landing point by about this lever. */
const LEVER_KM = 300;
/** A change that has only begun bends no ray, so its Doppler shift needs a tolerance of its own: by default 0.1 mHz. */
const DOPPLER_LEVER_HZ = 1e4;
/** BDF's error estimate is that of the solution it keeps, where Dormand–Prince's is an order too cautious. */
const BDF_TIGHTENING = 0.01;
/** A ray whose H ends beyond this sum has left its dispersion surface; a sound one stays within a few tolerances. */
const MOST_DRIFT = { least: 1e-5, tolerances: 1e3 } as const;
/** The cube law gives the gyrofrequency along a ray to about this share. */
const GYRO_MARGIN = 0.02;
/** The second try at a hard ray keeps its wave normal 1 mrad from the field. */
const CAREFUL_ALIGNMENT = 1 - 1e-6;
const CAREFUL_TOLERANCE = 1e-11;

/** Traces rays from one transmitter, in double precision. After `trace`, `flight` holds the result. */
export class RayTracer {
  readonly flight: Flight;
  readonly equations: RayEquations;
  /** Set this to the launch direction, a unit vector in Earth-fixed axes, before `trace`. */
  readonly direction = new Float64Array(3);
  /** Local error allowed in the wave vector. It may be changed between rays. */
  accuracy: number;
  private readonly origin: Point;
  private readonly line: StraightLine;
  private readonly leg: PlasmaLeg;
  private readonly tolerance: Tolerance = { absolute: new Float64Array(STATE_SIZE).fill(Infinity), relative: 0 };
  /** What the integrator's tolerance is of `accuracy`. */
  private readonly tightening: number;
  private readonly maxHops: number;
  private readonly hopLimitKm: number;
  private readonly pathLimitKm: number;
  private readonly scratch = new Float64Array(STATE_SIZE);
  /** The height that the flight is at, free of rounding. */
  private levelKm = ANY_FLOAT;
  private readonly txHeightKm: number;

  constructor(medium: Medium, settings: TracerSettings) {
    const { tx, integrator = 'auto', tolerance = DEFAULT_TOLERANCE, receiverKm } = settings;
    const floorKm = floorKmOf(medium);
    this.origin = medium.earth.pointAt(tx, new Point());
    this.txHeightKm = tx.heightKm;
    this.maxHops = settings.hops;
    this.accuracy = tolerance;
    this.tightening = integrator === 'bdf' ? BDF_TIGHTENING : 1;
    this.equations = new RayEquations(medium, floorKm);
    this.equations.invariant = new DispersionSurface(this.equations);
    this.line = new StraightLine(medium.earth);
    this.flight = new Flight(medium.density, floorKm);
    this.flight.ceilingKm = Math.max(settings.ceilingKm, floorKm + 1, tx.heightKm + 1, (receiverKm ?? 0) + 1);
    this.hopLimitKm = settings.maxHopKm ?? longestHopKm(this.flight.ceilingKm);
    this.pathLimitKm = settings.maxPathKm ?? Infinity;
    this.flight.receiverKm = receiverKm ?? Number.NaN;
    this.flight.wantedArrivals = 2 * settings.hops;
    this.leg = new PlasmaLeg(
      medium,
      this.equations,
      new METHODS[integrator](this.equations, this.tolerance),
      this.flight,
    );
  }

  trace(mode: Mode, frequencyMHz: number): void {
    this.equations.tune(mode, frequencyMHz);
    if (this.attempt(false)) return;
    this.equations.alignment = CAREFUL_ALIGNMENT;
    this.attempt(true);
  }

  /** False where the ray left its mode's dispersion surface, and deserves a careful second try. */
  private attempt(careful: boolean): boolean {
    const { flight, origin, equations, line, hopLimitKm } = this;
    const { now } = flight;
    const waveTolerance = Math.min(this.accuracy * this.tightening, careful ? CAREFUL_TOLERANCE : Infinity);
    this.tolerance.absolute.fill(waveTolerance * LEVER_KM, 0, PHASE_KM + 1).fill(waveTolerance, WAVE, WAVE + 3);
    this.tolerance.absolute[DOPPLER_HZ] = this.accuracy * DOPPLER_LEVER_HZ;
    now.state.fill(0);
    now.state[0] = origin.x;
    now.state[1] = origin.y;
    now.state[2] = origin.z;
    now.state.set(this.direction, WAVE);
    flight.begin(origin);
    this.levelKm = this.txHeightKm;
    let inPlasma = this.levelKm >= flight.floorKm;
    const isEvanescent = inPlasma && !immerse(now.state, equations);
    flight.record();
    if (isEvanescent) return this.endHop('evanescent');

    let lastGroupPathKm = hopLimitKm;
    for (let legs = 0; now.groupPathKm < lastGroupPathKm && legs < 10_000; legs++) {
      if (inPlasma) {
        const end = this.judged(this.leg.run(lastGroupPathKm, this.accuracy, careful));
        if (end === 'stalled' && !careful) return false;
        if (end === 'received') return true;
        if (end !== 'floor') return this.endHop(end);
        this.levelKm = flight.floorKm;
        line.visit(now.state, 0);
        if (flight.floorKm > 0 && !refractOut(now.state, line.point)) return this.endHop('trapped');
      }
      const toGroundKm = line.downToKm(now.state, 0);
      if (toGroundKm < Infinity) {
        if (this.glide(toGroundKm, 0)) return true;
        this.endHop('ground');
        if (now.hop === this.maxHops) return true;
        mirror(now.state, line.point);
        flight.beginHop(line.point);
        lastGroupPathKm = Math.min(now.groupPathKm + hopLimitKm, this.pathLimitKm);
      }
      if (this.glide(line.upToKm(now.state, flight.floorKm), flight.floorKm)) return true;
      inPlasma = refractIn(now.state, line.point, equations);
      if (inPlasma) continue;
      mirror(now.state, line.point);
      now.turnsDown++;
    }
    return this.endHop('trapped');
  }

  /** A leg's end, unless the ray has left its mode's dispersion surface or met the gyrofrequency on the way. */
  private judged(end: LegEnd): Exclude<LegEnd, 'window'> {
    const { equations, flight, origin } = this;
    equations.slope(flight.now.state, this.scratch);
    const hasDrifted = !(Math.abs(equations.hamiltonian) < MOST_DRIFT.least + MOST_DRIFT.tolerances * this.accuracy);
    if (end === 'resonance' || (!hasDrifted && end !== 'window' && end !== 'stalled' && end !== 'trapped')) return end;
    // The field falls as the cube of the distance.
    const gyroAt = (heightKm: number): number =>
      Math.sqrt(equations.gyro2) * (equations.point.radiusKm / (origin.radiusKm - this.txHeightKm + heightKm)) ** 3;
    if (
      equations.isExtraordinary &&
      gyroAt(flight.floorKm) > 1 - GYRO_MARGIN &&
      gyroAt(flight.now.apexKm) < 1 + GYRO_MARGIN
    )
      return 'resonance';
    return end === 'trapped' ? end : 'stalled';
  }

  private endHop(fate: Fate): true {
    this.flight.now.fate = fate;
    this.flight.hops.push(this.flight.now);
    return true;
  }

  /** Crosses empty space to a level, past the receiver's if that lies between. True where the flight is over. */
  private glide(distanceKm: number, toLevelKm: number): boolean {
    const { flight, line } = this;
    const { receiverKm, now } = flight;
    const lastKm = now.groupPathKm + distanceKm;
    if (flight.crossesReceiver(this.levelKm, toLevelKm)) {
      const falling = toLevelKm < this.levelKm;
      const toReceiverKm = falling ? line.downToKm(now.state, receiverKm) : line.upToKm(now.state, receiverKm);
      this.advance(receiverKm === toLevelKm ? distanceKm : Math.min(toReceiverKm, distanceKm));
      if (flight.receive()) return true;
    }
    this.advance(lastKm - now.groupPathKm);
    this.levelKm = toLevelKm;
    return false;
  }

  private advance(distanceKm: number): void {
    const { flight, line } = this;
    const { state } = flight.now;
    line.visit(state, distanceKm);
    flight.visit(line.point);
    state[0] = line.point.x;
    state[1] = line.point.y;
    state[2] = line.point.z;
    state[PHASE_KM] += distanceKm;
    flight.now.groupPathKm += distanceKm;
    flight.record();
  }
}
