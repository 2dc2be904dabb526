// How often a fit's stated errors hold the truth, over seeded synthetic ionograms:
// node scripts/run.mjs studies/fit.ts [models|iri] [TRIALS] [SEED]
import { cross, max, range, sort } from 'd3-array';
import { seededRandom } from '../src/base/random.ts';
import type { Echo } from '../src/base/results.ts';
import type { FitResult } from '../src/jobs/fit/result.ts';
import { close, fit as fitEchoes, ionogram, MODES, sample } from '../src/platform/node/index.ts';
import type { FitSpec, Scenario } from '../src/scenario/schema.ts';

interface Case {
  readonly truth: Scenario;
  readonly guess: Partial<Scenario>;
  readonly free: FitSpec['free'];
  readonly truths: readonly number[];
}

const [which, trials = 50, seed = 7] = process.argv.slice(2).map((word) => Number(word) || word) as [
  string?,
  number?,
  number?,
];
const LEAST_ECHOES = 8;
const NOISE = { groupPathKm: 1, arrivalElevationDeg: 0.1 } as const;
/** This share of the points is scaled wrongly, by some tens of kilometres. */
const WRONG_SHARE = 0.04;
const random = seededRandom(seed);
const between = (low: number, high: number): number => low + (high - low) * random();
const gaussian = (): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

const SITE = { time: '2024-03-20T12:00:00Z', tx: { latDeg: 50, lonDeg: 10 }, homing: { noseStepMHz: 0 } };
const LINK = { ...SITE, rx: { latDeg: 56, lonDeg: 18 }, frequencyMHz: { from: 4, to: 16, step: 0.25 } };
const randomLayer = () =>
  ({ model: 'chapman', foMHz: between(5, 9), hmKm: between(250, 340), scaleKm: between(40, 60) }) as const;
const WAVE = {
  model: 'wave',
  source: { latDeg: 62, lonDeg: 25 },
  horizontalKm: 420,
  verticalKm: -400,
  peakKm: 260,
  widthKm: 150,
} as const;

const CASES: Record<string, () => Case> = {
  'a layer, from a random other': () => {
    const density = randomLayer();
    const keys = ['foMHz', 'hmKm', 'scaleKm'] as const;
    const free = keys.map((key) => `density.${key}`);
    return {
      truth: { ...LINK, density },
      guess: { density: randomLayer() },
      free,
      truths: keys.map((key) => density[key]),
    };
  },
  'a wave, from half a turn off': () => {
    const [amplitude, phaseDeg] = [between(0.05, 0.1), between(30, 330)];
    return {
      truth: { ...LINK, density: randomLayer(), disturbances: [{ ...WAVE, amplitude, phaseDeg }] },
      guess: { disturbances: [{ ...WAVE, amplitude: 0.03, phaseDeg: phaseDeg + 180 }] },
      free: ['disturbances.0.amplitude', 'disturbances.0.phaseDeg'],
      truths: [amplitude, phaseDeg],
    };
  },
  "a profile's peak": () => {
    const density = randomLayer();
    const truth = { ...SITE, density, frequencyMHz: { from: 1.6, to: 10, step: 0.1 } };
    return { truth, guess: {}, free: 'profile', truths: [density.foMHz, density.hmKm] };
  },
};

function tableOf(echoes: readonly Echo[]): string {
  const rows = echoes.map(({ mode, frequencyMHz, groupPathKm, arrivalElevationDeg }) => {
    const errorKm = random() < WRONG_SHARE ? between(20, 80) : NOISE.groupPathKm * gaussian();
    return `${mode},${frequencyMHz},${groupPathKm + errorKm},${arrivalElevationDeg + NOISE.arrivalElevationDeg * gaussian()}\n`;
  });
  return `mode,frequencyMHz,groupPathKm,arrivalElevationDeg\n${rows.join('')}`;
}

/** How many of its own errors each number is off; NaN where it has no value. */
const errorsOf = ({ parameters }: FitResult, truths: readonly number[]): number[] =>
  truths.map((truth, i) => Math.abs((parameters[i].value ?? Number.NaN) - truth) / (parameters[i].sigma ?? 1));

function rowOf(name: string, all: readonly number[]): object {
  const errors = all.filter((error) => !Number.isNaN(error));
  const percent = (part: number, whole: number): string => `${Math.round((100 * part) / whole)}%`;
  const within = (sigmas: number): string => percent(errors.filter((error) => error < sigmas).length, errors.length);
  return {
    name,
    given: percent(errors.length, all.length),
    'within 1': within(1),
    'within 2': within(2),
    'within 4': within(4),
  };
}

async function studyModels(): Promise<object[]> {
  const rows = [];
  for (const [name, make] of Object.entries(CASES)) {
    const errors: number[] = [];
    for (const _ of range(trials)) {
      const { truth, guess, free, truths } = make();
      const files = { 'echoes.csv': tableOf((await ionogram(truth)).echoes.filter((echo) => echo.kmPerDeg < 2000)) };
      const fit = { file: 'echoes.csv', free, sigma: NOISE };
      errors.push(...errorsOf(await fitEchoes({ ...truth, ...guess, fit }, { files }), truths));
    }
    rows.push(rowOf(name, errors));
  }
  return rows;
}

/** A place between 25° and 60° of latitude, in any season and year of a cycle, within three hours of noon or midnight. */
function randomSite(isDay: boolean): Scenario {
  const tx = { latDeg: between(25, 60) * (random() < 0.5 ? -1 : 1), lonDeg: between(-180, 180) };
  const hours = 24 * Math.floor(between(0, 4000)) + (isDay ? 12 : 0) + between(-3, 3) - tx.lonDeg / 15;
  return {
    time: new Date(Date.UTC(2010, 0) + 3.6e6 * hours).toISOString(),
    tx,
    density: { model: 'iri', maps: 'built-in' },
  };
}

/** Every other sounding has only O echoes. A cut trace ends at 85 to 98% of foF2, and one with no E starts a little above foE. */
async function studyIri(): Promise<object[]> {
  const errors = new Map<string, number[]>();
  for (const [trial, isDay] of cross(range(trials), [true, false])) {
    const { density, ...site } = randomSite(isDay);
    const { foF2MHz = 0, hmF2Km = 0 } = (await sample({ ...site, density, points: [site.tx ?? SITE.tx] })).points[0];
    const sweep = {
      modes: MODES.slice(0, 1 + (trial % 2)),
      frequencyMHz: { from: 1.6, to: 16, step: 0.1 },
      homing: SITE.homing,
    };
    const echoes = (await ionogram({ ...site, density, ...sweep })).echoes.filter(({ traceName }) =>
      /^1[EF]$/.test(traceName),
    );
    // With a gyrofrequency of 1.2 MHz, which is near enough to choose the points by.
    const plasmaMHzOf = ({ mode, frequencyMHz: mhz }: Echo): number =>
      mode === 'O' ? mhz : Math.sqrt(mhz * (mhz - 1.2));
    const topEMHz = max(echoes, (echo) => (echo.traceName === '1E' ? plasmaMHzOf(echo) : 0)) ?? 0;
    for (const [hasE, isCut] of cross(isDay ? [true, false] : [false], [false, true])) {
      const [fromMHz, toMHz] = [
        hasE ? 0 : topEMHz + between(0.1, 0.6),
        isCut ? between(0.85, 0.98) * foF2MHz : Infinity,
      ];
      const kept = echoes.filter((echo) => plasmaMHzOf(echo) > fromMHz && plasmaMHzOf(echo) < toMHz);
      if (kept.length < LEAST_ECHOES) continue;
      const fit = { file: 'echoes.csv', free: 'profile', sigma: NOISE } as const;
      const result = await fitEchoes({ ...site, fit }, { files: { 'echoes.csv': tableOf(kept) } });
      const kind = `IRI by ${isDay ? `day, ${hasE ? 'with' : 'without'} E` : 'night'}, ${isCut ? 'cut' : 'whole'}`;
      for (const [i, error] of errorsOf(result, [foF2MHz, hmF2Km]).entries())
        for (const name of [`${kind}: ${result.parameters[i].name}`, `IRI, all: ${result.parameters[i].name}`])
          errors.set(name, [...(errors.get(name) ?? []), error]);
    }
  }
  return sort(errors, ([name]) => name).map(([name, all]) => rowOf(name, all));
}

console.table([...(which === 'iri' ? [] : await studyModels()), ...(which === 'models' ? [] : await studyIri())]);
await close();
