// What a vertical ionogram shows before it is inverted: its layers, its cusps, and how near the peak it ends.

import { greatest, max, median, min, pairs, sort } from 'd3-array';
import { type MeasuredEcho, MODES } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import type { TracePoint } from './invert-trace.ts';
import { type Field, type LayerPlan, reflectingMHz } from './true-height.ts';

/** With the plasma frequency at which it turns, or a little less. */
export interface PlacedPoint extends TracePoint {
  readonly plasmaMHz: number;
}

/** An unnamed trace passes from E to F where it starts below the first of these, and leaps by the second. */
const E_TRACE = { belowKm: 140, leapKm: 35 } as const;
/** Low in each layer, so that the plasma frequency found for an X echo is no more than the true one. */
export const REFLECTING_KM = { E: 110, F: 220 } as const;
/** The last echo is a stray where it is two steps of a scaled trace below this share of the rise before it, or stands so far apart. */
const STRAY = { km: 10, shareOfSlope: 0.7, steps: 4, mhz: 0.3 } as const;
/**
 * Near a peak h′ rises by about `riseKm` for each e-fold nearer to it, and less for E. The rise is taken over the last points, or share of the band,
 * and places the peak within `sigmaMHz`, or within `leastSigma` e-folds of its distance.
 */
const CUSP = { riseKm: 50, eRiseKm: 12, points: 5, share: 0.04, sigmaMHz: 0.2, leastSigma: 0.4 } as const;
/** How far a critical frequency usually lies above its last echo, and how many e-folds that may be off. */
const USUAL_EXCESS_MHZ = [0.04, 1.2] as const;
/** An F trace has an F1 cusp where it rises and then falls by so much, with so many points on either side, well above the E layer's. */
const F1_CUSP = { km: 15, points: 3, ofFoE: 1.1 } as const;
/** The foE that the Sun gives is good to this share. A layer is not assumed above this share of the first F echo. */
const SUNLIT_E = { sigmaShare: 0.08, mostShare: 0.96 } as const;
const LEAST_GAP_MHZ = 0.02;
const CELLS = { e: 12, unseen: 3, f1: 14, least: 16, most: 48 } as const;

const traceOf = <Point extends Pick<TracePoint, 'mode' | 'frequencyMHz'>>(
  points: readonly Point[],
  mode: string,
): Point[] =>
  sort(
    points.filter((point) => point.mode === mode),
    (point) => point.frequencyMHz,
  );

export function tracePoints(echoes: readonly MeasuredEcho[], field: Field): PlacedPoint[] {
  const points = echoes.map((echo) => ({ ...echo, mode: echo.mode ?? 'O', virtualKm: (echo.groupPathKm ?? 0) / 2 }));
  const lastEMHz = MODES.map((mode) => {
    const trace = traceOf(points, mode);
    const low = pairs(trace).filter(
      ([below]) => trace[0].virtualKm < E_TRACE.belowKm && below.virtualKm < E_TRACE.belowKm + 2 * E_TRACE.leapKm,
    );
    // A single wrong point leaps too, and the trace then comes back down.
    const leapOf = ([below, above]: (typeof low)[number]): number =>
      Math.min(
        ...trace
          .filter((point) => point.frequencyMHz >= above.frequencyMHz)
          .slice(0, 2)
          .map((point) => point.virtualKm),
      ) - below.virtualKm;
    const leap = greatest(low, leapOf);
    // The end of an E trace leaps toward its cusp too, but no trace follows it.
    const isFollowed = leap && trace.filter((point) => point.frequencyMHz > leap[0].frequencyMHz).length > 2;
    return isFollowed && leapOf(leap) > E_TRACE.leapKm ? leap[0].frequencyMHz : 0;
  });
  const layers = points.map(
    ({ layer, frequencyMHz, mode }) => layer ?? (frequencyMHz <= lastEMHz[MODES.indexOf(mode)] ? 'E' : 'F'),
  );
  return points.map((point, i) => ({
    ...point,
    // A lone layer is inverted as the top one.
    layer: layers.includes('F') ? layers[i] : 'F',
    plasmaMHz: reflectingMHz(point, field.gyroMHzAt(REFLECTING_KM[layers[i]])),
  }));
}

/** A trace steepens to its end. A last point that does not would be fitted as a layer of its own, and set foF2. */
export function endsInStray(falling: readonly PlacedPoint[]): boolean {
  const [last, before, earlier] = falling.filter(({ mode }) => mode === falling[0].mode);
  if (!earlier) return false;
  const [stepMHz, usualMHz] = [last.plasmaMHz - before.plasmaMHz, before.plasmaMHz - earlier.plasmaMHz];
  const expectedKm = Math.max((stepMHz * (before.virtualKm - earlier.virtualKm)) / usualMHz || 0, 0);
  const standsApart = last.plasmaMHz - falling[1].plasmaMHz > Math.max(STRAY.steps * usualMHz, STRAY.mhz);
  return standsApart || last.virtualKm - before.virtualKm < STRAY.shareOfSlope * expectedKm - STRAY.km;
}

/** How far above the last echo the peak lies, by the median slope of the trace's end. A trace that does not rise there gives half its band. */
function excessMHzOf(falling: readonly PlacedPoint[]): number {
  const [{ mode, plasmaMHz: topMHz }] = falling;
  const end = falling
    .filter((point) => point.mode === mode)
    .filter(({ plasmaMHz }, i) => i < CUSP.points || plasmaMHz > (1 - CUSP.share) * topMHz);
  const slopes = end.flatMap((a, i) =>
    end.slice(i + 1).map((b) => (a.virtualKm - b.virtualKm) / (a.plasmaMHz - b.plasmaMHz)),
  );
  const spanMHz = topMHz - end[end.length - 1].plasmaMHz;
  const isThin = end[end.length - 1].virtualKm < E_TRACE.belowKm;
  const riseKm = (median(slopes.filter(Number.isFinite)) ?? 0) * spanMHz;
  return riseKm > 0
    ? clamp(spanMHz / Math.expm1(riseKm / (isThin ? CUSP.eRiseKm : CUSP.riseKm)), USUAL_EXCESS_MHZ[0], topMHz / 2)
    : topMHz / 2;
}

/** The plasma frequencies on either side of the highest point of an F1 cusp, which may itself be of either layer. */
function cuspOf(f: readonly PlacedPoint[]): [belowMHz: number, aboveMHz: number] | undefined {
  const cusps = MODES.flatMap((mode) => {
    const trace = traceOf(f, mode);
    // The median of three is blind to a single wrong point.
    const smoothKm = trace.map(
      (_, i) => median(trace.slice(Math.max(i - 1, 0), i + 2), ({ virtualKm }) => virtualKm) ?? 0,
    );
    const standsKm = (i: number): number =>
      smoothKm[i] - Math.max(min(smoothKm.slice(0, i)) ?? 0, min(smoothKm.slice(i)) ?? 0);
    const near = greatest([...trace.keys()].slice(F1_CUSP.points, -F1_CUSP.points), standsKm);
    if (near === undefined || standsKm(near) < F1_CUSP.km) return [];
    const top = greatest([near, near - 1, near + 1], (i) => trace[i].virtualKm) ?? near;
    return [[trace[top - 1].plasmaMHz, trace[top + 1].plasmaMHz] as [number, number]];
  });
  return cusps[0];
}

/** `f` falls in plasma frequency. `sunlitMHz` is the foE to assume where `e` is empty, or 0. */
export function planLayers(e: readonly PlacedPoint[], f: readonly PlacedPoint[], sunlitMHz: number): LayerPlan[] {
  const plans: LayerPlan[] = [];
  const [topEMHz = 0, firstMHz] = [max(e, ({ plasmaMHz }) => plasmaMHz), f[f.length - 1].plasmaMHz];
  if (e.length > 0) {
    const gapMHz = Math.max(firstMHz - topEMHz, LEAST_GAP_MHZ);
    plans.push({ name: 'E', topMHz: topEMHz, gapMHz, cells: CELLS.e, excessMHz: USUAL_EXCESS_MHZ });
  } else if (sunlitMHz > 0) {
    const share = Math.min(sunlitMHz / firstMHz, SUNLIT_E.mostShare);
    const excessMHz = [(firstMHz * share) / (1 - share), Math.min(SUNLIT_E.sigmaShare / (1 - share), 1)] as const;
    plans.push({ name: 'E', topMHz: 0, gapMHz: firstMHz, cells: CELLS.unseen, excessMHz });
  }
  const cusp = cuspOf(f.filter(({ plasmaMHz }) => plasmaMHz > F1_CUSP.ofFoE * topEMHz));
  if (cusp) {
    const gapMHz = Math.max(cusp[1] - cusp[0], LEAST_GAP_MHZ);
    plans.push({ name: 'F1', topMHz: cusp[0], gapMHz, cells: CELLS.f1, excessMHz: [gapMHz, 2] });
  }
  const above = cusp ? f.filter(({ plasmaMHz }) => plasmaMHz >= cusp[1]) : f;
  const cells = clamp(e.length + above.length, CELLS.least, CELLS.most - (cusp ? CELLS.f1 : 0));
  const expectedMHz = excessMHzOf(above);
  const excessMHz = [expectedMHz, clamp(CUSP.sigmaMHz / expectedMHz, CUSP.leastSigma, USUAL_EXCESS_MHZ[1])] as const;
  return [...plans, { name: 'F2', topMHz: f[0].plasmaMHz, gapMHz: Infinity, cells, excessMHz }];
}
