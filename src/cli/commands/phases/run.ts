import { checkEnding, endingOf } from '../../shared/destination.ts';
import { plotTo } from '../../shared/draw.ts';
import type { OutputFlags } from '../../shared/flags.ts';
import { spellCount } from '../../shared/progress.ts';
import { runSession } from '../../shared/session.ts';

export function runPhases(path: string, flags: OutputFlags): Promise<void> {
  if (endingOf(flags.output ?? '') !== '') checkEnding('-o', flags.output, ['.csv', '.txt']);
  return runSession(path, flags, async ({ engine, scenario, options, output, note }) => {
    const { title } = scenario;
    const { phases, csv } = await engine.phases(scenario, options);
    await output((write) => write(csv));
    note(
      `${spellCount(phases.length, 'ray')} to ${spellCount(new Set(phases.map((ray) => ray.station)).size, 'station')}`,
    );
    await plotTo(flags.plot, ({ phasesFigure }) => phasesFigure({ phases, title }));
  });
}
