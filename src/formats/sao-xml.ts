// SAO-XML, by its DTD of version 5.0.1g.

import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { InputError } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import { MODES } from '../base/words.ts';
import { parseDate } from './date.ts';
import { damaged, printable, quoted } from './messages.ts';
import { type Characteristic, type Characteristics, characteristicOf, characteristicsOf } from './readings/reading.ts';
import { confidenceOf, type MeasuredTrace, type SaoRecord, unlessFaulty } from './sounding.ts';
import { keyOf } from './table/label.ts';
import { plainNumber } from './table/number.ts';

/** An element: its attributes, its text, and lists of its children. */
type Element = { readonly [name: string]: unknown };

const FACTORS: Readonly<Record<string, number>> = { km: 1, m: 1e-3, Mm: 1e3, MHz: 1, kHz: 1e-3, Hz: 1e-6 };
const LAYERS: Readonly<Record<string, MeasuredTrace['layer']>> = {
  F: 'F2',
  F2: 'F2',
  F1: 'F1',
  E: 'E',
  Es: 'Es',
  Ea: 'Ea',
};

const URSI_CODES: Readonly<Record<number, Characteristic>> = {
  0: 'foF2MHz',
  3: 'm3000',
  7: 'muf3000MHz',
  92: 'hmF2Km',
};

const childrenOf = (parent: Element | undefined, ...path: string[]): Element[] =>
  path.reduce((found, name) => found.flatMap((each) => (each[name] ?? []) as Element[]), parent ? [parent] : []);

function numbersOf(list: Element | undefined, file: string): number[] {
  const words = String(list?.text ?? '')
    .split(/\s+/)
    .filter(Boolean);
  return words.map((word) => {
    const value = plainNumber(word);
    if (value === undefined) throw damaged(file, 'SAO-XML', `${quoted(word)} is not a number`);
    return value === Number(list?.NoValue) ? NaN : value;
  });
}

/** In km or MHz, which are also what the DTD takes where a list names no unit. */
function measuresOf(parent: Element, name: string, file: string): number[] {
  const [list] = childrenOf(parent, name);
  const factor = list?.Units === undefined ? 1 : FACTORS[String(list.Units)];
  if (!factor) throw new InputError(`${file}: its ${name} is in ${quoted(String(list.Units))}; save it in km or MHz`);
  return numbersOf(list, file).map((value) => value * factor);
}

function profileOf(record: Element, file: string): SaoRecord['profile'] {
  const profiles = childrenOf(record, 'ProfileList', 'Profile').filter(({ Type = 'vertical' }) => Type === 'vertical');
  const [table] = profiles.flatMap((profile) => childrenOf(profile, 'Tabulated'));
  const lists = childrenOf(table, 'ProfileValueList');
  const list =
    lists.find(({ Name }) => Name === 'PlasmaFrequency') ?? lists.find(({ Name }) => Name === 'PlasmaDensity');
  if (!list) return undefined;
  const [heightKm, values] = [measuresOf(table, 'AltitudeList', file), numbersOf(list, file)];
  if (heightKm.length !== values.length)
    throw damaged(file, 'SAO-XML', 'a profile has more or fewer values than heights');
  // The DTD gives these lists no default unit.
  return { heightKm, values, units: String(list.Units ?? '') };
}

/** Oblique traces are not of the standard type, and their ranges are whole group paths. */
function tracesOf(record: Element, isOblique: boolean, file: string): MeasuredTrace[] {
  return childrenOf(record, 'TraceList', 'Trace').flatMap((trace): MeasuredTrace[] => {
    const { Type = 'standard', Layer, Polarization, Multiple } = trace;
    const [layer, mode] = [LAYERS[String(Layer)], MODES.find((each) => each === Polarization)];
    if (!layer || (!isOblique && (Type !== 'standard' || Number(Multiple) > 1 || !mode))) return [];
    const [mhz, km] = ['FrequencyList', 'RangeList'].map((name) => measuresOf(trace, name, file));
    if (mhz.length !== km.length) throw damaged(file, 'SAO-XML', 'a trace has more or fewer ranges than frequencies');
    const scaled = [...km.keys()].filter((i) => km[i] > 0 && mhz[i] > 0);
    return [
      {
        ...(mode && { mode }),
        ...(isOblique && Number(Multiple) >= 1 && { hops: Math.round(Number(Multiple)) }),
        layer,
        frequencyMHz: scaled.map((i) => mhz[i]),
        virtualHeightKm: scaled.map((i) => km[i] / (isOblique ? 2 : 1)),
      },
    ];
  });
}

function scaledIn(record: Element, file: string): Characteristics {
  const listed = ['URSI', 'Custom'].flatMap((kind) => childrenOf(record, 'CharacteristicList', kind));
  const [flags] = childrenOf(record, 'SystemInfo', 'AutoScaler', 'ARTISTFlags');
  return characteristicsOf((key) => {
    const found = listed.find(
      ({ ID, Name }) => (URSI_CODES[Number(ID)] ?? characteristicOf(keyOf(String(Name)))?.key) === key,
    );
    if (!found)
      return key === 'confidence' ? [confidenceOf(String(flags?.text).trim().split(/\s+/).map(Number))] : undefined;
    return [numbersOf({ text: found.Val }, file)[0], FACTORS[String(found.Units)]];
  });
}

function recordOf(record: Element, file: string): SaoRecord {
  // Digisondes write the day of the year between the date and the time.
  const timeMs = parseDate(String(record.StartTimeUTC).replace(/ -?\d{3} /, ' '));
  const [latDeg, lonDeg] = [Number(record.GeoLatitude), Number(record.GeoLongitude)];
  if (!(timeMs && Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360))
    throw damaged(file, 'SAO-XML', 'a record has no valid time or place');
  const profile = profileOf(record, file);
  const isOblique = /^oblique$/i.test(String(record.PathType));
  return {
    station: String(record.StationName ?? record.URSICode ?? ''),
    latDeg,
    lonDeg,
    timeMs,
    ...(isOblique && { isOblique }),
    characteristics: scaledIn(record, file),
    traces: tracesOf(record, isOblique, file),
    ...(profile && { profile }),
  };
}

export function parseSaoXml(text: string, file: string, onFault?: Warn): SaoRecord[] {
  const xml = text.trimStart();
  const verdict = XMLValidator.validate(xml);
  if (verdict !== true) throw damaged(`${file}, line ${verdict.err.line}`, 'SAO-XML', printable(verdict.err.msg));
  const root = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    textNodeName: 'text',
    alwaysCreateTextNode: true,
    parseTagValue: false,
    processEntities: false,
    isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
  }).parse(xml);
  const records = [...childrenOf(root, 'SAORecordList', 'SAORecord'), ...childrenOf(root, 'SAORecord')];
  if (records.length === 0) throw new InputError(`${file}: this SAO-XML file has no record`);
  return records.flatMap((record, i) =>
    unlessFaulty(() => recordOf(record, records.length > 1 ? `${file}, record ${i + 1}` : file), onFault),
  );
}
