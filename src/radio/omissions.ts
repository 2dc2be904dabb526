// Warnings of what a signal leaves out.

import { DENSITY_M3_PER_MHZ2 } from '../base/constants.ts';
import { InputError } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import type { Medium } from '../medium/medium.ts';
import { LineIntegral } from '../ray/line-integral.ts';
import { receivedDbW } from './budget.ts';
import type { Circuit } from './circuit.ts';
import { soilAt } from './ground.ts';
import { groundWaveFlux } from './ground-wave.ts';
import type { Radio } from './radio.ts';

/** With the Sun this high (15°), a D region has well over this density at this height. */
const D_REGION = { sunCosine: 0.25, leastM3: 1e8, heightKm: 85 } as const;
/** The month's median is checked on many circuits up to this range, and within this band. */
export const CHECKED = { rangeKm: 9000, fromMHz: 2.5, toMHz: 26 } as const;
/** A little beyond that band it needs no warning, so the usual sweep of 2 to 30 MHz has none. */
const NEAR_BAND = 1.26;
/** No mode is copied further below the noise in 2,500 Hz, so a weaker ground wave is not worth a warning. */
const FAINTEST_SNR_DB = -30;

interface SkyWave {
  readonly frequencyMHz: number;
  readonly receivedDbW: number | null;
  readonly noiseDbW: number;
}

/** For two places on the ground, some way apart. */
export function warnOfGroundWave(
  radio: Radio,
  { waypoints, rangeKm }: Circuit,
  skyWaves: readonly SkyWave[],
  warn: Warn,
): void {
  const soils = waypoints.map(({ latDeg, lonDeg }) => soilAt(radio.ground, latDeg, lonDeg));
  const isWeaker = (sky: SkyWave): boolean =>
    Math.max(sky.receivedDbW ?? -Infinity, sky.noiseDbW + FAINTEST_SNR_DB) <
    receivedDbW(radio.powerW, groundWaveFlux(sky.frequencyMHz, rangeKm, soils), sky.frequencyMHz);
  if (skyWaves.some(isWeaker))
    warn(
      'the ground wave is left out; between upright antennas it would be stronger than the sky wave at some places or frequencies',
    );
}

export function warnOfNoDRegion(medium: Medium, { waypoints }: Circuit, warn: Warn): void {
  const { earth, density, collisions } = medium;
  const line = new LineIntegral(medium);
  const lacksIt = waypoints.some(({ latDeg, lonDeg, sunCosine = 0 }) => {
    if (sunCosine < D_REGION.sunCosine) return false;
    if (density.floorKm >= D_REGION.heightKm) return true;
    earth.pointAt({ latDeg, lonDeg, heightKm: D_REGION.heightKm }, line.point);
    return line.evaluate() * DENSITY_M3_PER_MHZ2 < D_REGION.leastM3;
  });
  if (collisions && lacksIt)
    warn(
      'density: the Sun is up and there is no D region, so the low bands are too strong by tens of decibels; ' +
        'add a layer of one, or use "iri"',
    );
}

export function refuseMedianAloft(isAloft: boolean): void {
  if (isAloft) throw new InputError('statistics: "monthly" is for links on the ground, to which it was fitted');
}

/** `heardMHz` are the frequencies at which the month's median has a signal. */
export function warnOfUncheckedMedian(rangeKm: number, heardMHz: readonly number[], warn: Warn): void {
  if (rangeKm > CHECKED.rangeKm && heardMHz.length > 0)
    warn(
      `statistics: beyond ${CHECKED.rangeKm} km, "monthly" is checked on few circuits, and often errs by 10 dB or more`,
    );
  if (heardMHz.some((mhz) => mhz < CHECKED.fromMHz / NEAR_BAND || mhz > CHECKED.toMHz * NEAR_BAND))
    warn(`statistics: "monthly" is checked against measurements only from ${CHECKED.fromMHz} to ${CHECKED.toMHz} MHz`);
}
