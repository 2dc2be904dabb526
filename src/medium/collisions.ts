import { DENSITY_M3_PER_MHZ2 } from '../base/constants.ts';
import { tableExp } from '../numeric/table-math.ts';
import type { CollisionModel } from './medium.ts';

export interface CollisionTerm {
  readonly perSecond: number;
  readonly atKm: number;
  readonly decayPerKm: number;
}

/** The electron collision profile of the sample case in Jones and Stephenson, OT Report 75-76 (1975). */
export const STANDARD_COLLISION_TERMS: readonly CollisionTerm[] = [
  { perSecond: 36_500, atKm: 100, decayPerKm: 0.148 },
  { perSecond: 30, atKm: 140, decayPerKm: 0.0183 },
];

/** The sum of perSecond·exp(−decayPerKm·(h − atKm)). */
export class ExponentialCollisions implements CollisionModel {
  readonly ionsPerSMHz2 = 0;
  private readonly terms: readonly CollisionTerm[];

  constructor(terms: readonly CollisionTerm[]) {
    this.terms = terms;
  }

  perSecond(heightKm: number): number {
    let sum = 0;
    for (let i = 0; i < this.terms.length; i++) {
      const { perSecond, atKm, decayPerKm } = this.terms[i];
      sum += perSecond * tableExp(Math.min(decayPerKm * (atKm - heightKm), 40));
    }
    return sum;
  }
}

/** The U.S. Standard Atmosphere of 1976: heights in km, and pressures in Pa. */
// biome-ignore format: a table
const PRESSURES = [
  [0, 101_325], [10, 26_500], [20, 5529], [30, 1197], [40, 287.1], [50, 79.78], [60, 21.96], [65, 10.93], [70, 5.221],
  [75, 2.388], [80, 1.052], [85, 0.4457], [90, 0.1836], [95, 0.07597], [100, 0.03201], [105, 0.01448], [110, 7.104e-3],
  [115, 4.01e-3], [120, 2.538e-3], [130, 1.251e-3], [140, 7.203e-4], [150, 4.542e-4], [160, 3.04e-4], [180, 1.527e-4],
  [200, 8.474e-5], [250, 2.477e-5], [300, 8.77e-6], [400, 1.452e-6], [500, 3.024e-7], [600, 8.213e-8],
];
/**
 * Electrons of energy kT collide 6.4e5 times a second for each pascal (Thrane and Piggott, 1966; Friedrich and Torkar, 1983).
 * Well above the collision frequency, Appleton and Hartree's formula takes 5/2 of that (Sen and Wyller, 1960).
 */
const EFFECTIVE_PER_S_PA = 2.5 * 6.4e5;
const ROW_KM = 5;
const LOG_PER_SECOND = Float64Array.from({ length: 600 / ROW_KM + 1 }, (_, row) => {
  const above = Math.max(
    PRESSURES.findIndex(([km]) => km >= row * ROW_KM),
    1,
  );
  const [[lowKm, lowPa], [highKm, highPa]] = PRESSURES.slice(above - 1);
  return Math.log(EFFECTIVE_PER_S_PA * lowPa) + (Math.log(highPa / lowPa) * (row * ROW_KM - lowKm)) / (highKm - lowKm);
});
/** A usual temperature of electrons near the F2 peak, between day and night. */
const ELECTRONS_K = 1400;

export class AtmosphereCollisions implements CollisionModel {
  /** 54.5·N/T^1.5 with N in cm⁻³: Schunk and Nagy, Ionospheres (2009), equation 4.144. */
  readonly ionsPerSMHz2 = (54.5 * 1e-6 * DENSITY_M3_PER_MHZ2) / ELECTRONS_K ** 1.5;

  perSecond(heightKm: number): number {
    const row = Math.min(Math.max(Math.floor(heightKm / ROW_KM), 0), LOG_PER_SECOND.length - 2);
    return tableExp(LOG_PER_SECOND[row] + (LOG_PER_SECOND[row + 1] - LOG_PER_SECOND[row]) * (heightKm / ROW_KM - row));
  }
}
