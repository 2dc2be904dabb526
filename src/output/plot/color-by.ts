import { RAD_PER_DEG } from '../../base/constants.ts';
import type { Echo, RayRow } from '../../base/results.ts';
import { type ColorScale, valueScale } from './color-scale.ts';

const LABELS = {
  frequencyMHz: 'Frequency (MHz)',
  elevationDeg: 'Launch elevation (°)',
  azimuthDeg: 'Launch azimuth (°)',
  groupPathKm: 'Group path (km)',
  apexKm: 'Apex (km)',
  absorptionDb: 'Absorption (dB)',
  arrivalElevationDeg: 'Arrival elevation (°)',
  arrivalAzimuthDeg: 'Arrival azimuth (°)',
  spreadingLossDb: 'Spreading loss (dB)',
  dopplerHz: 'Doppler shift (Hz)',
  axialRatio: 'Axial ratio (+ right-handed)',
  polarizationTiltDeg: 'Polarisation tilt (°)',
} as const satisfies Partial<Record<keyof Echo, string>>;

export type EchoColorKey = keyof typeof LABELS;
export type RayColorKey = EchoColorKey & keyof RayRow;

export const ECHO_COLOR_KEYS = Object.keys(LABELS) as readonly EchoColorKey[];
const ECHO_ONLY: readonly EchoColorKey[] = ['spreadingLossDb', 'dopplerHz', 'axialRatio', 'polarizationTiltDeg'];
export const RAY_COLOR_KEYS = ECHO_COLOR_KEYS.filter((key): key is RayColorKey => !ECHO_ONLY.includes(key));

export interface Coloring<Row> {
  readonly scale: ColorScale;
  colorOf(row: Row): string;
}

export function circularMeanDeg(anglesDeg: readonly number[]): number {
  let [east, north] = [0, 0];
  for (const angleDeg of anglesDeg) {
    east += Math.sin(angleDeg * RAD_PER_DEG);
    north += Math.cos(angleDeg * RAD_PER_DEG);
  }
  return (Math.atan2(east, north) / RAD_PER_DEG + 360) % 360;
}

/** The same angle, within half a turn of another. */
export const nearDeg = (angleDeg: number, aboutDeg: number): number =>
  angleDeg - 360 * Math.round((angleDeg - aboutDeg) / 360);

export function coloring<Key extends EchoColorKey>(
  key: Key,
  rows: readonly Record<Key, number>[],
): Coloring<Record<Key, number>> {
  // Azimuths of 359° and 1° are neighbours.
  const isAzimuth = key === 'azimuthDeg' || key === 'arrivalAzimuthDeg';
  const aboutDeg = isAzimuth ? nearDeg(circularMeanDeg(rows.map((row) => row[key])), 150) : 0;
  const read = (row: Record<Key, number>): number => (isAzimuth ? nearDeg(row[key], aboutDeg) : row[key]);
  const scale = valueScale(LABELS[key], rows.map(read), key === 'dopplerHz' || key === 'axialRatio');
  return { scale, colorOf: (row: Record<Key, number>): string => scale.color(read(row)) };
}
