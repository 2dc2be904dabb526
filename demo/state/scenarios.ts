import { MS_PER_DAY, RAD_PER_DEG } from '../../src/base/constants.ts';
import { MODES, type Mode, modesIn } from '../../src/base/results.ts';
import { AzimuthalMap } from '../../src/earth/azimuthal.ts';
import { WGS84 } from '../../src/earth/earth.ts';
import { placeOfLocator } from '../../src/earth/locator.ts';
import { isoTime } from '../../src/formats/date.ts';
import { LONGEST_HOP_KM, MOST_HOPS, spanningHops } from '../../src/radio/hops.ts';
import type { DensitySpec, Place, Scenario, Series, WaveSpec } from '../../src/scenario/schema.ts';
import { firstMomentMs, momentsOf } from '../../src/scenario/series.ts';
import { BANDS_MHZ, type Settings, type Work } from './state.ts';

export const HOUR_MS = 3_600_000;
const BACKSCATTER_FREQUENCIES = 80;
/** The most that `coverage.rangeKm` takes. */
export const WHOLE_EARTH_KM = 20_000;
/** The amateur bands, and others between those that lie far apart. */
export const DAY_MHZ = [...Object.values(BANDS_MHZ), 2.6, 4.4, 8.5, 12, 16].sort((a, b) => a - b);
/** The elevations that hold the rays of links up to each length. */
const FANS = [
  { linkKm: 300, lowDeg: 60, highDeg: 120 },
  { linkKm: 1000, lowDeg: 5, highDeg: 80 },
  { linkKm: 4000, lowDeg: 5, highDeg: 55 },
  { linkKm: Infinity, lowDeg: 1, highDeg: 30 },
];

export const compassDeg = (deg: number): number => (deg >= 0 && deg <= 360 ? deg : deg - 360 * Math.floor(deg / 360));
export const bearingDegOf = (eastKm: number, northKm: number): number =>
  compassDeg(Math.atan2(eastKm, northKm) / RAD_PER_DEG);
export const radiusKmOf = ({ earth }: Scenario): number =>
  earth?.shape === 'sphere' ? earth.radiusKm : WGS84.meanRadiusKm;

export const layersOf = ({ density }: Scenario): DensitySpec[] => [density].flat();
export const wavesOf = ({ disturbances = [] }: Scenario): WaveSpec[] =>
  disturbances.filter((each) => each.model === 'wave');

export function setTime(scenario: Scenario, timeMs: number): void {
  scenario.time = isoTime(timeMs);
  delete scenario.elapsedS;
}

export const midnightMsOf = (timeMs: number): number => MS_PER_DAY * Math.floor(timeMs / MS_PER_DAY);

export const thisMinuteMs = (): number => 60_000 * Math.floor(Date.now() / 60_000);

/** Undefined for a geomagnetic place, which only a worker can tell. */
export function geographic(place: Place | undefined): { latDeg: number; lonDeg: number } | undefined {
  if (place === undefined || 'geomagColatDeg' in place) return undefined;
  return 'locator' in place ? placeOfLocator(place.locator) : place;
}

/** Where the receiver lies on the map about the transmitter, if both are geographic places. */
export function receiverOffsetKm(scenario: Scenario): [eastKm: number, northKm: number] | undefined {
  const [tx, rx] = [geographic(scenario.tx), geographic(scenario.rx)];
  return tx && rx && new AzimuthalMap(tx, radiusKmOf(scenario)).offsetKm(rx);
}

export function elevationsFor(linkKm: number): Pick<Settings, 'lowDeg' | 'highDeg'> {
  const { lowDeg, highDeg } = FANS.find((fan) => linkKm < fan.linkKm) ?? FANS[0];
  return { lowDeg, highDeg };
}

/** The fan that holds the rays to the receiver, by the scenario's route. */
export function fanToReceiver(scenario: Scenario): Partial<Settings> {
  const offsetKm = receiverOffsetKm(scenario);
  if (offsetKm === undefined) return {};
  const isLong = scenario.route === 'long';
  const wayKm = Math.abs((isLong ? 2 * Math.PI * radiusKmOf(scenario) : 0) - Math.hypot(...offsetKm));
  return {
    ...elevationsFor(wayKm),
    azimuthDeg: Number(compassDeg(bearingDegOf(...offsetKm) + (isLong ? 180 : 0)).toFixed(1)),
    linkHops: Math.min(spanningHops(wayKm), MOST_HOPS),
    fanCamera: undefined,
  };
}

/** Where a new antenna points: along the beam of backscatter, and otherwise at the receiver. */
export const aimDegOf = ({ scenario, view, azimuthDeg }: Work): number =>
  (view === 'backscatter' ? undefined : fanToReceiver(scenario).azimuthDeg) ?? azimuthDeg;

export const hasReliability = ({ statistics, requiredSnrDb }: Scenario): boolean =>
  statistics === 'monthly' && requiredSnrDb !== undefined;

export const shownQuantity = ({ scenario, mapQuantity }: Work): Work['mapQuantity'] =>
  mapQuantity === 'reliability' && !hasReliability(scenario) ? 'snrDb' : mapQuantity;

/** The scenario with the hops of the page's link, where it has none of its own. */
export const linkScenario = ({ scenario, linkHops }: Work): Scenario =>
  scenario.hops === undefined && linkHops > 1 ? { ...scenario, hops: linkHops } : scenario;

const mapModes = ({ mapMode }: Work): Mode[] => MODES.filter((mode) => mapMode.includes(mode));

/** `count` values with both ends, whichever is given first. */
function spread(a: number, b: number, count: number): Series {
  const [from, to] = [Math.min(a, b), Math.max(a, b)];
  return from === to ? from : { from, to, step: (to - from) / (count - 1) };
}

export function fanScenario(work: Work): Scenario {
  const { frequencyMHz, azimuthDeg, lowDeg, highDeg, rays } = work;
  const scenario = linkScenario(work);
  const elevationDeg = spread(lowDeg, highDeg, Math.round(rays / modesIn(scenario).length));
  return { ...scenario, frequencyMHz, elevationDeg, azimuthDeg };
}

function scanScenario(work: Work): Scenario {
  return {
    ...work.scenario,
    modes: mapModes(work).slice(0, 1),
    hops: 1,
    frequencyMHz: spread(work.scanFromMHz, work.scanToMHz, work.mapSide),
    elevationDeg: spread(work.lowDeg, work.highDeg, work.mapSide),
    azimuthDeg: work.azimuthDeg,
  };
}

/**
 * Every direction above the horizon, since a fan that stopped short of the zenith would show a false skip zone. The map holds
 * the receiver, and takes the route of the day's chart, so that the two agree there.
 */
function coverageScenario(work: Work): Scenario {
  const { scenario, frequencyMHz, mapSide } = work;
  const azimuths = mapSide / 2;
  const rangeKm = scenario.coverage?.rangeKm ?? (scenario.hops ?? 1) * LONGEST_HOP_KM;
  const isBeyond = Math.hypot(...(receiverOffsetKm(scenario) ?? [])) > rangeKm;
  return {
    ...scenario,
    ...(isBeyond && { coverage: { ...scenario.coverage, rangeKm: WHOLE_EARTH_KM } }),
    route: scenario.route ?? 'short',
    modes: mapModes(work),
    frequencyMHz,
    elevationDeg: spread(1, 90, mapSide / 2 + 1),
    azimuthDeg: spread(0, 360 - 360 / azimuths, azimuths),
  };
}

/** What `rayfan signal` runs to the chart of the receiver's day. There is none without a receiver and a time. */
export function dayScenario(work: Work): Scenario | undefined {
  const { links: _links, ...given } = work.scenario;
  const timeMs = firstMomentMs(given);
  if (given.rx === undefined || timeMs === undefined) return undefined;
  // A new hour leaves the map's waves where they are, so they stand still in the chart too.
  const disturbances = given.disturbances?.map((each) => {
    if (each.model !== 'wave') return each;
    const { periodS = Infinity, ...wave } = each;
    return { ...wave, phaseDeg: wave.phaseDeg - (360 * momentsOf(given)[0]) / periodS };
  });
  return {
    ...given,
    ...(disturbances && { disturbances }),
    modes: mapModes(work),
    frequencyMHz: DAY_MHZ,
    time: isoTime(midnightMsOf(timeMs)),
    elapsedS: { from: 0, to: 23 * 3600, step: 3600 },
  };
}

function backscatterScenario({ scenario, scanFromMHz, scanToMHz, azimuthDeg }: Work): Scenario {
  const frequencyMHz = spread(scanFromMHz, scanToMHz, BACKSCATTER_FREQUENCIES);
  return { backscatter: {}, ...scenario, frequencyMHz, azimuthDeg };
}

/** What the command of the current view's name runs to the result that the view shows. */
export function scenarioOfView(work: Work): Scenario {
  if (work.view === 'ionogram') return linkScenario(work);
  if (work.view === 'backscatter') return backscatterScenario(work);
  if (work.view === 'scan') return scanScenario(work);
  return work.view === 'coverage' ? coverageScenario(work) : fanScenario(work);
}
