// The flux of spokes that stand alone. Each ray is taken to stay in the plane of its launch, and no tube focuses. That is all
// that a month's median keeps of a fan, and it needs a tenth of the rays that `tubes.ts` does.

import { bisectLeft } from 'd3-array';
import { RAD_PER_DEG } from '../base/constants.ts';
import { Gap } from './gap.ts';
import { gainOf, LANDING, type Landings } from './landings.ts';
import type { Spoke } from './spokes.ts';
import type { HopFluxes } from './tubes.ts';

/** A place has the mean flux over this share of its range on either side, and over at least this distance. */
const WINDOW = { share: 0.025, leastKm: 25 } as const;

export const halfWindowKm = (rangeKm: number): number => Math.max(WINDOW.share * rangeKm, WINDOW.leastKm);

/** Some places along a spoke, from the nearest on. */
export interface Stations {
  readonly rangesKm: readonly number[];
  /** Each one's number among all the places. */
  readonly places: readonly number[];
}

/** Adds what one spoke brings to its places. */
export function addRadial(landings: Landings, { rays }: Spoke, { rangesKm, places }: Stations, dst: HopFluxes): void {
  const { values, plan, launches } = landings;
  const radiusKm = plan.medium.earth.meanRadiusKm;
  const gap = new Gap(landings);
  const endsKm = rangesKm.map((km) => km + halfWindowKm(km));
  for (let i = 0; i + 1 < rays.length; i++) {
    const { from, to, widthDeg } = gap.along(rays, i);
    const levelRad = widthDeg * RAD_PER_DEG * Math.cos((launches[from].elevationDeg + widthDeg / 2) * RAD_PER_DEG);
    for (let hop = 0; hop < plan.settings.hops && gap.isWhole(hop); hop++) {
      const low = landings.at(from, hop);
      const high = landings.at(to, hop);
      const lowKm = radiusKm * values[low + LANDING.alongRad];
      const highKm = radiusKm * values[high + LANDING.alongRad];
      const nearKm = Math.min(lowKm, highKm);
      const farKm = Math.max(lowKm, highKm);
      const partAt = (part: number, share: number): number =>
        values[low + part] + share * (values[high + part] - values[low + part]);
      for (let at = bisectLeft(endsKm, nearKm); at < rangesKm.length; at++) {
        const startKm = Math.max(2 * rangesKm[at] - endsKm[at], 0);
        if (startKm >= farKm) break;
        const fromKm = Math.max(startKm, nearKm);
        const toKm = Math.min(endsKm[at], farKm);
        if (!(toKm > fromKm)) continue;
        const middleKm = (fromKm + toKm) / 2;
        const share = (middleKm - lowKm) / (highKm - lowKm);
        const aroundKm = radiusKm * Math.abs(Math.sin(middleKm / radiusKm));
        const tubeKm2 = ((farKm - nearKm) * aroundKm * partAt(LANDING.sine, share)) / levelRad;
        const covered = (toKm - fromKm) / (endsKm[at] - startKm);
        const flux =
          (covered * gainOf(partAt(LANDING.gainDb, share))) / Math.max(tubeKm2, partAt(LANDING.pathKm, share) ** 2);
        dst.arriving[hop][places[at]] += flux;
        dst.taken[hop][places[at]] += flux * partAt(LANDING.taken, share);
        dst.plain[hop][places[at]] += flux / gainOf(partAt(LANDING.sentDb, share));
      }
    }
  }
}
