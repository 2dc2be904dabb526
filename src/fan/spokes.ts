// A map's rays lie in spokes, each of one mode and azimuth. Where neighbouring spokes part, a new one goes between them. Then
// each spoke gets more elevations where its own rays part. A layer's edge runs aslant through the launches, and costs a spoke
// only one ray for each halving. The work is bounded, and is spent on the gaps that may bring the most power.

import { RAD_PER_DEG } from '../base/constants.ts';
import type { RadioWave } from '../base/results.ts';
import { firstLaunches } from './first-launches.ts';
import { FINEST_DEG, Gap } from './gap.ts';
import type { Landings } from './landings.ts';

const USUAL_AZIMUTHS = 90;
/** Each round is one wait for the device. In each, a wave gets at most so many new spokes or rays, divided by the hops. */
const AZIMUTH_ROUNDS = { count: 3, mostSpokes: 280 } as const;
const ELEVATION_ROUNDS = { count: 9, ofRadials: 3, mostRays: 12_000 } as const;
/** Above this, spokes that stand alone start from every other elevation. Steep rays land evenly, and make every hop. */
const THINNED_FROM_DEG = 25;
/** A map of fewer hops has the budget of this many. */
const LEAST_COUNTED_HOPS = 3;
/** No gap is split for less flux than this, which from 1 kW is a field of −20 dB(µV/m). */
const FAINT_FLUX = 3e-13;

export interface Spoke {
  readonly azimuthDeg: number;
  /** The rays at the first elevations, which all spokes share. */
  readonly first: readonly number[];
  /** All its rays, from the lowest up. */
  rays: readonly number[];
}

/** The spokes of one wave, clockwise. */
export interface Wheel {
  readonly wave: RadioWave;
  spokes: readonly Spoke[];
}

/** The gap from a spoke to the next, at one of the first elevations. */
export function gapBeside(gap: Gap, spokes: readonly Spoke[], spoke: number, row: number): Gap {
  const { length } = spokes;
  const [before, after] = [spokes[(spoke + length - 1) % length], spokes[(spoke + 2) % length]];
  const [from, to] = [spokes[spoke], spokes[(spoke + 1) % length]];
  return gap.set('azimuthDeg', before.first[row], from.first[row], to.first[row], after.first[row]);
}

export interface Fineness {
  /** Of the first spokes. */
  readonly azimuths?: number | undefined;
  /** In place of those: spokes that each stand alone, with no rays above an elevation. They get fewer rounds, and no new spoke. */
  readonly radials?: { readonly azimuthsDeg: readonly number[]; readonly highestDeg: number };
  /** Of the usual number of new spokes and rays. */
  readonly budgetShare?: number;
}

export class Spokes {
  readonly landings: Landings;
  readonly wheels: readonly Wheel[];
  private readonly elevationsDeg: readonly number[];
  private readonly gap: Gap;
  /** A map with more spokes has a larger budget. */
  private readonly fineness: number;
  private readonly rounds: readonly ('spokes' | 'rays')[];
  /** By the lower ray of each gap in a spoke that has been judged, and whose neighbours have not changed since. */
  private readonly fluxes: number[] = [];

  /** The first spokes, whose rays are yet to be traced. */
  constructor(
    landings: Landings,
    waves: readonly RadioWave[],
    { azimuths = USUAL_AZIMUTHS, radials, budgetShare = 1 }: Fineness = {},
  ) {
    const first = firstLaunches(landings.plan, azimuths);
    const { azimuthsDeg, highestDeg } = radials ?? { ...first, highestDeg: 90 };
    this.landings = landings;
    const isThinned = (deg: number, i: number): boolean => deg > THINNED_FROM_DEG && deg < 90 && i % 2 === 1;
    this.elevationsDeg = first.elevationsDeg.filter((deg, i) => deg <= highestDeg && !(radials && isThinned(deg, i)));
    this.rounds = [
      ...new Array(radials ? 0 : AZIMUTH_ROUNDS.count).fill('spokes'),
      ...new Array(ELEVATION_ROUNDS[radials ? 'ofRadials' : 'count']).fill('rays'),
    ];
    this.fineness = budgetShare * Math.sqrt(azimuths / USUAL_AZIMUTHS);
    this.gap = new Gap(landings);
    this.wheels = waves.map((wave) => ({ wave, spokes: azimuthsDeg.map((deg) => this.spokeAt(wave, deg)) }));
  }

  /** Splits the gaps between the rays that have been traced. `onProgress` gets the share of the rounds that are done. */
  async split(onProgress?: (fraction: number) => void): Promise<void> {
    for (const [round, added] of this.rounds.entries()) {
      onProgress?.((round + 1) / (this.rounds.length + 1));
      for (const wheel of this.wheels) {
        if (added === 'spokes') this.addSpokes(wheel);
        else this.addRays(wheel);
      }
      await this.landings.trace();
    }
    onProgress?.(1);
  }

  /** What a gap's need must exceed to be within a round's budget. */
  private leastOf(needs: readonly number[], budget: number): number {
    const most = Math.ceil((this.fineness * budget) / Math.max(this.landings.plan.settings.hops, LEAST_COUNTED_HOPS));
    return Float64Array.from(needs).sort()[needs.length - 1 - most] ?? 0;
  }

  private spokeAt({ mode, frequencyMHz }: RadioWave, azimuthDeg: number): Spoke {
    const first = this.elevationsDeg.map((elevationDeg) =>
      this.landings.add({ mode, frequencyMHz, elevationDeg, azimuthDeg }),
    );
    return { azimuthDeg, first, rays: first };
  }

  private addSpokes(wheel: Wheel): void {
    const { gap, elevationsDeg } = this;
    const { wave, spokes } = wheel;
    const widthsDeg = spokes.map((_, i) => gapBeside(gap, spokes, i, 0).widthDeg);
    const fluxes = spokes.map((_, i) => {
      let flux = 0;
      for (let row = 0; row + 1 < elevationsDeg.length; row++)
        flux +=
          gapBeside(gap, spokes, i, row).roughFlux() * (elevationsDeg[row + 1] - elevationsDeg[row]) * RAD_PER_DEG;
      return flux;
    });
    // The root lets a weak region have its spokes too, and the square keeps a wide gap from being left behind.
    const needs = fluxes.map((flux, i) => (flux > FAINT_FLUX ? Math.sqrt(flux) * widthsDeg[i] ** 2 : 0));
    const least = this.leastOf(needs, AZIMUTH_ROUNDS.mostSpokes);
    wheel.spokes = spokes.flatMap((spoke, i) =>
      needs[i] > least ? [spoke, this.spokeAt(wave, (spoke.azimuthDeg + widthsDeg[i] / 2) % 360)] : spoke,
    );
  }

  private addRays({ spokes }: Wheel): void {
    const { gap, landings, fluxes } = this;
    const rough: number[] = [];
    while (fluxes.length < landings.launches.length) fluxes.push(Number.NaN);
    for (const { rays } of spokes) {
      for (let i = 0; i + 1 < rays.length; i++) {
        if (Number.isNaN(fluxes[rays[i]])) {
          const { widthDeg } = gap.along(rays, i);
          fluxes[rays[i]] = widthDeg < 2 * FINEST_DEG ? 0 : gap.roughFlux() * widthDeg * RAD_PER_DEG;
        }
        if (fluxes[rays[i]] > FAINT_FLUX) rough.push(fluxes[rays[i]]);
      }
    }
    const leastFlux = Math.max(this.leastOf(rough, ELEVATION_ROUNDS.mostRays), FAINT_FLUX);
    for (const spoke of spokes) {
      const { rays } = spoke;
      const isSplit = rays.map((ray) => fluxes[ray] > leastFlux);
      const more: number[] = [];
      for (let i = 0; i < rays.length; i++) {
        more.push(rays[i]);
        if (isSplit[i - 1] || isSplit[i] || isSplit[i + 1]) fluxes[rays[i]] = Number.NaN;
        if (!isSplit[i]) continue;
        const { mode, frequencyMHz, elevationDeg: lowDeg, azimuthDeg } = landings.launches[rays[i]];
        const elevationDeg = (lowDeg + landings.launches[rays[i + 1]].elevationDeg) / 2;
        more.push(landings.add({ mode, frequencyMHz, elevationDeg, azimuthDeg }));
      }
      spoke.rays = more;
    }
  }
}
