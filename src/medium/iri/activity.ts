import { monthsAround } from './calendar.ts';

/** Twelve-month running means of solar activity. */
export interface SolarActivity {
  /** The sunspot number, on the scale in use before 2015, to which IRI's formulas were fitted. */
  readonly r12: number;
  /** The sunspot number that best fits measured foF2. */
  readonly ig12: number;
}

/** Both indices, month by month. */
export interface ActivityTable {
  /** The month of the first value, as 12 × year + month, with January as 0. */
  readonly firstMonth: number;
  readonly r12: Float64Array;
  readonly ig12: Float64Array;
}

/** Undefined beyond the table. */
export function activityAt(table: ActivityTable, timeMs: number): SolarActivity | undefined {
  const activity = { r12: 0, ig12: 0 };
  for (const { month, share } of monthsAround(timeMs)) {
    const row = month - table.firstMonth;
    if (!(row >= 0 && row < table.r12.length)) return undefined;
    activity.r12 += share * table.r12[row];
    activity.ig12 += share * table.ig12[row];
  }
  return activity;
}

/** IRI's parabola for IG12, held at its top so that more sunspots never thin the ionosphere. */
export function activityOfR12(r12: number): SolarActivity {
  const saturated = Math.min(r12, 1.5332 / (2 * 0.0031));
  return { r12, ig12: -11.5634 + saturated * (1.5332 - 0.0031 * saturated) };
}

/** The smoothed 10.7 cm flux that goes with a sunspot number (ITU-R P.371). */
export function solarFluxSfu({ r12, ig12 }: SolarActivity): number {
  const sunspots = Math.max(r12, ig12);
  return 63.75 + sunspots * (0.728 + 0.00089 * sunspots);
}

/** The inverse, as NeQuick G writes it. */
export const r12OfFlux = (fluxSfu: number): number => Math.sqrt(167_273 + (fluxSfu - 63.7) * 1123.6) - 408.99;
