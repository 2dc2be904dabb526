import type { AxisName } from '../../base/grid.ts';

export const AXIS_LABELS: Readonly<Record<AxisName, string>> = {
  heightKm: 'Height (km)',
  latDeg: 'Latitude (°)',
  lonDeg: 'Longitude (°)',
  geomagColatDeg: 'Geomagnetic colatitude (°)',
  rangeKm: 'Ground range (km)',
};

/** A number in a caption, without trailing zeros. */
export const brief = (value: number, decimals = 1): string => String(Number(value.toFixed(decimals))).replace('-', '−');
