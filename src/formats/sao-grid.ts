import { InputError } from '../base/errors.ts';
import { isoTime } from './date.ts';
import type { Dataset, ReadContext } from './grid/dataset.ts';
import { profileVariables } from './grid/strided.ts';
import { isSaoXml, nearestRecord, parseSao } from './sao.ts';

/** The true-height profile of the sounding nearest to the time, among those that have one. */
export async function parseSaoProfile(text: string, file: string, { timeMs, warn }: ReadContext): Promise<Dataset> {
  const inverted = (await parseSao(text, file)).filter((record) => record.profile);
  const record = inverted.length > 0 ? nearestRecord(inverted, file, timeMs, warn) : undefined;
  if (!record?.profile)
    throw new InputError(`${file}: this SAO file has no true-height profile as a table, only what was scaled`);
  const { heightKm, units, values } = record.profile;
  return {
    format: isSaoXml(text) ? 'SAO-XML' : 'SAO-4',
    variables: profileVariables(heightKm, /Hz/.test(units) ? 'plasma frequency' : 'electron density', units, values),
    attributes: { latitude: [record.latDeg], longitude: [record.lonDeg], time: isoTime(record.timeMs) },
  };
}
