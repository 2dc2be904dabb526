import { LIGHT_KM_PER_S } from '../../base/constants.ts';
import { type BESIDE_ECHO_KEYS, ECHO_KEYS, type Echo, type Muf } from '../../base/results.ts';
import { echoFrame, rowFrame } from '../../output/frames.ts';
import { NetcdfTable } from '../../output/netcdf.ts';
import { spellCount } from '../../output/text/output.ts';
import { footnoteOf, presentIn, shown, type Table, writeCsv, writeTable } from '../../output/text/table.ts';
import type { Writers } from '../job.ts';
import type { IonogramResult } from './result.ts';

/** An echo as a row of a file. */
export type EchoRecord = Omit<Echo, 'path'> & Record<(typeof BESIDE_ECHO_KEYS)[number], number | undefined>;

export function echoRecords({ echoes, muf, frequencies = [] }: IonogramResult): EchoRecord[] {
  const keyOf = ({ mode, hops, elapsedS }: Echo | Muf): string => `${mode} ${hops} ${elapsedS}`;
  const mufMHz = new Map(muf.map((each) => [keyOf(each), each.frequencyMHz]));
  const shares = new Map(frequencies.map((row) => [`${row.frequencyMHz} ${row.elapsedS}`, row.unresolvedShare]));
  return echoes.map((echo) => ({
    ...echo,
    // A result that was stored without delays may be merged with others.
    delayMs: echo.delayMs ?? (1000 * echo.groupPathKm) / LIGHT_KM_PER_S,
    mufMHz: mufMHz.get(keyOf(echo)),
    unresolvedShare: shares.get(`${echo.frequencyMHz} ${echo.elapsedS}`),
  }));
}

/** The columns that these echoes have something to say in. */
const tableOf = (echoes: readonly Echo[]): Table<Echo> => [
  ...presentIn(echoes, 'elapsedS'),
  'mode',
  'frequencyMHz',
  'traceName',
  echoes[0].virtualHeightKm === undefined ? 'groupPathKm' : 'virtualHeightKm',
  'elevationDeg',
  'azimuthDeg',
  'apexKm',
  'absorptionDb',
  'spreadingLossDb',
  shown('fieldStrengthDbuVm', { width: 6 }),
  'dopplerHz',
  'missM',
  ...(echoes[0].slantTecU === undefined ? [] : (['slantTecU', 'faradayRotationDeg'] as const)),
  'leftGrid',
];

function mufLine({ mode, hops, frequencyMHz, elapsedS }: Muf): string {
  const when = elapsedS === undefined ? '' : ` at ${elapsedS} s`;
  return `MUF ${mode}, ${hops} hop${hops > 1 ? 's' : ''}${when}: ${frequencyMHz.toFixed(3)} MHz\n`;
}

export const writers: Writers<IonogramResult> = {
  async table({ echoes, muf }, write) {
    if (echoes.length === 0) await write('No echo at these frequencies.\n');
    else await writeTable(echoes, tableOf(echoes), write);
    if (echoes.some(({ leftGrid }) => leftGrid)) await write(footnoteOf('leftGrid'));
    if (muf.length > 0) await write(`\n${muf.map(mufLine).join('')}`);
  },
  csv: (result, write) => writeCsv(echoRecords(result), ECHO_KEYS, write),
  netcdf(result, write) {
    const table = new NetcdfTable(ECHO_KEYS).add(echoRecords(result));
    return write(table.bytes('echo', { title: 'Echoes of a synthetic ionogram', scenario: result.scenario }));
  },
};

export const summary = ({ echoes }: IonogramResult): string => spellCount(echoes.length, 'echo', 'echoes');

export const frames = ({ echoes, muf, frequencies = [] }: IonogramResult): object => ({
  echoes: echoFrame(echoes),
  muf: rowFrame(muf, ['mode', 'hops', 'frequencyMHz']),
  frequencies: rowFrame(frequencies),
});
