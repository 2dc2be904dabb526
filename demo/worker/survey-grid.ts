import type { DensityGrid, Warn } from '../../src/api/parts/base.ts';
import { GridQuestion, readGridInDetail } from '../../src/api/parts/formats.ts';
import { type GridSpec, momentsOf, parseTimeMs } from '../../src/api/parts/scenario.ts';
import { droppedFileHost } from '../../src/platform/browser/host.ts';
import type { Source } from '../state/state.ts';

/** A `GridQuestion` as plain data, which can leave a worker. */
export type Question = Pick<GridQuestion, 'message' | 'missing' | 'shape' | 'candidates' | 'hasCoordinates'>;

export interface GridSurvey {
  /** How the file was understood, in words. */
  readonly summary: string;
  readonly spans: Partial<Record<DensityGrid['axes'][number]['name'], readonly [number, number]>>;
  readonly track: DensityGrid['track'];
}

/** What a density file covers, or what has to be asked about it. */
export async function surveyGrid(
  { scenario, files }: Source,
  spec: GridSpec,
  warn: Warn,
): Promise<GridSurvey | Question> {
  const [elapsedS] = momentsOf(scenario);
  const timeMs = scenario.time === undefined ? undefined : parseTimeMs(scenario.time, 'time') + 1000 * elapsedS;
  try {
    const bytes = await droppedFileHost(files).readFile(spec.file);
    const { grid, format, variable, units } = await readGridInDetail(bytes, spec, { timeMs, elapsedS, warn });
    const shape = grid.axes.map(({ name, values }) => `${values.length} ${name}`).join(' × ');
    const bounded = grid.axes.filter(({ periodic }) => !periodic);
    return {
      summary: `${spec.file}: read "${variable}" in ${units}, ${shape} (${format}).`,
      spans: Object.fromEntries(bounded.map(({ name, values }) => [name, [values[0], values[values.length - 1]]])),
      track: grid.track,
    };
  } catch (cause) {
    if (!(cause instanceof GridQuestion)) throw cause;
    const { message, missing, shape, candidates, hasCoordinates } = cause;
    return { message, missing, shape, candidates, hasCoordinates };
  }
}
