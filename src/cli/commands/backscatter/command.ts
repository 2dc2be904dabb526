import type { Command } from 'commander';
import { addOutputFlags, addTraceFlags, examples, SCENARIO_HELP } from '../../shared/flags.ts';
import type { SessionFlags } from '../../shared/session.ts';

export function register(program: Command): void {
  const command = program
    .command('backscatter')
    .summary("give a radar's returns from the ground")
    .description('Give the power that returns to tx along one beam, by frequency and group path, and its leading edge.')
    .argument('<scenario>', SCENARIO_HELP);
  addTraceFlags(addOutputFlags(command), false)
    .addHelpText(
      'after',
      examples('rayfan backscatter radar.yaml --plot sweep.png', 'rayfan backscatter radar.yaml -o sweep.nc'),
    )
    .action(async (path: string, flags: SessionFlags) => (await import('./run.ts')).runBackscatter(path, flags));
}
