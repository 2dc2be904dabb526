import { type GeoPermissibleObjects, type GeoProjection, geoCircle, geoPath } from 'd3-geo';
import { feature } from 'topojson-client';
import world from 'world-atlas/land-50m.json?raw';
import { subsolarPoint } from '../../medium/iri/sun.ts';
import type { LegendEntry } from './legend.ts';
import { element } from './svg.ts';
import type { Theme } from './theme.ts';

export const TERMINATOR = { 'stroke-width': 1.4, 'stroke-dasharray': '7 4' } as const;

/** From Natural Earth. */
export function land(): GeoPermissibleObjects {
  const topology = JSON.parse(world);
  return feature(topology, topology.objects.land);
}

/** The half of the globe that the sun has set on, and its edge. */
export function nightAt(timeMs: number): { night: GeoPermissibleObjects; edge: GeoPermissibleObjects } {
  const { latDeg, lonDeg } = subsolarPoint(timeMs);
  const night = geoCircle()
    .center([lonDeg + 180, -latDeg])
    .precision(1)();
  return { night, edge: { type: 'LineString', coordinates: night.coordinates[0] } };
}

/** Coastlines, and at a known time the night and its edge. */
export function geography(
  projection: GeoProjection,
  timeMs: number | undefined,
  theme: Theme,
): { markup: string; legend: LegendEntry[] } {
  const toPath = geoPath(projection).digits(1);
  const d = toPath(land()) ?? '';
  const coasts = element('path', { d, fill: 'none', stroke: theme.ink, 'stroke-width': 0.6, 'stroke-opacity': 0.8 });
  if (timeMs === undefined) return { markup: coasts, legend: [] };
  const { night, edge } = nightAt(timeMs);
  const stroke = { stroke: theme.ink, ...TERMINATOR };
  return {
    markup:
      element('path', { d: toPath(night) ?? '', fill: '#000', 'fill-opacity': 0.1 }) +
      coasts +
      element('path', { d: toPath(edge) ?? '', fill: 'none', ...stroke }),
    legend: [{ label: 'day–night line', stroke }],
  };
}
