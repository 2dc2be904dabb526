// ITU-R P.372: median noise figures c − d·log₁₀(f in MHz), above kT at 290 K.

const MAN_MADE = { city: [76.8, 27.7], residential: [72.5, 27.7], rural: [67.2, 27.7], quiet: [53.6, 28.6] } as const;
const GALACTIC = [52, 23] as const;
const THERMAL_DBW_PER_HZ = -204;

export interface Noise {
  readonly site?: keyof typeof MAN_MADE | undefined;
  readonly bandwidthHz?: number | undefined;
  /** A measured level within the bandwidth. */
  readonly levelDbW?: number | undefined;
}

export const USUAL_BANDWIDTH_HZ = 2500;

/** The galaxy's noise gets through only above the critical frequency overhead. */
export function noiseDbW(noise: Noise, frequencyMHz: number, criticalMHz: number): number {
  const { site = 'rural', bandwidthHz = USUAL_BANDWIDTH_HZ, levelDbW } = noise;
  const factorOf = ([c, d]: readonly [number, number]): number => 10 ** ((c - d * Math.log10(frequencyMHz)) / 10);
  const factor = factorOf(MAN_MADE[site]) + (frequencyMHz > criticalMHz ? factorOf(GALACTIC) : 0);
  return levelDbW ?? THERMAL_DBW_PER_HZ + 10 * Math.log10(factor * bandwidthHz);
}
