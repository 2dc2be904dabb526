import { InputError } from '../base/errors.ts';
import { isoTime } from './date.ts';
import { timeOfParts } from './grid/calendar.ts';
import type { Attributes, Dataset, ReadContext, ReadSpec } from './grid/dataset.ts';
import { profileVariables } from './grid/strided.ts';
import { quoted } from './messages.ts';
import { COMMENT } from './table/cells.ts';
import { parseTable } from './table-grid.ts';

const FORMAT = "IRI's web form";
/** Height, density and its ratio to the peak. The columns are of fixed width, so a minus sign may touch its neighbour. */
const ROW = /^\s*(-?\d+\.\d+)(?:\s+|(?=-))(-?\d+|\*+)(?:\s+|(?=-))(?:-?\d*\.\d{3}|\*+)/;

/** As in `2021/ -62/21.0UT  geog Lat/Long/Alt= 37.8/  75.4/`. A negative date is the day of the year. */
function settingIn(head: string): Attributes {
  const [, year, date, hour, zone, latitude, longitude] =
    /(\d{4})\/ *(-?\d+)\/ *([\d.]+)([UL]T) +geog Lat\/Long\S*= *(-?[\d.]+)\/ *(-?[\d.]+)/.exec(head) ?? [];
  if (!year) return {};
  const [month, day] = Number(date) < 0 ? [0, -Number(date)] : [Math.floor(Number(date) / 100), Number(date) % 100];
  const timeMs = timeOfParts([
    Number(year),
    month,
    day,
    undefined,
    Number(hour) - (zone === 'LT' ? Number(longitude) / 15 : 0),
  ]);
  return { latitude, longitude, ...(timeMs && { time: isoTime(timeMs) }) };
}

/** The standard table, whose header has `Ne/cm-3 Ne/NmF2`. */
function parseStandardTable(lines: readonly string[], header: number, file: string): Dataset {
  if (!/^\s*km\b/i.test(lines[header])) {
    throw new InputError(`${file}, line ${header + 1}: this IRI table is not a profile in height`);
  }
  const [heightKm, densityCm3]: number[][] = [[], []];
  for (let index = header + 1; index < lines.length; index++) {
    const [line, place] = [lines[index], `${file}, line ${index + 1}`];
    if (/Ne\/cm-3/i.test(line)) throw new InputError(`${place}: a second IRI profile starts here; keep one to a file`);
    if (/^\s*(?:$|-+\s*$|<)/.test(line)) continue;
    const row = ROW.exec(line);
    if (row) {
      heightKm.push(Number(row[1]));
      densityCm3.push(Number(row[2]));
    } else if (/^\s*[-\d]/.test(line) || ROW.test(lines[index + 1] ?? '')) {
      throw new InputError(`${place}: ${quoted(line.trim())} is not a row of IRI's table; is the file cut short?`);
    }
  }
  return {
    format: FORMAT,
    variables: profileVariables(heightKm, 'Ne', 'cm-3', densityCm3),
    attributes: settingIn(lines.slice(0, header).join('\n')),
  };
}

/** The older form lists the chosen columns by number, and heads the table with those numbers. */
function withNamedColumns(lines: readonly string[]): string {
  const legend = lines.findIndex((line) => /Selected parameters are/i.test(line));
  const names: string[] = [];
  const renamed = lines.map((line, index) => {
    const entry = index > legend && /^\s*(\d+)\s+([A-Za-z].*)$/.exec(line);
    if (entry && Number(entry[1]) === names.length + 1) names.push(`"${entry[2].trim()}"`);
    const isNumbering = names.length > 0 && line.trim().split(/\s+/).join() === names.map((_, i) => i + 1).join();
    return isNumbering ? names.join(' ') : index <= legend || entry || line.trim().startsWith('<') ? '' : line;
  });
  return renamed.join('\n');
}

/** The text that IRI's web forms print. */
export function parseIriText(text: string, spec: ReadSpec, context: ReadContext): Dataset {
  // The header may have been commented out, for MATLAB or NumPy to read the rest.
  const lines = text.split('\n').map((line) => line.replace(COMMENT, ''));
  const header = lines.findIndex((line) => /Ne\/cm-3\s+Ne\/NmF2/i.test(line));
  if (header >= 0) return parseStandardTable(lines, header, spec.file);
  return { ...parseTable(withNamedColumns(lines), spec, context), format: FORMAT };
}
