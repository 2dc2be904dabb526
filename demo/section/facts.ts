import type { FoundEcho, Mode, RayRow } from '../../src/base/results.ts';
import { grouped } from '../ui/dom.ts';

export type Fact = readonly [name: string, value: string];

export const km = (value: number): string => `${grouped(value, 1)} km`;
export const degrees = (value: number): string => `${grouped(value, 2)}°`;
export const megahertz = (value: number): string => `${grouped(value, 2)} MHz`;

/** The nearest ground that a frequency's rays reach, and the shortest group path to any. */
export interface Skip {
  /** That of the nearest landing. */
  readonly mode: Mode;
  readonly skipKm: number;
  readonly edgeKm: number;
  /** The steepest ray that was traced gives each, so a steeper one may give less. */
  readonly isBound?: boolean;
  readonly isEdgeBound?: boolean;
}

/** Where the steepest rays land closer than this, there is no skip zone. */
export const OVERHEAD_KM = 60;

export function skipFacts(skip: Skip | undefined): Fact[] {
  if (skip === undefined) return [];
  const [under, edgeUnder] = [skip.isBound, skip.isEdgeBound].map((isBound) => (isBound ? 'at most ' : ''));
  return [
    ['Skip distance', skip.skipKm < OVERHEAD_KM ? 'none' : `${under}${grouped(skip.skipKm)} km`],
    ['Leading edge', `${edgeUnder}${grouped(skip.edgeKm)} km`],
  ];
}

export function skipText(frequencyMHz: number, skip: Skip | undefined): string {
  const facts = skipFacts(skip).map(([name, value]) => `${name.toLowerCase()} ${value}`);
  return `At ${megahertz(frequencyMHz)}${skip ? ` (${skip.mode})` : ''}: ${facts.join(', ') || 'no ray lands'}`;
}

export const absorption = (absorptionDb: number): Fact[] =>
  absorptionDb > 0 ? [['Absorption', `${grouped(absorptionDb, 1)} dB`]] : [];

/** Of the last hop that lands, if any does. */
export function rayFacts(rows: readonly RayRow[]): Fact[] {
  const row = rows.findLast(({ fate }) => fate === 'ground');
  const launch: Fact = ['Elevation', degrees(rows[0].elevationDeg)];
  if (row === undefined) return [launch, ['Fate', rows[0].fate]];
  return [
    launch,
    [row.hop > 1 ? `Range, ${row.hop} hops` : 'Ground range', km(row.groundRangeKm)],
    ['Group path', km(row.groupPathKm)],
    ['Phase path', km(row.phasePathKm)],
    ['Apex', km(row.apexKm)],
    ['Arrival elevation', degrees(row.arrivalElevationDeg)],
    ...absorption(row.absorptionDb),
  ];
}

export function echoFacts(echo: FoundEcho): Fact[] {
  return [
    echo.virtualHeightKm === undefined
      ? ['Group path', km(echo.groupPathKm)]
      : ['Virtual height', km(echo.virtualHeightKm)],
    ['Elevation', degrees(echo.elevationDeg)],
    ['Azimuth', degrees(echo.azimuthDeg)],
    ['Apex', km(echo.apexKm)],
    ['Spreading loss', `${grouped(echo.spreadingLossDb, 1)} dB`],
    ...absorption(echo.absorptionDb),
    ['Doppler shift', `${grouped(echo.dopplerHz, 3)} Hz`],
    ['Miss', `${grouped(echo.missM, 2)} m`],
  ];
}
