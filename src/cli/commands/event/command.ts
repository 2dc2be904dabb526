import { Argument, type Command } from 'commander';
import { addTraceFlags, examples } from '../../shared/flags.ts';
import type { EventFlags } from './run.ts';

export function register(program: Command): void {
  const command = program
    .command('event')
    .summary("redraw the figures of Padokhin et al.'s two events")
    .description(
      'Redraw the figures of Padokhin et al. (2019) for a synthetic stand-in of the disturbed ionosphere: traced ' +
        'directly, traced after simulated beacon phases and tomography, and beside the IRI background.',
    )
    .addArgument(
      new Argument('<name>', 'the rocket launch of 1991 or the explosion of 1990').choices(['rocket', 'explosion']),
    )
    .option('-o, --output <folder>', 'where the figures, phases and grid go', 'out')
    .option('--svg', 'draw as SVG, not PNG')
    .option('-q, --quiet', 'show no progress');
  addTraceFlags(command)
    .addHelpText('after', examples('rayfan event rocket', 'rayfan event explosion -o figures --svg'))
    .action(async (name: 'rocket' | 'explosion', flags: EventFlags) =>
      (await import('./run.ts')).runEvent(name, flags),
    );
}
