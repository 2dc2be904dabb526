// Optimal interpolation (Gandin, 1963) of the stations' departures from IRI: first in time at each station, and then in space.

import { median } from 'd3-array';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { chordKm, correlationOf, PeakCorrection, wendland } from '../../medium/iri/correction.ts';
import { type Departure, QUANTITIES, type Quantity } from './departures.ts';

/** A departure has half gone after three hours, and wholly after this. An older or later reading is stale. */
export const LASTING_MS = 12 * 3.6e6;
/** Readings within about this of a moment count alike, which smooths the steps of a sounder's scale. */
const SMOOTHING_MS = 15 * 60_000;
/** As shares of a departure's variance: the error of a fresh reading, and what a stale one has beyond that. */
const ERROR = { fresh: 0.05, stale: 0.3 } as const;
/** A station is an outlier where it is this far from the median of those within the distance, if there are two others. */
const LONE = { ratio: { foF2: 1.5, hmF2: 1.35 }, km: 2000, leastFreshness: 0.5 } as const;

/** A station's departure at a moment, and its correlation with that of the moment itself, from 0 to 1. */
export interface Estimate {
  readonly log: number;
  readonly freshness: number;
}

export function estimateAt(departures: readonly Departure[], quantity: Quantity, timeMs: number): Estimate {
  let [weights, logs, freshness] = [0, 0, 0];
  for (const departure of departures) {
    const log = quantity === 'foF2' ? departure.foF2 : departure.hmF2;
    if (!Number.isFinite(log)) continue;
    const apartMs = Math.abs(departure.timeMs - timeMs);
    const lasting = wendland(apartMs / LASTING_MS);
    const weight = lasting / (1 + (apartMs / SMOOTHING_MS) ** 2) ** 2;
    weights += weight;
    logs += weight * log;
    freshness += weight * lasting;
  }
  return weights > 0 ? { log: logs / weights, freshness: freshness / weights } : { log: 0, freshness: 0 };
}

/** The stations' departures, with those of a station that its neighbours contradict made infinite. */
export function withoutLoneStations(stations: readonly Departure[][], timeMs: number): Departure[][] {
  const [isLoneFoF2, isLoneHmF2] = QUANTITIES.map((quantity) => {
    const estimates = stations.map((departures) => estimateAt(departures, quantity, timeMs));
    return stations.map(([{ station }], i) => {
      const near = estimates.filter(
        ({ freshness }, j) =>
          freshness > LONE.leastFreshness && chordKm(station.up, stations[j][0].station.up) < LONE.km,
      );
      const apart = Math.abs(estimates[i].log - (median(near, ({ log }) => log) ?? 0));
      return near.length > 2 && estimates[i].freshness > 0 && apart > Math.log(LONE.ratio[quantity]);
    });
  });
  return stations.map((departures, i) =>
    isLoneFoF2[i] || isLoneHmF2[i]
      ? departures.map((each) => ({ ...each, foF2: isLoneFoF2[i] ? Infinity : each.foF2, hmF2: Infinity }))
      : departures,
  );
}

/** The correction at a moment. It changes smoothly with that moment, so that it has a Doppler shift. */
export function correctionAt(stations: readonly Departure[][], timeMs: number): PeakCorrection {
  const verticals = stations.map(([{ station }]) => station.up);
  const correlations = verticals.map((a) => verticals.map((b) => correlationOf(a, b)));
  const [foF2Weights, hmF2Weights] = QUANTITIES.map((quantity) => {
    if (stations.length === 0) return new Float64Array();
    const estimates = stations.map((departures) => estimateAt(departures, quantity, timeMs));
    // An old departure is aimed at only by its freshness, and has a larger error. Each row is scaled by that, so none is singular.
    const covariances = estimates.map(({ freshness: a }, i) =>
      estimates.map(
        ({ freshness: b }, j) =>
          a * b * correlations[i][j] + (i === j ? ERROR.fresh * a * a + ERROR.stale * (1 - a * a) : 0),
      ),
    );
    const aims = Matrix.columnVector(estimates.map(({ log, freshness }) => freshness * freshness * log));
    const solved = new CholeskyDecomposition(new Matrix(covariances)).solve(aims);
    return Float64Array.from(estimates, ({ freshness }, i) => freshness * solved.get(i, 0));
  });
  return new PeakCorrection(verticals, foF2Weights, hmF2Weights);
}
