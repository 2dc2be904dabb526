import { writeIonogram } from '../../../output/text/result-text.ts';
import { checkEnding, checkPaths, FIGURE_ENDINGS, formatOf } from '../../shared/destination.ts';
import { spellCount } from '../../shared/progress.ts';
import { runSession, type SessionFlags, spellRun } from '../../shared/session.ts';

export async function runIonogram(path: string, flags: SessionFlags): Promise<void> {
  const format = formatOf(flags);
  checkPaths(flags, format);
  checkEnding('--plot', flags.plot, FIGURE_ENDINGS);
  checkEnding('--animate', flags.animate, ['.svg', '.gif']);
  await runSession(path, flags, async (session) => {
    const isDrawn = flags.plot || flags.animate || flags.colorBy || flags.measured;
    const drawing = isDrawn ? await (await import('../../shared/draw.ts')).prepareIonogram(session, flags) : undefined;
    const paths = Boolean(flags.paths || drawing?.needsPaths);
    const result = await session.engine.ionogram(session.scenario, { ...session.options, paths });
    const echoes = flags.paths || !paths ? result.echoes : result.echoes.map(({ path: _, ...echo }) => echo);
    await session.output((write) => writeIonogram({ ...result, echoes }, format, write));
    session.note(spellRun(spellCount(echoes.length, 'echo', 'echoes'), result));
    await drawing?.draw(result);
  });
}
