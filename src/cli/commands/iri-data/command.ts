import type { Command } from 'commander';
import { examples } from '../../shared/flags.ts';
import type { IriDataFlags } from './run.ts';

export function register(program: Command): void {
  program
    .command('iri-data')
    .description("fetch IRI's own maps and solar indices (1 MB), in place of the built-in ones")
    .option('--dir <folder>', "keep them here, for a scenario's dataDir, not in the user's cache")
    .option('--from <url>', "IRI's site, a copy of it, or a web folder with the files", 'https://irimodel.org/')
    .option('--refresh', 'fetch the solar indices again, as they are revised a few times a year')
    .option('-q, --quiet', 'say only warnings and errors')
    .addHelpText('after', '\nIt follows HTTPS_PROXY, HTTP_PROXY and NO_PROXY.')
    .addHelpText('after', examples('rayfan iri-data', 'rayfan iri-data --refresh', 'rayfan iri-data --dir iri'))
    .action(async (flags: IriDataFlags) => (await import('./run.ts')).runIriData(flags));
}
