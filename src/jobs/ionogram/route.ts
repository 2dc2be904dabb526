import { normalize } from '../../base/vector.ts';
import { Point } from '../../earth/earth.ts';
import { DensitySample } from '../../medium/density.ts';
import type { Medium } from '../../medium/medium.ts';
import type { RayEnd } from '../../ray/ray-end.ts';

/** The E region's density levels off somewhere between these heights. */
const E_FROM_KM = 85;
const E_TO_KM = 150;
/** It has levelled off where its slope is under this share of the steepest, from this far below the apex up. */
const LEDGE = { share: 0.4, belowKm: 10 } as const;

/** The layers that a ray's hops turned in, as in `1E`, `2F` or `1E1F`; or how it came if it turned in none. */
export function routeOf(medium: Medium, hops: readonly RayEnd[]): string {
  const end = hops[hops.length - 1];
  const turned = hops.filter((hop, i) => hop.turnsDown > (i > 0 ? hops[i - 1].turnsDown : 0));
  if (turned.length === 0) return end.hop > 1 ? 'ground' : end.turnsUp > 0 ? 'topside' : 'direct';
  const layers = turned.map((hop) => (turnsInE(medium, hop) ? 'E' : 'F'));
  return layers.join('').replace(/E+|F+/g, (run) => `${run.length}${run[0]}`);
}

/** Whether a peak or ledge lies above the apex in the E region. The foot of an F layer may reach as low, and has none. */
function turnsInE({ earth, density }: Medium, { apex, apexKm }: RayEnd): boolean {
  const direction = normalize([apex[0], apex[1], apex[2]]);
  const [point, sample] = [new Point(), new DensitySample()];
  let steepest = 0;
  for (let heightKm = Math.max(apexKm - LEDGE.belowKm, E_FROM_KM); heightKm <= E_TO_KM; heightKm++) {
    density.evaluate(earth.pointToward(...direction, heightKm, point), sample);
    const slope = sample.gradientX * point.upX + sample.gradientY * point.upY + sample.gradientZ * point.upZ;
    if (heightKm >= apexKm && slope < LEDGE.share * steepest) return true;
    steepest = Math.max(steepest, slope);
  }
  return false;
}
