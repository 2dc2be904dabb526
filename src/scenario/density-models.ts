import { InputError } from '../base/errors.ts';
import { ChapmanLayer, QuasiParabolicLayer } from '../medium/layers.ts';
import { SporadicLayer } from '../medium/sporadic-e.ts';
import type { Part } from './context.ts';
import { gridKeys } from './grid-keys.ts';
import type { KeyKit } from './keys.ts';
import { describing } from './model.ts';

const described = describing<Part>();

const peak = ({ between }: KeyKit) => ({
  foMHz: between(0, 100).describe('The plasma frequency at the peak'),
  hmKm: between(20, 5000).describe('The height of the peak'),
});

const climatology = ({ z, between, optional }: KeyKit) => ({
  dataDir: optional(z.string(), "The folder of IRI's files, in place of the cache that `rayfan iri-data` fills"),
  maps: optional(z.enum(['ursi', 'ccir', 'built-in']), 'Which maps give foF2; the built-in ones need no files'),
  f107: optional(between(60, 400), 'The smoothed 10.7 cm solar flux, in place of that of the date'),
});

/** The one list of density models. A large loader is imported when it is first needed. */
export const DENSITY_MODELS = [
  described({
    name: 'chapman',
    description: 'A Chapman layer',
    keys: (kit) => ({ ...peak(kit), scaleKm: kit.between(0.1, 2000).describe('The scale height') }),
    changesWithTime: false,
    load: (spec) => ({ density: new ChapmanLayer(spec.foMHz, spec.hmKm, spec.scaleKm) }),
  }),
  described({
    name: 'quasi-parabolic',
    description: 'A quasi-parabolic layer',
    keys: (kit) => ({ ...peak(kit), ymKm: kit.between(0.1, 2000).describe("From the layer's base to its peak") }),
    changesWithTime: false,
    load({ foMHz, hmKm, ymKm }, { earth }) {
      if (ymKm > hmKm)
        throw new InputError(`density.ymKm: ${ymKm} puts the layer's base underground, as hmKm is ${hmKm}`);
      return { density: new QuasiParabolicLayer(foMHz, hmKm, ymKm, earth.meanRadiusKm) };
    },
  }),
  described({
    name: 'iri',
    description: 'The International Reference Ionosphere at `time`',
    keys: (kit) => ({
      ...climatology(kit),
      foF2MHz: kit.optional(kit.between(0.5, 30), 'The F2 critical frequency everywhere, in place of the maps'),
      hmF2Km: kit.optional(kit.between(150, 700), 'The height of the F2 peak everywhere, in place of the maps'),
      r12: kit.optional(kit.between(0, 300), 'The 12-month mean sunspot number, in place of that of the date'),
      soundings: kit.optional(
        kit.z.array(kit.fileName).min(1).max(100_000),
        "Files of ionosondes' readings, which IRI then follows",
      ),
    }),
    changesWithTime: true,
    load: async (spec, context) => (await import('./load-iri.ts')).loadIri(spec, context),
  }),
  described({
    name: 'nequick',
    description: 'NeQuick G at `time`',
    keys: (kit) => ({
      ...climatology(kit),
      az: kit.optional(kit.z.array(kit.between(-1000, 1000)).min(3).max(3), "Galileo's three broadcast coefficients"),
      modipFile: kit.optional(kit.fileName, "Galileo's table of the modified dip, in place of IGRF's dip"),
    }),
    changesWithTime: true,
    usesTx: (spec) => 'az' in spec,
    load: async (spec, context) => ({ density: await (await import('./load-nequick.ts')).loadNequick(spec, context) }),
  }),
  described({
    name: 'sporadic-e',
    description: 'A thin Gaussian layer, which disturbances leave alone',
    keys: (kit) => ({
      foMHz: peak(kit).foMHz,
      hmKm: kit.optional(kit.between(80, 200), 'The height of the peak'),
      thicknessKm: kit.optional(kit.between(0.3, 10), 'At half the density of the peak'),
      patch: kit.optional(
        kit.z.strictObject({ center: kit.place, radiusKm: kit.between(10, 5000) }),
        'Confines the layer: it has half its density at `radiusKm` from the place `center`',
      ),
    }),
    changesWithTime: false,
    async load({ foMHz, hmKm = 105, thicknessKm = 2, patch }, { earth, locate }) {
      const extent = patch && {
        center: earth.position({ ...(await locate(patch.center)), heightKm: hmKm }),
        radiusRad: patch.radiusKm / earth.meanRadiusKm,
      };
      return { density: new SporadicLayer(foMHz, hmKm, thicknessKm, extent) };
    },
  }),
  described({
    name: 'profile',
    description: 'A table of heights, the same everywhere',
    keys: ({ z, between, heightKm }) => ({
      heightKm: z.array(heightKm).min(2).max(100_000).describe('Rising heights'),
      plasmaMHz: z.array(between(0, 100)).min(2).max(100_000).describe('The plasma frequency at each height'),
    }),
    changesWithTime: false,
    load: async (spec) => ({ density: (await import('./load-profile.ts')).loadProfile(spec) }),
  }),
  described({
    name: 'grid',
    description: 'A profile, slice or volume from a file',
    keys: (kit) => ({
      ...gridKeys(kit, 'density'),
      units: kit.optional(kit.z.string(), `In place of the file's own, such as "m-3", "cm-3", "MHz" or "1e12 m-3"`),
    }),
    changesWithTime: true,
    bringsTime: true,
    load: async (spec, context) => (await import('./load-grid.ts')).loadGrid(spec, context),
  }),
];
