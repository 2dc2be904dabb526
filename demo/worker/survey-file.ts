import { max, min } from 'd3-array';
import type { DensityGrid } from '../../src/base/grid.ts';
import type { Warn } from '../../src/base/host.ts';
import { Recent } from '../../src/base/recent.ts';
import type { MeasuredPoint } from '../../src/base/results.ts';
import { describeGrid } from '../../src/formats/describe-grid.ts';
import { type EchoFile, holdsEchoes, readEchoes } from '../../src/formats/echoes/read-echoes.ts';
import type { GridReading } from '../../src/formats/grid/assemble.ts';
import { GridQuestion } from '../../src/formats/messages.ts';
import { readGridInDetail } from '../../src/formats/read-grid.ts';
import { droppedFileHost } from '../../src/platform/browser/host.ts';
import type { GridSpec } from '../../src/scenario/schema.ts';
import { firstMomentMs, momentsOf } from '../../src/scenario/series.ts';
import { placeText } from '../state/describe.ts';
import { layersOf } from '../state/scenarios.ts';
import type { Source } from '../state/state.ts';

/** A `GridQuestion` as plain data, which can leave a worker. */
export type Question = Pick<GridQuestion, 'message' | 'missing' | 'shape' | 'candidates' | 'hasCoordinates'>;

export interface Survey {
  /** How the file was understood, in words. */
  readonly summary: string;
  /** Where and when a sounding was made, or the one moment of a grid. */
  readonly place?: { readonly latDeg: number; readonly lonDeg: number } | undefined;
  readonly timeMs?: number | undefined;
  /** It has measured echoes. */
  readonly hasEchoes?: boolean;
}

export interface GridSurvey extends Survey {
  readonly spans: Partial<Record<DensityGrid['axes'][number]['name'], readonly [number, number]>>;
  readonly track: DensityGrid['track'];
}

const AXIS_WORDS = {
  heightKm: ['heights', ' km'],
  rangeKm: ['ranges', ' km'],
  latDeg: ['latitudes', '°'],
  lonDeg: ['longitudes', '°'],
  geomagColatDeg: ['geomagnetic colatitudes', '°'],
} as const;
/** A larger file is no table of echoes, and is not read as text. */
const MOST_ECHO_BYTES = 50e6;

const short = (value: number): number => Number(value.toPrecision(4));

function gridSurvey(file: string, reading: GridReading): GridSurvey {
  const { format, variable, units, axes, peak } = describeGrid(reading);
  const { latDeg, lonDeg, timeMs } = reading.grid.setting ?? {};
  const place = axes.length === 1 && latDeg !== undefined && lonDeg !== undefined ? { latDeg, lonDeg } : undefined;
  const shape = axes.map(({ name, count, from, to }) => {
    const [words, unit] = AXIS_WORDS[name];
    return `${count} ${words} (${short(from)} to ${short(to)}${unit})`;
  });
  return {
    summary:
      `${file} (${format}): "${variable}" in ${units} at ${shape.join(' × ')}${place ? `, above ${placeText(place)}` : ''}; ` +
      `peak ${peak.plasmaMHz.toFixed(2)} MHz at ${short(peak.heightKm ?? 0)} km.`,
    spans: Object.fromEntries(axes.flatMap(({ name, from, to, periodic }) => (periodic ? [] : [[name, [from, to]]]))),
    track: reading.grid.track,
    place,
    timeMs,
  };
}

/** The heading asks about a file just after it is opened, and a large one is slow to read. */
const surveyed = new Recent<string, GridSurvey>(4);

/** What a density file covers, or what has to be asked about it. */
export async function surveyGrid(source: Source, spec: GridSpec, warn: Warn): Promise<GridSurvey | Question> {
  const { scenario, files } = source;
  const context = { timeMs: firstMomentMs(scenario), elapsedS: momentsOf(scenario)[0], warn };
  const key = JSON.stringify([spec, context.timeMs, context.elapsedS, files]);
  const known = surveyed.get(key);
  if (known) return known;
  try {
    const reading = await readGridInDetail(await droppedFileHost(files).readFile(spec.file), spec, context);
    const hasEchoes =
      reading.format.startsWith('SAO') && (await echoesIn(source, spec.file).then(Boolean, () => false));
    return surveyed.set(key, { ...gridSurvey(spec.file, reading), hasEchoes });
  } catch (cause) {
    if (!(cause instanceof GridQuestion)) throw cause;
    const { message, missing, shape, candidates, hasCoordinates } = cause;
    return { message, missing, shape, candidates, hasCoordinates };
  }
}

async function echoesIn({ scenario, files }: Source, file: string, warn: Warn = () => undefined): Promise<EchoFile> {
  return readEchoes(await droppedFileHost(files).readFile(file), file, {
    timeMs: firstMomentMs(scenario),
    isOblique: scenario.rx !== undefined,
    warn,
  });
}

/** Undefined for a file that is not plainly one of echoes. */
export async function surveyEchoes(source: Source, file: string, warn: Warn): Promise<Survey | undefined> {
  const bytes = await droppedFileHost(source.files).readFile(file);
  if (bytes.length > MOST_ECHO_BYTES || !(await holdsEchoes(bytes, file))) return undefined;
  const { echoes, place: site, isOblique, startMs } = await echoesIn(source, file, warn);
  const place = isOblique ? undefined : site;
  const frequenciesMHz = echoes.map(({ frequencyMHz }) => frequencyMHz);
  const band = [min(frequenciesMHz), max(frequenciesMHz)].map((mhz) => short(mhz ?? 0)).join(' to ');
  const summary = `${file}: ${echoes.length} measured echoes from ${band} MHz${place ? `, at ${placeText(place)}` : ''}.`;
  return { summary, place, timeMs: startMs, hasEchoes: true };
}

/** The echoes that the scenario's `fit` names, at their first moment. A sounding's belong on a vertical ionogram only. */
export async function measuredPoints(source: Source): Promise<MeasuredPoint[]> {
  const { fit, rx } = source.scenario;
  if (fit === undefined) return [];
  const { echoes, place, isOblique } = await echoesIn(source, fit.file);
  return echoes.flatMap(({ mode, frequencyMHz, groupPathKm, elapsedS, reference }) =>
    groupPathKm === undefined || reference || elapsedS !== echoes[0].elapsedS || (place && rx && !isOblique)
      ? []
      : { mode, frequencyMHz, virtualHeightKm: groupPathKm / 2 },
  );
}

/** How the scenario's densities and echoes are understood. */
export async function describeFiles(source: Source): Promise<string> {
  const { fit } = source.scenario;
  const grids = layersOf(source.scenario).filter((layer) => layer.model === 'grid');
  const surveys = await Promise.all([
    ...grids.map((spec) => surveyGrid(source, spec, () => undefined)),
    fit && !grids.some(({ file }) => file === fit.file) ? surveyEchoes(source, fit.file, () => undefined) : undefined,
  ]);
  return [...new Set(surveys.flatMap((survey) => (survey && 'summary' in survey ? survey.summary : [])))].join(' ');
}
