import { cycleR12 } from '../../src/medium/iri/solar-cycles.ts';
import type { DensitySpec, Place, Scenario } from '../../src/scenario/schema.ts';
import { firstMomentMs } from '../../src/scenario/series.ts';
import { layersOf, wavesOf } from './scenarios.ts';
import type { State } from './state.ts';

export function placeText(place: Place): string {
  if ('locator' in place) return place.locator;
  if ('geomagColatDeg' in place) return `geomagnetic colatitude ${place.geomagColatDeg.toFixed(1)}°`;
  const lonDeg = place.lonDeg - 360 * Math.round(place.lonDeg / 360);
  const side = (deg: number, names: string): string => `${Math.abs(deg).toFixed(1)}° ${names[deg < 0 ? 1 : 0]}`;
  return `${side(place.latDeg, 'NS')}, ${side(lonDeg, 'EW')}`;
}

const timeText = (timeMs: number): string => `${new Date(timeMs).toISOString().slice(0, 16).replace('T', ' ')} UTC`;

export const isSynthetic = (scenario: Scenario): boolean =>
  layersOf(scenario).every(({ model }) => /chapman|parabolic|sporadic/.test(model));

/** The scenario's title, or else one that is made from what is shown, and so stays true. */
export function titleOf({ scenario, view, titleKind, frequencyMHz }: State): string {
  if (view === 'benchmark') return 'How fast is this machine?';
  if (scenario.title) return titleKind === 'changed' ? `${scenario.title} (changed)` : scenario.title;
  const [from, to] = [scenario.tx, scenario.rx].map((place) => place && placeText(place));
  const megahertz = `${Number(frequencyMHz.toFixed(3))} MHz`;
  if (view === 'coverage')
    return isSynthetic(scenario)
      ? `${megahertz} from ${from}, under a synthetic ionosphere`
      : `Where ${megahertz} from ${from} is heard`;
  const file = layersOf(scenario).find((layer) => layer.model === 'grid')?.file;
  if (file) return file;
  if (view === 'ionogram') return to ? `Ionogram from ${from} to ${to}` : `Vertical ionogram at ${from}`;
  return `${{ fan: `Rays at ${megahertz}`, scan: 'Rays of every frequency', backscatter: 'Backscatter' }[view]} from ${from}`;
}

export const filesNamed = (names: readonly string[]): string =>
  names.length > 3 ? `${names.length} files` : names.join(', ');

function climatologyText(layer: Extract<DensitySpec, { model: 'iri' | 'nequick' }>, timeMs: number): string {
  const hasActivity = ['r12', 'f107', 'az'].some((key) => key in layer);
  const activity = layer.maps === 'built-in' && !hasActivity ? cycleR12(timeMs) : undefined;
  const held = [
    'foF2MHz' in layer && `foF2 held at ${layer.foF2MHz} MHz`,
    'hmF2Km' in layer && `hmF2 held at ${layer.hmF2Km} km`,
  ].filter(Boolean);
  const facts = [
    layer.model === 'iri' ? 'IRI' : 'NeQuick G',
    layer.maps === 'built-in' && 'built-in maps',
    activity && `sunspot number ${activity.r12.toFixed(0)}${activity.isExtrapolated ? ', extrapolated' : ''}`,
    'r12' in layer && `sunspot number ${layer.r12}`,
    'f107' in layer && `solar flux ${layer.f107} sfu`,
    'az' in layer && `broadcast coefficients ${layer.az?.join(', ')}`,
    'soundings' in layer && `with the soundings of ${filesNamed(layer.soundings ?? [])}`,
    held.length > 0 && `${held.join(' and ')} over the whole globe`,
  ];
  return `climatology (${facts.filter(Boolean).join(', ')})`;
}

function layerText(layer: DensitySpec, timeMs: number): string {
  if (layer.model === 'grid') return `the file ${layer.file}`;
  if (layer.model === 'iri' || layer.model === 'nequick') return climatologyText(layer, timeMs);
  if (layer.model === 'profile') return 'a listed profile, the same everywhere';
  return layer.model === 'sporadic-e' ? 'synthetic sporadic E' : 'synthetic';
}

/** What the ionosphere is, and what is left out of it. */
export function aboutText(scenario: Scenario): string {
  const { disturbances = [], field, collisions } = scenario;
  const timeMs = firstMomentMs(scenario);
  const parts = new Set(layersOf(scenario).map((layer) => layerText(layer, timeMs ?? 0)));
  if (parts.size > 1 && parts.delete('synthetic')) parts.add('a synthetic layer');
  if (wavesOf(scenario).length > 0 && !parts.has('synthetic')) parts.add('a synthetic wave');
  for (const each of disturbances) if (each.model === 'factor') parts.add(`the factors of ${each.file}`);
  return [
    `Ionosphere: ${[...parts].join(' and ')}`,
    { igrf: 'IGRF field', dipole: 'dipole field', none: 'no magnetic field' }[field?.model ?? 'igrf'],
    (collisions?.model ?? 'none') === 'none' ? 'no absorption' : 'with absorption',
    ...(timeMs === undefined ? [] : [timeText(timeMs)]),
  ].join(' · ');
}
