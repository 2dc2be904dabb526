import type { Command } from 'commander';
import { examples } from '../../shared/flags.ts';

export function register(program: Command): void {
  program
    .command('schema')
    .description("print the JSON Schema of scenarios, for an editor's completion")
    .option('-o, --output <file>', 'write it here, not to standard output')
    .addHelpText('after', examples('rayfan schema -o scenario.schema.json'))
    .action(async (flags: { output?: string }) => (await import('./run.ts')).runSchema(flags.output));
}
