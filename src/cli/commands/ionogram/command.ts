import type { Command } from 'commander';
import { addOutputFlags, addTraceFlags, examples, SCENARIO_HELP } from '../../shared/flags.ts';
import type { SessionFlags } from '../../shared/session.ts';

export function register(program: Command): void {
  const command = program
    .command('ionogram')
    .summary('find every echo, oblique or vertical')
    .description('Find every echo from tx to rx. With no rx, the ionogram is vertical.')
    .argument('<scenario>', SCENARIO_HELP);
  addTraceFlags(addOutputFlags(command))
    .option('--color-by <column>', "colour the figure's echoes by a column, such as dopplerHz")
    .option('--measured <file>', "lay an SAO file's trace over the figure (default: the density file's own)")
    .option('--animate <file>', 'draw an ionogram for each of "elapsedS", as .svg or .gif')
    .addHelpText(
      'after',
      examples(
        'rayfan ionogram link.yaml --plot link.png',
        'rayfan ionogram link.yaml -o echoes.csv',
        'rayfan ionogram station.yaml --plot station.svg --measured sounding.SAO',
        'rayfan ionogram wave.yaml --plot doppler.png --animate wave.gif',
      ),
    )
    .action(async (path: string, flags: SessionFlags) => (await import('./run.ts')).runIonogram(path, flags));
}
