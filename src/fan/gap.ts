// The echo search's rule (`src/link/patch.ts`), for the gap between two rays of a map: the rays part where a straight line
// through their neighbours' landings misses, or where their apexes jump.

import { ANY_FLOAT, RAD_PER_DEG } from '../base/constants.ts';
import { limitOf } from '../gpu/search.ts';
import { BEYOND_KM, gainOf, LANDING, type Landings, NO_RAY } from './landings.ts';

const FLATNESS = limitOf('FLATNESS');
const JUMP_KM = limitOf('JUMP_KM');
const HIDDEN_DEG = limitOf('HIDDEN_DEG');
const LEAST_SINE = limitOf('LEAST_SINE');
export const FINEST_DEG = limitOf('FINEST_DEG');

/** At a fold no gap is ever flat. It is split until the fold's place is known to about this. */
const LEAST_BEND_KM = 2;
/** A gain that bends by more than this, as at a coast or in an antenna's null, is followed down to gaps of this length. */
const UNEVEN_GAIN = { db: 2, km: 40 } as const;
/**
 * No ray lands between two whose landings leap, as where one misses the ground: they are further from the straight line than
 * `km` and than `share` of their distance, or that distance is over `mostKm`.
 */
const LEAP = { km: 300, share: 0.75, mostKm: 2000 } as const;
/** A pace outside these bounds shows that the next ray lies beyond a fold or an edge. */
const PACES = { least: 0.25, most: 2 } as const;
/** Apexes that still jump across a gap this narrow are those of two layers. */
const EDGE_DEG = 4 * FINEST_DEG;
/** The rays in a rough gap are taken to land within a strip of this length, and no narrower than it. */
const STRIP_KM = 300;

/** Two neighbouring rays, with the next one on either side. It is set anew for each gap, so that nothing is allocated. */
export class Gap {
  from = NO_RAY;
  to = NO_RAY;
  widthDeg = ANY_FLOAT;
  private before = NO_RAY;
  private after = NO_RAY;
  /** This gap's width over those of the gaps before and after it. */
  private perBefore = ANY_FLOAT;
  private perAfter = ANY_FLOAT;
  private readonly landings: Landings;
  private readonly radiusKm: number;

  constructor(landings: Landings) {
    this.landings = landings;
    this.radiusKm = landings.plan.medium.earth.meanRadiusKm;
  }

  /** The gap after a ray of a spoke. */
  along(rays: readonly number[], i: number): this {
    const before = i > 0 ? rays[i - 1] : NO_RAY;
    return this.set('elevationDeg', before, rays[i], rays[i + 1], i + 2 < rays.length ? rays[i + 2] : NO_RAY);
  }

  /** The rays are in the order of one of their angles. */
  set(angle: 'elevationDeg' | 'azimuthDeg', before: number, from: number, to: number, after: number): this {
    this.before = before;
    this.from = from;
    this.to = to;
    this.after = after;
    this.widthDeg = this.apartDeg(angle, from, to);
    this.perBefore = this.widthDeg / this.apartDeg(angle, before, from);
    this.perAfter = this.widthDeg / this.apartDeg(angle, to, after);
    return this;
  }

  /** Whether both rays land, and those between them land between them. */
  isWhole(hop: number): boolean {
    if (!this.landings.lands(this.from, hop) || !this.landings.lands(this.to, hop)) return false;
    if (this.widthDeg < EDGE_DEG && this.jumps(hop)) return false;
    const lengthKm = this.lengthKm(hop);
    if (lengthKm > LEAP.mostKm) return false;
    return lengthKm < LEAP.km || this.bendKm(hop) < Math.max(LEAP.km, LEAP.share * lengthKm);
  }

  /** Whether the rays between two that land linger at a layer's peak. */
  jumps(hop: number): boolean {
    return Math.abs(this.change(LANDING.apexKm, hop)) > JUMP_KM && this.bend(LANDING.apexKm, hop) > JUMP_KM;
  }

  /**
   * The flux that the rays in the gap may bring to a wrong place, for each radian of elevation and against that 1 km from an
   * isotropic source. It is 0 where the gap is flat in every hop, and so needs no ray more.
   */
  roughFlux(): number {
    const { landings, from, to } = this;
    let flux = 0;
    for (let hop = 0; hop < landings.plan.settings.hops; hop++) {
      const landed = Number(landings.lands(from, hop)) + Number(landings.lands(to, hop));
      if (landed === 0) {
        // Between a ray that escapes and one that overshoots, some may land.
        const mayHide = this.widthDeg > HIDDEN_DEG && this.change(LANDING.apexKm, hop) !== 0;
        if (mayHide) flux += hop === 0 ? 1 / (STRIP_KM * this.radiusKm) : this.fluxOf(from, hop - 1);
        break;
      }
      if (landed === 1 || this.jumps(hop) || this.isBent(hop))
        flux += Math.max(this.fluxOf(from, hop), this.fluxOf(to, hop));
      if (landed === 1) break;
    }
    return flux * Math.cos(landings.launches[from].elevationDeg * RAD_PER_DEG);
  }

  /** How much faster than on average the landings move at an end of a whole gap, by a parabola through the next ray. */
  paceAt(isEnd: boolean, hop: number): number {
    const outer = isEnd ? this.after : this.before;
    if (!this.landings.lands(outer, hop)) return 1;
    const per = isEnd ? this.perAfter : this.perBefore;
    const besideRad = isEnd
      ? this.between(LANDING.alongRad, this.to, outer, hop)
      : this.between(LANDING.alongRad, outer, this.from, hop);
    const pace = 1 + (((per * besideRad) / this.change(LANDING.alongRad, hop) - 1) * per) / (1 + per);
    return pace > PACES.least && pace < PACES.most ? pace : 1;
  }

  private isBent(hop: number): boolean {
    const lengthKm = this.lengthKm(hop);
    // Spokes lie several degrees apart, and so may bend by more.
    const widthDeg = Math.max(this.widthDeg, 1);
    // A patch's second difference is twice its miss of the straight line.
    const mostKm = Math.max(2 * FLATNESS * lengthKm, LEAST_BEND_KM * widthDeg ** 2);
    if (this.bendKm(hop) > mostKm) return true;
    if (lengthKm * widthDeg < UNEVEN_GAIN.km) return false;
    // A ray's flux grows without bound as it comes to graze the ground.
    const { landings } = this;
    const leastSine = Math.min(
      landings.values[landings.at(this.from, hop) + LANDING.sine],
      landings.values[landings.at(this.to, hop) + LANDING.sine],
    );
    return this.bend(LANDING.gainDb, hop) > UNEVEN_GAIN.db || this.bend(LANDING.sine, hop) > 2 * FLATNESS * leastSine;
  }

  /** 0 for a ray that does not land on the map. */
  private fluxOf(ray: number, hop: number): number {
    const { landings, radiusKm } = this;
    const { values, plan } = landings;
    const at = landings.at(ray, hop);
    const alongRad = values[at + LANDING.alongRad];
    if (!landings.lands(ray, hop) || alongRad * radiusKm > plan.reachKm + BEYOND_KM) return 0;
    const aroundKm = Math.max(radiusKm * Math.abs(Math.sin(alongRad)), STRIP_KM);
    return (
      gainOf(values[at + LANDING.gainDb]) / (STRIP_KM * aroundKm * Math.max(values[at + LANDING.sine], LEAST_SINE))
    );
  }

  private apartDeg(angle: 'elevationDeg' | 'azimuthDeg', from: number, to: number): number {
    const a = this.landings.launches[from];
    const b = this.landings.launches[to];
    // A key that is a variable takes several times as long to read.
    const deg = angle === 'elevationDeg' ? b.elevationDeg - a.elevationDeg : b.azimuthDeg - a.azimuthDeg;
    return deg < 0 ? deg + 360 : deg;
  }

  private between(part: number, from: number, to: number, hop: number): number {
    const { landings } = this;
    return landings.values[landings.at(to, hop) + part] - landings.values[landings.at(from, hop) + part];
  }

  private change(part: number, hop: number): number {
    return this.between(part, this.from, this.to, hop);
  }

  private lengthKm(hop: number): number {
    return this.radiusKm * Math.abs(this.change(LANDING.alongRad, hop));
  }

  private bendKm(hop: number): number {
    return this.radiusKm * this.bend(LANDING.alongRad, hop);
  }

  /** How far a part's change is from what the better of the neighbouring gaps predicts. The other may lie across an edge. */
  private bend(part: number, hop: number): number {
    const { landings, before, after } = this;
    const change = this.change(part, hop);
    let least = Infinity;
    if (landings.lands(before, hop))
      least = Math.abs(change - this.perBefore * this.between(part, before, this.from, hop));
    if (landings.lands(after, hop))
      least = Math.min(least, Math.abs(change - this.perAfter * this.between(part, this.to, after, hop)));
    return least < Infinity ? least : Math.abs(change);
  }
}
