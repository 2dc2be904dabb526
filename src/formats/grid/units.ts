import { DENSITY_M3_PER_MHZ2, RAD_PER_DEG } from '../../base/constants.ts';
import type { AxisName } from '../../base/grid.ts';
import { tidy } from '../table/label.ts';

/** A stored value times `factor` is m⁻³ or MHz; for a logarithm, ten to the value is what `factor` multiplies. */
export interface DensityUnit {
  readonly kind: 'density' | 'frequency' | 'log10';
  readonly factor: number;
}

function compact(unit: string): string {
  return tidy(unit)
    .toLowerCase()
    .replace(/\*\*/g, '^')
    .replace(/(?:centi)?met(?:er|re)s?/, (word) => (word.startsWith('c') ? 'cm' : 'm'))
    .replace(/\\mathrm|![a-z]|[\s_{}()[\]]/g, '');
}

/** Reads `m-3`, `el/cm3`, `#/cc`, `1e12 m^-3`, `10^5 cm⁻³`, `MHz`, `log10(m-3)` and their like. */
export function parseDensityUnit(text: string): DensityUnit | undefined {
  const parts =
    /^(log10|lg)?(?:[x×*]?(?:(\d*\.?\d+(?:[ed][+-]?\d+)?)[x×*])?(?:10\^([+-]?\d+)|(\d*\.?\d+(?:[ed][+-]?\d+)?))[x×*.·]?)?(.*)$/.exec(
      compact(text.slice(0, 100)),
    );
  if (!parts) return undefined;
  const [, log, mantissa = '1', power = '0', number = '1', rest] = parts;
  const factor = Number(mantissa.replace('d', 'e')) * Number(`1e${power}`) * Number(number.replace('d', 'e'));
  if (!(factor > 0 && factor < Infinity)) return undefined;
  const megahertz = { mhz: 1, khz: 1e-3, hz: 1e-6 }[rest];
  if (typeof megahertz === 'number') return log ? undefined : { kind: 'frequency', factor: factor * megahertz };
  const volume = /^(?:electrons?|el|e-?|n|ne|#|number|particles)?[.*]?(?:\/|per)?(?:(c?m)\^?-?3|(cc)|cubic(c?m))$/.exec(
    rest,
  );
  if (!volume) return undefined;
  return { kind: log ? 'log10' : 'density', factor: (volume[1] ?? volume[3]) === 'm' ? factor : 1e6 * factor };
}

export function toDensityM3(value: number, { kind, factor }: DensityUnit): number {
  if (kind === 'density') return value * factor;
  return kind === 'log10' ? 10 ** value * factor : (value * factor) ** 2 * DENSITY_M3_PER_MHZ2;
}

/** Plasma frequencies of 0.09 and 127 MHz: the Earth's peak is always far within them. */
export const PLAUSIBLE_PEAK_M3 = [1e8, 2e14] as const;

/** The usual units, those first that bring a stored peak nearest to an ionosphere's. */
export function likelyUnits(storedPeak: number): string[] {
  const units = ['m-3', 'cm-3', 'MHz', '1e12 m-3', '1e11 m-3', '1e10 m-3', 'log10 m-3', 'kHz', 'Hz'];
  const fits = (text: string): boolean => {
    const m3 = toDensityM3(storedPeak, parseDensityUnit(text) as DensityUnit);
    return m3 >= 1e9 && m3 <= 1e13;
  };
  return units.filter(fits);
}

/** In m/s², by which a geopotential becomes a height; and the Earth's radius as IGRF has it. */
const STANDARD_GRAVITY = 9.80665;
const RE_KM = 6371.2;

/** What turns a coordinate in this unit into kilometres or degrees; undefined for a unit of another kind. */
export function coordinateFactor(axis: AxisName, unit: string): number | undefined {
  const text = compact(unit);
  if (axis === 'heightKm' || axis === 'rangeKm') {
    if (/^m\^?2(?:\/s\^?|s\^?-)2$/.test(text)) return 1e-3 / STANDARD_GRAVITY;
    const length = /^(km|kilom|m|cm|gpm|re|earthradii)(?:above.*|a[sg]l|amsl|msl)?$/.exec(text)?.[1];
    return length === undefined
      ? undefined
      : ({ m: 1e-3, gpm: 1e-3, cm: 1e-5, re: RE_KM, earthradii: RE_KM }[length] ?? 1);
  }
  if (/^rad(?:ians?)?$/.test(text)) return 1 / RAD_PER_DEG;
  const direction = /^(?:°|o|deg(?:rees?)?\.?)?(n|north|e|east|s|south|w|west|lat[a-z]*|lon[a-z]*)?$/.exec(text);
  return direction ? (/^[sw]/.test(direction[1] ?? '') ? -1 : 1) : undefined;
}
