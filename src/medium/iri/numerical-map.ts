import { MS_PER_DAY, RAD_PER_DEG } from '../../base/constants.ts';

/** The terms of a Jones–Gallet map (ITU-R P.1239, section 2). */
interface MapLayout {
  /** Harmonics of universal time. */
  readonly harmonics: number;
  /** The highest power of sin(modip), for each harmonic of longitude from 0 up. */
  readonly degrees: readonly number[];
}

export const FOF2_LAYOUT: MapLayout = { harmonics: 6, degrees: [11, 11, 8, 4, 1, 0, 0, 0, 0] };
export const M3000_LAYOUT: MapLayout = { harmonics: 4, degrees: [6, 7, 5, 2, 1, 0, 0] };

const placeTerms = ({ degrees }: MapLayout): number =>
  degrees.reduce((sum, degree, order) => sum + (degree + 1) * (order === 0 ? 1 : 2), 0);

/** How many coefficients a month has. Time terms vary fastest, then place terms, then the solar index (0, then 100). */
export const coefficientCount = (layout: MapLayout): number => 2 * placeTerms(layout) * (2 * layout.harmonics + 1);

/** One month's coefficients and its part in the result. */
export interface MonthlyCoefficients {
  readonly coefficients: Float64Array;
  readonly share: number;
}

/** A map of foF2 or M(3000)F2 at one moment. */
export interface WorldMap {
  at(latDeg: number, lonDeg: number, modipDeg: number): number;
}

export class NumericalMap implements WorldMap {
  private readonly degrees: readonly number[];
  /** One for each function of place, already summed over time, season and solar activity. */
  private readonly amplitudes: Float64Array;

  constructor(layout: MapLayout, months: readonly MonthlyCoefficients[], solarIndex: number, timeMs: number) {
    const hourAngleRad = 2 * Math.PI * (((timeMs / MS_PER_DAY) % 1) - 0.5);
    const waves = [1];
    for (let n = 1; n <= layout.harmonics; n++) waves.push(Math.sin(n * hourAngleRad), Math.cos(n * hourAngleRad));
    this.degrees = layout.degrees;
    this.amplitudes = new Float64Array(placeTerms(layout));
    for (const { coefficients, share } of months) {
      const perLevel = coefficients.length / 2;
      for (let i = 0; i < perLevel; i++) {
        const coefficient = coefficients[i] + ((coefficients[i + perLevel] - coefficients[i]) * solarIndex) / 100;
        this.amplitudes[Math.floor(i / waves.length)] += share * coefficient * waves[i % waves.length];
      }
    }
  }

  at(latDeg: number, lonDeg: number, modipDeg: number): number {
    const { amplitudes, degrees } = this;
    const sinModip = Math.sin(modipDeg * RAD_PER_DEG);
    const cosLat = Math.cos(latDeg * RAD_PER_DEG);
    let sum = 0;
    let term = 0;
    for (let order = 0, scale = 1; order < degrees.length; order++, scale *= cosLat) {
      const cosLon = Math.cos(order * lonDeg * RAD_PER_DEG);
      const sinLon = Math.sin(order * lonDeg * RAD_PER_DEG);
      let factor = scale;
      for (let power = 0; power <= degrees[order]; power++) {
        sum += factor * cosLon * amplitudes[term++];
        if (order > 0) sum += factor * sinLon * amplitudes[term++];
        factor *= sinModip;
      }
    }
    return sum;
  }
}
