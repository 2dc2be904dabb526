import { cycleR12 } from '../../src/medium/iri/solar-cycles.ts';
import type { DensitySpec, Scenario, WaveSpec } from '../../src/scenario/schema.ts';
import { firstMomentMs } from '../../src/scenario/series.ts';
import { OPENING, OPENING_WAVE } from '../state/opening.ts';
import { layersOf, wavesOf } from '../state/scenarios.ts';
import type { Store } from '../state/state.ts';
import { action, type Control, type SliderSpec, segments, select, slider } from './controls.ts';
import { pickFiles } from './dom.ts';

/** Which layer and which wave the sliders move, where a scenario has several. */
export interface Picked {
  layer: number;
  wave: number;
  onChange(): void;
}

type Knob = readonly [key: string, label: string, unit: string, span: SliderSpec['span'], limits: SliderSpec['limits']];

const CRITICAL: Knob = ['foMHz', 'Critical frequency', 'MHz', [0, 16, 0.05], [0, 100]];
const PEAK: Knob = ['hmKm', 'Peak height', 'km', [80, 500, 1], [20, 5000]];
const LAYER_KNOBS: Record<DensitySpec['model'], readonly Knob[]> = {
  chapman: [CRITICAL, PEAK, ['scaleKm', 'Scale height', 'km', [1, 100, 0.5], [0.1, 2000]]],
  'quasi-parabolic': [CRITICAL, PEAK, ['ymKm', 'Half thickness', 'km', [5, 200, 1], [0.1, 2000]]],
  iri: [
    ['foF2MHz', 'Critical frequency', 'MHz', [1, 16, 0.05], [0.5, 30]],
    ['hmF2Km', 'Peak height', 'km', [180, 500, 1], [150, 700]],
    ['r12', 'Sunspot number', '', [0, 200, 1], [0, 300]],
  ],
  nequick: [['f107', 'Solar flux', 'sfu', [65, 250, 1], [60, 400]]],
  'sporadic-e': [
    CRITICAL,
    ['hmKm', 'Height', 'km', [90, 130, 0.5], [80, 200]],
    ['thicknessKm', 'Thickness', 'km', [1, 5, 0.1], [0.3, 10]],
  ],
  profile: [],
  grid: [],
};
/** Models that only a scenario's text can choose. */
const OTHER_MODELS = [
  ['grid', 'From a file'],
  ['profile', 'A listed profile'],
  ['nequick', 'NeQuick G'],
  ['sporadic-e', 'Sporadic E'],
] as const;
const WAVE_KNOBS: readonly Knob[] = [
  ['amplitude', 'Amplitude', '', [0, 0.6, 0.005], [-1, 1]],
  ['horizontalKm', 'Wavelength along', 'km', [60, 1500, 5], [1, 1e9]],
  ['verticalKm', 'Wavelength upward', 'km', [40, 1000, 5], [1, 1e9]],
  ['phaseDeg', 'Phase', '°', [0, 360, 1], [-1e6, 1e6]],
];
/** The dipole is about IGRF's of 2020. */
const FIELDS = {
  igrf: { model: 'igrf' },
  dipole: { model: 'dipole', equatorGyroMHz: 0.83, poleLatDeg: 80.6, poleLonDeg: -72.7 },
  none: { model: 'none' },
} as const;
/** Their sliders move the size and keep the sign, which is the way that the wave goes. */
const SIGNED = ['horizontalKm', 'verticalKm'];

/** Sliders for those numbers that a part of the scenario has. */
function knobs(store: Store, all: readonly Knob[], partOf: (scenario: Scenario) => object | undefined): Control[] {
  const numbersOf = (scenario: Scenario): Record<string, number> => (partOf(scenario) ?? {}) as Record<string, number>;
  return all
    .filter(([key]) => key in numbersOf(store.state.scenario))
    .map(([key, label, unit, span, limits]) =>
      slider({
        label,
        unit,
        span,
        limits,
        read: ({ scenario }) => (SIGNED.includes(key) ? Math.abs : Number)(numbersOf(scenario)[key]),
        write: (value) =>
          store.edit((scenario) => {
            const part = numbersOf(scenario);
            part[key] = SIGNED.includes(key) ? Math.sign(part[key]) * value : value;
          }),
      }),
    );
}

function layerName(layer: DensitySpec): string {
  if (layer.model === 'grid') return layer.file;
  if (layer.model === 'iri') return 'IRI';
  if (layer.model === 'profile') return 'Profile';
  if (layer.model === 'nequick') return 'NeQuick';
  if (layer.model === 'sporadic-e') return 'Es';
  return layer.hmKm < 90 ? 'D' : layer.hmKm < 150 ? 'E' : 'F';
}

function picker(label: string, names: readonly string[], picked: Picked, key: 'layer' | 'wave'): Control[] {
  const unique = names.map((name, i) =>
    names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${i + 1})`,
  );
  const spec = {
    label,
    options: unique.map((name, i) => [i, name] as const),
    read: () => picked[key],
    write(index: number): void {
      picked[key] = index;
      picked.onChange();
    },
  };
  return names.length < 2 ? [] : [names.length > 4 || unique.join('').length > 12 ? select(spec) : segments(spec)];
}

/** Another model of a layer: with the same peak, or IRI with the peak of each place and hour. */
function remodelled(layer: DensitySpec, model: DensitySpec['model']): DensitySpec {
  const foMHz = ('foMHz' in layer ? layer.foMHz : 'foF2MHz' in layer ? layer.foF2MHz : undefined) ?? 8;
  const hmKm = ('hmKm' in layer ? layer.hmKm : 'hmF2Km' in layer ? layer.hmF2Km : undefined) ?? 290;
  if (model === 'iri') return { model, maps: 'built-in' };
  const scaleKm = hmKm < 150 ? 8 : 48;
  return model === 'chapman'
    ? { model, foMHz, hmKm, scaleKm }
    : { model: 'quasi-parabolic', foMHz, hmKm, ymKm: 2 * scaleKm };
}

export function layerControls(store: Store, picked: Picked): Control[] {
  const layers = layersOf(store.state.scenario);
  const index = picked.layer;
  const layer = layers[index];
  const model = select<DensitySpec['model']>({
    label: 'Model',
    options: [
      ['chapman', 'Chapman'],
      ['quasi-parabolic', 'Quasi-parabolic'],
      ['iri', 'IRI'],
      ...OTHER_MODELS.filter(([other]) => other === layer.model),
    ],
    read: ({ scenario }) => layersOf(scenario)[index].model,
    write: (chosen) =>
      store.edit((scenario) => {
        const now = layersOf(scenario);
        const next = remodelled(now[index], chosen);
        // IRI has all of its layers.
        scenario.density = chosen === 'iri' || now.length === 1 ? next : now.with(index, next);
        if (chosen !== 'iri') return;
        scenario.time ??= OPENING.scenario.time;
        // A climatology is taken for the real thing, which a made-up wave is not.
        delete scenario.disturbances;
      }),
  });
  return [
    ...picker('Layer', layers.map(layerName), picked, 'layer'),
    ...knobs(store, LAYER_KNOBS[layer.model], (scenario) => layersOf(scenario)[index]),
    ...(layer.model === 'iri' && !('r12' in layer) && !('f107' in layer) ? [sunspotAction(store, index)] : []),
    ...(layer.model === 'iri' ? [soundingsAction(store, index)] : []),
    model,
    ...physicsControls(store),
  ];
}

const sunspotAction = (store: Store, index: number): Control =>
  action('Set the sunspot number', () =>
    store.edit((scenario) => {
      Object.assign(layersOf(scenario)[index], { r12: Math.round(cycleR12(firstMomentMs(scenario) ?? 0).r12) });
    }),
  );

const soundingsAction = (store: Store, index: number): Control =>
  'soundings' in layersOf(store.state.scenario)[index]
    ? action('Remove the soundings', () =>
        store.edit((scenario) => Reflect.deleteProperty(layersOf(scenario)[index], 'soundings')),
      )
    : action('Open soundings…', pickFiles);

/** The magnetic field, and the collisions that absorb. */
function physicsControls(store: Store): Control[] {
  const field = select<keyof typeof FIELDS>({
    label: 'Magnetic field',
    options: [
      ['igrf', 'IGRF'],
      ['dipole', 'Dipole'],
      ['none', 'None'],
    ],
    read: ({ scenario }) => scenario.field?.model ?? 'igrf',
    write: (model) =>
      store.edit((scenario) => {
        scenario.field = FIELDS[model];
        if (model === 'igrf') scenario.time ??= OPENING.scenario.time;
      }),
  });
  const absorption = segments({
    label: 'Absorption',
    options: [
      [false, 'Off'],
      [true, 'On'],
    ],
    read: ({ scenario }) => (scenario.collisions?.model ?? 'none') !== 'none',
    write: (isOn) =>
      store.edit((scenario) => Object.assign(scenario, { collisions: { model: isOn ? 'atmosphere' : 'none' } })),
  });
  return [field, absorption];
}

/** A number that a fit may change. */
export interface FreeNumber {
  /** Its path in the scenario. */
  readonly name: string;
  readonly label: string;
  readonly unit: string;
  readonly isUsual: boolean;
}

/** The numbers that have sliders. Those of the first layer are the usual ones to fit. */
export function freeNumbers(scenario: Scenario): FreeNumber[] {
  const numbersOf = (part: object, all: readonly Knob[], path: string, owner: string, isUsual: boolean): FreeNumber[] =>
    all
      .filter(([key]) => key in part)
      .map(([key, label, unit]) => ({
        name: `${path}.${key}`,
        label: `${owner}: ${label.toLowerCase()}`,
        unit,
        isUsual,
      }));
  return [
    ...layersOf(scenario).flatMap((layer, i) =>
      numbersOf(
        layer,
        LAYER_KNOBS[layer.model],
        Array.isArray(scenario.density) ? `density.${i}` : 'density',
        layerName(layer),
        i === 0,
      ),
    ),
    ...(scenario.disturbances ?? []).flatMap((wave, i) =>
      wave.model === 'wave'
        ? numbersOf(wave, WAVE_KNOBS, `disturbances.${i}`, `Wave ${wavesOf(scenario).indexOf(wave) + 1}`, false)
        : [],
    ),
  ];
}

export function waveControls(store: Store, picked: Picked, newSource: () => Promise<WaveSpec['source']>): Control[] {
  const waves = wavesOf(store.state.scenario);
  const index = picked.wave;
  const setWaves = (change: (now: WaveSpec[]) => WaveSpec[]): void =>
    store.edit((scenario) => {
      const others = scenario.disturbances?.filter(({ model }) => model !== 'wave') ?? [];
      scenario.disturbances = [...change(wavesOf(scenario)), ...others];
      if (scenario.disturbances.length === 0) delete scenario.disturbances;
    });
  const add = async (): Promise<void> => {
    const source = await newSource();
    setWaves(() => [{ ...OPENING_WAVE, source }]);
  };
  if (waves.length === 0) return [action('Add a wave', add)];
  return [
    ...picker(
      'Wave',
      waves.map((_, i) => String(i + 1)),
      picked,
      'wave',
    ),
    ...knobs(store, WAVE_KNOBS, (scenario) => wavesOf(scenario)[index]),
    action('Remove the wave', () => setWaves((now) => now.toSpliced(index, 1))),
  ];
}
