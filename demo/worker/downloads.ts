import type { Engine } from '../../src/api/engine.ts';
import { terminalsOf } from '../../src/jobs/terminals.ts';
import type { IonogramResult, RunOptions } from '../../src/jobs/types.ts';
import { fanFigure, ionogramFigure, MAX_DRAWN_RAYS } from '../../src/output/plot/figures.ts';
import { thinned } from '../../src/output/plot/section.ts';
import type { ThemeName } from '../../src/output/plot/theme.ts';
import { FAN_CSV_HEADER, FanText } from '../../src/output/text/fan-text.ts';
import { csvLines, ECHO_KEYS, echoRecords } from '../../src/output/text/result-text.ts';
import type { Scenario } from '../../src/scenario/schema.ts';
import { expandSeries } from '../../src/scenario/series.ts';

// The command line's own writers and figures, so that the page saves the same files.

export async function fanCsv(engine: Engine, scenario: Scenario, options: RunOptions): Promise<Blob> {
  const parts = [new Blob([FAN_CSV_HEADER])];
  const text = new FanText('csv');
  const keep = async (data: string | Uint8Array): Promise<void> => void parts.push(new Blob([data as BlobPart]));
  await engine.streamFan(scenario, (chunk) => text.write(chunk, keep), options);
  return new Blob(parts, { type: 'text/csv' });
}

export const echoCsv = (result: IonogramResult): Blob =>
  new Blob([`${ECHO_KEYS.join(',')}\n`, csvLines(ECHO_KEYS, echoRecords(result))], { type: 'text/csv' });

export async function fanSvg(
  engine: Engine,
  scenario: Scenario,
  options: RunOptions,
  theme: ThemeName,
): Promise<string> {
  const elevationDeg = thinned([...expandSeries(scenario.elevationDeg ?? [], 'elevationDeg')], MAX_DRAWN_RAYS / 4);
  const { rays } = await engine.fan({ ...scenario, elevationDeg }, { ...options, paths: true });
  const medium = await engine.medium(scenario, options, Number(scenario.elapsedS ?? 0));
  return fanFigure({ medium, tx: terminalsOf(scenario, medium).tx, rays, title: scenario.title, theme });
}

export async function ionogramSvg(
  engine: Engine,
  result: IonogramResult,
  options: RunOptions,
  theme: ThemeName,
): Promise<string> {
  const { scenario, echoes, muf } = result;
  const medium = await engine.medium(scenario, options, Number(scenario.elapsedS ?? 0));
  return ionogramFigure({ medium, ...terminalsOf(scenario, medium), echoes, muf, title: scenario.title, theme });
}
