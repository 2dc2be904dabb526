import type { Command } from 'commander';
import { choice, examples, type OutputFlags, SCENARIO_HELP } from '../../shared/flags.ts';

export function register(program: Command): void {
  program
    .command('tomo')
    .summary('reconstruct a density grid from beacon phases')
    .description('Reconstruct the grid of "tomography" from beacon phases, with "density" as the first guess.')
    .argument('<scenario>', SCENARIO_HELP)
    .option('-o, --output <file>', 'write the grid here, as .nc or .csv')
    .option('--plot <file>', 'draw the phases, the reconstruction and the ray coverage, as .svg or .png')
    .addOption(choice('--format <name>', 'of the report on standard output', ['table', 'json', 'csv']).default('table'))
    .option('-q, --quiet', 'show no progress')
    .addHelpText('after', examples('rayfan tomo chain.yaml -o density.nc --plot density.png'))
    .action(async (path: string, flags: OutputFlags) => (await import('./run.ts')).runTomo(path, flags));
}
