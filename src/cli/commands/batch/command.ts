import type { Command } from 'commander';
import { addTraceFlags, choice, examples } from '../../shared/flags.ts';
import type { BatchFlags } from './plan.ts';

export function register(program: Command): void {
  const command = program
    .command('batch')
    .summary('make an ionogram for each of many scenarios or times')
    .description(
      'Make an ionogram for each scenario, as DIR/<name>.json. Run again, it skips what is done and redoes what changed.',
    )
    .usage('[options] [scenarios...] -o <dir> [--slurm -- <sbatch options...> [-- <those of the merge job...>]]')
    .argument('[scenarios...]', 'JSON or YAML files, or folders of them')
    .requiredOption('-o, --output <dir>', 'the folder of results')
    .option('--list <file>', 'also run the scenarios that this file names, one to a line')
    .option('--times <from/to/step>', 'run each scenario at each of these times, both ends included')
    .option('--shard <i/n>', 'do only one part in n of the work; i counts from 0')
    .option('--merge <file>', 'then join all echoes into one table, .csv or .nc')
    .option('--merge-only', 'merge what is done, and compute nothing')
    .option('--force', 'redo results that are up to date')
    .option('--dry-run', 'list what would be computed, and write nothing')
    .option('--slurm', 'submit a Slurm job array; what follows -- goes to sbatch')
    .option('--tasks <n[%m]>', 'how many tasks the array has, m at a time (default: up to 16)')
    // Accepted so that a script can give every command the same flags.
    .addOption(choice('--format <name>', 'results are always JSON', ['json']).hideHelp())
    .option('-q, --quiet', 'say only warnings and errors');
  addTraceFlags(command)
    .addHelpText(
      'after',
      examples(
        'rayfan batch links/ -o results --merge echoes.csv',
        'rayfan batch links/ -o day --times 2024-03-20T00:00Z/2024-03-20T23:45Z/15min',
        'rayfan batch links/ -o results --shard 0/4',
        'rayfan batch links/ -o results --slurm --tasks 40 -- --partition=short --time=30',
        'rayfan batch links/ -o results --merge echoes.nc --slurm -- -p gpu --gpus=1 -- -p short',
      ),
    )
    .action(async (operands: string[], flags: BatchFlags) => (await import('./run.ts')).runBatch(operands, flags));
}
