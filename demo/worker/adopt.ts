import { extent, max } from 'd3-array';
import { DENSITY_M3_PER_MHZ2 } from '../../src/base/constants.ts';
import { FAN_KEYS, modesIn } from '../../src/base/results.ts';
import { clamp } from '../../src/base/vector.ts';
import { Track } from '../../src/earth/track.ts';
import type { Medium } from '../../src/medium/medium.ts';
import { sampleSection } from '../../src/output/plot/section.ts';
import type { Scenario } from '../../src/scenario/schema.ts';
import { expandSeries, momentsOf } from '../../src/scenario/series.ts';
import { terminalsOf } from '../../src/scenario/terminals.ts';
import { OPENING } from '../state/opening.ts';
import { elevationsFor } from '../state/scenarios.ts';
import { LIMITS, MAP_SIDES, type ViewName, type Work } from '../state/state.ts';

/** A fan with this many frequencies or azimuths is meant as a map. */
const MAP_LINES = 24;
/** A fan of fewer rays was thinned for a figure, and opens with the page's usual number. */
const DENSE_RAYS = 1000;
/** A first guess at the MUF: the secant law for a mirror at this height, which the Earth's curvature bounds. */
const MIRROR_KM = 390;
const MAX_SECANT = 3.2;
/** The fan opens at this share of that MUF, where both low and high rays show. */
const MUF_SHARE = 0.8;
/** A scan spans these multiples of the critical frequency, and at least the last times the fan's frequency. */
const SCAN_SPAN = { from: 0.4, to: 3, pastFan: 1.2 } as const;
/** A map or a radar with no receiver has the fan of a link this long. */
const USUAL_LINK_KM = 2000;
/** A single elevation becomes a fan this much wider on each side. */
const WIDEN_DEG = 5;

/** The view of a scenario whose keys are those of `rayfan backscatter` or `rayfan coverage`. */
function viewAskedFor(given: Scenario): ViewName | undefined {
  if (given.elevationDeg !== undefined) return undefined;
  if (given.backscatter || (given.azimuthDeg !== undefined && !given.rx && !given.rays)) return 'backscatter';
  const isOneFrequency = typeof given.frequencyMHz === 'number';
  return given.coverage || (isOneFrequency && !given.rx && (given.powerW ?? given.antennas)) ? 'coverage' : undefined;
}

/** Without what each view adds for itself, and at one moment. */
function baseOf(given: Scenario): Scenario {
  const { elevationDeg, azimuthDeg: _azimuths, rays, points: _points, grid: _grid, ...scenario } = given;
  // What is left is the ionogram's sweep, which a link may hold beside the keys of another view.
  const isOtherViews = given.azimuthDeg !== undefined || typeof given.frequencyMHz === 'number';
  if (elevationDeg !== undefined || (viewAskedFor(given) && isOtherViews)) delete scenario.frequencyMHz;
  if (rays?.length) scenario.modes = [...new Set(rays.map(({ mode }) => mode))];
  if (scenario.elapsedS !== undefined) scenario.elapsedS = momentsOf(given)[0];
  return scenario;
}

const tenths = (value: number): number => Math.round(10 * value) / 10;
const middleOf = (values: readonly number[]): number | undefined => values[Math.floor(values.length / 2)];

/**
 * The view and the settings that show a scenario best. Where it leaves them open, they come from its link and its layer.
 * Of one that `isTyped`, the remarks name every key that is gone.
 */
export function adopt(given: Scenario, medium: Medium, isTyped = false): { work: Work; remarks: string[] } {
  const scenario = baseOf({ ...medium.defaults, ...given });
  const [frequenciesMHz, elevationsDeg, azimuthsDeg] = FAN_KEYS.map((key) =>
    given.rays ? [...new Set(given.rays.map((ray) => ray[key]))] : [...expandSeries(given[key] ?? [], key)],
  );
  const { tx, rx } = terminalsOf(scenario, medium);
  const isFan = elevationsDeg.length > 0;
  const linkKm = rx?.distanceKm ?? 0;
  const profile = sampleSection(medium, new Track(medium.earth, tx, 0), { rangeKm: [0, 0], topKm: 1000 }, 2, 201);
  const criticalMHz = Math.max(Math.sqrt((max(profile.values) ?? 0) / DENSITY_M3_PER_MHZ2), 1);
  const mufMHz = criticalMHz * Math.min(Math.hypot(1, linkKm / (scenario.hops ?? 1) / (2 * MIRROR_KM)), MAX_SECANT);
  const usual = elevationsFor(viewAskedFor(given) && !rx ? USUAL_LINK_KM : linkKm);
  const [lowDeg = usual.lowDeg, highDeg = usual.highDeg] = extent(elevationsDeg);
  const widenDeg = lowDeg === highDeg ? WIDEN_DEG : 0;
  const frequencyMHz =
    (isFan || viewAskedFor(given) ? middleOf(frequenciesMHz) : undefined) ?? tenths(MUF_SHARE * mufMHz);
  const [fromMHz, toMHz] = frequenciesMHz.length > 1 ? (extent(frequenciesMHz) as [number, number]) : [];
  const topMHz = Math.max(SCAN_SPAN.to * criticalMHz, SCAN_SPAN.pastFan * frequencyMHz);

  let view: ViewName = viewAskedFor(given) ?? (isFan ? 'fan' : 'ionogram');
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
    rays: rays < DENSE_RAYS ? OPENING.rays : Math.min(rays, LIMITS.rays[1]),
    scanFromMHz: fromMHz ?? tenths(SCAN_SPAN.from * criticalMHz),
    scanToMHz: toMHz ?? Math.min(Math.ceil(topMHz), LIMITS.scanToMHz[1]),
    mapMode: view === 'coverage' && modes.length > 1 ? 'OX' : modes[0],
    titleKind: 'own',
    mapSide: MAP_SIDES.find((side) => side === mapSide) ?? OPENING.mapSide,
  };
  const gone = (keys: readonly (keyof Scenario)[]): string =>
    keys.flatMap((key) => (key in given && !(key in scenario) ? `"${key}"` : [])).join(', ');
  const [controlled, unused] = [gone([...FAN_KEYS, 'rays']), gone(['points', 'grid'])];
  const remarks = [
    isTyped && controlled && `The page's controls take the place of ${controlled}.`,
    unused && `The page has no use for ${unused}, and leaves that out.`,
    view === 'fan' && (given.rays || frequenciesMHz.length > 1 || azimuthsDeg.length > 1)
      ? 'The page draws an even fan at one frequency and azimuth, from the middle of those in the scenario.'
      : '',
    momentsOf(given).length > 1 ? "The page shows the first of the scenario's moments." : '',
  ];
  return { work, remarks: remarks.flatMap((remark) => remark || []) };
}
