import { decibels, USUAL_POWER_W } from './budget.ts';
import type { Reception, Station } from './listener.ts';
import { reliabilityOf } from './reliability.ts';

/** IARU Region 1, Technical Recommendation R.1: S9 is −73 dBm below 30 MHz, and a unit is 6 dB. */
const S9_DBW = -103;
export const DB_PER_S_UNIT = 6;

export const HEARD_QUANTITIES = ['sUnits', 'snrDb', 'reliability', 'fieldStrengthDbuVm'] as const;
/** Where nothing arrives each is −Infinity. `reliability` is NaN but for the month's median and a required ratio. */
export type Heard = Record<(typeof HEARD_QUANTITIES)[number], number>;

export type LinkSignal = Omit<Reception, 'noiseDbW'> & Record<'receivedDbW' | 'fieldStrengthDbuVm', number | null>;

/** A signal that was found for the usual power, at the station's own. */
export function heardOf({ powerW = USUAL_POWER_W, requiredSnrDb }: Station, signal: LinkSignal): Heard {
  const gainDb = decibels(powerW / USUAL_POWER_W);
  const { snrDb, snrLowerDb, snrUpperDb } = signal;
  const hasSpread = requiredSnrDb !== undefined && snrLowerDb !== undefined;
  const reliability =
    snrDb === null || !hasSpread
      ? 0
      : reliabilityOf(snrDb, { snrLowerDb: snrLowerDb ?? 0, snrUpperDb: snrUpperDb ?? 0 }, requiredSnrDb - gainDb);
  return {
    sUnits: 9 + ((signal.receivedDbW ?? -Infinity) + gainDb - S9_DBW) / DB_PER_S_UNIT,
    snrDb: (snrDb ?? -Infinity) + gainDb,
    reliability: hasSpread ? reliability : Number.NaN,
    fieldStrengthDbuVm: (signal.fieldStrengthDbuVm ?? -Infinity) + gainDb,
  };
}
