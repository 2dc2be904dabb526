// A JSON list of stations with their latest readings, as the maps of real-time MUF on the web keep it.

import { type Node, type ParseError, parseTree } from 'jsonc-parser';
import { InputError } from '../../base/errors.ts';
import { parseDate } from '../date.ts';
import { quoted } from '../messages.ts';
import { keyOf } from '../table/label.ts';
import { isMissing, plainNumber } from '../table/number.ts';
import { countLines } from '../table/table.ts';
import {
  characteristicOf,
  characteristicsOf,
  checkUnits,
  LACKS_CHARACTERISTICS,
  type StationReading,
} from './reading.ts';
import { READING_NAMES } from './reading-table.ts';

/** Times since 1970 beyond this are in milliseconds. */
const MOST_UNIX_S = 1e11;

/** An object's members by their keys, and those of the objects within it, as of its `station`. */
const membersOf = ({ children = [] }: Node): [key: string, value: Node][] =>
  children.flatMap(({ children: [name, value] = [] }) =>
    value.type === 'object' ? membersOf(value) : [[keyOf(name.value), value] as [string, Node]],
  );

/** The list may be the whole file, a member of it, or a single station. */
function stationsOf(root: Node): Node[] {
  const members = root.type === 'object' ? membersOf(root).map(([, value]) => value) : [root];
  return members.find(({ type, children }) => type === 'array' && children?.[0]?.type === 'object')?.children ?? [root];
}

export function parseStationList(given: string, file: string): StationReading[] {
  // Python writes these for a missing number, though JSON has no such words.
  const text = given.replace(/(?<="\s{0,9}:[ \t]{0,9})(?:NaN|-?Infinity)\b/g, 'null');
  const placeAt = ({ offset }: Pick<Node, 'offset'>): string => `${file}, line ${1 + countLines(text, 0, offset)}`;
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || root === undefined)
    throw new InputError(`${placeAt(errors[0] ?? { offset: 0 })}: this JSON is cut short or corrupt`);
  const stations = root.children?.length ? stationsOf(root) : [];
  let hasCharacteristics = stations.length === 0;
  const readings = stations.map((entry, i): StationReading => {
    const fault = (cause: string, at = entry): InputError =>
      new InputError(`${placeAt(at)}, station ${i + 1}: ${cause}`);
    if (entry.type !== 'object') throw fault('expected keys such as "time" and "fof2"');
    const members = membersOf(entry).filter(([, { type }]) => type !== 'null');
    const named = (names: RegExp): Node | undefined => members.find(([key]) => names.test(key))?.[1];
    const numberOf = (node: Node): number => {
      const cell = String(node.value).trim();
      const value = isMissing(cell) ? Number.NaN : plainNumber(cell);
      if (value === undefined) throw fault(`${quoted(cell)} is not a number`, node);
      return value;
    };
    const [lat, lon, time] = [READING_NAMES.lat, READING_NAMES.lon, READING_NAMES.time].map(named);
    if (!lat || !lon || !time) throw fault('it needs a "time", a "latitude" and a "longitude"');
    const [latDeg, lonDeg] = [numberOf(lat), numberOf(lon)];
    if (!(Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360))
      throw fault(`${latDeg}, ${lonDeg} is no place on the Earth`, lat);
    const timeMs =
      time.type === 'number' ? time.value * (time.value < MOST_UNIX_S ? 1000 : 1) : parseDate(String(time.value));
    if (Number.isNaN(timeMs))
      throw fault(`${quoted(String(time.value))} is not a time such as 2020-01-31T12:00:00Z`, time);
    const characteristics = characteristicsOf((key) => {
      const member = members.find(([name]) => characteristicOf(name)?.key === key);
      hasCharacteristics ||= member !== undefined && key !== 'confidence';
      return member && [numberOf(member[1]), characteristicOf(member[0])?.factor];
    });
    const station = String((named(/^(?:ursi)?code$/) ?? named(READING_NAMES.station))?.value ?? '');
    return { station, latDeg, lonDeg, timeMs, ...characteristics };
  });
  if (!hasCharacteristics) throw new InputError(`${file}: ${LACKS_CHARACTERISTICS}, and no station has any`);
  checkUnits(readings, (reading) => `${placeAt(stations[reading])}, station ${reading + 1}`);
  return readings;
}
