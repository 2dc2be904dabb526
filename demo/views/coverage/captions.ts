// What the map and the day's chart say of the station, and of the work that they leave out.

import type { Coverage } from '../../../src/jobs/coverage/result.ts';
import { USUAL_POWER_W } from '../../../src/radio/budget.ts';
import { CHECKED } from '../../../src/radio/omissions.ts';
import type { AntennaSpec, Scenario } from '../../../src/scenario/schema.ts';
import { megahertz } from '../../section/facts.ts';
import { placeText } from '../../state/describe.ts';
import { receiverOffsetKm } from '../../state/scenarios.ts';
import type { State } from '../../state/state.ts';
import { grouped } from '../../ui/dom.ts';

const ROUGH = `; beyond ${grouped(CHECKED.rangeKm)} km it often errs by 10 dB`;
const ROUTES = { short: '', long: ', the long route', both: ', both routes' } as const;

function antennaText(antenna: AntennaSpec = { model: 'isotropic' }): string {
  if (antenna.model === 'isotropic') return 'an isotropic antenna';
  if (antenna.model === 'monopole') return 'a vertical';
  const name =
    antenna.model === 'file' ? antenna.file : `a dipole${antenna.heightM ? ` ${antenna.heightM} m high` : ''}`;
  return antenna.bearingDeg === undefined ? name : `${name} aimed at ${grouped(antenna.bearingDeg)}°`;
}

const medianText = ({ route = 'short' }: Scenario, rangeKm: number, rays: string): string =>
  `The month's median, from rays ${rays}${rangeKm > CHECKED.rangeKm || route !== 'short' ? ROUGH : ''}`;

export function mapCaption({ scenario, frequencyMHz, mapMode }: State, coverage: Coverage | undefined): string {
  const { hops, powerW = USUAL_POWER_W, antennas = {}, route = 'short' } = scenario;
  const heard = antennas.rx ? `, heard by ${antennaText(antennas.rx)}` : '';
  const station = `${megahertz(frequencyMHz)}, ${Number(powerW.toPrecision(4)).toLocaleString('en-US')} W into ${antennaText(antennas.tx)}${heard}`;
  const ways = hops === undefined ? '' : hops === 1 ? ', one hop' : `, up to ${hops} hops`;
  const rangeKm = coverage?.grid.rangesKm.at(-1) ?? 0;
  const kind = coverage?.paths
    ? medianText(scenario, rangeKm, `on ${coverage.grid.bearings} bearings`)
    : `Traced rays alone, to ${grouped(rangeKm)} km`;
  return `${station}${mapMode === 'OX' ? '' : `, ${mapMode} mode`}${ways}${ROUTES[route]}.${coverage ? ` ${kind}.` : ''}`;
}

/** `soundedHours` of the day have a sounding near enough to follow. */
export function dayCaption(scenario: Scenario, soundedHours: number | undefined, isWhole: boolean): string {
  const rangeKm = Math.hypot(...(receiverOffsetKm(scenario) ?? []));
  return [
    `At ${scenario.rx && placeText(scenario.rx)}${ROUTES[scenario.route ?? 'short']}.`,
    scenario.statistics === 'monthly' ? `${medianText(scenario, rangeKm, 'on its bearing')}.` : 'Traced rays alone.',
    soundedHours !== undefined && `Soundings shape ${soundedHours} of the hours.`,
    !isWhole && 'Grey hours are yet to come.',
  ]
    .filter(Boolean)
    .join(' ');
}
