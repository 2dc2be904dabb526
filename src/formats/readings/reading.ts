// What an ionosonde's operator or program reads from one ionogram.

import { InputError } from '../../base/errors.ts';

/** Each is NaN where the reading has none. */
export interface Characteristics {
  readonly foF2MHz: number;
  readonly hmF2Km: number;
  readonly muf3000MHz: number;
  readonly m3000: number;
  /** From 0 to 100; 999 for a scaling by hand. */
  readonly confidence: number;
}

export interface StationReading extends Characteristics {
  /** Empty where the file names none. */
  readonly station: string;
  readonly latDeg: number;
  readonly lonDeg: number;
  readonly timeMs: number;
}

/** The keys that files give each characteristic, its usual unit, and the range of any true value in that unit. */
const CHARACTERISTICS = {
  foF2MHz: { names: /^f[o0]f2$/, unit: 'MHz', range: [0.5, 30] },
  hmF2Km: { names: /^(?:[hz]m(?:ax)?f2|peakheightf2)$/, unit: 'km', range: [150, 700] },
  muf3000MHz: { names: /^muf(?:d|3000)(?:f2)?$/, unit: 'MHz', range: [1, 100] },
  m3000: { names: /^m(?:d|3000)(?:f2)?$/, unit: '', range: [1.2, 4.5] },
  confidence: { names: /^(?:cs|conf(?:idence)?(?:score)?)$/, unit: '', range: [0, 999] },
} as const;
export type Characteristic = keyof Characteristics;
export const CHARACTERISTIC_KEYS = Object.keys(CHARACTERISTICS) as Characteristic[];

const UNITS: Readonly<Record<string, readonly [usual: string, factor: number]>> = {
  mhz: ['MHz', 1],
  khz: ['MHz', 1e-3],
  hz: ['MHz', 1e-6],
  km: ['km', 1],
  m: ['km', 1e-3],
};
/** Files mark no value by these. */
const NO_VALUE = /^(?:0|-\d+(?:\.\d+)?|9{3,}(?:\.9+)?)$/;

/** What a key such as `fof2`, `MUF(3000)F2` or `hmF2_km` holds, once it is only lower-case letters and digits. */
export function characteristicOf(key: string): { key: Characteristic; factor: number } | undefined {
  for (const [unit, [usual, factor]] of [['', ['', 1]] as const, ...Object.entries(UNITS)]) {
    const name = key.endsWith(unit) ? key.slice(0, key.length - unit.length) : '';
    const found = CHARACTERISTIC_KEYS.find((each) => CHARACTERISTICS[each].names.test(name));
    if (found && (usual === '' || usual === CHARACTERISTICS[found].unit)) return { key: found, factor };
  }
  return undefined;
}

/** `stored` gives the number that a file has for a characteristic, and the factor to its usual unit. */
export function characteristicsOf(
  stored: (key: Characteristic) => readonly [value: number, factor?: number | undefined] | undefined,
): Characteristics {
  const usualOf = (key: Characteristic): number => {
    const [value = Number.NaN, factor = 1] = stored(key) ?? [];
    return (key === 'confidence' ? value < 0 : NO_VALUE.test(String(value))) ? Number.NaN : value * factor;
  };
  return Object.fromEntries(CHARACTERISTIC_KEYS.map((key) => [key, usualOf(key)])) as Record<Characteristic, number>;
}

export function isPossible(key: Characteristic, value: number): boolean {
  const [least, most] = CHARACTERISTICS[key].range;
  return value >= least && value <= most;
}

/** A few impossible values are slips of scaling, and are left out later. Where most are, the unit is wrong. */
export function checkUnits(readings: readonly StationReading[], placeOf: (reading: number) => string): void {
  for (const key of CHARACTERISTIC_KEYS) {
    const given = [...readings.keys()].filter((i) => !Number.isNaN(readings[i][key]));
    const wrong = given.filter((i) => !isPossible(key, readings[i][key]));
    if (2 * wrong.length <= given.length) continue;
    const [least, most] = CHARACTERISTICS[key].range;
    throw new InputError(
      `${placeOf(wrong[0])}: ${readings[wrong[0]][key]} is no ${key}, which lies between ${least} and ${most}; check its unit`,
    );
  }
}

export const LACKS_CHARACTERISTICS = 'soundings need foF2, hmF2, MUF(3000) or M(3000)F2';
