import type { Command } from 'commander';
import { addOutputFlags, addTraceFlags, examples, SCENARIO_HELP } from '../../shared/flags.ts';
import type { SessionFlags } from '../../shared/session.ts';

export function register(program: Command): void {
  const command = program
    .command('signal')
    .summary('give the strength of a signal on a link')
    .description(
      'Give the field strength, the received power and the signal-to-noise ratio at rx, for each frequency and moment.',
    )
    .argument('<scenario>', SCENARIO_HELP);
  addTraceFlags(addOutputFlags(command), false)
    .addHelpText('after', examples('rayfan signal link.yaml', 'rayfan signal day.yaml -o day.nc --plot day.png'))
    .action(async (path: string, flags: SessionFlags) => (await import('./run.ts')).runSignal(path, flags));
}
