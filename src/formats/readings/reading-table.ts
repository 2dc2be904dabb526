// A plain table with a reading in each row.

import { InputError } from '../../base/errors.ts';
import type { Warn } from '../../base/host.ts';
import { quoted } from '../messages.ts';
import { describeColumns, namesOf } from '../table/quantities.ts';
import { Table } from '../table/table.ts';
import { TIME_NAMES, timesMsOf } from '../table/times.ts';
import {
  CHARACTERISTIC_KEYS,
  characteristicOf,
  characteristicsOf,
  checkUnits,
  LACKS_CHARACTERISTICS,
  type StationReading,
} from './reading.ts';

export const READING_NAMES = {
  station: /^(?:station|site|sounder|ionosonde|ursi|(?:station|ursi)?(?:name|code)|stationid)$/,
  lat: /^(?:station|geo|g)?lat(?:itude)?(?:deg(?:rees)?)?(?:n|north)?$/,
  lon: /^(?:station|geo|g)?lon(?:g|gitude)?(?:deg(?:rees)?)?(?:e|east)?$/,
  time: TIME_NAMES,
} as const;

const isName = (key: string): boolean =>
  characteristicOf(key) !== undefined || Object.values(READING_NAMES).some((names) => names.test(key));

export function parseReadingTable(text: string, file: string, warn: Warn): StationReading[] {
  const table = new Table(text, file, { isName, warn });
  const names = namesOf(table);
  const [station, lat, lon] = [READING_NAMES.station, READING_NAMES.lat, READING_NAMES.lon].map((pattern) =>
    names.findIndex((name) => pattern.test(name)),
  );
  const held = describeColumns(table);
  const kinds = names.map(characteristicOf);
  if (!kinds.some((kind) => kind && kind.key !== 'confidence'))
    throw new InputError(`${file}: ${LACKS_CHARACTERISTICS}, and ${held}`);
  const unread = table.columns.find(({ key }, column) => !kinds[column] && characteristicOf(key));
  if (unread)
    throw new InputError(`${file}: ${quoted(unread.label)} has a unit that is not one of MHz, kHz, Hz, km and m`);
  const timesMs = timesMsOf(table, names);
  if (lat < 0 || lon < 0 || !timesMs)
    throw new InputError(`${file}: soundings need a time, a latitude and a longitude, and ${held}`);
  const [latsDeg, lonsDeg] = [table.bounded(lat, 'latitude', [-90, 90]), table.bounded(lon, 'longitude', [-360, 360])];
  const stations = station < 0 ? [] : table.texts(station);
  const stored = new Map(
    CHARACTERISTIC_KEYS.flatMap((key) => {
      const column = kinds.findIndex((kind) => kind?.key === key);
      return column < 0 ? [] : [[key, { values: table.numbers(column), factor: kinds[column]?.factor }] as const];
    }),
  );
  const readings = Array.from(timesMs, (timeMs, row) => ({
    station: stations[row] ?? '',
    latDeg: latsDeg[row],
    lonDeg: lonsDeg[row],
    timeMs,
    ...characteristicsOf((key) => [stored.get(key)?.values[row] ?? Number.NaN, stored.get(key)?.factor]),
  }));
  checkUnits(readings, (row) => `${file}, line ${table.lineOf(row)}`);
  return readings;
}
