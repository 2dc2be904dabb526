// From the files of soundings to IRI's correction at a moment, and an account of the readings.

import { sum } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import { readReadings } from '../../formats/readings/read-readings.ts';
import type { StationReading } from '../../formats/readings/reading.ts';
import type { PeakCorrection } from '../../medium/iri/correction.ts';
import type { IriModel } from '../../medium/iri/model.ts';
import type { WorldMap } from '../../medium/iri/numerical-map.ts';
import { type FollowedSoundings, READING_USE } from '../../medium/medium.ts';
import { findRoot } from '../../numeric/root.ts';
import type { Reading } from '../context.ts';
import { type Departure, Departures, type ModelsAround } from './departures.ts';
import { correctionAt, estimateAt, LASTING_MS, withoutLoneStations } from './interpolate.ts';

/** The world has some 150 ionosondes. So many readings take 500 MB, and the time of a moment grows as the cube of the stations. */
const MOST = { readings: 1_000_000, stations: 500 } as const;
/** IRI's foF2 grows with the sunspot number up to here. */
const MOST_R12 = 247;

export async function loadDepartures(files: readonly string[], { host, warn }: Reading): Promise<Departures> {
  const all: StationReading[][] = [];
  let count = 0;
  for (const file of files) {
    const readings = await readReadings(await host.readFile(file), file, warn);
    if (readings.length === 0) warn(`${file}: it holds no reading`);
    all.push(readings);
    count += readings.length;
    if (count > MOST.readings)
      throw new InputError(`${file}: the soundings pass the limit of ${MOST.readings} readings here`);
  }
  return new Departures(all.flat());
}

export interface PlainIri {
  readonly timeMs: number;
  readonly model: IriModel;
  readonly modelsAround: ModelsAround;
  /** Its map of foF2 for any sunspot number, unless one foF2 stands in for that. */
  readonly foF2MapFor: ((r12: number) => WorldMap) | undefined;
}

function effectiveR12Of(stations: readonly Departure[][], { timeMs, model, foF2MapFor }: PlainIri): number | undefined {
  const measured = stations.map((departures) => {
    const { latDeg, lonDeg } = departures[0].station;
    const { log, freshness } = estimateAt(departures, 'foF2', timeMs);
    const { foF2MHz, modipDeg } = model.peaks(latDeg, lonDeg);
    return { place: [latDeg, lonDeg, modipDeg] as const, foF2MHz: foF2MHz * Math.exp(log), freshness };
  });
  if (!foF2MapFor || measured.every(({ freshness }) => freshness === 0)) return undefined;
  const excessAt = (r12: number): number => {
    const map = foF2MapFor(r12);
    return sum(measured, ({ place, foF2MHz, freshness }) => freshness * (map.at(...place) / foF2MHz - 1));
  };
  const [least, most] = [excessAt(0), excessAt(MOST_R12)];
  return least >= 0 ? 0 : most <= 0 ? MOST_R12 : findRoot(excessAt, 0, MOST_R12, least, most, 0.1);
}

/** Also gives the correction some milliseconds later, from the same readings. */
export async function followSoundings(
  departures: Departures,
  iri: PlainIri,
): Promise<[FollowedSoundings, (offsetMs: number) => PeakCorrection]> {
  const { timeMs } = iri;
  const recent = await departures.between(timeMs - LASTING_MS, timeMs + LASTING_MS, iri.modelsAround);
  if (recent.length > MOST.stations)
    throw new InputError(`density.soundings: ${recent.length} stations are more than the limit of ${MOST.stations}`);
  const screened = withoutLoneStations(recent, timeMs);
  const uses = Uint8Array.from(departures.hasLowConfidence, (isLow) => READING_USE[isLow ? 'lowConfidence' : 'stale']);
  const isUsed = ({ foF2, hmF2 }: Departure): boolean => Number.isFinite(foF2) || Number.isFinite(hmF2);
  for (const departure of screened.flat())
    uses[departure.reading] =
      READING_USE[departure.foF2 === Infinity || departure.hmF2 === Infinity ? 'outlier' : 'used'];
  const stations = screened.filter((ofStation) => ofStation.some(isUsed));
  const followed = {
    correction: correctionAt(stations, timeMs),
    stations: stations.map(([{ station }]) => ({ name: station.name, latDeg: station.latDeg, lonDeg: station.lonDeg })),
    uses,
    effectiveR12: effectiveR12Of(stations, iri),
  };
  return [followed, (offsetMs) => (offsetMs === 0 ? followed.correction : correctionAt(stations, timeMs + offsetMs))];
}
