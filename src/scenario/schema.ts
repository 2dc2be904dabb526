import * as z from 'zod';
import { STEP_KM } from '../base/constants.ts';
import { DENSITY_MODELS } from './density-models.ts';
import { DISTURBANCE_MODELS } from './disturbance-models.ts';
import {
  azimuthDeg,
  between,
  colatDeg,
  fileName,
  heightKm,
  KEY_KIT,
  latDeg,
  lonDeg,
  optional,
  place,
  series,
} from './keys.ts';
import type { Model } from './model.ts';

const frequencyMHz = between(0.1, 3000).describe('The frequency of the radio wave');
const elevationDeg = between(-180, 180).describe('Above the horizon; beyond 90 a ray leans the other way');
const mode = z.enum(['O', 'X']).describe('The ordinary or the extraordinary wave');

type KeysOf<Each, Common extends z.ZodRawShape> =
  Each extends Model<unknown, infer Name, infer Keys>
    ? z.ZodObject<{ model: z.ZodLiteral<Name> } & Common & Keys, z.core.$strict>
    : never;

/** Any one of some models, with the keys that they all have. */
function anyOf<Each extends Model<unknown>, Common extends z.ZodRawShape>(models: readonly Each[], common: Common) {
  const objects = models.map(({ name, description, keys }) =>
    z.strictObject({ model: z.literal(name).describe(description), ...common, ...keys(KEY_KIT) }),
  );
  return z.discriminatedUnion('model', objects as unknown as [KeysOf<Each, Common>]);
}

const density = anyOf(DENSITY_MODELS, { floorKm: optional(heightKm, 'There is no plasma below this height') });
const disturbance = anyOf(DISTURBANCE_MODELS, {});

const earth = z.discriminatedUnion('shape', [
  z.strictObject({ shape: z.literal('wgs84') }),
  z.strictObject({ shape: z.literal('sphere'), radiusKm: between(1000, 1e5).describe("The sphere's radius") }),
]);

const field = z.discriminatedUnion('model', [
  z.strictObject({ model: z.literal('igrf'), coefficients: optional(z.string(), 'An IGRF .txt or .shc file') }),
  z.strictObject({
    model: z.literal('dipole'),
    equatorGyroMHz: between(0, 20).describe('The gyrofrequency on the ground at the magnetic equator'),
    poleLatDeg: latDeg,
    poleLonDeg: lonDeg,
  }),
  z.strictObject({ model: z.literal('none') }),
]);

const collisionTerm = z.strictObject({ perSecond: between(0, 1e13), atKm: heightKm, decayPerKm: between(0, 1) });
const terms = z.array(collisionTerm).min(1).max(16).describe('Each adds perSecond·exp(−decayPerKm·(h − atKm))');
const collisions = z.discriminatedUnion('model', [
  z.strictObject({ model: z.literal('exponential'), terms }),
  z.strictObject({ model: z.literal('atmosphere') }),
  z.strictObject({ model: z.literal('standard') }),
  z.strictObject({ model: z.literal('none') }),
]);

const homing = z.strictObject({
  targetM: optional(between(0.001, 1e5), 'An echo is refined until it misses by less'),
  acceptM: optional(between(0.001, 1e6), 'No echo that misses by more is reported'),
  noseStepMHz: optional(between(0, 1), 'The step over the last 0.1 MHz below a nose; 0 for none'),
});

const aimed = { bearingDeg: optional(azimuthDeg, 'Where it points; without it, along the link or the beam') };
const wire = { heightM: optional(between(0.5, 200), "A dipole's height, or a monopole's length"), ...aimed };
const antenna = z.discriminatedUnion('model', [
  z.strictObject({ model: z.literal('isotropic'), ...aimed }),
  z.strictObject({ model: z.literal('dipole'), ...wire }),
  z.strictObject({ model: z.literal('monopole'), ...wire }),
  z.strictObject({ model: z.literal('file'), file: fileName, ...aimed }),
]);

const ground = z.strictObject({
  permittivity: between(1, 100).describe('Relative to that of a vacuum'),
  conductivitySPerM: between(0, 1e8).describe('In siemens per metre'),
});

const noise = z.strictObject({
  site: optional(z.enum(['city', 'residential', 'rural', 'quiet']), 'Sets the man-made noise, by ITU-R P.372'),
  bandwidthHz: optional(between(0.001, 1e7), "The receiver's bandwidth"),
  levelDbW: optional(between(-250, -30), 'The noise as measured in that bandwidth, in place of the model'),
});

const coverage = z.strictObject({
  cellKm: optional(between(1, 1000), "The side of a map's cell"),
  rangeKm: optional(between(50, 20_000), 'How far the map reaches from tx'),
});

const backscatter = z.strictObject({
  beamwidthDeg: optional(between(0.1, 360), 'The width of the two-way beam'),
  gateKm: optional(between(1, 500), 'The length of a gate'),
  landDb: optional(between(-80, 10), 'The scattering coefficient γ of land'),
  seaDb: optional(between(-80, 10), 'The scattering coefficient γ of the sea'),
});

const grid = z.strictObject({
  heightKm: optional(series(heightKm), "The nodes' heights; without them the grid is a map"),
  latDeg: optional(series(latDeg), "The nodes' latitudes"),
  lonDeg: optional(series(lonDeg), "The nodes' longitudes"),
  geomagColatDeg: optional(series(colatDeg), 'In place of latDeg and lonDeg, for a slice through tx'),
});

const sigma = optional(z.number().positive(), 'The standard error of this measurement');
const sigmas = z.strictObject({
  frequencyMHz: sigma,
  groupPathKm: sigma,
  virtualHeightKm: sigma,
  delayMs: sigma,
  dopplerHz: sigma,
  arrivalElevationDeg: sigma,
  arrivalAzimuthDeg: sigma,
});
const bound = optional(z.number(), 'The fit goes no further');
const freeNumber = z.union([z.string(), z.strictObject({ name: z.string(), min: bound, max: bound })]);
const free = z.union([z.literal('profile'), z.array(freeNumber).min(1).max(30)]);
const fit = z.strictObject({
  file: fileName.describe('A table of measured echoes, or SAO records'),
  free: free.describe('The paths of the numbers to fit, such as "density.foMHz"; or "profile"'),
  sigma: optional(sigmas, 'Standard errors; one that is not given is estimated from the residuals'),
  delayMs: optional(between(-1e4, 1e4), 'A constant in every measured delay'),
  each: optional(z.boolean(), 'Fit every moment by itself'),
});

const tomography = z.strictObject({
  file: fileName.describe('The table of phases'),
  frequencyMHz,
  method: z.enum(['sirt', 'art', 'dart']).describe('The iterative solver'),
  latDeg: optional(series(latDeg), "The nodes' latitudes"),
  geomagColatDeg: optional(series(colatDeg), 'In place of latDeg'),
  heightKm: series(heightKm).describe("The nodes' heights"),
  iterations: optional(z.int().min(1).max(100_000), 'The most iterations'),
  relaxation: optional(z.number().gt(0).lt(2), 'Scales the correction of each iteration'),
  smoothing: optional(between(0, 1), 'The share of a 1-2-1 filter after each iteration'),
  stopResidual: optional(between(0, 1), 'Stop at this residual, and otherwise only after `iterations`'),
});

const station = z.strictObject({ name: z.string().min(1), latDeg, lonDeg });
const beacon = z.strictObject({
  frequencyMHz,
  stations: z.array(station).min(1).max(1000).describe('The receivers'),
  pass: z
    .strictObject({ from: place, to: place, heightKm, durationS: between(1, 1e5), stepS: between(0.001, 1e4) })
    .describe('The great circle between two places, flown evenly from `time` on'),
  minElevationDeg: optional(between(0, 89), 'Lower rays are not recorded'),
  noiseRad: optional(between(0, 1000), 'Gaussian noise on each phase'),
  seed: optional(z.int(), "Of the noise, and of each station's constant"),
});

export const scenarioSchema = z.strictObject({
  $schema: optional(z.string(), 'Where an editor finds this schema'),
  title: optional(z.string().max(500), 'Text for figures'),
  time: optional(z.string(), 'ISO 8601 in UTC, such as "2024-03-20T12:00:00Z"; or "now"'),
  elapsedS: optional(series(between(-1e9, 1e9)), 'Seconds since `time`: one moment, or a series of them'),
  earth: optional(earth, "The Earth's shape; without it, WGS84"),
  field: optional(field, 'The magnetic field; without it, IGRF at `time`'),
  density: z.union([density, z.array(density).min(1).max(64)]).describe('A model, or a list whose densities add'),
  disturbances: optional(z.array(disturbance).max(64), 'Each multiplies the density'),
  collisions: optional(collisions, 'The collision frequency; without it, there is no absorption'),
  tx: optional(place, 'The transmitter'),
  rx: optional(place, 'The receiver; an ionogram without one is vertical'),
  modes: optional(z.array(mode).min(1), 'The modes to trace; without it, both'),
  frequencyMHz: optional(series(frequencyMHz), 'Frequencies: a number, a list, or {from, to, step}'),
  elevationDeg: optional(series(elevationDeg), "A fan's elevations: a number, a list, or {from, to, step}"),
  azimuthDeg: optional(series(azimuthDeg), "A fan's azimuths, east of north: a number, a list, or {from, to, step}"),
  rays: optional(z.array(z.strictObject({ mode, frequencyMHz, elevationDeg, azimuthDeg })), 'A fan as a list of rays'),
  hops: optional(z.int().min(1).max(20), 'The most hops; the ground is a mirror'),
  route: optional(z.enum(['short', 'long', 'both']), 'The way round the Earth by which echoes are sought'),
  ceilingKm: optional(heightKm, 'The height at which a rising ray has escaped'),
  maxHopKm: optional(between(1, 1e5), 'The group path after which a hop that is still in the plasma is trapped'),
  stepKm: optional(z.union([between(STEP_KM.least, STEP_KM.most), z.enum(['adaptive'])]), "The kernel's RK4 step"),
  homing: optional(homing, 'How finely echoes are found'),
  powerW: optional(between(1e-9, 1e10), 'The power into the antenna'),
  antennas: optional(z.strictObject({ tx: antenna.optional(), rx: antenna.optional() }), 'Isotropic unless given'),
  ground: optional(ground, 'One soil everywhere, in place of land and sea'),
  noise: optional(noise, 'The noise at the receiver'),
  links: optional(z.strictObject({ file: fileName }), 'For `signal`: a table with a link in each row'),
  requiredSnrDb: optional(
    between(-100, 200),
    "The signal-to-noise ratio, in the noise's bandwidth, at which a link works",
  ),
  statistics: optional(z.enum(['none', 'monthly']), "The traced rays alone, or the month's median"),
  coverage: optional(coverage, 'The map of `coverage`'),
  backscatter: optional(backscatter, 'The radar and the ground of `backscatter`'),
  points: optional(z.array(place), 'Places, for `sample` and `coverage`'),
  grid: optional(grid, 'The nodes at which `sample` gives the density'),
  fit: optional(fit, 'The measured echoes, and what to fit to them'),
  tomography: optional(tomography, 'The beacon phases, and the grid to reconstruct from them'),
  beacon: optional(beacon, "A satellite's pass, whose phases are simulated"),
});

/** What to compute: the medium, the terminals and the rays. `docs/scenario.md` describes every key. */
export type Scenario = z.infer<typeof scenarioSchema>;
export type { Place, Series } from './keys.ts';
export type DensitySpec = z.infer<typeof density>;
export type GridSpec = Extract<DensitySpec, { model: 'grid' }>;
export type WaveSpec = Extract<z.infer<typeof disturbance>, { model: 'wave' }>;
export type FactorSpec = Extract<z.infer<typeof disturbance>, { model: 'factor' }>;
export type AntennaSpec = z.infer<typeof antenna>;
export type FitSpec = z.infer<typeof fit>;
/** The fit of a profile needs no density. */
export type FitScenario = Omit<Scenario, 'density'> & Partial<Pick<Scenario, 'density'>>;
