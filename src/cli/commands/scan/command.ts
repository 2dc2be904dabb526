import type { Command } from 'commander';
import { addOutputFlags, addTraceFlags, examples, SCENARIO_HELP } from '../../shared/flags.ts';
import type { SessionFlags } from '../../shared/session.ts';

export function register(program: Command): void {
  const command = program
    .command('scan')
    .summary('map a dense fan over frequency and elevation')
    .description('Trace a dense fan over frequency and elevation, along the bearing of rx or "azimuthDeg".')
    .argument('<scenario>', SCENARIO_HELP);
  addTraceFlags(addOutputFlags(command), false)
    .option(
      '--color-by <array>',
      'what the map shows: groundRangeKm (default), groupPathKm, apexKm, absorptionDb or fate',
    )
    .addHelpText(
      'after',
      examples(
        'rayfan scan link.yaml -o scan.nc --plot scan.png',
        'rayfan scan link.yaml --plot apex.png --color-by apexKm',
      ),
    )
    .action(async (path: string, flags: SessionFlags) => (await import('./run.ts')).runScan(path, flags));
}
