import type { Command } from 'commander';
import { addOutputFlags, addTraceFlags, examples, SCENARIO_HELP } from '../../shared/flags.ts';
import type { SessionFlags } from '../../shared/session.ts';

export function register(program: Command): void {
  const command = program
    .command('coverage')
    .summary('map the field strength all around tx')
    .description(
      'Give the field strength at "points", or on a map about tx. -o FILE.geojson writes the contours of the map.',
    )
    .argument('<scenario>', SCENARIO_HELP);
  addTraceFlags(addOutputFlags(command), false)
    .addHelpText(
      'after',
      examples('rayfan coverage home.yaml --plot map.png', 'rayfan coverage home.yaml -o map.geojson'),
    )
    .action(async (path: string, flags: SessionFlags) => (await import('./run.ts')).runCoverage(path, flags));
}
