import { InputError } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import type { Characteristics } from './readings/reading.ts';

export interface MeasuredTrace {
  /** An oblique sounder may not tell. */
  readonly mode?: 'O' | 'X';
  readonly hops?: number;
  readonly layer: 'F2' | 'F1' | 'E' | 'Es' | 'Ea';
  readonly frequencyMHz: number[];
  /** On an oblique link, half the group path. */
  readonly virtualHeightKm: number[];
}

/** One sounding of a Digisonde. */
export interface SaoRecord {
  /** As the file describes it, such as `DPS-4D 933/GR13L`. */
  readonly station: string;
  readonly latDeg: number;
  readonly lonDeg: number;
  readonly timeMs: number;
  /** Its place is then the receiver's. */
  readonly isOblique?: boolean;
  readonly characteristics: Characteristics;
  readonly traces: readonly MeasuredTrace[];
  /** The true-height profile, where the sounding was inverted. NaN stands for no value. */
  readonly profile?: { readonly heightKm: number[]; readonly values: number[]; readonly units: string };
}

/** ARTIST's tenth flag is its confidence level, from 11 at best to 55. This puts that on the scale of its later scores. */
export function confidenceOf(flags: readonly number[]): number {
  const level = Math.max(Math.floor(flags[9] / 10), flags[9] % 10);
  return level >= 1 && level <= 5 ? 125 - 25 * level : Number.NaN;
}

/** Whether a text starts as SAO-4 or SAO-XML does. */
export const isSao = (head: string): boolean =>
  (/^\s*(?: {0,2}\d{1,3}){1,3}[ \d]{100,120}\n+[ \d]{120} *\n/.test(head) && /^[A-Z]{2}\d{17}/m.test(head)) ||
  (/^\s*</.test(head) && head.includes('<SAORecord'));

/** What `read` gives, in a list. With `onFault`, a record that is bad input is told to that, and the list is empty. */
export function unlessFaulty(read: () => SaoRecord, onFault: Warn | undefined): SaoRecord[] {
  try {
    return [read()];
  } catch (cause) {
    if (!onFault || !(cause instanceof InputError)) throw cause;
    onFault(cause.message);
    return [];
  }
}
