// The tables of the Lowell GIRO Data Center (DIDBase). Comments give each station's place and columns.

import { InputError } from '../../base/errors.ts';
import { parseDate } from '../date.ts';
import { quoted } from '../messages.ts';
import { keyOf } from '../table/label.ts';
import { isMissing, plainNumber } from '../table/number.ts';
import {
  characteristicOf,
  characteristicsOf,
  checkUnits,
  LACKS_CHARACTERISTICS,
  type StationReading,
} from './reading.ts';

const LOCATION = /Location:\W*GEO[\s(]*(-?[\d.]+)\s*([NS])[\s,;]*(-?[\d.]+)\s*([EW])(?:.*URSI-Code\W+(\w+))?/i;
const MUF_DISTANCE = /Distance D\b\D*(\d+)/i;
/** A spreadsheet may have put these between the cells, and quoted them. */
const SEPARATOR = /[\s;"]+|,(?!\d{1,3}(?:[\s;"]|$))/;

export const isGiro = (head: string): boolean => LOCATION.test(head);

export function parseGiro(text: string, file: string): StationReading[] {
  const [readings, lines]: [StationReading[], number[]] = [[], []];
  let place: Pick<StationReading, 'station' | 'latDeg' | 'lonDeg'> | undefined;
  let columns: ReturnType<typeof characteristicOf>[] | undefined;
  let isFor3000Km = true;
  for (const [i, line] of text.split('\n').entries()) {
    const fault = (cause: string): InputError => new InputError(`${file}, line ${i + 1}: ${cause}`);
    const cells = line
      .replace(/^[\s"]*#/, '')
      .split(SEPARATOR)
      .filter(Boolean);
    const [, lat, northward, lon, eastward, station = ''] = LOCATION.exec(line) ?? [];
    if (lat) {
      const [latDeg, lonDeg] = [
        Number(lat) * (/s/i.test(northward) ? -1 : 1),
        Number(lon) * (/w/i.test(eastward) ? -1 : 1),
      ];
      if (!(Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360)) throw fault('this is no place on the Earth');
      [place, columns, isFor3000Km] = [{ station, latDeg, lonDeg }, undefined, true];
    } else if (MUF_DISTANCE.test(line)) isFor3000Km = MUF_DISTANCE.exec(line)?.[1] === '3000';
    else if (/^time$/i.test(cells[0] ?? '')) {
      // MUF(D) and M(D) for another distance are of no use here.
      columns = cells.map((cell) => (isFor3000Km || !/^m/i.test(cell) ? characteristicOf(keyOf(cell)) : undefined));
      if (!columns.some((column) => column && column.key !== 'confidence')) throw fault(LACKS_CHARACTERISTICS);
    } else if (cells.length > 0 && !/^[\s"]*#|^ERROR: No /i.test(line)) {
      const [timeMs, known] = [parseDate(cells[0]), columns];
      if (Number.isNaN(timeMs)) throw fault(`${quoted(cells[0])} is not a time such as 2020-01-31T12:00:00Z`);
      if (!place || !known) throw fault('no "# Location" and "# Time" stand above this row');
      if (cells.length !== known.length) throw fault(`${cells.length} cells, where the header has ${known.length}`);
      const characteristics = characteristicsOf((key) => {
        const cell = cells[known.findIndex((column) => column?.key === key)];
        if (cell === undefined || isMissing(cell)) return undefined;
        const value = plainNumber(cell.replace(',', '.'));
        if (value === undefined) throw fault(`${quoted(cell)} is not a number`);
        return [value];
      });
      readings.push({ ...place, timeMs, ...characteristics });
      lines.push(i + 1);
    }
  }
  checkUnits(readings, (reading) => `${file}, line ${lines[reading]}`);
  return readings;
}
