import { decibels, USUAL_POWER_W } from '../../src/radio/budget.ts';
import type { Heard } from '../../src/radio/heard.ts';
import { USUAL_BANDWIDTH_HZ } from '../../src/radio/noise.ts';
import type { AntennaSpec, Scenario } from '../../src/scenario/schema.ts';
import { NEEDED_SNR_DB } from '../state/home.ts';
import { aimDegOf, hasReliability, shownQuantity } from '../state/scenarios.ts';
import { BANDS_MHZ, type State, type Store } from '../state/state.ts';
import { type Control, numbers, segments, select, shortcuts, slider } from './controls.ts';
import { pickFiles } from './dom.ts';

const POWERS_W = [1, 2, 5, 10, 20, 50, 100, 200, 400, 1000, 1500];
const NEW_DIPOLE = { model: 'dipole', heightM: 10 } as const;

type Site = NonNullable<NonNullable<Scenario['noise']>['site']>;

export const bandButtons = (store: Store): Control =>
  shortcuts({
    label: 'Amateur band',
    options: Object.entries(BANDS_MHZ)
      .reverse()
      .map(([metres, mhz]) => [mhz, `${metres} m`] as const),
    read: (state) => state.frequencyMHz,
    write: (frequencyMHz) => store.set({ frequencyMHz }),
  });

function antennaControls(store: Store): Control[] {
  const antennaOf = ({ antennas }: Scenario): AntennaSpec => antennas?.tx ?? { model: 'isotropic' };
  const setAntenna = (tx: AntennaSpec): void =>
    store.edit((scenario) => Object.assign(scenario, { antennas: { ...scenario.antennas, tx } }));
  const antenna = antennaOf(store.state.scenario);
  const model: Control = select<AntennaSpec['model'] | 'open'>({
    label: 'Antenna',
    options: [
      ['isotropic', 'Isotropic'],
      ['monopole', 'Vertical'],
      ['dipole', 'Dipole'],
      ...(antenna.model === 'file' ? [['file', antenna.file] as const] : []),
      ['open', 'Open a file…'],
    ],
    read: ({ scenario }) => antennaOf(scenario).model,
    write(chosen): void {
      if (chosen === 'dipole') setAntenna({ ...NEW_DIPOLE, bearingDeg: aimDegOf(store.state) });
      else if (chosen === 'isotropic' || chosen === 'monopole') setAntenna({ model: chosen });
      else if (chosen === 'open') pickFiles();
      model.sync?.(store.state);
    },
  });
  const knob = (
    key: 'heightM' | 'bearingDeg',
    label: string,
    unit: string,
    span: readonly [number, number, number],
  ): Control =>
    slider({
      label,
      unit,
      span,
      limits: key === 'heightM' ? [0.5, 200] : [0, 360],
      isBearing: key === 'bearingDeg',
      read: (state) => ({ ...NEW_DIPOLE, bearingDeg: aimDegOf(state), ...antennaOf(state.scenario) })[key],
      write: (value) => setAntenna({ ...antennaOf(store.state.scenario), [key]: value }),
    });
  return [
    model,
    ...(antenna.model === 'dipole' ? [knob('heightM', 'Antenna height', 'm', [2, 40, 0.5])] : []),
    ...(antenna.model === 'dipole' || antenna.model === 'file'
      ? [knob('bearingDeg', 'Aimed at', '°', [0, 360, 5])]
      : []),
  ];
}

/** The transmitter's power and antenna. */
export function senderControls(store: Store): Control[] {
  const power = slider({
    label: 'Power',
    unit: 'W',
    span: [1, 1500, 1],
    stops: POWERS_W,
    limits: [0.001, 1e7],
    read: ({ scenario }) => scenario.powerW ?? USUAL_POWER_W,
    write: (powerW) => store.edit((scenario) => Object.assign(scenario, { powerW })),
  });
  return [power, ...antennaControls(store)];
}

/** The ratio at which a link works, by mode or as a number. */
function needControls(store: Store): Control[] {
  const read = ({ scenario }: State): number | undefined => scenario.requiredSnrDb;
  const write = (requiredSnrDb: number): void => store.edit((scenario) => Object.assign(scenario, { requiredSnrDb }));
  const narrowerDb = decibels(USUAL_BANDWIDTH_HZ / (store.state.scenario.noise?.bandwidthHz ?? USUAL_BANDWIDTH_HZ));
  const options = Object.entries(NEEDED_SNR_DB).map(([mode, db]) => [Math.round(db + narrowerDb), mode] as const);
  return [
    segments({ label: 'Works by', options, read, write: (db) => db !== undefined && write(db) }),
    numbers('Required SNR', 1, { label: 'Required SNR', unit: 'dB', limits: [-100, 200], read, write }),
  ];
}

/** What the map shows, and what that depends on at the receiver. */
export function listenerControls(store: Store): Control[] {
  const quantity = select<keyof Heard>({
    label: 'Show',
    options: [
      ['snrDb', 'Signal to noise'],
      ['reliability', 'Reliability'],
      ['sUnits', 'S-units'],
      ['fieldStrengthDbuVm', 'Field strength'],
    ],
    read: shownQuantity,
    write(mapQuantity: keyof Heard): void {
      const { scenario } = store.state;
      // Only the month's median has a reliability, and only for a required ratio.
      const needs = { statistics: 'monthly', requiredSnrDb: scenario.requiredSnrDb ?? NEEDED_SNR_DB.FT8 } as const;
      if (mapQuantity !== 'reliability' || hasReliability(scenario)) store.set({ mapQuantity });
      else store.edit((copy) => Object.assign(copy, needs), { mapQuantity });
    },
  });
  const noise = select<Site | undefined>({
    label: 'Noise',
    options: [
      ['city', 'City'],
      ['residential', 'Residential'],
      ['rural', 'Rural'],
      ['quiet', 'Quiet'],
    ],
    read: ({ scenario }) => (scenario.noise?.levelDbW === undefined ? (scenario.noise?.site ?? 'rural') : undefined),
    write: (site) =>
      store.edit((scenario) => {
        const { levelDbW: _measured, ...rest } = scenario.noise ?? {};
        scenario.noise = { ...rest, site };
      }),
  });
  const statistics = select({
    label: 'Signal of',
    options: [
      ['monthly', 'The month’s median'],
      ['none', 'The rays alone'],
    ] as const,
    read: ({ scenario }) => scenario.statistics ?? 'none',
    write: (chosen) => store.edit((scenario) => Object.assign(scenario, { statistics: chosen })),
  });
  return [quantity, ...needControls(store), noise, statistics];
}
