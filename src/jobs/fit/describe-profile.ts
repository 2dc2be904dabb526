// An inverted profile's nodes and peaks, with errors that take in the plasma which no echo shows.

import { range } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { clamp } from '../../base/vector.ts';
import type { Inversion } from './invert-trace.ts';
import type { Fit, ProfilePoint } from './result.ts';
import { describeParameters } from './summary.ts';
import { type Layer, type LayerPlan, TrueHeightProfile } from './true-height.ts';

/** A band of plasma frequency, from 0, in which the mean virtual height is only assumed, and how far that may be off. */
export interface Unseen {
  readonly toMHz: number;
  readonly sigmaKm: number;
}

/** The saved profile has so many nodes in each cell, and its topside one at each of these scale heights. */
const NODES_PER_CELL = 2;
const TOPSIDE_SCALES = [...range(0.1, 1, 0.15), ...range(1, 10, 0.5)];
const TOPSIDE_KM = [20, 120] as const;
const PROBE = 1e-5;
/** The E layer's top may be flatter than its echoes show, which moves its peak by about this. */
const E_PEAK_KM = 3;
/**
 * Above the last echo the layer's shape is assumed. That adds these shares of the peak's excess over that echo, and of its difference
 * from what the trace's slope gave, to the error of foF2.
 */
const EXTRAPOLATION = { ofExcess: 0.2, ofDifference: 0.6 } as const;
/** The peak is higher by about so many km for each e-fold of foF2 that is extrapolated, or that comes from aside. */
const KM_PER_LOG_FO = { extrapolated: 300, aside: 900 } as const;

/** By Abel's inversion, h(fN) = (2/π) ∫ h′(fN sin θ) dθ. */
const unseenKm = ({ toMHz, sigmaKm }: Unseen, plasmaMHz: number): number =>
  (2 / Math.PI) * Math.asin(Math.min(toMHz / plasmaMHz, 1)) * sigmaKm;

/** The profile from its base up, with a Chapman topside that has the peak's curvature. Above `seenMHz` its nodes have no error. */
export function nodesOf(
  profile: TrueHeightProfile,
  { unknowns, covariance }: Inversion,
  unseen: Unseen,
  seenMHz: number,
): ProfilePoint[] {
  const { layers, e, f2 } = profile;
  const nodesIn = (layer: Layer): ProfilePoint[] =>
    range(layer.cells * NODES_PER_CELL + 1).map((node) => {
      const [position, gradient] = [node / NODES_PER_CELL, new Float64Array(unknowns.length)];
      profile.integral(layer, position, () => 1, gradient);
      const [row, plasmaMHz] = [Matrix.rowVector(gradient), layer.plasmaMHzAt(position)];
      const ownKm = Math.sqrt(row.mmul(covariance).mmul(row.transpose()).get(0, 0));
      const sigmaKm = Math.hypot(ownKm, layer === e ? 0 : unseenKm(unseen, plasmaMHz));
      return {
        heightKm: layer.heightKmAt(position),
        plasmaMHz,
        ...(layer.plan.topMHz > 0 && plasmaMHz <= seenMHz && { sigmaKm }),
      };
    });
  const valleyOf = (layer: Layer): ProfilePoint[] =>
    range(0.125, 1, 0.125).map((share) => ({
      heightKm: layer.peakKm + layer.valleyKm * share,
      plasmaMHz: layer.valleyMHzAt(share),
    }));
  // A Chapman layer has 0.9 of its critical frequency 0.79 scale heights below its peak.
  const scaleKm = clamp((f2.peakKm - f2.heightKmAt(f2.positionOf(0.9 * f2.foMHz))) / 0.79, ...TOPSIDE_KM);
  const topside = TOPSIDE_SCALES.map((z) => ({
    heightKm: f2.peakKm + z * scaleKm,
    plasmaMHz: f2.foMHz * Math.exp((1 - z - Math.exp(-z)) / 4),
  }));
  const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));
  return layers
    .flatMap((layer) => [...nodesIn(layer), ...(layer === f2 ? topside : valleyOf(layer))])
    .map((node: ProfilePoint) => ({
      heightKm: rounded(node.heightKm, 3),
      plasmaMHz: rounded(node.plasmaMHz, 5),
      ...(node.sigmaKm !== undefined && { sigmaKm: rounded(node.sigmaKm, 2) }),
    }))
    .filter((node, i, all) => node.heightKm >= 0 && (i === 0 || node.heightKm > all[i - 1].heightKm));
}

/**
 * The first two are foF2 and hmF2. Where the top layer is the E layer, its numbers follow under their own names.
 * `asideShare` is how far foF2 may differ between overhead and where the last echoes turn.
 */
export function peaksOf(
  plans: readonly LayerPlan[],
  { unknowns, covariance }: Inversion,
  errors: { readonly unseen: Unseen; readonly mhz: number; readonly asideShare: number; readonly isEAlone: boolean },
): Pick<Fit, 'parameters' | 'correlations'> {
  const valuesAt = (at: readonly number[]): Record<string, number> => {
    const { e, f1, f2 } = new TrueHeightProfile(at, plans);
    return {
      foF2MHz: f2.foMHz,
      hmF2Km: f2.peakKm,
      ...(errors.isEAlone && { foEMHz: f2.foMHz, hmEKm: f2.peakKm }),
      ...(e && e.plan.topMHz > 0 && { foEMHz: e.foMHz, hmEKm: e.peakKm, valleyKm: e.valleyKm }),
      ...(f1 && { foF1MHz: f1.foMHz }),
    };
  };
  const own = valuesAt(unknowns);
  const names = Object.keys(own);
  const slopes = new Matrix(
    unknowns.map((value, i) => {
      const moved = valuesAt(unknowns.with(i, value + PROBE));
      return names.map((name) => (moved[name] - own[name]) / PROBE);
    }),
  );
  const ofPeaks = slopes.transpose().mmul(covariance).mmul(slopes).to2DArray();
  // The last echo bounds a critical frequency, which is therefore no surer than a frequency.
  const added: Record<string, number> = {
    foF2MHz: errors.mhz,
    foF1MHz: errors.mhz,
    foEMHz: errors.mhz,
    hmEKm: E_PEAK_KM,
    valleyKm: errors.unseen.sigmaKm,
  };
  for (const [i, name] of names.entries()) ofPeaks[i][i] += (added[name] ?? 0) ** 2;
  const {
    topMHz,
    excessMHz: [expectedMHz],
  } = plans[plans.length - 1];
  const excessMHz = own.foF2MHz - topMHz;
  const extrapolated =
    Math.hypot(EXTRAPOLATION.ofExcess * excessMHz, EXTRAPOLATION.ofDifference * (excessMHz - expectedMHz)) /
    own.foF2MHz;
  const top = errors.isEAlone ? 2 : 0;
  ofPeaks[top][top] += (own.foF2MHz * Math.hypot(extrapolated, errors.asideShare)) ** 2;
  ofPeaks[top + 1][top + 1] += unseenKm(errors.unseen, own.foF2MHz) ** 2;
  if (!errors.isEAlone)
    ofPeaks[1][1] += (KM_PER_LOG_FO.extrapolated * extrapolated) ** 2 + (KM_PER_LOG_FO.aside * errors.asideShare) ** 2;
  return describeParameters(names, Object.values(own), ofPeaks, 1);
}
