import type { Mode } from '../../../base/results.ts';
import { clamp } from '../../../base/vector.ts';
import type { RayEnd } from '../../../ray/ray-end.ts';
import type { RayTracer } from '../../../ray/tracer.ts';
import { type Jacobian, norm, type Pair, shifted } from './jacobian.ts';
import type { Link } from './link.ts';

/** Which ray is sought. `arrival` counts crossings of the receiver's height from 0: on the ground, hops less one. */
export interface Quarry {
  readonly mode: Mode;
  readonly frequencyMHz: number;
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
}

/** Differences move the arrival by about this much: far above the tracer's noise, far below the map's curvature. */
const PROBE_KM = 0.05;

/** Shoots exact rays along a link. */
export class Shooter {
  readonly link: Link;
  readonly tracer: RayTracer;

  constructor(link: Link, tracer: RayTracer) {
    this.link = link;
    this.tracer = tracer;
  }

  /** The result is valid until the next ray. */
  fly({ mode, frequencyMHz, arrival }: Quarry, aimDeg: Pair): RayEnd | undefined {
    const { tracer } = this;
    tracer.flight.wantedArrivals = arrival + 1;
    this.link.aim(aimDeg[0], aimDeg[1], tracer.direction);
    tracer.trace(mode, frequencyMHz);
    const { arrivals } = tracer.flight;
    return arrivals.length > arrival ? arrivals.items[arrival] : undefined;
  }

  shoot(quarry: Quarry, aimDeg: Pair): Shot {
    const { link } = this;
    const end = Number.isFinite(aimDeg[0] + aimDeg[1]) ? this.fly(quarry, aimDeg) : undefined;
    if (end === undefined) return { aimDeg, offsetKm: [Number.NaN, Number.NaN], missKm: Infinity, apexKm: 0 };
    link.measure(end.state);
    return { aimDeg, offsetKm: [link.alongKm, link.acrossKm], missKm: link.missKm, apexKm: end.apexKm };
  }

  /** By finite differences, whose size comes from a rough Jacobian. Undefined where the neighbours do not arrive. */
  jacobian(quarry: Quarry, at: Shot, rough: Jacobian): Jacobian | undefined {
    const column = (axis: Pair, gain: number): Pair | undefined =>
      this.derivative(at, clamp(PROBE_KM / gain, 1e-7, 0.004), (stepDeg) =>
        this.shoot(quarry, shifted(at.aimDeg, axis, stepDeg)),
      );
    const byPitch = column([1, 0], norm([rough[0], rough[2]]));
    const byYaw = byPitch && column([0, 1], norm([rough[1], rough[3]]));
    return byPitch && byYaw && [byPitch[0], byYaw[0], byPitch[1], byYaw[1]];
  }

  /** A one-sided difference, taken on the other side where the first neighbour does not arrive. */
  derivative(at: Shot, step: number, neighbour: (step: number) => Shot): Pair | undefined {
    for (const signed of [step, -step]) {
      const { offsetKm, missKm } = neighbour(signed);
      if (missKm < Infinity) return [(offsetKm[0] - at.offsetKm[0]) / signed, (offsetKm[1] - at.offsetKm[1]) / signed];
    }
    return undefined;
  }
}
