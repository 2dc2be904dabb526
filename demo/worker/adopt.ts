import { extent, max } from 'd3-array';
import { clamp, DENSITY_M3_PER_MHZ2, modesIn } from '../../src/api/parts/base.ts';
import type { Medium } from '../../src/api/parts/jobs.ts';
import { terminalsOf } from '../../src/api/parts/jobs.ts';
import { sampleSection, Track } from '../../src/api/parts/plot.ts';
import type { Scenario } from '../../src/api/parts/scenario.ts';
import { expandSeries, momentsOf } from '../../src/api/parts/scenario.ts';
import { OPENING } from '../state/opening.ts';
import { LIMITS, MAP_SIDES, type ViewName, type Work } from '../state/state.ts';

const LAUNCH_KEYS = ['frequencyMHz', 'elevationDeg', 'azimuthDeg'] as const;
/** A fan with this many frequencies or azimuths is meant as a map. */
const MAP_LINES = 24;
const MIRROR_KM = 300;

/** Without what each view adds for itself, and at one moment. */
function baseOf(given: Scenario): Scenario {
  const { elevationDeg, azimuthDeg: _azimuths, rays, points: _points, grid: _grid, ...scenario } = given;
  if (elevationDeg !== undefined) delete scenario.frequencyMHz;
  if (rays?.length) scenario.modes = [...new Set(rays.map(({ mode }) => mode))];
  if (scenario.elapsedS !== undefined) scenario.elapsedS = momentsOf(given)[0];
  return scenario;
}

const tenths = (value: number): number => Math.round(10 * value) / 10;
const middleOf = (values: readonly number[]): number | undefined => values[Math.floor(values.length / 2)];

/** The view and the settings that show a scenario best. Where it leaves them open, they come from its link and its layer. */
export function adopt(given: Scenario, medium: Medium): { work: Work; remarks: string[] } {
  const scenario = baseOf(given);
  const [frequenciesMHz, elevationsDeg, azimuthsDeg] = LAUNCH_KEYS.map((key) =>
    given.rays ? [...new Set(given.rays.map((ray) => ray[key]))] : [...expandSeries(given[key] ?? [], key)],
  );
  const { tx, rx } = terminalsOf(scenario, medium);
  const isFan = elevationsDeg.length > 0;
  const linkKm = rx?.distanceKm ?? 0;
  const profile = sampleSection(medium, new Track(medium.earth, tx, 0), { rangeKm: [0, 0], topKm: 1000 }, 2, 201);
  const criticalMHz = Math.max(Math.sqrt((max(profile.values) ?? 0) / DENSITY_M3_PER_MHZ2), 1);
  // The secant law, over flat ground.
  const mufMHz = criticalMHz * Math.min(Math.hypot(1, linkKm / (scenario.hops ?? 1) / (2.6 * MIRROR_KM)), 3.2);
  const isSteep = !isFan && linkKm < MIRROR_KM;
  const [lowDeg = isSteep ? 60 : 5, highDeg = isSteep ? 120 : linkKm < 1000 ? 80 : 55] = extent(elevationsDeg);
  const widenDeg = lowDeg === highDeg ? 5 : 0;
  const frequencyMHz = (isFan ? middleOf(frequenciesMHz) : undefined) ?? tenths(0.8 * mufMHz);
  const [fromMHz, toMHz] = frequenciesMHz.length > 1 ? (extent(frequenciesMHz) as [number, number]) : [];

  let view: ViewName = isFan ? 'fan' : 'ionogram';
  if (frequenciesMHz.length >= MAP_LINES && elevationsDeg.length >= MAP_LINES) view = 'scan';
  else if (azimuthsDeg.length >= MAP_LINES && elevationsDeg.length > 1) view = 'coverage';
  const modes = modesIn(scenario);
  const rays = view === 'fan' ? elevationsDeg.length * modes.length : 0;
  const mapSide = view === 'coverage' ? 2 * azimuthsDeg.length : frequenciesMHz.length;
  const azimuthDeg =
    (view === 'coverage' ? undefined : middleOf(azimuthsDeg)) ?? Number((rx?.bearingDeg ?? 0).toFixed(2));
  const work: Work = {
    ...OPENING,
    scenario,
    view,
    frequencyMHz: clamp(frequencyMHz, ...LIMITS.frequencyMHz),
    azimuthDeg: azimuthDeg - 360 * Math.floor(azimuthDeg / 360),
    lowDeg: lowDeg - clamp(lowDeg - 1, 0, widenDeg),
    highDeg: Math.min(highDeg + widenDeg, LIMITS.highDeg[1]),
    rays: rays < LIMITS.rays[0] ? OPENING.rays : Math.min(rays, LIMITS.rays[1]),
    scanFromMHz: fromMHz ?? tenths(0.4 * criticalMHz),
    scanToMHz: toMHz ?? Math.min(Math.ceil(Math.max(3 * criticalMHz, 1.2 * frequencyMHz)), LIMITS.scanToMHz[1]),
    mapMode: modes[0],
    mapSide: MAP_SIDES.find((side) => side === mapSide) ?? OPENING.mapSide,
  };
  const remarks = [
    view === 'fan' && (given.rays || frequenciesMHz.length > 1 || azimuthsDeg.length > 1)
      ? 'The page draws an even fan at one frequency and azimuth, from the middle of those in the scenario.'
      : '',
    momentsOf(given).length > 1 ? "The page shows the first of the scenario's moments." : '',
  ];
  return { work, remarks: remarks.filter(Boolean) };
}
