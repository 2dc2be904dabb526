import { clamp } from '../../base/vector.ts';
import type { FieldModel } from '../field.ts';
import type { ProfileSource } from '../profile-source.ts';
import { type SolarActivity, solarFluxSfu } from './activity.ts';
import { type Seasons, seasonsAt } from './calendar.ts';
import type { PeakCorrection } from './correction.ts';
import { type Curve, valueAt } from './curve.ts';
import { dRegion } from './d-region.ts';
import { criticalEMHz, HME_KM, valleyAt } from './e-region.ts';
import { type FRegion, fBottomside } from './f-bottomside.ts';
import { criticalF1MHz, f1Presence, f1Shape } from './f1-layer.ts';
import { bottomsideShape, hmF2KmOf, m3000Correction, m3000Of, topsideRatio, topsideScaleKm } from './f2-layer.ts';
import type { WorldMap } from './numerical-map.ts';
import { type Site, siteAt } from './site.ts';
import { type Subsolar, subsolarPoint } from './sun.ts';

// Far outside their range of solar activity the maps can give values that no profile fits.
const LEAST_FOF2_MHZ = 0.5;
const LEAST_M3000 = 1.2;
const LOWEST_HMF2_KM = 150;
const HIGHEST_HMF2_KM = 700;
/** A low F2 peak squeezes the valley into this part of the space above the E peak. */
const WIDEST_VALLEY = 0.7;

interface IriInputs {
  readonly timeMs: number;
  /** The Sun is that of so much later. The season is not, as it changes in steps. */
  readonly offsetMs: number;
  readonly field: FieldModel;
  readonly activity: SolarActivity;
  /** A map, or one value for everywhere. */
  readonly foF2MHz: WorldMap | number;
  /** A map of M(3000)F2, or one height for everywhere. */
  readonly peakHeight: { readonly m3000: WorldMap } | { readonly hmF2Km: number };
  /** What soundings make of both. */
  readonly correction?: PeakCorrection | undefined;
}

/** The values that fix IRI's profile at one place and time. */
export interface IriPeaks extends SolarActivity, FRegion {
  readonly m3000: number;
  readonly topsideScaleKm: number;
  readonly modipDeg: number;
  readonly dipLatDeg: number;
  readonly solarZenithDeg: number;
}

type F2Peak = Pick<IriPeaks, 'foF2MHz' | 'hmF2Km' | 'm3000'>;

/** The International Reference Ionosphere's electron density at one moment, place by place. */
export class IriModel implements ProfileSource {
  readonly fadeKm = [2000, 4000] as const;
  private readonly inputs: IriInputs;
  private readonly subsolar: Subsolar;
  private readonly seasons: Seasons;

  constructor(inputs: IriInputs) {
    this.inputs = inputs;
    this.subsolar = subsolarPoint(inputs.timeMs + inputs.offsetMs);
    this.seasons = seasonsAt(inputs.timeMs);
  }

  /** No F2 peak is higher than this. */
  get highestPeakKm(): number {
    const { peakHeight, correction } = this.inputs;
    return 'hmF2Km' in peakHeight && !correction ? peakHeight.hmF2Km : HIGHEST_HMF2_KM;
  }

  peaks(latDeg: number, lonDeg: number): IriPeaks {
    return this.peaksAt(siteAt(this.inputs.field, this.subsolar, latDeg, lonDeg));
  }

  /** fN² in MHz² against height. It is continuous, but its slope jumps where two regions meet. */
  profile(latDeg: number, lonDeg: number): (heightKm: number) => number {
    const curve = this.curve(latDeg, lonDeg);
    return (heightKm: number): number => valueAt(curve, heightKm);
  }

  /** The same for many heights, which must rise. */
  curve(latDeg: number, lonDeg: number): Curve {
    const site = siteAt(this.inputs.field, this.subsolar, latDeg, lonDeg);
    const peaks = this.peaksAt(site);
    const { foEMHz, foF2MHz, hmF2Km } = peaks;
    const valley = valleyAt(site, this.seasons);
    const valleyKm = Math.min(valley.widthKm, WIDEST_VALLEY * (hmF2Km - HME_KM));
    const belowE = dRegion(site, peaks.r12, foEMHz);
    const belowF2 = fBottomside(peaks, HME_KM + valleyKm);
    return (values, from, to) => {
      let at = from;
      while (at < to && values[at] <= HME_KM) at++;
      belowE(values, from, at);
      for (; at < to && values[at] < HME_KM + valleyKm; at++)
        values[at] = foEMHz ** 2 * valley.ratio((values[at] - HME_KM) / valleyKm);
      const valleyEnd = at;
      while (at < to && values[at] < hmF2Km) at++;
      belowF2(values, valleyEnd, at);
      for (; at < to; at++) values[at] = foF2MHz ** 2 * topsideRatio(values[at] - hmF2Km, peaks.topsideScaleKm);
    };
  }

  /** The F2 peak before any correction. */
  private ownPeakAt(site: Site, foEMHz: number): F2Peak {
    const { activity, foF2MHz: foF2, peakHeight } = this.inputs;
    const { latDeg, lonDeg, modipDeg } = site;
    const foF2MHz = typeof foF2 === 'number' ? foF2 : Math.max(foF2.at(latDeg, lonDeg, modipDeg), LEAST_FOF2_MHZ);
    const correction = m3000Correction(foF2MHz, foEMHz, activity.r12, site.dipLatDeg);
    const m3000 = Math.max(
      'm3000' in peakHeight ? peakHeight.m3000.at(latDeg, lonDeg, modipDeg) : m3000Of(peakHeight.hmF2Km, correction),
      LEAST_M3000,
    );
    const hmF2Km =
      'hmF2Km' in peakHeight ? peakHeight.hmF2Km : clamp(hmF2KmOf(m3000, correction), LOWEST_HMF2_KM, HIGHEST_HMF2_KM);
    return { foF2MHz, hmF2Km, m3000 };
  }

  private peakAt(site: Site, foEMHz: number): F2Peak {
    const { activity, correction } = this.inputs;
    const own = this.ownPeakAt(site, foEMHz);
    if (correction === undefined) return own;
    const { foF2Ratio, hmF2Ratio } = correction.at(site.up);
    const foF2MHz = Math.max(foF2Ratio * own.foF2MHz, LEAST_FOF2_MHZ);
    const hmF2Km = clamp(hmF2Ratio * own.hmF2Km, LOWEST_HMF2_KM, HIGHEST_HMF2_KM);
    // M(3000)F2 shapes the topside, and changes with the peak as IRI's own relation has it.
    const m3000At = (peak: Omit<F2Peak, 'm3000'>): number =>
      m3000Of(peak.hmF2Km, m3000Correction(peak.foF2MHz, foEMHz, activity.r12, site.dipLatDeg));
    return { foF2MHz, hmF2Km, m3000: Math.max(own.m3000 + m3000At({ foF2MHz, hmF2Km }) - m3000At(own), LEAST_M3000) };
  }

  private peaksAt(site: Site): IriPeaks {
    const { activity } = this.inputs;
    const { r12, ig12 } = activity;
    const { modipDeg, dipLatDeg } = site;
    const foEMHz = criticalEMHz(site, solarFluxSfu(activity));
    const { foF2MHz, hmF2Km, m3000 } = this.peakAt(site, foEMHz);
    const foF1MHz = criticalF1MHz(site, r12);
    const presence = f1Presence(site, r12, foEMHz, foF1MHz, foF2MHz);
    const { b0Km, b1 } = bottomsideShape(site, this.seasons, r12);
    return {
      foF2MHz,
      hmF2Km,
      m3000,
      b0Km,
      b1,
      topsideScaleKm: topsideScaleKm(foF2MHz, hmF2Km, m3000, r12),
      foF1MHz: presence > 0 ? foF1MHz : 0,
      f1Presence: presence,
      d1: f1Shape(site),
      foEMHz,
      r12,
      ig12,
      modipDeg,
      dipLatDeg,
      solarZenithDeg: site.sun.zenithDeg,
    };
  }
}
