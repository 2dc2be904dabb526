// A small stand-in for IRI's maps: the exponential of a sum of products of five factors, fitted by `studies/maps.ts`.

import { MS_PER_DAY, RAD_PER_DEG } from '../../base/constants.ts';
import { clamp } from '../../base/vector.ts';
import type { WorldMap } from './numerical-map.ts';

/** How many functions each factor has: of modified dip, local time, place, season and solar activity. */
export const FACTOR_SIZES = [16, 11, 9, 5, 3] as const;
/** The solar indices that the fit has seen. Beyond them a map stays as it is. */
export const FITTED_INDEX = [-12, 200] as const;
const DAYS_PER_YEAR = 365.2425;

export type Factors = readonly Float64Array[];
export const emptyFactors = (): Factors => FACTOR_SIZES.map((size) => new Float64Array(size));

function setChebyshev(x: number, dst: Float64Array): void {
  dst[0] = 1;
  dst[1] = x;
  for (let i = 2; i < dst.length; i++) dst[i] = 2 * x * dst[i - 1] - dst[i - 2];
}

/** 1, and then the cosine and sine of each harmonic, times `scale`. */
function setFourier(angleRad: number, scale: number, dst: Float64Array): void {
  const [cos, sin] = [Math.cos(angleRad), Math.sin(angleRad)];
  dst[0] = 1;
  dst[1] = scale * cos;
  dst[2] = scale * sin;
  for (let i = 3; i + 1 < dst.length; i += 2) {
    dst[i] = dst[i - 2] * cos - dst[i - 1] * sin;
    dst[i + 1] = dst[i - 1] * cos + dst[i - 2] * sin;
  }
}

export function setPlaceFactors(latDeg: number, lonDeg: number, modipDeg: number, timeMs: number, dst: Factors): void {
  // Local time and longitude mean nothing at a pole.
  const cosLat = Math.cos(latDeg * RAD_PER_DEG);
  setChebyshev(Math.sin(modipDeg * RAD_PER_DEG), dst[0]);
  setFourier(2 * Math.PI * ((timeMs / MS_PER_DAY) % 1) + lonDeg * RAD_PER_DEG, cosLat, dst[1]);
  setFourier(lonDeg * RAD_PER_DEG, cosLat, dst[2]);
  dst[2][7] = Math.sin(latDeg * RAD_PER_DEG);
  dst[2][8] = Math.cos(2 * latDeg * RAD_PER_DEG);
}

export function setDateFactors(solarIndex: number, timeMs: number, dst: Factors): void {
  const [low, high] = FITTED_INDEX;
  setFourier((2 * Math.PI * timeMs) / MS_PER_DAY / DAYS_PER_YEAR, 1, dst[3]);
  setChebyshev((2 * clamp(solarIndex, low, high) - low - high) / (high - low), dst[4]);
}

export class BuiltInMap implements WorldMap {
  private readonly timeMs: number;
  private readonly factors = emptyFactors();
  /** For each term: its functions of dip, local time and place, and its amplitude on this date. */
  private readonly orders: Uint8Array;
  private readonly amplitudes: Float64Array;

  /** `table` has, for each term, a hexadecimal digit for each factor, a colon and a coefficient. */
  constructor(table: string, solarIndex: number, timeMs: number) {
    const terms = table.trim().split(/\s+/);
    const digit = (term: string, factor: number): number => Number.parseInt(term[factor], 16);
    const [, , , season, activity] = this.factors;
    setDateFactors(solarIndex, timeMs, this.factors);
    this.timeMs = timeMs;
    this.orders = Uint8Array.from(terms.flatMap((term) => [0, 1, 2].map((factor) => digit(term, factor))));
    this.amplitudes = Float64Array.from(
      terms,
      (term) => Number(term.split(':')[1]) * season[digit(term, 3)] * activity[digit(term, 4)],
    );
  }

  at(latDeg: number, lonDeg: number, modipDeg: number): number {
    const { orders, amplitudes, factors } = this;
    const [dip, hour, place] = factors;
    setPlaceFactors(latDeg, lonDeg, modipDeg, this.timeMs, factors);
    let sum = 0;
    for (let i = 0; i < amplitudes.length; i++)
      sum += amplitudes[i] * dip[orders[3 * i]] * hour[orders[3 * i + 1]] * place[orders[3 * i + 2]];
    return Math.exp(sum);
  }
}
