// The empirical terms that turn a median ionosphere's rays into a month's median signal. None of this is physics: the
// numbers are fitted to half of the circuits of the CCIR's D1 databank, and `docs/signal.md` lists them.

/** The standard deviation, over a month's days, of the logarithm of a hop count's MUF. */
const DAILY_SPREAD = 0.15;
/** The middles of 15 equally likely parts of a normal distribution, from the middle one up. */
const QUANTILES = [0, 0.168, 0.341, 0.524, 0.728, 0.967, 1.282, 1.834];
/** Above the MUF, scatter loses this times √(hops·(f/MUF − 1)), and at most the second. ITU-R P.533 has the same form. */
const ABOVE_MUF = { lossDb: 40, mostDb: 59 } as const;
/** Well beyond this, a median gains little from more absorption, as other days and paths carry the signal. */
const SATURATING_DB = 48;
/** Polarisation mismatch, fading, and all else that is not modelled. */
const EXCESS = { db: 7, dbPerKm: 0.0008 } as const;

/** The mean over a month's days. */
export function aboveMufLossDb(frequencyMHz: number, mufMHz: number, hops: number): number {
  const days = [...QUANTILES, ...QUANTILES.slice(1).map((z) => -z)];
  const lossDb = (z: number): number =>
    ABOVE_MUF.lossDb * Math.sqrt(hops * Math.max((frequencyMHz / mufMHz) * Math.exp(DAILY_SPREAD * z) - 1, 0));
  return days.reduce((sum, z) => sum + Math.min(lossDb(z), ABOVE_MUF.mostDb), 0) / days.length;
}

export const MOST_ABOVE_MUF_DB = ABOVE_MUF.mostDb;

export const medianAbsorptionDb = (absorptionDb: number): number =>
  SATURATING_DB * Math.log1p(absorptionDb / SATURATING_DB);

/** A caustic lies elsewhere each day, so the median has no focusing. */
export const medianSpreadingDb = (spreadingLossDb: number, groupPathKm: number): number =>
  Math.max(spreadingLossDb, 20 * Math.log10(groupPathKm));

export const excessLossDb = (rangeKm: number): number => EXCESS.db + EXCESS.dbPerKm * rangeKm;
