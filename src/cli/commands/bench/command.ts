import type { Command } from 'commander';
import { choice, examples } from '../../shared/flags.ts';
import type { BenchFlags } from './run.ts';

export function register(program: Command): void {
  program
    .command('bench')
    .summary("measure this machine's speed and accuracy")
    .description(
      'Measure each back end, the integrators and everyday fans and ionograms on IRI and synthetic media, beside a scalar C tracer where there is a compiler.',
    )
    .option('--full', 'add fans of 1 and 10 million rays; needs 2 GB of temporary disk space')
    .addOption(choice('--format <name>', 'how to print the figures', ['table', 'json']).default('table'))
    .addHelpText('after', examples('rayfan bench', 'rayfan bench --full --format json'))
    .action(async (flags: BenchFlags) => (await import('./run.ts')).runBench(flags));
}
