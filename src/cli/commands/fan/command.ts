import type { Command } from 'commander';
import { addOutputFlags, addTraceFlags, examples, SCENARIO_HELP } from '../../shared/flags.ts';
import type { SessionFlags } from '../../shared/session.ts';

export function register(program: Command): void {
  const command = program
    .command('fan')
    .summary('trace a fan of rays')
    .description('Trace every combination of mode, frequency, elevation and azimuth, or the list "rays".')
    .argument('<scenario>', SCENARIO_HELP);
  addTraceFlags(addOutputFlags(command))
    .option('--color-by <column>', "colour the figure's rays by a column, such as frequencyMHz")
    .addHelpText(
      'after',
      examples(
        'rayfan fan link.yaml',
        'rayfan fan link.yaml -o rays.csv --plot rays.png',
        'rayfan fan link.yaml --backend cpu --paths --format json',
      ),
    )
    .action(async (path: string, flags: SessionFlags) => (await import('./run.ts')).runFan(path, flags));
}
