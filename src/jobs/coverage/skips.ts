// A link's skip rays (`src/jobs/signal/skip.ts`) for all of a map's places: from a ladder of frequencies on some bearings.

import { extent, range } from 'd3-array';
import { latticeOf } from '../../earth/map-lattice.ts';
import { LANDING, type Landings } from '../../fan/landings.ts';
import type { SkipRay } from '../../radio/monthly.ts';
import { ladderMHz, MOST_STRETCH, rayToReceiver } from '../../radio/skip-ray.ts';
import type { MapPlan } from './plan.ts';

/** Skip rays are kept at ranges this far apart. */
const NODE_KM = 50;
/**
 * Frequencies fall between these shares of the map's highest and lowest critical frequencies. A MUF beyond the two shares of
 * the map's own frequency changes nothing: it is never reached, or scatter has ended.
 */
const LADDER = { ofCritical: [4.5, 0.7], ofOwn: [2, 1 / 7], lowestMHz: 1 } as const;
const INTERPOLATED = ['mufMHz', 'frequencyMHz', 'elevationDeg', 'groupPathKm', 'absorptionDb'] as const;

/** For each hop count and each node of range. */
type Skips = readonly (readonly (SkipRay | undefined)[])[];

export interface Rungs {
  /** So many bearings lie evenly round the circle, from `firstDeg` on. */
  readonly bearings: number;
  readonly firstDeg: number;
  readonly frequenciesMHz: readonly number[];
  readonly elevationsDeg: readonly number[];
}

/** Falling frequencies, between two critical ones. With no frequency of its own, a ladder serves them all. */
export function rungsMHzOf(criticalsMHz: Iterable<number>, ratio: number, ownMHz = 0): number[] {
  const [leastMHz = 0, mostMHz = 0] = extent(criticalsMHz);
  const highestMHz = Math.max(LADDER.ofCritical[0] * mostMHz, LADDER.ofOwn[0] * ownMHz, LADDER.lowestMHz);
  const lowestMHz = Math.max(LADDER.ofCritical[1] * leastMHz, LADDER.ofOwn[1] * ownMHz, LADDER.lowestMHz);
  return ladderMHz(highestMHz, lowestMHz, ratio);
}

/** Steps grow evenly, the last being three times the first. The last rays lean back, so that two land on either side of the transmitter. */
export const rungElevationsDeg = (count: number): number[] =>
  range(count).map((i) => 0.15 + 49 * (i / (count - 1) + (i / (count - 1)) ** 2));

const usualRungs = (plan: MapPlan): Rungs => ({
  bearings: 36,
  firstDeg: 0,
  frequenciesMHz: rungsMHzOf(
    latticeOf(Math.max(plan.rangeKm, NODE_KM), plan.criticalMHzAt).values,
    1.06,
    plan.waves[0].frequencyMHz,
  ),
  elevationsDeg: rungElevationsDeg(50),
});

export class SkipLadder {
  private readonly rungs: Rungs;
  private readonly landings: Landings;
  private readonly plan: MapPlan;
  /** For each bearing that is needed, each rung's rays. */
  private readonly rays = new Map<number, number[][]>();
  private readonly skips = new Map<number, Skips>();

  /** Adds the rays for places on some bearings. They are traced with the next of the map's own. */
  constructor(landings: Landings, plan: MapPlan, bearingsDeg: Iterable<number>, rungs = usualRungs(plan)) {
    this.landings = landings;
    this.plan = plan;
    this.rungs = rungs;
    const [{ mode }] = plan.waves;
    for (const steps of Array.from(bearingsDeg, (deg) => this.stepsOf(deg))) {
      for (const bearing of [Math.floor(steps), Math.ceil(steps)].map((step) => step % rungs.bearings)) {
        if (this.rays.has(bearing)) continue;
        const azimuthDeg = rungs.firstDeg + (360 * bearing) / rungs.bearings;
        const rays = rungs.frequenciesMHz.map((frequencyMHz) =>
          rungs.elevationsDeg.map((elevationDeg) => landings.add({ mode, frequencyMHz, elevationDeg, azimuthDeg })),
        );
        this.rays.set(bearing, rays);
      }
    }
  }

  /** Between the four nearest nodes, for each hop count that reaches most of them. */
  at(bearingDeg: number, rangeKm: number): SkipRay[] {
    const [x, y] = [this.stepsOf(bearingDeg), rangeKm / NODE_KM];
    const sides = [0, 1].map((side) => this.skipsOn((Math.floor(x) + side) % this.rungs.bearings));
    const found: SkipRay[] = [];
    for (let hop = 0; hop < this.plan.settings.hops; hop++) {
      const mean = { hops: hop + 1, mufMHz: 0, frequencyMHz: 0, elevationDeg: 0, groupPathKm: 0, absorptionDb: 0 };
      let weights = 0;
      for (let corner = 0; corner < 4; corner++) {
        const skip = sides[corner & 1][hop][Math.floor(y) + (corner >> 1)];
        const weight = (corner & 1 ? x % 1 : 1 - (x % 1)) * (corner >> 1 ? y % 1 : 1 - (y % 1));
        if (skip === undefined || weight === 0) continue;
        weights += weight;
        for (const key of INTERPOLATED) mean[key] += (weight / weights) * (skip[key] - mean[key]);
      }
      if (weights >= 0.5) found.push(mean);
    }
    return found;
  }

  /** Rounding keeps a bearing of the ladder's own from needing its neighbour. */
  private stepsOf(bearingDeg: number): number {
    const { bearings, firstDeg } = this.rungs;
    return Math.round((1e6 * ((bearingDeg - firstDeg + 720) % 360) * bearings) / 360) / 1e6;
  }

  private skipsOn(bearing: number): Skips {
    const rungs = this.rays.get(bearing) ?? [];
    const skips = this.skips.get(bearing) ?? range(this.plan.settings.hops).map((hop) => this.skipsOf(rungs, hop));
    this.skips.set(bearing, skips);
    return skips;
  }

  /** Each node takes the highest rung that reaches it. */
  private skipsOf(rungs: readonly (readonly number[])[], hop: number): (SkipRay | undefined)[] {
    const { landings, plan } = this;
    const partOf = (ray: number, part: number): number => landings.values[landings.at(ray, hop) + part];
    const skips = new Array<SkipRay | undefined>(Math.ceil(plan.reachKm / NODE_KM) + 2).fill(undefined);
    const { frequenciesMHz } = this.rungs;
    const ratio = frequenciesMHz[0] / (frequenciesMHz[1] ?? frequenciesMHz[0]);
    let aboveKm = Infinity;
    for (const rays of rungs) {
      const landingsKm = rays.map((ray) =>
        landings.lands(ray, hop) ? plan.medium.earth.meanRadiusKm * partOf(ray, LANDING.alongRad) : Infinity,
      );
      const [skipKm = Infinity, farthestKm = 0] = extent(landingsKm.filter(Number.isFinite));
      const last = Math.min((MOST_STRETCH * farthestKm) / NODE_KM, skips.length - 1);
      for (let node = Math.max(Math.ceil(skipKm / NODE_KM), 0); node <= last; node++) {
        if (skips[node]) continue;
        const rangeKm = node * NODE_KM;
        const at = rayToReceiver(
          landingsKm.map((km) => km - rangeKm),
          rangeKm,
          hop + 1,
        );
        if (at === undefined) continue;
        const between = (read: (ray: number) => number): number =>
          (1 - (at % 1)) * read(rays[Math.floor(at)]) + (at % 1) * read(rays[Math.ceil(at)]);
        const { frequencyMHz } = landings.launches[rays[0]];
        const toMuf = aboveKm > rangeKm && aboveKm < Infinity ? (rangeKm - skipKm) / (aboveKm - skipKm) : 0.5;
        skips[node] = {
          hops: hop + 1,
          mufMHz: frequencyMHz * ratio ** toMuf,
          frequencyMHz,
          elevationDeg: between((ray) => landings.launches[ray].elevationDeg),
          groupPathKm: between((ray) => partOf(ray, LANDING.pathKm)),
          absorptionDb: between((ray) => partOf(ray, LANDING.absorptionDb)),
        };
      }
      aboveKm = skipKm;
    }
    return skips;
  }
}
