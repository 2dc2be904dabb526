import type { Command } from 'commander';
import { addOutputFlags, addTraceFlags, examples, SCENARIO_HELP } from '../../shared/flags.ts';
import type { SessionFlags } from '../../shared/session.ts';

export function register(program: Command): void {
  const command = program
    .command('fit')
    .summary('find the ionosphere that explains measured echoes')
    .description('Fit some numbers of the scenario, or a true-height profile, to the echoes that its key "fit" names.')
    .argument('<scenario>', SCENARIO_HELP);
  addTraceFlags(addOutputFlags(command), false)
    .option('--save <file>', 'write the fitted scenario as .json or .yaml, or its density as .csv or .nc')
    .addHelpText(
      'after',
      examples('rayfan fit link.yaml --plot fit.png --save fitted.json', 'rayfan fit sounding.yaml --save profile.csv'),
    )
    .action(async (path: string, flags: SessionFlags) => (await import('./run.ts')).runFit(path, flags));
}
