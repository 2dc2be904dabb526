import type { Command } from 'commander';
import { examples, type OutputFlags, SCENARIO_HELP } from '../../shared/flags.ts';

export function register(program: Command): void {
  program
    .command('phases')
    .summary('simulate the beacon phases of a satellite pass')
    .description('Simulate the phases that the stations of "beacon" would record, as a table for rayfan tomo.')
    .argument('<scenario>', SCENARIO_HELP)
    .option('-o, --output <file>', 'write the CSV here, not to standard output')
    .option('--plot <file>', 'also draw the phases, as .svg or .png')
    .option('-q, --quiet', 'say only warnings and errors')
    .addHelpText('after', examples('rayfan phases pass.yaml -o phases.csv --plot phases.png'))
    .action(async (path: string, flags: OutputFlags) => (await import('./run.ts')).runPhases(path, flags));
}
