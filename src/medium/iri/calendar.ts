import { MS_PER_DAY } from '../../base/constants.ts';

export type Season = 'spring' | 'summer' | 'autumn' | 'winter';

export interface Seasons {
  readonly north: Season;
  readonly south: Season;
}

/** IRI's seasons are 92 days long and centred near the equinoxes and solstices; northern spring starts on day 47. */
export function seasonsAt(timeMs: number): Seasons {
  const dayOfYear = Math.floor((timeMs - Date.UTC(new Date(timeMs).getUTCFullYear(), 0, 1)) / MS_PER_DAY) + 1;
  const order: readonly Season[] = ['winter', 'spring', 'summer', 'autumn'];
  const quarter = Math.floor((dayOfYear + 45) / 92);
  return { north: order[quarter % 4], south: order[(quarter + 2) % 4] };
}

/** A month's part in a value at some time. */
export interface MonthShare {
  /** 12 × year + month, with January as 0. */
  readonly month: number;
  readonly share: number;
}

/** Monthly values hold at noon UT on the 15th, or on 14 February. */
const middleMs = (month: number): number =>
  Date.UTC(Math.floor(month / 12), month % 12, month % 12 === 1 ? 14 : 15, 12);

/** The one or two months between which a time is interpolated. Their shares add up to 1. */
export function monthsAround(timeMs: number): MonthShare[] {
  const date = new Date(timeMs);
  const current = 12 * date.getUTCFullYear() + date.getUTCMonth();
  const before = timeMs < middleMs(current) ? current - 1 : current;
  const elapsed = (timeMs - middleMs(before)) / (middleMs(before + 1) - middleMs(before));
  return [
    { month: before, share: 1 - elapsed },
    { month: before + 1, share: elapsed },
  ].filter(({ share }) => share > 0);
}
