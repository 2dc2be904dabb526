import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { InputError } from '../../../base/errors.ts';
import { writeGrid } from '../../../formats/write-grid.ts';
import type { FitResult } from '../../../jobs/fit/result.ts';
import type { FileFormat } from '../../../jobs/job.ts';
import { writeAtomic } from '../../../platform/node/atomic.ts';
import { renaming } from '../../../scenario/path-keys.ts';
import { middleOf, terminalsOf } from '../../../scenario/terminals.ts';
import { checkEnding, endingOf } from '../../shared/destination.ts';
import type { SessionFlags } from '../../shared/flags.ts';
import type { Session } from '../../shared/session.ts';

const HEIGHTS_KM = { from: 50, to: 1000, step: 1 };

/** The scenario's own `grid`, or else the profile above the middle of the link. */
async function densityFile({ engine, options }: Session, { fitted }: FitResult, isCsv: boolean): Promise<Uint8Array> {
  const middle = middleOf(terminalsOf(fitted, await engine.medium(fitted, options)));
  const scenario =
    fitted.grid?.heightKm === undefined ? { ...fitted, grid: { ...middle, heightKm: HEIGHTS_KM } } : fitted;
  return writeGrid(await engine.sampleGrid(scenario, options), isCsv ? 'csv' : 'netcdf', { scenario });
}

/** As JSON, which is YAML too. The files that it names are then relative to its new place. */
function scenarioFile({ baseDir }: Session, { fitted }: FitResult, path: string): string {
  const moved = renaming((name) =>
    isAbsolute(name) || name.startsWith('~')
      ? name
      : relative(dirname(path), resolve(baseDir, name)).replaceAll(sep, '/') || '.',
  );
  const text = JSON.stringify(fitted, moved, 2).replace(
    /\[\s+([-\d.e,\s]+?)\s+\]/g,
    (_, numbers) => `[${numbers.replace(/\s+/g, ' ')}]`,
  );
  return `${text}\n`;
}

export const check = ({ save }: SessionFlags): void =>
  checkEnding('--save', save, ['.json', '.yaml', '.yml', '.csv', '.nc']);

export async function run(session: Session, format: FileFormat): Promise<void> {
  const { save } = session.flags;
  const { engine, scenario, options } = session;
  if (save && scenario.fit?.each)
    throw new InputError(
      '--save: with fit.each there is an ionosphere for each moment; -o FILE.json keeps them all, under "moments"',
    );
  const result = await engine.fit(scenario, options);
  await session.deliver(result, format);
  const ending = endingOf(save ?? '');
  if (save)
    await writeAtomic(
      save,
      ending === '.csv' || ending === '.nc'
        ? await densityFile(session, result, ending === '.csv')
        : scenarioFile(session, result, save),
    );
  await session.plot(result);
}
