import { DisturbedDensity } from '../medium/wave.ts';
import type { Disturbance } from './context.ts';
import { gridKeys } from './grid-keys.ts';
import type { KeyKit } from './keys.ts';
import { describing } from './model.ts';

const described = describing<Disturbance>();

const wavelengthKm = (z: KeyKit['z']) =>
  z.number().refine((km) => Math.abs(km) >= 1, 'must be 1 km or more, of either sign');
const periodS = (z: KeyKit['z']) => z.number().refine((seconds) => seconds !== 0, 'must not be 0');

/** The one list of disturbance models. */
export const DISTURBANCE_MODELS = [
  described({
    name: 'wave',
    description: 'A wave that spreads from a place',
    keys: ({ z, between, optional, place }) => ({
      source: place.describe('The place from which it spreads'),
      amplitude: between(-1, 1).describe('As a share of the density'),
      horizontalKm: wavelengthKm(z).describe('The wavelength along the ground'),
      verticalKm: wavelengthKm(z).describe('The wavelength in height'),
      phaseDeg: z.number().describe('The phase on the ground at the source, at `time`'),
      peakKm: between(0, 5000).describe('The height at which it is strongest'),
      widthKm: z.number().min(1).describe('It has 1/e of its amplitude this far above and below that height'),
      periodS: optional(periodS(z), 'With a period the wave moves, and gives echoes a Doppler shift'),
    }),
    changesWithTime: true,
    async load(wave, { earth, elapsedS, locate }) {
      const source = await locate(wave.source);
      return (undisturbed) => new DisturbedDensity(undisturbed, { ...wave, source }, earth, elapsedS);
    },
  }),
  described({
    name: 'factor',
    description: 'A grid of plain numbers from a file; outside it the factor is 1',
    keys: (kit) => gridKeys(kit, 'factor'),
    changesWithTime: true,
    load: async (spec, context) => (await import('./load-factor.ts')).loadFactor(spec, context),
  }),
];
