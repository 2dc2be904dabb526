import type { RadioWave } from '../base/results.ts';
import { clamp } from '../base/vector.ts';
import type { Medium } from '../medium/medium.ts';
import { AIRBORNE_KM } from '../ray/bounds.ts';
import type { RayEnd } from '../ray/ray-end.ts';
import { RayTracer, type TracerSettings } from '../ray/tracer.ts';
import { type Jacobian, norm, type Pair, shifted } from './jacobian.ts';
import { Link, type Terminals } from './link.ts';

/** How the rays of a link are traced, as plain data. */
export interface LinkSettings extends Omit<TracerSettings, 'tx' | 'receiverKm'> {
  readonly terminals: Terminals;
}

/** `arrival` counts crossings of the receiver's height from 0: on the ground, hops less one. */
export interface SoughtRay extends Readonly<RadioWave> {
  readonly arrival: number;
}

/** One trial ray. Its miss is infinite where it never arrives. */
export interface Shot {
  /** Pitch and yaw. */
  readonly aimDeg: Pair;
  /** Along and across, from the receiver. */
  readonly offsetKm: Pair;
  readonly missKm: number;
  readonly apexKm: number;
  readonly groupPathKm: number;
  /** The tracer's, with which the ray has this miss. */
  readonly tolerance: number;
}

/** Differences move the arrival by about this much: far above the tracer's noise, far below the map's curvature. */
const PROBE_KM = 0.1;
const PROBE_DEG = [1e-7, 0.004] as const;
const LOST = {
  offsetKm: [Number.NaN, Number.NaN],
  missKm: Infinity,
  apexKm: 0,
  groupPathKm: 0,
} as const;

/** Shoots exact rays along a link. */
export class Shooter {
  readonly link: Link;
  readonly tracer: RayTracer;
  /** The launch of the ray that the tracer now holds. */
  lastAimDeg: Pair | undefined;
  /** Only where the rays go is wanted, and not their absorption or Doppler shift. */
  private readonly isBare: boolean;

  constructor(medium: Medium, settings: LinkSettings, isBare = false) {
    const { tx, rx } = settings.terminals;
    this.link = new Link(medium.earth, settings.terminals);
    this.tracer = new RayTracer(medium, { ...settings, tx, receiverKm: rx.heightKm });
    this.isBare = isBare;
    this.tracer.equations.absorbs = this.tracer.equations.density.needsRate = !isBare;
  }

  /** The result is valid until the next ray. */
  fly({ mode, frequencyMHz, arrival }: SoughtRay, aimDeg: Pair): RayEnd | undefined {
    const { tracer } = this;
    tracer.flight.wantedArrivals = arrival + 1;
    this.link.aim(aimDeg[0], aimDeg[1], tracer.direction);
    tracer.trace(mode, frequencyMHz);
    this.lastAimDeg = aimDeg;
    const { arrivals, hops } = tracer.flight;
    // A launch into the ground beside a low transmitter would give its mirror image's echo again, with one hop more.
    const hitsGround = hops.length > 0 && hops.items[0].fate === 'ground' && hops.items[0].turnsDown === 0;
    if (hitsGround && this.link.tx.heightKm <= AIRBORNE_KM) return undefined;
    return arrivals.length > arrival ? arrivals.items[arrival] : undefined;
  }

  shoot(sought: SoughtRay, aimDeg: Pair, tolerance: number): Shot {
    const { link } = this;
    this.tracer.accuracy = tolerance;
    const end = Number.isFinite(aimDeg[0] + aimDeg[1]) ? this.fly(sought, aimDeg) : undefined;
    if (end === undefined) return { aimDeg, ...LOST, tolerance };
    link.measure(end.state);
    const { apexKm, groupPathKm } = end;
    const offsetKm = [link.alongKm, link.acrossKm] as const;
    return { aimDeg, offsetKm, missKm: link.missKm, apexKm, groupPathKm, tolerance };
  }

  /** By finite differences, whose size comes from a rough Jacobian. Undefined where the neighbours do not arrive. */
  jacobian(sought: SoughtRay, at: Shot, rough: Jacobian): Jacobian | undefined {
    const { equations } = this.tracer;
    const column = (axis: Pair, gain: number): number[] | undefined => {
      // The difference is taken on the other side where the first neighbour does not arrive.
      for (const side of [1, -1]) {
        const stepDeg = side * clamp(PROBE_KM / gain, ...PROBE_DEG);
        const { offsetKm, missKm, groupPathKm } = this.shoot(sought, shifted(at.aimDeg, axis, stepDeg), at.tolerance);
        if (missKm < Infinity)
          return [...shifted(offsetKm, at.offsetKm, -1), groupPathKm - at.groupPathKm].map((km) => km / stepDeg);
      }
      return undefined;
    };
    equations.absorbs = equations.density.needsRate = false;
    const byPitch = column([1, 0], norm([rough[0], rough[2]]));
    const byYaw = byPitch && column([0, 1], norm([rough[1], rough[3]]));
    equations.absorbs = equations.density.needsRate = !this.isBare;
    return byPitch && byYaw && [byPitch[0], byYaw[0], byPitch[1], byYaw[1], byPitch[2], byYaw[2]];
  }
}
