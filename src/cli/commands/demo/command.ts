import { type Command, InvalidArgumentError } from 'commander';
import { examples } from '../../shared/flags.ts';

function parsePort(given: string): number {
  if (!/^\d{1,5}$/.test(given) || Number(given) > 65_535)
    throw new InvalidArgumentError('Give a whole number from 0 to 65535.');
  return Number(given);
}

export function register(program: Command): void {
  program
    .command('demo')
    .description('serve the web app to this machine, and print its address')
    .option('--port <number>', 'by default 8642, or a free one if that is taken; 0 for any free one', parsePort)
    .addHelpText('after', examples('rayfan demo', 'rayfan demo --port 8000'))
    .action(async ({ port }: { port?: number }) => (await import('./run.ts')).serveDemo(port));
}
