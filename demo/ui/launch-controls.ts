import { range, sort } from 'd3-array';
import { modesIn } from '../../src/base/results.ts';
import type { ScanQuantity } from '../../src/jobs/scan/result.ts';
import { MOST_HOPS } from '../../src/radio/hops.ts';
import type { Scenario } from '../../src/scenario/schema.ts';
import { LIMITS, MAP_SIDES, type State, type Store } from '../state/state.ts';
import {
  type Control,
  type NumberSpec,
  numbers,
  remark,
  type SliderSpec,
  segments,
  select,
  slider,
} from './controls.ts';
import { bandButtons, listenerControls, senderControls } from './station-controls.ts';

const RAY_COUNTS = [50, 200, 1000, 2048, 4096, 8192, 16_384, 32_768, 65_536, 100_000];
const MAP_DETAILS = ['Few', 'More', 'Many', 'Most'];
const STEPS_KM = [1, 2, 5, 10, 20, 50];
type Sweep = Extract<Scenario['frequencyMHz'], { step: number }>;

const sweepOf = ({ scenario: { frequencyMHz } }: State): Sweep | undefined =>
  typeof frequencyMHz === 'object' && 'step' in frequencyMHz ? frequencyMHz : undefined;

export const sweepKind = (state: State): 'auto' | 'sweep' | 'list' =>
  sweepOf(state) ? 'sweep' : state.scenario.frequencyMHz === undefined ? 'auto' : 'list';

function sweepControls(store: Store): Control[] {
  const end = (key: keyof Sweep, label: string, limits: readonly [number, number]): NumberSpec => ({
    label,
    unit: 'MHz',
    limits,
    read: (state) => sweepOf(state)?.[key],
    write: (value) =>
      store.edit((scenario) => {
        const sweep: Sweep = { ...(scenario.frequencyMHz as Sweep), [key]: value };
        const { from, to, step } = sweep;
        scenario.frequencyMHz = { from: Math.min(from, to), to: Math.max(from, to), step: Math.abs(step) };
      }),
  });
  const choice = segments({
    label: 'Sweep',
    options: [
      ['auto', 'Automatic'],
      ['sweep', 'Set'],
    ],
    read: sweepKind,
    write: (kind) =>
      store.edit((scenario) => {
        if (kind === 'auto') delete scenario.frequencyMHz;
        else scenario.frequencyMHz = { from: 2, to: Math.ceil(Math.max(1.6 * store.state.frequencyMHz, 4)), step: 0.1 };
      }),
  });
  const kind = sweepKind(store.state);
  if (kind !== 'sweep') return kind === 'auto' ? [choice] : [choice, remark('The scenario lists its own frequencies.')];
  return [
    choice,
    numbers(
      'From, to',
      0.5,
      end('from', 'Sweep from', LIMITS.frequencyMHz),
      end('to', 'Sweep to', LIMITS.frequencyMHz),
    ),
    numbers('Step', 0.01, end('step', 'Sweep step', [0.001, 100])),
  ];
}

const colorControl = (store: Store): Control =>
  select<State['echoColor']>({
    label: 'Colour',
    options: [
      ['mode', 'Mode'],
      ['dopplerHz', 'Doppler shift'],
      ['absorptionDb', 'Absorption'],
      ['arrivalElevationDeg', 'Arrival elevation'],
      ['arrivalAzimuthDeg', 'Arrival azimuth'],
    ],
    read: (state) => state.echoColor,
    write: (echoColor) => store.set({ echoColor }),
  });

function stepControl(store: Store): Control {
  const given = store.state.scenario.stepKm;
  const stepsKm = sort(new Set(typeof given === 'number' ? [...STEPS_KM, given] : STEPS_KM));
  return select<Scenario['stepKm']>({
    label: 'RK4 step',
    options: [[undefined, 'Automatic'], ...stepsKm.map((km) => [km, `${km} km`] as const), ['adaptive', 'Adaptive']],
    read: ({ scenario }) => scenario.stepKm,
    write: (stepKm) =>
      store.edit((scenario) => {
        if (stepKm === undefined) delete scenario.stepKm;
        else scenario.stepKm = stepKm;
      }),
  });
}

const mapHopsControl = (store: Store): Control =>
  select<number | undefined>({
    label: 'Hops',
    options: [[undefined, 'All that matter'], ...range(1, MOST_HOPS + 1).map((hops) => [hops, String(hops)] as const)],
    read: ({ scenario }) => scenario.hops,
    write: (hops) =>
      store.edit((scenario) => {
        if (hops === undefined) delete scenario.hops;
        else scenario.hops = hops;
      }),
  });

/** What is launched in the current view. */
export function launchControls(store: Store): Control[] {
  const setting = (key: keyof typeof LIMITS, label: string, unit: string, span: SliderSpec['span']): SliderSpec => ({
    label,
    unit,
    span,
    limits: LIMITS[key],
    read: (state) => state[key],
    write: (value) => store.set({ [key]: key === 'rays' ? Math.round(value) : value }),
  });
  const { view, frequencyMHz, lowDeg, highDeg } = store.state;
  const elevationSpan = [lowDeg < 0 ? -90 : 0, highDeg > 90 ? 180 : 90, 0.5] as const;
  const frequency = slider(
    setting('frequencyMHz', view === 'ionogram' ? 'Frequency of the fan' : 'Frequency', 'MHz', [
      1,
      Math.max(30, 10 * Math.ceil(frequencyMHz / 7)),
      0.05,
    ]),
  );
  const azimuth = slider({ ...setting('azimuthDeg', 'Azimuth', '°', [0, 360, 0.5]), isBearing: true });
  const elevations = [
    slider(setting('lowDeg', 'Lowest elevation', '°', elevationSpan)),
    slider(setting('highDeg', 'Highest elevation', '°', elevationSpan)),
  ];
  const modes = segments({
    label: 'Modes',
    options: [
      ['O', 'O'],
      ['X', 'X'],
      ['OX', 'Both'],
    ],
    read: ({ scenario }) => modesIn(scenario).join(''),
    write: (names) => store.edit((scenario) => Object.assign(scenario, { modes: [...names] })),
  });
  const hops = slider({
    label: 'Hops',
    span: [1, 6, 1],
    limits: [1, 20],
    read: ({ scenario, linkHops }) => scenario.hops ?? (view === 'backscatter' ? 1 : linkHops),
    write(count: number): void {
      // A link that came from the map leaves the map all its hops.
      const isLinksOwn =
        view !== 'backscatter' && store.state.scenario.hops === undefined && store.state.scenario.coverage;
      if (isLinksOwn) store.set({ linkHops: Math.round(count), fanCamera: undefined });
      else store.edit((scenario) => Object.assign(scenario, { hops: Math.round(count) }), { fanCamera: undefined });
    },
  });
  const mapMode = segments<State['mapMode']>({
    label: 'Mode',
    options: [['O', 'O'], ['X', 'X'], ...(view === 'coverage' ? [['OX', 'Both'] as const] : [])],
    read: (state) => (view === 'scan' && state.mapMode === 'OX' ? 'O' : state.mapMode),
    write: (mode) => store.set({ mapMode: mode }),
  });
  const detail = select<number>({
    label: 'Rays',
    options: MAP_SIDES.map((side, i) => [side, view === 'scan' ? `${side} × ${side}` : MAP_DETAILS[i]]),
    read: (state) => state.mapSide,
    write: (mapSide) => store.set({ mapSide }),
  });
  const step = stepControl(store);
  // Other views choose their own steps, and need the control only to take back one that was set.
  const setStep = store.state.scenario.stepKm === undefined ? [] : [step];
  if (view === 'ionogram') return [...sweepControls(store), modes, hops, colorControl(store), frequency, ...setStep];
  if (view === 'coverage')
    return [
      bandButtons(store),
      frequency,
      ...senderControls(store),
      ...listenerControls(store),
      mapHopsControl(store),
      mapMode,
      detail,
      ...setStep,
    ];
  if (view !== 'scan' && view !== 'backscatter') {
    const rays = slider({ ...setting('rays', 'Rays', '', [...LIMITS.rays, 1000]), stops: RAY_COUNTS });
    return [frequency, azimuth, ...elevations, rays, hops, modes, step];
  }
  const quantity = select<ScanQuantity>({
    label: 'Show',
    options: [
      ['groundRangeKm', 'Ground range'],
      ['groupPathKm', 'Group path'],
      ['apexKm', 'Apex'],
      ['absorptionDb', 'Absorption'],
      ['fate', 'Fate'],
    ],
    read: (state) => state.scanQuantity,
    write: (scanQuantity) => store.set({ scanQuantity }),
  });
  const band = numbers(
    'From, to',
    0.5,
    setting('scanFromMHz', 'Scan from', 'MHz', [1, 30, 1]),
    setting('scanToMHz', 'Scan to', 'MHz', [1, 30, 1]),
  );
  if (view === 'backscatter') return [band, azimuth, hops, modes, ...senderControls(store), ...setStep];
  return [quantity, band, azimuth, ...elevations, mapMode, detail, step];
}
