// The direct ray between terminals that see each other below the ionosphere. It is straight, and needs no search.

import { RAD_PER_DEG } from '../base/constants.ts';
import type { RadioWave } from '../base/results.ts';
import { addScaled, clamp, dot, length, scale } from '../base/vector.ts';
import type { Medium } from '../medium/medium.ts';
import { AIRBORNE_KM, floorKmOf } from '../ray/bounds.ts';
import { PHASE_KM } from '../ray/equations.ts';
import { RayEnd } from '../ray/ray-end.ts';
import { type Described, echoOf } from './echo.ts';
import type { Hit } from './homer.ts';
import type { Link } from './link.ts';

/** Terminals within this of the ground stand on it, and what passes between two such is a ground wave. */
const ON_THE_GROUND_KM = 1e-3;

export function directEcho(medium: Medium, link: Link, wave: RadioWave, withPath: boolean): Described | undefined {
  const { earth } = medium;
  const higher = link.tx.heightKm > link.rx.heightKm ? link.tx : link.rx;
  const isBelow = higher.heightKm <= Math.max(floorKmOf(medium), AIRBORNE_KM);
  if (!isBelow || higher.heightKm < ON_THE_GROUND_KM || link.isVertical || link.isLong) return undefined;
  const [from, to] = [earth.position(link.tx), earth.position(link.rx)];
  const chord = addScaled(to, from, -1);
  const pathKm = length(chord);
  const lowest = addScaled(from, chord, clamp(-dot(from, chord) / pathKm ** 2, 0, 1));
  if (earth.geodetic(lowest).heightKm < -ON_THE_GROUND_KM) return undefined;

  const direction = scale(chord, 1 / pathKm);
  const end = Object.assign(new RayEnd(), { groupPathKm: pathKm, apexKm: higher.heightKm });
  end.state.set([...to, ...direction]);
  end.state[PHASE_KM] = pathKm;
  end.apex.set(earth.position(higher));
  const kmPerDeg = pathKm * RAD_PER_DEG;
  const hit: Hit = {
    ...wave,
    // It is no arrival of a searched ray.
    arrival: -1,
    aimDeg: link.aimOf(direction),
    offsetKm: [0, 0],
    missKm: 0,
    apexKm: higher.heightKm,
    groupPathKm: pathKm,
    tolerance: 0,
    jacobian: [-kmPerDeg, 0, 0, kmPerDeg, 0, 0],
  };
  const path = withPath ? [...from, 0, 0, 0, 1, ...to, pathKm, pathKm, 0, 1] : undefined;
  const flown = { hops: [end], tubeKm2: pathKm ** 2, groundLossDb: 0, path };
  return { hit, echo: echoOf(medium, link, hit, flown), route: 'direct', isHigh: false };
}
