/** The field 1 km from an isotropic antenna of 1 W, in dB(µV/m). */
const FIELD_OF_WATT_DBUVM = 74.77;
/** Between a field and the power that an isotropic antenna takes from it at 1 MHz. */
const FIELD_OVER_POWER_DB = 107.2;

/** Flatter rays than this sine (1°) would have a flux without bound. */
export const GRAZING_SINE = 0.0175;
export const USUAL_POWER_W = 1000;

export const decibels = (ratio: number): number => 10 * Math.log10(ratio);
export const ratioOf = (db: number): number => 10 ** (db / 10);

/** `flux` is against that 1 km from an isotropic antenna. */
export const fieldDbuVm = (powerW: number, flux: number): number => FIELD_OF_WATT_DBUVM + decibels(powerW * flux);

export const receivedDbW = (powerW: number, flux: number, frequencyMHz: number): number =>
  fieldDbuVm(powerW, flux) - 2 * decibels(frequencyMHz) - FIELD_OVER_POWER_DB;
