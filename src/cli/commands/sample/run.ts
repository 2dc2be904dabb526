import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../../base/errors.ts';
import { writeSample } from '../../../output/text/result-text.ts';
import { writeAtomic } from '../../../platform/node/atomic.ts';
import type { Scenario } from '../../../scenario/schema.ts';
import { expandSeries } from '../../../scenario/series.ts';
import { checkEnding, endingOf, FIGURE_ENDINGS, formatOf } from '../../shared/destination.ts';
import type { OutputFlags } from '../../shared/flags.ts';
import { spellCount } from '../../shared/progress.ts';
import { runSession, type Session } from '../../shared/session.ts';

async function samplePoints({ engine, scenario, options, output }: Session, flags: OutputFlags): Promise<void> {
  const format = formatOf(flags);
  const result = await engine.sample(scenario, options);
  await output((write) => writeSample(result, format, write));
  if (flags.plot) await (await import('../../shared/draw.ts')).drawDensity(scenario, result, flags.plot);
}

async function writeMedium(session: Session, nodes: NonNullable<Scenario['grid']>, flags: OutputFlags): Promise<void> {
  const { engine, scenario, options, bar } = session;
  const isNetcdf = endingOf(flags.output ?? '') === '.nc';
  const isCsv = !isNetcdf && (endingOf(flags.output ?? '') === '.csv' || flags.format === 'csv');
  if (!isNetcdf && !isCsv && (flags.output || !flags.plot)) {
    throw new InputError('grid: give -o FILE.nc or -o FILE.csv to write it, or --plot to draw it');
  }
  const timesS = expandSeries(scenario.elapsedS ?? 0, 'elapsedS');
  if (timesS.length > 1) throw new InputError('elapsedS: a grid is of one moment; give one number');
  const { sampleGrid } = await import('../../../jobs/sample/sample-grid.ts');
  const grid = await sampleGrid(nodes, await engine.medium(scenario, options, timesS[0]), scenario.tx, (fraction) => {
    bar.update(fraction, 'sampling');
    return setImmediate(undefined, { signal: options.signal });
  });
  bar.clear();
  if (isNetcdf || isCsv) {
    const { writeGrid } = await import('../../../formats/write-grid.ts');
    await writeAtomic(flags.output ?? '-', writeGrid(grid, isNetcdf ? 'netcdf' : 'csv', { scenario }));
  }
  const shape = grid.axes.map(({ name, values }) => `${values.length} ${name}`).join(' × ');
  session.note(`${spellCount(grid.densityM3.length, 'node')}: ${shape}`);
  if (flags.plot) await (await import('../../shared/draw.ts')).drawDensity(scenario, { grid }, flags.plot);
}

export function runSample(path: string, flags: OutputFlags): Promise<void> {
  checkEnding('--plot', flags.plot, FIGURE_ENDINGS);
  return runSession(path, flags, (session) => {
    const { grid, points } = session.scenario;
    const ending = endingOf(flags.output ?? '');
    if (grid && (!points || ending === '.nc' || ending === '.csv')) return writeMedium(session, grid, flags);
    if (ending === '.nc') {
      throw new InputError('a .nc file needs the key "grid", as in {"heightKm": {"from": 60, "to": 600, "step": 2}}');
    }
    return samplePoints(session, flags);
  });
}
