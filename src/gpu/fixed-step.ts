// Which fixed step a baked medium takes.

import { least } from 'd3-array';
import fanCode from '../../shaders/fan.wgsl?raw';
import sporadicCode from '../../shaders/sporadic-e.wgsl?raw';
import type { StepKm } from '../base/results.ts';
import type { BakedMedium } from './bake/bake.ts';
import { waveStepKm } from './bake/wave-rows.ts';
import { constantOf } from './wgsl-layout.ts';

const FIXED_LENIENCY = constantOf(fanCode, 'FIXED_LENIENCY');
const SPORADIC_CLIMB_WIDTHS = constantOf(sporadicCode, 'SPORADIC_CLIMB_WIDTHS');
/** Longer steps would blunt the turn of a steep ray. Shorter ones cost some five times as much as adaptive steps. */
const DEFAULT_STEPS_KM = [12, 10, 8, 6, 5, 4, 3] as const;
/** A default step is at most these shares of the longest adaptive one, along the ground and through a wave. */
const SUITED_SHARE = { ground: 0.6, waves: 0.4 } as const;

interface Limit {
  readonly km: number;
  /** What a longer step may pass over. */
  readonly cause: string;
}

/** The longest adaptive step that the waves and the structure along the ground allow. */
export const maxStepKmOf = ({ maxStepKm, parts, origin }: BakedMedium): number =>
  Math.min(maxStepKm, waveStepKm(parts.waves, origin.radiusKm));

/** No fixed step up to this one can pass over anything, whichever way its ray goes. */
export function safeStepOf(baked: BakedMedium): Limit {
  const { leastClimb } = baked.heightNodes;
  const limits = [
    { km: maxStepKmOf(baked), cause: 'the waves or the structure along the ground' },
    { km: leastClimb.km, cause: `the layer at ${Math.round(leastClimb.atKm)} km` },
    ...baked.parts.layers.map(({ perWidthKm, crestKm }) => ({
      km: SPORADIC_CLIMB_WIDTHS / perWidthKm,
      cause: `the sporadic layer at ${crestKm} km`,
    })),
  ];
  const { km, cause } = least(limits, (limit) => limit.km) as Limit;
  return { km: FIXED_LENIENCY * km, cause };
}

/** A fan's default. It depends on the medium and the transmitter alone, so a ray gives the same result in any fan. */
export function suitedStepOf(baked: BakedMedium): StepKm {
  const { medium, parts, floorKm, origin } = baked;
  // Most rays would be in doubt after a step across a kink or a thin layer.
  if (
    medium.density.seams.some(({ toKm, isOfRate }) => !isOfRate && toKm > floorKm && toKm < medium.density.crestKm) ||
    parts.layers.length > 0
  )
    return 'adaptive';
  const longestKm = Math.min(
    baked.layersStepKm,
    SUITED_SHARE.ground * baked.maxStepKm,
    SUITED_SHARE.waves * waveStepKm(parts.waves, origin.radiusKm),
    safeStepOf(baked).km,
  );
  return DEFAULT_STEPS_KM.find((stepKm) => stepKm <= longestKm) ?? 'adaptive';
}

/** As `Tracing` has it. */
export const fixedKmOf = (step: StepKm | undefined): number | undefined => (step === 'adaptive' ? undefined : step);

/** What to do instead of a step that is too long. */
export function stepAdvice(baked: BakedMedium): string {
  const suited = suitedStepOf(baked);
  return suited === 'adaptive' ? 'This medium needs "adaptive".' : `A step of ${suited} km suits this medium.`;
}

/** Undefined for a step that is safe. */
export function longStepWarning(baked: BakedMedium, stepKm: number | undefined): string | undefined {
  const { km, cause } = safeStepOf(baked);
  if (stepKm === undefined || stepKm <= km) return undefined;
  return `stepKm: ${stepKm} km is too long for ${cause}, so rays that it fails are traced again with adaptive steps. ${stepAdvice(baked)}`;
}
