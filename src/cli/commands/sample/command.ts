import type { Command } from 'commander';
import { addOutputFlags, addTraceFlags, examples, type OutputFlags, SCENARIO_HELP } from '../../shared/flags.ts';

export function register(program: Command): void {
  const command = program
    .command('sample')
    .summary('give the density and field at points, or write a grid')
    .description(
      'Give the density and field at "points", or write the density at the nodes of "grid" to a file. A "grid" with no heights gives a map.',
    )
    .argument('<scenario>', SCENARIO_HELP);
  addOutputFlags(command)
    .option('--color-by <column>', 'what a map shows: foF2MHz (the default), muf3000MHz, hmF2Km or verticalTecU')
    .addHelpText('after', examples('rayfan sample points.yaml', 'rayfan sample medium.yaml -o grid.nc --plot grid.png'))
    .action(async (path: string, flags: OutputFlags) => (await import('./run.ts')).runSample(path, flags));
  // Accepted and unused, so that a script can give every command the same flags.
  for (const option of addTraceFlags(command.createCommand()).options) command.addOption(option.hideHelp());
}
