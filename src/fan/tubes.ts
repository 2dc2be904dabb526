// Two rays of a spoke bound a tube on either side. About half way to the next spoke it fades out, as that spoke's own tubes
// fade in. So two spokes need not have the same elevations, and leave no crack between them.

import { ANY_FLOAT, RAD_PER_DEG } from '../base/constants.ts';
import type { Pacer } from '../base/pacer.ts';
import { Gap } from './gap.ts';
import { gainOf, LANDING, type Landings } from './landings.ts';
import { MIDDLE_RING, type Places, ringOf } from './places.ts';
import { gapBeside, type Spoke, type Spokes } from './spokes.ts';
import { type Spreading, Tube, Vector, WIDTH_SHARE } from './tube.ts';

/** A landing's vertical, and where it lies among the places. */
interface Corner {
  readonly vertical: Vector;
  ring: number;
  bearingRad: number;
}

/** For each hop count from one up, or for all together where they are not kept apart, and each place. */
export interface HopFluxes {
  /** Against the flux 1 km from an isotropic source. */
  readonly arriving: Float32Array[];
  /** The same, times the receiving antenna's gain. */
  readonly taken: Float32Array[];
  /** The same between isotropic antennas, with all the power in each mode. There are none unless the hops are kept apart. */
  readonly plain: Float32Array[];
}

export interface Fluxes extends HopFluxes {
  /** The share of the power that lands, but between rays that stayed too far apart for a tube. */
  readonly unresolvedShare: number;
}

class Tubes {
  readonly arriving: Float32Array[];
  readonly taken: Float32Array[];
  readonly plain: Float32Array[];
  /** Solid angles times gains: of all that lands on the map, and of the part that has no tube. */
  landedSr = 0;
  lostSr = 0;
  private readonly hops: number;
  private readonly landings: Landings;
  private readonly places: Places;
  private readonly gap: Gap;
  private readonly radiusKm: number;
  private readonly tube: Tube;
  /** For each ray of the spoke at hand: for how many hops the gap after it is whole, and its corners in the hop at hand. */
  private readonly wholeHops: Uint8Array;
  private readonly own: readonly Corner[];
  private readonly beside: readonly Corner[];
  /** How much further along and aside the next spoke's ray lands. */
  private readonly shifts: Float64Array;
  private readonly place = new Vector();
  private readonly verticals = [this.place, this.place, this.place, this.place];

  constructor(landings: Landings, places: Places, spreading: Spreading, mostRays: number) {
    const { medium, settings } = landings.plan;
    const length = spreading.isByHop ? settings.hops : 1;
    const blank = (): Float32Array[] => Array.from({ length }, () => new Float32Array(places.count));
    const corners = (): Corner[] =>
      Array.from({ length: mostRays }, () => ({ vertical: new Vector(), ring: ANY_FLOAT, bearingRad: ANY_FLOAT }));
    this.arriving = blank();
    this.taken = blank();
    this.plain = spreading.isByHop ? blank() : [];
    this.hops = settings.hops;
    this.landings = landings;
    this.places = places;
    this.gap = new Gap(landings);
    this.radiusKm = medium.earth.meanRadiusKm;
    this.tube = new Tube(landings, spreading);
    this.wholeHops = new Uint8Array(mostRays);
    this.shifts = new Float64Array(2 * mostRays);
    this.own = corners();
    this.beside = corners();
  }

  addSpoke(spokes: readonly Spoke[], index: number): void {
    const { gap, wholeHops, shifts } = this;
    const spoke = spokes[index];
    const [previous, next] = [(index + spokes.length - 1) % spokes.length, (index + 1) % spokes.length];
    const sides = [
      [previous, previous, -1],
      [next, index, 1],
    ].map(([other, from, way]) => ({
      way,
      other: spokes[other],
      alikeHops: spoke.first.map((_, row) => this.alikeHops(gapBeside(gap, spokes, from, row))),
      widthRad: gap.widthDeg * RAD_PER_DEG,
    }));
    this.judge(spoke.rays, (sides[0].widthRad + sides[1].widthRad) / 2);
    for (let hop = 0, hops = Math.max(...wholeHops); hop < hops; hop++) {
      shifts.fill(0);
      this.locate(spoke.rays, hop, spoke.azimuthDeg, this.own);
      for (const { way, other, alikeHops, widthRad } of sides) {
        this.shift(spoke, other, alikeHops, hop);
        this.locate(spoke.rays, hop, spoke.azimuthDeg + (way * WIDTH_SHARE * widthRad) / RAD_PER_DEG, this.beside);
        for (let i = 0; i + 1 < spoke.rays.length; i++)
          if (wholeHops[i] > hop) this.addTube(spoke.rays, i, hop, widthRad);
      }
    }
  }

  /** For how many hops the two rays go the same way. */
  private alikeHops(gap: Gap): number {
    let hops = 0;
    while (hops < this.hops && gap.isWhole(hops) && !gap.jumps(hops)) hops++;
    return hops;
  }

  /** Notes for how many hops each gap is whole, as a tear lasts for all later ones, and counts the power of the rest. */
  private judge(rays: readonly number[], widthRad: number): void {
    const { landings, gap, wholeHops } = this;
    wholeHops.fill(0);
    for (let i = 0; i + 1 < rays.length; i++) {
      const { from, to, widthDeg } = gap.along(rays, i);
      const solidSr = widthRad * widthDeg * RAD_PER_DEG * Math.cos(landings.launches[from].elevationDeg * RAD_PER_DEG);
      for (let hop = 0; hop < this.hops && (landings.lands(from, hop) || landings.lands(to, hop)); hop++) {
        const landedSr = (solidSr * (this.gainOnMap(from, hop) + this.gainOnMap(to, hop))) / 2;
        this.landedSr += landedSr;
        if (wholeHops[i] === hop && gap.isWhole(hop)) wholeHops[i]++;
        else this.lostSr += landedSr;
      }
    }
  }

  private gainOnMap(ray: number, hop: number): number {
    const { landings } = this;
    const at = landings.at(ray, hop);
    const isOnMap =
      landings.lands(ray, hop) && landings.values[at + LANDING.alongRad] * this.radiusKm < landings.plan.reachKm;
    return isOnMap ? gainOf(landings.values[at + LANDING.gainDb]) : 0;
  }

  /**
   * The shifts are known at the first elevations, where the two spokes' rays are alike. Within each run of whole gaps they are
   * interpolated between those, and held beyond them. A run with none is turned about the transmitter as it is.
   */
  private shift({ rays, first }: Spoke, other: Spoke, alikeHops: readonly number[], hop: number): void {
    const { landings, wholeHops, shifts } = this;
    const { values, launches } = landings;
    let [row, runStart, known] = [0, 0, -1];
    for (let i = 0; i < rays.length; i++) {
      if (i > 0 && wholeHops[i - 1] <= hop) runStart = i;
      const isFirst = rays[i] === first[row];
      if (isFirst) row++;
      if (!isFirst || alikeHops[row - 1] <= hop) {
        for (let part = 0; part < 2; part++) shifts[2 * i + part] = known < runStart ? 0 : shifts[2 * known + part];
        continue;
      }
      const here = landings.at(rays[i], hop);
      const there = landings.at(other.first[row - 1], hop);
      shifts[2 * i] = values[there + LANDING.alongRad] - values[here + LANDING.alongRad];
      shifts[2 * i + 1] = values[there + LANDING.aside] - values[here + LANDING.aside];
      const fromDeg = launches[rays[Math.max(known, 0)]].elevationDeg;
      for (let j = Math.max(known + 1, runStart); j < i; j++) {
        const share =
          known < runStart
            ? 1
            : (launches[rays[j]].elevationDeg - fromDeg) / (launches[rays[i]].elevationDeg - fromDeg);
        for (let part = 0; part < 2; part++)
          shifts[2 * j + part] += share * (shifts[2 * i + part] - shifts[2 * j + part]);
      }
      known = i;
    }
  }

  /** Writes the corners of the landings, shifted for a tube's width, as of rays launched toward an azimuth. */
  private locate(rays: readonly number[], hop: number, azimuthDeg: number, dst: readonly Corner[]): void {
    const { landings, shifts, wholeHops } = this;
    const eastward = Math.sin(azimuthDeg * RAD_PER_DEG);
    const northward = Math.cos(azimuthDeg * RAD_PER_DEG);
    for (let i = 0; i < rays.length; i++) {
      if (wholeHops[i] <= hop && (i === 0 || wholeHops[i - 1] <= hop)) continue;
      const at = landings.at(rays[i], hop);
      const alongRad = landings.values[at + LANDING.alongRad] + WIDTH_SHARE * shifts[2 * i];
      const aside = landings.values[at + LANDING.aside] + WIDTH_SHARE * shifts[2 * i + 1];
      const inPlane = Math.sqrt(Math.max(1 - aside * aside, 0));
      const ahead = inPlane * Math.sin(alongRad);
      const corner = dst[i];
      const { x, y, z } = corner.vertical.set(
        ahead * eastward + aside * northward,
        ahead * northward - aside * eastward,
        inPlane * Math.cos(alongRad),
      );
      corner.ring = ringOf(z);
      corner.bearingRad = Math.atan2(x, y);
    }
  }

  /** Visits the places within the bearings and ranges of a tube's corners. */
  private addTube(rays: readonly number[], i: number, hop: number, widthRad: number): void {
    const { places, own, beside, tube, place, verticals } = this;
    const aboutRad = own[i].bearingRad;
    let leftRad = 0;
    let rightRad = 0;
    let inner = Infinity;
    let outer = 0;
    for (let corner = 0; corner < 4; corner++) {
      const { vertical, ring, bearingRad } = (corner < 2 ? own : beside)[i + (corner & 1)];
      let turnRad = bearingRad - aboutRad;
      if (Math.abs(turnRad) > Math.PI) turnRad -= 2 * Math.PI * Math.sign(turnRad);
      leftRad = Math.min(leftRad, turnRad);
      rightRad = Math.max(rightRad, turnRad);
      inner = Math.min(inner, ring);
      outer = Math.max(outer, ring);
      verticals[corner] = vertical;
    }
    // A side bulges toward the transmitter or its antipode. A tube that spans half the bearings holds one of them.
    const spanRad = rightRad - leftRad;
    const bulge = (spanRad * spanRad) / 8;
    const innerRing = places.ringAt(inner < MIDDLE_RING ? inner * (1 - bulge) : inner);
    const outerRing = places.ringAt(outer > MIDDLE_RING ? outer + (2 * MIDDLE_RING - outer) * bulge : outer);
    const firstSector = places.sectorOf(aboutRad + leftRad);
    const lastSector = spanRad < Math.PI ? places.sectorOf(aboutRad + rightRad) : Infinity;
    const layer = Math.min(hop, this.arriving.length - 1);
    const arriving = this.arriving[layer];
    const taken = this.taken[layer];
    const plain = this.plain.at(hop);
    let isShaped = false;
    for (let sector = firstSector; sector <= Math.min(lastSector, firstSector + places.side - 1); sector++) {
      const end = places.startOf(sector, Math.min(outerRing + 1, places.side));
      for (let at = places.startOf(sector, innerRing); at < end; at++) {
        if (!isShaped) tube.shape(this.gap.along(rays, i), hop, widthRad, verticals);
        isShaped = true;
        place.set(places.verticals[3 * at], places.verticals[3 * at + 1], places.verticals[3 * at + 2]);
        for (let line = tube.findLines(place) - 1; line >= 0; line--) {
          const flux = tube.fluxAt(place, line);
          if (!(flux > 0)) continue;
          arriving[places.numbers[at]] += flux;
          taken[places.numbers[at]] += flux * tube.partAt(LANDING.taken);
          if (plain) plain[places.numbers[at]] += flux / gainOf(tube.partAt(LANDING.sentDb));
        }
      }
    }
  }
}

/** The flux of all the tubes that cover each place. */
export async function spreadTubes(
  { landings, wheels }: Spokes,
  places: Places,
  spreading: Spreading,
  pacer: Pacer,
): Promise<Fluxes> {
  const mostRays = Math.max(...wheels.flatMap(({ spokes }) => spokes.map(({ rays }) => rays.length)));
  const tubes = new Tubes(landings, places, spreading, mostRays);
  for (const { spokes } of wheels) {
    for (let index = 0; index < spokes.length; index++) {
      tubes.addSpoke(spokes, index);
      await pacer.yieldIfDue();
    }
  }
  const { arriving, taken, plain, lostSr, landedSr } = tubes;
  return { arriving, taken, plain, unresolvedShare: lostSr / landedSr || 0 };
}
