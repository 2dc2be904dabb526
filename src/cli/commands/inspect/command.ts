import type { Command } from 'commander';
import { choice, examples } from '../../shared/flags.ts';
import type { InspectFlags } from './run.ts';

export function register(program: Command): void {
  program
    .command('inspect')
    .description('show what rayfan understands of a density file')
    .argument('<file>', 'a table, netCDF, HDF5, MATLAB, NumPy, Surfer, SAO or IRI file, gzipped or not')
    .option('--variable <name>', 'the array or column that holds the density')
    .option('--units <unit>', 'm-3, cm-3 or MHz, with an optional factor: "1e12 m-3"')
    .option('--axes <list>', "the dimensions in the file's order, each NAME or NAME:FROM:STEP, with commas between")
    .option('--where <list>', 'keep only the rows with these values, as in kinst=32,mdtyp=115')
    .option('--time <time>', 'the moment to take from a time axis (ISO 8601); by default its first')
    .addOption(choice('--format <name>', 'of the description', ['table', 'json']).default('table'))
    .option('-o, --output <file>', 'write the description here, not to standard output')
    .option('--plot <file>', 'also draw the density, as .svg or .png')
    .addHelpText(
      'after',
      examples(
        'rayfan inspect model.nc --plot model.png',
        'rayfan inspect slice.grd --axes latDeg,heightKm --units "1e12 m-3"',
        'rayfan inspect slice.mat --variable pf --units MHz --axes heightKm:80:10,latDeg:55:0.5',
      ),
    )
    .action(async (file: string, flags: InspectFlags) => (await import('./run.ts')).runInspect(file, flags));
}
