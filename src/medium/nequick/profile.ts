// NeQuick G's density against height: European Commission, Ionospheric Correction Algorithm for Galileo Single Frequency
// Users, issue 1.2 (2016), sections 2.5.5 and 2.5.6. As there, densities are in 10¹¹ m⁻³.

import { DENSITY_M3_PER_MHZ2 } from '../../base/constants.ts';
import { bottomThicknessKm, topsideRatio } from '../iri/f2-layer.ts';
import { epsteinStep, mix } from '../iri/transitions.ts';

export interface Anchors {
  readonly foEMHz: number;
  readonly foF2MHz: number;
  readonly m3000: number;
  /** The effective sunspot number. */
  readonly r12: number;
  /** From April to September the topside has another formula. */
  readonly isNorthernSummer: boolean;
}

/** An Epstein layer whose two sides differ in thickness. */
interface Layer {
  peak: number;
  readonly hmKm: number;
  readonly belowKm: number;
  readonly aboveKm: number;
}

const PER_MHZ2 = 0.124;
const HME_KM = 120;
/** Below this height a Chapman function continues the layers. */
const BASE_KM = 100;
/** A layer counts for nothing beyond this many thicknesses. */
const REACH = 25;

/** One value where `x` is well below 0, and another where it is well above. */
const join = (below: number, above: number, x: number): number => mix(below, above, epsteinStep(x));

const thicknessKm = (layer: Layer, heightKm: number): number => (heightKm > layer.hmKm ? layer.aboveKm : layer.belowKm);

function epstein(layer: Layer, heightKm: number, squeeze = 1): number {
  const depth = (squeeze * Math.abs(heightKm - layer.hmKm)) / thicknessKm(layer, heightKm);
  if (depth > REACH) return 0;
  const decay = Math.exp(-depth);
  return (4 * layer.peak * decay) / (1 + decay) ** 2;
}

function criticalF1MHz({ foEMHz, foF2MHz }: Anchors): number {
  const byDay = join(0, 1.4 * foEMHz, 1000 * (foEMHz - 2));
  const aboveE = join(byDay, 0, 1000 * (foEMHz - byDay));
  return join(0.85 * aboveE, aboveE, 60 * (0.85 * foF2MHz - aboveE));
}

/** Dudeney's formula (1983). */
function hmF2KmOf({ foEMHz, foF2MHz, m3000 }: Anchors): number {
  const ratio = join(1.75, foF2MHz / foEMHz, 20 * (foF2MHz / foEMHz - 1.75));
  const correction = 0.253 / (ratio - 1.215) - 0.012;
  return (1490 * m3000 * Math.sqrt((0.0196 * m3000 ** 2 + 1) / (1.2967 * m3000 ** 2 - 1))) / (m3000 + correction) - 176;
}

/** The E, F1 and F2 layers, with peaks such that their sum passes through the critical frequencies. */
function layersOf(anchors: Anchors): [e: Layer, f1: Layer, f2: Layer] {
  const { foEMHz, foF2MHz, m3000 } = anchors;
  const [foF1MHz, hmF2Km] = [criticalF1MHz(anchors), hmF2KmOf(anchors)];
  const halfKm = (hmF2Km - HME_KM) / 2;
  const bottomKm = bottomThicknessKm(foF2MHz, m3000);
  const [nmE, nmF1] = [PER_MHZ2 * foEMHz ** 2, PER_MHZ2 * foF1MHz ** 2];
  const e = { peak: nmE, hmKm: HME_KM, belowKm: 5, aboveKm: Math.max(0.5 * halfKm, 7) };
  const f1 = { peak: 0, hmKm: HME_KM + halfKm, belowKm: 0.5 * halfKm, aboveKm: 0.3 * halfKm };
  const f2 = { peak: PER_MHZ2 * foF2MHz ** 2, hmKm: hmF2Km, belowKm: bottomKm, aboveKm: bottomKm };
  // The specification's amplitudes are four times these peaks.
  for (let turn = 0; turn < 5; turn++) {
    const amplitude = 4 * (nmF1 - epstein(f2, f1.hmKm) - epstein(e, f1.hmKm));
    if (foF1MHz >= 0.5) f1.peak = join(0.8 * nmF1, amplitude, amplitude - 0.8 * nmF1) / 4;
    e.peak = nmE - epstein(f1, HME_KM) - epstein(f2, HME_KM);
  }
  e.peak = join(0.05, 4 * e.peak, 60 * (4 * e.peak - 0.005)) / 4;
  return [e, f1, f2];
}

function topsideScaleKm({ r12, isNorthernSummer }: Anchors, { peak, hmKm, belowKm }: Layer): number {
  const free = isNorthernSummer
    ? 6.705 - 0.014 * r12 - 0.008 * hmKm
    : -7.77 + 0.097 * (hmKm / belowKm) ** 2 + 0.153 * peak;
  const aboveTwo = join(2, free, free - 2);
  const scaleKm = join(aboveTwo, 8, aboveTwo - 8) * belowKm;
  const x = (scaleKm - 150) / 100;
  return scaleKm / ((0.041163 * x - 0.183981) * x + 1.424472);
}

/** fN² in MHz² against height. */
export function nequickProfile(anchors: Anchors): (heightKm: number) => number {
  const layers = layersOf(anchors);
  const [e, f1, f2] = layers;
  // The lower layers fade toward the F2 peak.
  const squeezeAt = (heightKm: number): number => Math.exp(10 / (1 + Math.abs(heightKm - f2.hmKm)));
  const sumAt = (heightKm: number): number => {
    const squeeze = squeezeAt(heightKm);
    return epstein(e, heightKm, squeeze) + epstein(f1, heightKm, squeeze) + epstein(f2, heightKm);
  };
  const base = sumAt(BASE_KM);
  const baseSlopePerKm = layers.reduce((sum, layer) => {
    const squeeze = layer === f2 ? 1 : squeezeAt(BASE_KM);
    const slopePerKm = Math.tanh((squeeze * (layer.hmKm - BASE_KM)) / (2 * layer.belowKm)) / layer.belowKm;
    return sum + (epstein(layer, BASE_KM, squeeze) * slopePerKm) / base;
  }, 0);
  const scaleKm = topsideScaleKm(anchors, f2);
  const toMHz2 = 1e11 / DENSITY_M3_PER_MHZ2;
  return (heightKm: number): number => {
    if (heightKm > f2.hmKm) return toMHz2 * f2.peak * topsideRatio(heightKm - f2.hmKm, scaleKm);
    if (heightKm >= BASE_KM) return toMHz2 * sumAt(heightKm);
    const z = (heightKm - BASE_KM) / 10;
    return toMHz2 * base * Math.exp(1 - (1 - 10 * baseSlopePerKm) * z - Math.exp(-z));
  };
}
