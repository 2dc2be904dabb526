import { MS_PER_DAY } from '../../base/constants.ts';
import { mix } from './transitions.ts';

/**
 * The minimum that starts each of cycles 14 to 25, and its maximum: year, month and smoothed sunspot number, version 2
 * (SILSO, Royal Observatory of Belgium).
 */
// biome-ignore format: a table
const EXTREMES = [
  [1902, 1, 4.5], [1906, 2, 107.1], [1913, 7, 2.5], [1917, 8, 175.7], [1923, 8, 9.4], [1928, 4, 130.2],
  [1933, 9, 5.8], [1937, 4, 198.6], [1944, 2, 12.9], [1947, 5, 218.7], [1954, 4, 5.1], [1958, 3, 285],
  [1964, 10, 14.3], [1968, 11, 156.6], [1976, 3, 17.8], [1979, 12, 232.9], [1986, 9, 13.5], [1989, 11, 212.5],
  [1996, 8, 11.2], [2001, 11, 180.3], [2008, 12, 2.2], [2014, 4, 116.4], [2019, 12, 1.8], [2024, 10, 160.9],
].map(([year, month, sunspots]) => ({ year: year + (month - 0.5) / 12, sunspots }));
/** Beyond the table, cycles are about the average of all that are known. */
const MEAN_CYCLE = { years: 11, riseYears: 4.4, least: 9, most: 179 } as const;
/** A cycle falls fastest before the middle of its decline. This power of time fits those since 1958 best. */
const DECLINE_POWER = 0.77;
export const TO_OLD_SCALE = 0.7;

/** Even numbers are minima. */
function extreme(index: number): { year: number; sunspots: number } {
  if (EXTREMES[index]) return EXTREMES[index];
  const from = index < 0 ? 0 : EXTREMES.length - 2;
  const isMaximum = index % 2 !== 0;
  const startYear = EXTREMES[from].year + MEAN_CYCLE.years * Math.floor((index - from) / 2);
  return {
    year: startYear + (isMaximum ? MEAN_CYCLE.riseYears : 0),
    sunspots: MEAN_CYCLE[isMaximum ? 'most' : 'least'],
  };
}

/** R12 on the scale in use before 2015, from the cycles' epochs and sizes alone. */
export function cycleR12(timeMs: number): { r12: number; isExtrapolated: boolean } {
  const year = 1970 + timeMs / MS_PER_DAY / 365.2425;
  let index = 0;
  while (extreme(index).year > year) index--;
  while (extreme(index + 1).year <= year) index++;
  const [from, to] = [extreme(index), extreme(index + 1)];
  const share = ((year - from.year) / (to.year - from.year)) ** (index % 2 === 0 ? 1 : DECLINE_POWER);
  return {
    r12: TO_OLD_SCALE * mix(from.sunspots, to.sunspots, Math.sin((Math.PI / 2) * share) ** 2),
    isExtrapolated: index < 0 || index + 1 >= EXTREMES.length,
  };
}
