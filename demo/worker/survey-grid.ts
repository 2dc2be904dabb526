import type { DensityGrid } from '../../src/base/grid.ts';
import type { Warn } from '../../src/base/host.ts';
import { GridQuestion } from '../../src/formats/messages.ts';
import { readGridInDetail } from '../../src/formats/read-grid.ts';
import { droppedFileHost } from '../../src/platform/browser/host.ts';
import type { GridSpec } from '../../src/scenario/schema.ts';
import { momentsOf } from '../../src/scenario/series.ts';
import { parseTimeMs } from '../../src/scenario/time.ts';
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
