import { echoFrame, rowFrame } from '../../output/frames.ts';
import { arraysOfRows, type Labelled } from '../../output/labelled.ts';
import { labelledNetcdf } from '../../output/netcdf.ts';
import { spellCount } from '../../output/text/output.ts';
import { presentIn, type Table, type TableColumn, writeCsv, writeTable } from '../../output/text/table.ts';
import { momentsOf } from '../../scenario/series.ts';
import type { Writers } from '../job.ts';
import { LINK_KEYS, SIGNAL_KEYS, type Signal, type SignalResult, USABLE_KEYS, type Usable } from './result.ts';

/** Echoes with less of the power are left out of the table. */
const LISTED_SHARE = 0.095;

const momentOf = ({ line, elapsedS }: Pick<Signal, 'line' | 'elapsedS'>): string => `${line} ${elapsedS}`;

/** Each signal with its moment's usable frequencies. */
function recordsOf({ signals, usable = [] }: SignalResult): (Signal & Partial<Usable>)[] {
  const byMoment = new Map(usable.map((row) => [momentOf(row), row]));
  return signals.map((row) => ({ ...byMoment.get(momentOf(row)), ...row }));
}

/** For each row, the traces that bring its power. */
function routesColumn({ echoes }: SignalResult): TableColumn<Signal> {
  const routes = new Map<string, Map<string, number>>();
  const keyOf = (row: Pick<Signal, 'elapsedS' | 'line' | 'frequencyMHz'>): string =>
    `${momentOf(row)} ${row.frequencyMHz}`;
  for (const echo of echoes) {
    const shares = routes.get(keyOf(echo)) ?? new Map<string, number>();
    routes.set(keyOf(echo), shares.set(echo.traceName, (shares.get(echo.traceName) ?? 0) + echo.powerShare));
  }
  const text = (row: Signal): string =>
    [...(routes.get(keyOf(row)) ?? []), ['scatter', row.scatterShare ?? 0] as const]
      .filter(([, share]) => share > LISTED_SHARE)
      .sort(([, a], [, b]) => b - a)
      .map(([name, share]) => `${name} ${Math.round(100 * share)}%`)
      .join(', ');
  return { head: 'by way of', unit: '', width: 0, text };
}

function arraysOf({ scenario, signals, usable = [] }: SignalResult): Labelled[] {
  const elapsedS = momentsOf(scenario);
  const frequencyMHz = signals.slice(0, signals.length / elapsedS.length).map((row) => row.frequencyMHz);
  const coordinates = { elapsedS, frequencyMHz };
  const keys = presentIn(signals, ...SIGNAL_KEYS).filter((key) => !(key in coordinates));
  return [
    { dimensions: Object.keys(coordinates), coordinates, arrays: arraysOfRows(signals, keys) },
    {
      dimensions: ['elapsedS'],
      coordinates: { elapsedS },
      arrays: arraysOfRows(usable, presentIn(usable, ...USABLE_KEYS)),
    },
  ];
}

export const writers: Writers<SignalResult> = {
  async table(result, write) {
    const { signals, usable = [] } = result;
    const table: Table<Signal> = ['frequencyMHz', 'fieldStrengthDbuVm', 'receivedDbW', 'noiseDbW', 'snrDb'];
    const which = presentIn(signals, 'line', 'elapsedS');
    await writeTable(signals, [...which, ...table, ...presentIn(signals, 'reliability'), routesColumn(result)], write);
    if (usable.every(({ mufMHz, lufMHz }) => !mufMHz && !lufMHz)) return;
    await write('\n');
    await writeTable(usable, [...which, ...presentIn(usable, ...USABLE_KEYS)], write);
  },
  csv: (result, write) =>
    writeCsv(recordsOf(result), [...SIGNAL_KEYS, ...USABLE_KEYS, ...presentIn(result.signals, ...LINK_KEYS)], write),
  netcdf(result, write) {
    const about = { title: 'A predicted signal', scenario: result.scenario };
    if (!result.scenario.links) return write(labelledNetcdf(arraysOf(result), about));
    const records = recordsOf(result);
    const arrays = arraysOfRows(records, presentIn(records, ...SIGNAL_KEYS, ...USABLE_KEYS, ...LINK_KEYS));
    return write(labelledNetcdf([{ dimensions: ['link'], coordinates: { link: [...records.keys()] }, arrays }], about));
  },
};

export const summary = ({ echoes }: SignalResult): string => spellCount(echoes.length, 'echo', 'echoes');

export const frames = ({ signals, usable = [], echoes }: SignalResult): object => ({
  signals: rowFrame(signals),
  usable: rowFrame(usable),
  echoes: echoFrame(echoes, 'powerShare'),
});
