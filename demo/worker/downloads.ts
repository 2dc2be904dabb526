import type { Engine } from '../../src/api/engine.ts';
import type { IonogramResult, RunOptions } from '../../src/api/parts/base.ts';
import type { Scenario } from '../../src/api/parts/scenario.ts';
import { csvLines, ECHO_KEYS, echoRecords, FAN_CSV_HEADER, FanText } from '../../src/api/parts/text.ts';

// The command line's own writers, so that the page saves the same files.

export async function fanCsv(engine: Engine, scenario: Scenario, options: RunOptions): Promise<Blob> {
  const parts = [new Blob([FAN_CSV_HEADER])];
  const text = new FanText('csv');
  const keep = async (data: string | Uint8Array): Promise<void> => void parts.push(new Blob([data as BlobPart]));
  await engine.streamFan(scenario, (chunk) => text.write(chunk, keep), options);
  return new Blob(parts, { type: 'text/csv' });
}

export const echoCsv = (result: IonogramResult): Blob =>
  new Blob([`${ECHO_KEYS.join(',')}\n`, csvLines(ECHO_KEYS, echoRecords(result))], { type: 'text/csv' });
