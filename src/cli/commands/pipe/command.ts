import type { Command } from 'commander';
import { examples } from '../../shared/flags.ts';

export function register(program: Command): void {
  program
    .command('pipe')
    .summary('answer the calls of the Python package')
    .description('Answer calls on standard input and output until the input closes. The Python package starts this.')
    .requiredOption('--protocol <n>', 'the version of the messages that the caller speaks')
    .addHelpText('after', examples('rayfan pipe --protocol 1'))
    .action(async (flags: { protocol: string }) => (await import('./run.ts')).runPipe(flags.protocol));
}
