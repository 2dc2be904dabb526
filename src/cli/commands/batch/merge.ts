import { InputError } from '../../../base/errors.ts';
import { ECHO_KEYS } from '../../../base/results.ts';
import { type EchoRecord, echoRecords } from '../../../jobs/ionogram/tables.ts';
import { NetcdfTable } from '../../../output/netcdf.ts';
import { csvLines } from '../../../output/text/table.ts';
import { streamAtomic, writeAtomic } from '../../../platform/node/atomic.ts';
import { stampOf, startMsOf } from '../../../scenario/series.ts';
import { endingOf } from '../../shared/destination.ts';
import type { StoredResult } from './store.ts';

/** Calls `add` with each result in turn. */
export type Results = (add: (name: string, result: StoredResult) => void | Promise<void>) => Promise<void>;

type Row = EchoRecord & { scenario: string };

const KEYS = ['scenario', 'time', ...ECHO_KEYS.filter((key) => key !== 'time')] as const;
/** They take 2 GB of memory. */
const MAX_NETCDF_ROWS = 8_000_000;

/** Every echo has its time here, not only those of a series. */
function rowsOf(name: string, result: StoredResult): Row[] {
  const startMs = startMsOf(result.scenario);
  return echoRecords(result).map((echo) => ({
    ...echo,
    scenario: name,
    ...stampOf(startMs, echo.elapsedS ?? 0),
  }));
}

function mergeCsv(path: string, results: Results): Promise<void> {
  return streamAtomic(path, async (write) => {
    await write(`${KEYS.join(',')}\n`);
    await results((name, result) => write(csvLines(KEYS, rowsOf(name, result))));
  });
}

async function mergeNetcdf(path: string, results: Results): Promise<void> {
  const table = new NetcdfTable(KEYS);
  await results((name, result) => {
    if (table.length + result.echoes.length > MAX_NETCDF_ROWS) {
      throw new InputError(`--merge ${path}: a .nc table holds ${MAX_NETCDF_ROWS} echoes at most; merge to .csv`);
    }
    table.add(rowsOf(name, result));
  });
  await writeAtomic(path, table.bytes('echo', { title: 'Echoes of synthetic ionograms' }));
}

/** Writes every echo of every result as one table. */
export function mergeResults(path: string, results: Results): Promise<void> {
  return endingOf(path) === '.nc' ? mergeNetcdf(path, results) : mergeCsv(path, results);
}
