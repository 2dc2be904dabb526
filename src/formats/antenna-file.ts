import { groups, range, sort } from 'd3-array';
import { RAD_PER_DEG } from '../base/constants.ts';
import { InputError } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import { phasor } from '../numeric/complex.ts';
import { type Stokes, stokesOf } from '../radio/antenna.ts';
import { ratioOf } from '../radio/budget.ts';
import type { PatternTable } from '../radio/table-antenna.ts';
import { quoted } from './messages.ts';
import { plainNumber } from './table/number.ts';
import { decodeText } from './text.ts';

/** NEC's output for every degree at ten frequencies is smaller. */
const MAX_BYTES = 2 ** 26;
/** No HF antenna has more. */
const MOST_GAIN_DB = 50;
const ELEVATIONS_DEG = range(91);
/** VOACAP's types: how many rows of 91 gains each has, and how many numbers lead a row. */
const LAYOUTS: Readonly<Record<number, { rows: number; leading: number }>> = {
  11: { rows: 1, leading: 0 },
  13: { rows: 360, leading: 1 },
  14: { rows: 30, leading: 2 },
};

/** Fortran's fixed columns leave no space before a minus sign. */
const wordsOf = (line: string): string[] => line.split(/[\s,]+|(?<=\d)(?=-)/).filter(Boolean);

function checkedGain(db: number, file: string, line: number): number {
  if (db <= MOST_GAIN_DB) return ratioOf(db);
  throw new InputError(`${file}, line ${line}: a gain of ${db} dBi is more than the limit of ${MOST_GAIN_DB}`);
}

function parseVoacap(lines: readonly string[], typeLine: number, file: string): PatternTable[] {
  const valueOn = (index: number): number => plainNumber(wordsOf(lines[index] ?? '')[0] ?? '') ?? NaN;
  const type = valueOn(typeLine);
  if (!LAYOUTS[type])
    throw new InputError(
      `${file}, line ${typeLine + 1}: this is VOACAP's type ${type}; save it as a table of type 11, 13 or 14`,
    );
  const { rows, leading } = LAYOUTS[type];
  const first = 1 + lines.findLastIndex((line) => /\[ ?\d+\]/.test(line));
  const fields = lines.slice(first).flatMap((text, i) =>
    wordsOf(text).map((word) => {
      const [value, line] = [plainNumber(word), first + i + 1];
      if (value === undefined) throw new InputError(`${file}, line ${line}: ${quoted(word)} is not a number`);
      return { value, line };
    }),
  );
  const width = leading + ELEVATIONS_DEG.length;
  const rowOf = (row: number): Stokes[] => {
    const [label] = fields.slice(row * width);
    const wanted = row + Number(type === 14);
    if (leading > 0 && label && label.value !== wanted)
      throw new InputError(
        `${file}, line ${label.line}: row ${wanted} should start here, so a gain above is missing or extra`,
      );
    // Only type 11 counts its gains from the greatest.
    const offsetDb = type === 11 ? valueOn(lines.findIndex((line) => /\[ ?1\]/.test(line))) || 0 : 0;
    return fields
      .slice(row * width + leading, (row + 1) * width)
      .map(({ value, line }) => [checkedGain(value + offsetDb, file, line), 0, 0, 0]);
  };
  const gains = range(rows).map(rowOf);
  if (fields.length !== rows * width)
    throw new InputError(
      `${file}: it has ${fields.length} numbers where type ${type} has ${rows * width}, so it is cut short, or has decimal commas`,
    );
  const table = { frequencyMHz: 0, azimuthsDeg: [0], elevationsDeg: ELEVATIONS_DEG };
  if (type === 14) return gains.map((values, row) => ({ ...table, frequencyMHz: row + 1, values }));
  const frequencyMHz = valueOn(lines.findIndex((line) => /\]\s*freq/i.test(line))) || 0;
  return [{ ...table, frequencyMHz, azimuthsDeg: range(rows), values: gains.flat() }];
}

interface NecRow {
  readonly frequencyMHz: number;
  readonly elevationDeg: number;
  readonly azimuthDeg: number;
  readonly stokes: Stokes;
}

function necRows(lines: readonly string[], file: string): NecRow[] {
  const rows: NecRow[] = [];
  let [frequencyMHz, isInPattern] = [0, false];
  for (const [index, line] of lines.entries()) {
    const stated = /FREQUENCY\s*[=:]\s*(\S+)\s*MHZ/i.exec(line);
    if (stated) [frequencyMHz, isInPattern] = [Number(stated[1]), false];
    if (/RADIATION PATTERNS/i.test(line)) isInPattern = true;
    else if (/NORMALIZED|AVERAGE POWER|DATA CARD|RUN TIME/i.test(line)) isInPattern = false;
    if (!isInPattern || !/^\s*-?\d/.test(line)) continue;
    const numbers = wordsOf(line.replace(/LINEAR|RIGHT|LEFT/i, '')).map((word) => plainNumber(word) ?? NaN);
    if (numbers.length !== 11 || numbers.some(Number.isNaN))
      throw new InputError(`${file}, line ${index + 1}: this is not a whole row of a radiation pattern`);
    const [thetaDeg, phiDeg, , , totalDb, , , thetaV, thetaPhaseDeg, phiV, phiPhaseDeg] = numbers;
    // θ points down and φ to the left, so both parts change sign, which changes nothing.
    const field = stokesOf(phasor(thetaV, thetaPhaseDeg * RAD_PER_DEG), phasor(phiV, phiPhaseDeg * RAD_PER_DEG));
    const gain = checkedGain(totalDb, file, index + 1);
    const [upright, tilted, rightHanded] = field.slice(1).map((part) => (gain * part) / (field[0] || 1));
    rows.push({
      frequencyMHz,
      elevationDeg: 90 - Math.abs(thetaDeg),
      azimuthDeg: (1080 - phiDeg + (thetaDeg < 0 ? 180 : 0)) % 360,
      stokes: [gain, upright, tilted, rightHanded],
    });
  }
  return rows;
}

function necTable(frequencyMHz: number, rows: readonly NecRow[], file: string, warn: Warn): PatternTable {
  const nodes = new Map(rows.map((row) => [`${row.azimuthDeg} ${row.elevationDeg}`, row.stokes]));
  const zenith = rows.find(({ elevationDeg }) => elevationDeg === 90)?.stokes;
  const azimuthsDeg = sort(new Set(rows.map((row) => row.azimuthDeg)));
  const elevationsDeg = sort(new Set(rows.map((row) => row.elevationDeg)));
  const about = `${file}: the pattern at ${frequencyMHz} MHz`;
  if (elevationsDeg.length < 2)
    throw new InputError(`${about} has one elevation; ask the RP card for θ from 0° to 90°`);
  const values = azimuthsDeg.flatMap((azimuthDeg) =>
    elevationsDeg.map((elevationDeg) => {
      const node = nodes.get(`${azimuthDeg} ${elevationDeg}`) ?? (elevationDeg === 90 ? zenith : undefined);
      if (node) return node;
      throw new InputError(
        `${about} lacks θ ${90 - elevationDeg}°, φ ${(360 - azimuthDeg) % 360}°; is the file cut short?`,
      );
    }),
  );
  if (azimuthsDeg.some((deg, i) => (azimuthsDeg[i + 1] ?? azimuthsDeg[0] + 360) - deg > 90))
    warn(`${about} leaves out more than 90° of azimuth, across which the gain is interpolated`);
  return { frequencyMHz, azimuthsDeg, elevationsDeg, values };
}

/** A table of VOACAP's type 11, 13 or 14, or NEC's output, whose x axis is the antenna's bearing. */
export function parseAntennaFile(bytes: Uint8Array, file: string, warn: Warn): PatternTable[] {
  if (bytes.length > MAX_BYTES)
    throw new InputError(`${file}: the file is larger than the limit of ${MAX_BYTES / 2 ** 20} MiB`);
  const lines = decodeText(bytes, file, warn).normalize('NFKC').replaceAll('\u2212', '-').split('\n');
  const typeLine = lines.findIndex((line) => /^[^[]{0,40}\[ ?2\]/.test(line));
  if (typeLine >= 0) return parseVoacap(lines, typeLine, file);
  const rows = sort(necRows(lines, file), (row) => row.frequencyMHz);
  if (rows.length > 0)
    return groups(rows, (row) => row.frequencyMHz).map(([mhz, some]) => necTable(mhz, some, file, warn));
  const cause = lines.some((line) => /^GW\b/i.test(line))
    ? "this is NEC's input; run it with an RP card, and give the output"
    : lines.some((line) => line.trim())
      ? "this is neither a VOACAP antenna nor NEC's output with a radiation pattern"
      : 'the file is empty';
  throw new InputError(`${file}: ${cause}`);
}
