import { min } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import type { Warn } from '../../base/host.ts';
import type { MeasuredEcho } from '../../base/results.ts';
import { counted } from '../messages.ts';
import { nearestRecord, parseSao } from '../sao.ts';
import { isSao, type SaoRecord } from '../sounding.ts';
import { Table } from '../table/table.ts';
import { textsIn } from '../texts.ts';
import { echoColumns, isEchoName, isMeasurement } from './columns.ts';
import { type EchoContext, MOST_ROWS, parseEchoTable, type TimedEchoes } from './echo-table.ts';

export interface EchoFile extends TimedEchoes {
  /** The place of a sounding. That of an oblique one is its receiver's. */
  readonly place?: { readonly latDeg: number; readonly lonDeg: number };
  readonly isOblique?: boolean;
  /** Of a series of soundings, those with no trace too. */
  readonly momentsS?: readonly number[];
}

const BARE_HEIGHT = /^h(?:eight)?(?:in)?(?:k?m)?$/;

/** Sporadic and auroral E are not layers of the profile, and are left out. */
const echoesOf = ({ traces, isOblique }: SaoRecord): MeasuredEcho[] =>
  traces.flatMap(({ mode, hops = isOblique ? undefined : 1, layer, frequencyMHz, virtualHeightKm }) =>
    /^E./.test(layer)
      ? []
      : frequencyMHz.map((mhz, i) => ({
          ...(mode && { mode }),
          frequencyMHz: mhz,
          ...(hops && { hops }),
          layer: layer === 'E' ? ('E' as const) : ('F' as const),
          groupPathKm: 2 * virtualHeightKm[i],
        })),
  );

const siteOf = ({ latDeg, lonDeg, isOblique = false }: SaoRecord): Pick<EchoFile, 'place' | 'isOblique'> => ({
  place: { latDeg, lonDeg },
  isOblique,
});

function seriesOf(all: readonly SaoRecord[], file: string, warn: Warn): EchoFile {
  const site = siteOf(all[0]);
  const own = all.filter((record) => JSON.stringify(siteOf(record)) === JSON.stringify(site));
  const records = [...new Map(own.map((record) => [record.timeMs, record])).values()];
  if (records.length < all.length)
    warn(
      `${file}: left out ${counted(all.length - records.length, 'sounding')} of another station than the first, or of a time that comes again`,
    );
  const startMs = min(records, ({ timeMs }) => timeMs) ?? 0;
  const momentsS = records.map(({ timeMs }) => (timeMs - startMs) / 1000);
  const echoes = records.flatMap((record, i) => echoesOf(record).map((echo) => ({ elapsedS: momentsS[i], ...echo })));
  if (echoes.length > MOST_ROWS)
    throw new InputError(`${file}: ${echoes.length} echoes are more than the limit of ${MOST_ROWS}`);
  return { ...site, echoes, startMs, momentsS };
}

/** Whether a file is plainly meant for `readEchoes`. A frequency beside a bare height may as well be a profile. */
export async function holdsEchoes(bytes: Uint8Array, file: string): Promise<boolean> {
  try {
    const { text = '' } = (await textsIn(bytes, file).next()).value ?? {};
    if (isSao(text.slice(0, 4096))) return true;
    const columns = echoColumns(new Table(text, file, { isName: isEchoName, warn: () => undefined }));
    return (
      columns.some(({ key }) => key === 'frequencyMHz') &&
      columns.some(({ key, name }) => isMeasurement(key) && key !== 'rangeKm' && !BARE_HEIGHT.test(name))
    );
  } catch (cause) {
    if (cause instanceof InputError) return false;
    throw cause;
  }
}

async function parseEchoes(
  bytes: Uint8Array,
  file: string,
  context: EchoContext,
  takesAll: boolean,
): Promise<EchoFile> {
  const { timeMs, warn } = context;
  const onFault = takesAll ? (message: string): void => warn(`${message}; it is left out`) : undefined;
  const records: SaoRecord[][] = [];
  for await (const part of textsIn(bytes, file, warn)) {
    if (isSao(part.text.slice(0, 4096))) records.push(await parseSao(part.text, part.file, onFault));
    else if (part.file === file) return parseEchoTable(part.text, file, context);
    else warn(`${part.file}: this is no SAO file; it is left out`);
  }
  const all = records.flat();
  if (all.length === 0) return { echoes: [] };
  if (takesAll) return seriesOf(all, file, warn);
  const record = nearestRecord(all, file, timeMs, warn);
  return { ...siteOf(record), echoes: echoesOf(record), startMs: record.timeMs };
}

/** A table of echoes, or the scaled traces of SAO records: of them all, or of the one that is nearest to the context's time. */
export async function readEchoes(
  bytes: Uint8Array,
  file: string,
  context: EchoContext,
  takesAll = false,
): Promise<EchoFile> {
  const found = await parseEchoes(bytes, file, context, takesAll);
  if (found.echoes.length === 0) throw new InputError(`${file}: it holds no echo to fit`);
  return found;
}
