import type { ResultHeader } from '../../../api/parts/base.ts';
import {
  FAN_CSV_HEADER,
  FanText,
  type Format,
  jsonMembers,
  LEFT_GRID_NOTE,
  RAY_COLUMNS,
  rowsOf,
  tableBody,
  tableHead,
  type Write,
} from '../../../api/parts/text.ts';
import { checkPaths, formatOf } from '../../shared/destination.ts';
import { checkColor, plotTo } from '../../shared/draw.ts';
import { spellCount } from '../../shared/progress.ts';
import { runSession, type Session, type SessionFlags, spellRun } from '../../shared/session.ts';

const HEADS: Record<Format, string> = { table: tableHead(RAY_COLUMNS), csv: FAN_CSV_HEADER, json: '{"rays":[' };

async function writeFan({ engine, scenario, options }: Session, format: Format, write: Write): Promise<string> {
  const text = format === 'table' ? undefined : new FanText(format);
  let launches = 0;
  let hasLeftGrid = false;
  // The head waits for the first rows, so that a refused scenario prints nothing.
  let head = HEADS[format];
  const header: ResultHeader = await engine.streamFan(
    scenario,
    async (chunk) => {
      if (head) await write(head);
      head = '';
      for (let i = 0; i < chunk.length; i++) {
        if (chunk.hop[i] === 1) launches++;
        if (chunk.leftGrid[i]) hasLeftGrid = true;
      }
      await (text ? text.write(chunk, write) : write(tableBody(RAY_COLUMNS, rowsOf(chunk))));
    },
    options,
  );
  if (format === 'json') await write(`${head}],\n${jsonMembers(header)}}\n`);
  else await write(head + (format === 'table' && hasLeftGrid ? LEFT_GRID_NOTE : ''));
  return spellRun(spellCount(launches, 'ray'), header);
}

export async function runFan(path: string, flags: SessionFlags): Promise<void> {
  const format = formatOf(flags);
  checkPaths(flags, format);
  await checkColor(flags, 'rays');
  await runSession(path, flags, async (session) => {
    let summary = '';
    await session.output(async (write) => {
      summary = await writeFan(session, format, write);
    });
    session.note(summary);
    await plotTo(flags.plot, async ({ traceFigure }) => {
      const { engine, scenario, options, note } = session;
      const { svg, shownRays } = await traceFigure(engine, scenario, options, { colorBy: flags.colorBy });
      if (shownRays) note(`${flags.plot} shows ${shownRays} of the rays, evenly spread`);
      return svg;
    });
  });
}
