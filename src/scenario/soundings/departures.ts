// How each reading departs from IRI, and which departures are slips of scaling.

import { group, median, sort } from 'd3-array';
import { MS_PER_DAY } from '../../base/constants.ts';
import type { Vec3 } from '../../base/vector.ts';
import { localFrame } from '../../earth/earth.ts';
import { type Characteristic, isPossible, type StationReading } from '../../formats/readings/reading.ts';
import { hmF2KmOf, m3000Correction } from '../../medium/iri/f2-layer.ts';
import type { IriModel, IriPeaks } from '../../medium/iri/model.ts';

export const QUANTITIES = ['foF2', 'hmF2'] as const;
export type Quantity = (typeof QUANTITIES)[number];

export interface Station {
  readonly name: string;
  readonly latDeg: number;
  readonly lonDeg: number;
  readonly up: Vec3;
}

/** The logarithms of a reading over IRI's value: NaN where it has none, and infinite where it is impossible. */
export interface Departure extends Record<Quantity, number> {
  /** Its place among all the readings. */
  readonly reading: number;
  readonly station: Station;
  readonly timeMs: number;
}

/** Below this score, an automatic scaling is often of the wrong trace. */
const LEAST_CONFIDENCE = 40;
/** No storm takes the peak further from IRI than these factors. */
const MOST_RATIO = { foF2: 3.5, hmF2: 2 } as const;
/** A reading is a slip where it is this far from the median of so many on either side within so long. */
const SLIP = { ratio: { foF2: 1.3, hmF2: 1.2 }, neighbours: 3, withinMs: 3.6e6 } as const;
/** IRI is taken at the nearest minute, so that stations share its maps. */
const MINUTE_MS = 60_000;

/** IRI some milliseconds after a moment. */
export type ModelsAround = (timeMs: number) => Promise<(offsetMs: number) => IriModel>;

function logsOf(reading: StationReading, iri: IriPeaks): Record<Quantity, number> {
  const given = (key: Characteristic): number =>
    Number.isNaN(reading[key]) || isPossible(key, reading[key]) ? reading[key] : Infinity;
  // Of foF2, M(3000)F2 and their product, any two give the third. The product alone is taken with IRI's own factor.
  const m3000 = given('m3000') || given('muf3000MHz') / given('foF2MHz');
  const foF2MHz = given('foF2MHz') || given('muf3000MHz') / (m3000 || iri.m3000);
  const correction = m3000Correction(foF2MHz || iri.foF2MHz, iri.foEMHz, iri.r12, iri.dipLatDeg);
  const hmF2Km = given('hmF2Km') || Math.max(hmF2KmOf(m3000, correction), 0);
  const logOf = (ratio: number, most: number): number =>
    ratio > most || ratio < 1 / most ? Infinity : Math.log(ratio);
  return { foF2: logOf(foF2MHz / iri.foF2MHz, MOST_RATIO.foF2), hmF2: logOf(hmF2Km / iri.hmF2Km, MOST_RATIO.hmF2) };
}

/** One station's departures, in the order of time, with those of slips made infinite. A wrong foF2 spoils the height too. */
function withoutSlips(departures: readonly Departure[]): Departure[] {
  return departures.map((departure, i) => {
    const near = departures
      .slice(Math.max(i - SLIP.neighbours, 0), i + SLIP.neighbours + 1)
      .filter(({ timeMs }) => Math.abs(timeMs - departure.timeMs) <= SLIP.withinMs);
    const isSlip = (quantity: Quantity): boolean => {
      const logs = near.map((each) => each[quantity]).filter(Number.isFinite);
      return logs.length > 2 && Math.abs(departure[quantity] - (median(logs) ?? 0)) > Math.log(SLIP.ratio[quantity]);
    };
    if (departure.foF2 === Infinity || isSlip('foF2')) return { ...departure, foF2: Infinity, hmF2: Infinity };
    return isSlip('hmF2') ? { ...departure, hmF2: Infinity } : departure;
  });
}

/** All the readings of a scenario. Those of a day are compared with IRI when a moment first needs them. */
export class Departures {
  /** For each reading that has a value. */
  readonly hasLowConfidence: readonly boolean[];
  private readonly readings: readonly StationReading[];
  private readonly stations = new Map<string, Station>();
  private readonly ofDay: ReadonlyMap<number, readonly number[]>;
  private readonly compared = new Map<number, Departure[]>();

  constructor(all: readonly StationReading[]) {
    const valued = all.filter(({ foF2MHz, hmF2Km, muf3000MHz, m3000 }) => foF2MHz || hmF2Km || muf3000MHz || m3000);
    // Files may overlap, and their order must not matter.
    const keyOf = (reading: StationReading): string =>
      JSON.stringify([
        reading.timeMs,
        placeOf(reading),
        reading.foF2MHz,
        reading.hmF2Km,
        reading.muf3000MHz,
        reading.m3000,
        reading.confidence,
      ]);
    this.readings = sort(
      new Map(valued.map((reading) => [keyOf(reading), reading])),
      ([, { timeMs }]) => timeMs,
      ([key]) => key,
    ).map(([, reading]) => reading);
    this.hasLowConfidence = this.readings.map(({ confidence }) => confidence < LEAST_CONFIDENCE);
    const confident = [...this.readings.keys()].filter((i) => !this.hasLowConfidence[i]);
    this.ofDay = group(confident, (i) => Math.floor(this.readings[i].timeMs / MS_PER_DAY));
  }

  /** For each station, its departures in a span of time. */
  async between(fromMs: number, toMs: number, modelsAround: ModelsAround): Promise<Departure[][]> {
    const days: Departure[][] = [];
    for (let day = Math.floor(fromMs / MS_PER_DAY); day * MS_PER_DAY <= toMs; day++) {
      if (this.ofDay.has(day) && !this.compared.has(day)) this.compared.set(day, await this.compare(day, modelsAround));
      days.push(this.compared.get(day) ?? []);
    }
    const within = days.flat().filter(({ timeMs }) => timeMs > fromMs && timeMs < toMs);
    return [...group(within, ({ station }) => station).values()];
  }

  private async compare(day: number, modelsAround: ModelsAround): Promise<Departure[]> {
    const noonMs = (day + 0.5) * MS_PER_DAY;
    const modelAt = await modelsAround(noonMs);
    const byMinute = group(this.ofDay.get(day) ?? [], (i) =>
      Math.round((this.readings[i].timeMs - noonMs) / MINUTE_MS),
    );
    const departures = [...byMinute].flatMap(([minute, indices]) => {
      const model = modelAt(minute * MINUTE_MS);
      return indices.map((i): Departure => {
        const reading = this.readings[i];
        const logs = logsOf(reading, model.peaks(reading.latDeg, reading.lonDeg));
        return { reading: i, station: this.stationOf(reading), timeMs: reading.timeMs, ...logs };
      });
    });
    return [...group(departures, ({ station }) => station).values()].flatMap(withoutSlips);
  }

  private stationOf(reading: StationReading): Station {
    const { latDeg, lonDeg } = reading;
    const place = placeOf(reading);
    const station = this.stations.get(place) ?? {
      name: reading.station || place,
      latDeg,
      lonDeg,
      up: localFrame(reading).up,
    };
    this.stations.set(place, station);
    return station;
  }
}

/** Readings within the same tenth of a degree are one station's. */
function placeOf({ latDeg, lonDeg }: StationReading): string {
  const eastDeg = lonDeg - 360 * Math.round(lonDeg / 360);
  return `${Math.abs(latDeg).toFixed(1)}°${latDeg < 0 ? 'S' : 'N'} ${Math.abs(eastDeg).toFixed(1)}°${eastDeg < 0 ? 'W' : 'E'}`;
}
