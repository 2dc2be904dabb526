import { InputError } from '../base/errors.ts';
import { isoTime } from './date.ts';
import { timeOfParts } from './grid/calendar.ts';
import type { Dataset } from './grid/dataset.ts';
import { profileVariables } from './grid/strided.ts';
import { quoted } from './messages.ts';
import { plainNumber } from './table/number.ts';

/**
 * An ionosonde's profile as QualScan writes it: a line of names and a line with the peak, the place and the sounding's name;
 * then a table whose first five columns are height, plasma frequency, its error, density in m⁻³ and its error.
 */
export function parseEdp(text: string, file: string): Dataset {
  const lines = text.split('\n');
  const header = lines.findIndex((line) => /^\s*height\s+freq\b/.test(line));
  const [heightKm, densityM3]: number[][] = [[], []];
  for (let index = header + 1; index < lines.length; index++) {
    if (lines[index].trim() === '') continue;
    const [km, , , m3] = lines[index].trim().split(/\s+/).map(plainNumber);
    if (km === undefined || m3 === undefined)
      throw new InputError(
        `${file}, line ${index + 1}: ${quoted(lines[index].trim())} is not a row of an EDP table; is the file cut short?`,
      );
    // −99 stands for no value.
    if (m3 < 0) continue;
    heightKm.push(km);
    densityM3.push(m3);
  }
  const summary = lines.slice(0, header).findLast((line) => line.trim() !== '') ?? '';
  const [latitude, longitude] = summary.trim().split(/\s+/).slice(5);
  const [year, day, ...clock] = /_(\d{4})(\d{3})(\d\d)(\d\d)(\d\d)/.exec(summary)?.slice(1).map(Number) ?? [];
  const timeMs = timeOfParts([year, undefined, undefined, day, ...clock]);
  const attributes = { latitude, longitude, ...(timeMs && { time: isoTime(timeMs) }) };
  return { format: 'EDP', variables: profileVariables(heightKm, 'electron density', 'm-3', densityM3), attributes };
}
