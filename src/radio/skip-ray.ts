// Which of one frequency's rays is the skip ray of a place. Links and maps both choose by this.

import { max, range } from 'd3-array';

/** Neighbouring rays on the two sides of the receiver may land this share of the range apart, and this much more. */
const WIDEST_GAP = { share: 0.6, km: 500 } as const;
/** Where all rays fall short by up to this share of the range, a high ray beside them makes up the rest, on hops up to this long. */
const STRETCH = { share: 0.2, longestHopKm: 4500 } as const;
/** No place further than this many times the farthest landing has a skip ray. */
export const MOST_STRETCH = 1 / (1 - STRETCH.share);

/** Falling frequencies that span two others. They are whole powers of the ratio, so they do not move with those two. */
export function ladderMHz(highestMHz: number, lowestMHz: number, ratio: number): number[] {
  const [top, bottom] = [highestMHz, lowestMHz].map((mhz) => Math.log(mhz) / Math.log(ratio));
  return range(Math.ceil(top), bottom - 1, -1).map((rung) => ratio ** rung);
}

/** The place among some rays of one that reaches the receiver, from how far beyond it each lands. It may lie between two. */
export function rayToReceiver(beyondKm: readonly number[], rangeKm: number, hops: number): number | undefined {
  let crossing: number | undefined;
  let leastGapKm = WIDEST_GAP.km + WIDEST_GAP.share * rangeKm;
  for (let ray = 0; ray + 1 < beyondKm.length; ray++) {
    const fallKm = beyondKm[ray] - beyondKm[ray + 1];
    if (!(beyondKm[ray] * beyondKm[ray + 1] <= 0 && Math.abs(fallKm) < leastGapKm)) continue;
    crossing = ray + beyondKm[ray] / fallKm;
    leastGapKm = Math.abs(fallKm);
  }
  if (crossing !== undefined || rangeKm > hops * STRETCH.longestHopKm) return crossing;
  const farthestKm = max(beyondKm, (km) => (km <= 0 ? km : undefined)) ?? -Infinity;
  return -farthestKm < STRETCH.share * rangeKm ? beyondKm.indexOf(farthestKm) : undefined;
}
