export interface MeasuredTrace {
  readonly mode: 'O' | 'X';
  readonly layer: 'F2' | 'F1' | 'E' | 'Es' | 'Ea';
  readonly frequencyMHz: number[];
  readonly virtualHeightKm: number[];
}

/** One sounding of a Digisonde. */
export interface SaoRecord {
  /** As the file describes it, such as `DPS-4D 933/GR13L`. */
  readonly station: string;
  readonly latDeg: number;
  readonly lonDeg: number;
  readonly timeMs: number;
  readonly traces: readonly MeasuredTrace[];
  /** The true-height profile, where the sounding was inverted. NaN stands for no value. */
  readonly profile?: { readonly heightKm: number[]; readonly values: number[]; readonly units: string };
}

/** Whether a text starts as SAO-4 or SAO-XML does. */
export const isSao = (head: string): boolean =>
  (/^\s*(?: {0,2}\d{1,3}){1,3}[ \d]{100,120}\n+[ \d]{120} *\n/.test(head) && /^[A-Z]{2}\d{17}/m.test(head)) ||
  (/^\s*</.test(head) && head.includes('<SAORecord'));
