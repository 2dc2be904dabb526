import { sort } from 'd3-array';
import { InputError } from '../base/errors.ts';
import { Earth, type Geodetic, localFrame, WGS84 } from '../earth/earth.ts';
import { isoTime } from '../formats/date.ts';
import { AtmosphereCollisions, ExponentialCollisions, STANDARD_COLLISION_TERMS } from '../medium/collisions.ts';
import type { DensityModel } from '../medium/density.ts';
import { dipoleField } from '../medium/dipole.ts';
import type { FieldModel } from '../medium/field.ts';
import { FlooredDensity } from '../medium/floor.ts';
import { ChapmanLayer } from '../medium/layers.ts';
import type { CollisionModel, Medium } from '../medium/medium.ts';
import { MOST_SPORADIC_LAYERS, SporadicLayer } from '../medium/sporadic-e.ts';
import { DensitySum, WithSporadicE } from '../medium/sum.ts';
import type { Disturbance, LoadContext, ModelContext, Part, Reading } from './context.ts';
import { DENSITY_MODELS } from './density-models.ts';
import { DISTURBANCE_MODELS } from './disturbance-models.ts';
import { checkSetting } from './file-setting.ts';
import { type Model, modelOf } from './model.ts';
import { PartCache } from './part-cache.ts';
import { type Globe, resolvePlace } from './place.ts';
import type { Place, Scenario } from './schema.ts';
import { startMsOf } from './series.ts';

export interface MediumSource extends Reading {
  /** Keeps the field and densities, which are slow to load, for the next call. */
  readonly cache?: PartCache;
}

/**
 * The medium `elapsedS` after the scenario's `time`, or else after the moment of its first file that has one. The field
 * stays that of that time itself.
 */
export async function loadMedium(scenario: Scenario, source: MediumSource, elapsedS = 0): Promise<Medium> {
  const { host, warn, cache = new PartCache() } = source;
  if (!scenario.density)
    throw new InputError('density: it is missing; `fit --save` writes a scenario that has the fitted one');
  const earth = scenario.earth?.shape === 'sphere' ? new Earth(scenario.earth.radiusKm) : WGS84;
  let startMs = startMsOf(scenario);
  const contextOf = (): LoadContext => ({
    host,
    warn,
    earth,
    timeMs: startMs === undefined ? undefined : startMs + 1000 * elapsedS,
    elapsedS,
  });
  const globeKey = [scenario.earth, scenario.field];
  const globeAt = (fileMs?: number): Promise<Globe> =>
    cache.get([globeKey, startMs ?? fileMs], { ...contextOf(), timeMs: startMs ?? fileMs }, (watched) =>
      loadGlobe(scenario, watched),
    );

  const locate = async (place: Place): Promise<Geodetic> => resolvePlace(place, await globeAt());
  /** What a model has loaded is kept under a key of all that it depends on. */
  const kept = <Loaded>(model: Model<Loaded>, spec: { model: string }, slot?: number): Promise<Loaded> => {
    const tx = model.usesTx?.(spec) ? scenario.tx : undefined;
    const key = [spec, globeKey, startMs, model.changesWithTime && elapsedS, tx];
    const load = async (watched: LoadContext): Promise<Loaded> => {
      const keep: ModelContext['keep'] = (lasting, loadOnce) => cache.get(['lasting', lasting], watched, loadOnce);
      return model.load(spec, { ...watched, globeAt, keep, locate, tx });
    };
    return cache.get(key, contextOf(), load, slot);
  };

  const specs = [scenario.density].flat();
  const parts = new Array<Part>(specs.length);
  for (const spec of sort(specs, (each) => !modelOf(DENSITY_MODELS, each).bringsTime)) {
    const part = await kept(withFloor(modelOf(DENSITY_MODELS, spec), spec.floorKm), spec);
    for (const [i, each] of specs.entries()) if (each === spec) parts[i] = part;
    startMs ??= part.file?.timeMs;
  }
  const globe = await globeAt();
  for (const part of parts) checkSetting(scenario, part, startMs, globe, warn);
  const tx = parts.find(({ file }) => file?.place)?.file?.place;
  const defaults = {
    ...(scenario.time === undefined && startMs !== undefined && { time: isoTime(startMs) }),
    ...(tx && { tx }),
  };
  const disturbances: Disturbance[] = [];
  // Waves come last, so that the kernels can multiply them into a texture of all the rest.
  for (const [i, spec] of sort(scenario.disturbances ?? [], ({ model }) => model === 'wave').entries())
    disturbances.push(await kept(modelOf(DISTURBANCE_MODELS, spec), spec, i));
  const soundings = parts.find((part) => part.soundings)?.soundings;
  const densities = parts.map(({ density }) => density);
  const still = cache.whole('undisturbed', densities, scenario.collisions, () => stillPartsOf(scenario, densities));
  return cache.whole('medium', [globe, still, ...disturbances], [elapsedS, defaults], () => {
    const disturbed = disturbances.reduce((density, disturb) => disturb(density), still.background);
    const density = still.layers.length > 0 ? new WithSporadicE(disturbed, still.layers) : disturbed;
    // A spread would give each moment's medium a new shape, for which V8 compiles the tracer again.
    const { earth, field, pole } = globe;
    return { earth, field, pole, density, collisions: still.collisions, defaults, soundings };
  });
}

function withFloor(model: Model<Part>, floorKm = -Infinity): Model<Part> {
  const load: typeof model.load = async (spec, context) => {
    const part = await model.load(spec, context);
    return floorKm > part.density.floorKm ? { ...part, density: new FlooredDensity(part.density, floorKm) } : part;
  };
  return { ...model, load };
}

/** Disturbances multiply the background, and leave the rest as it is. */
interface StillParts {
  readonly background: DensityModel;
  readonly layers: readonly SporadicLayer[];
  readonly collisions: CollisionModel | undefined;
}

function stillPartsOf(scenario: Scenario, parts: readonly DensityModel[]): StillParts {
  const layers = parts.filter((part) => part instanceof SporadicLayer);
  if (layers.length > MOST_SPORADIC_LAYERS)
    throw new InputError(
      `density: ${layers.length} sporadic layers are more than the limit of ${MOST_SPORADIC_LAYERS}`,
    );
  const rest = parts.filter((part) => !(part instanceof SporadicLayer));
  const background = rest.length > 1 ? new DensitySum(rest) : (rest[0] ?? new ChapmanLayer(0, layers[0].crestKm, 5));
  return { background, layers, collisions: collisionsOf(scenario) };
}

async function loadGlobe({ field = { model: 'igrf' } }: Scenario, context: LoadContext): Promise<Globe> {
  const { earth, timeMs } = context;
  if (field.model === 'igrf') return { earth, field: await loadIgrf(field.coefficients, context) };
  if (field.model === 'dipole') {
    const pole = localFrame({ latDeg: field.poleLatDeg, lonDeg: field.poleLonDeg }).up;
    const strong = field.equatorGyroMHz > 0;
    return { earth, pole, field: strong ? dipoleField(field.equatorGyroMHz, pole, earth.meanRadiusKm) : undefined };
  }
  // With no field the date need not lie within IGRF's span, unless a geomagnetic place asks for the pole.
  const igrf = timeMs === undefined ? undefined : await loadIgrf(undefined, context).catch(() => undefined);
  return { earth, field: undefined, pole: igrf?.pole };
}

async function loadIgrf(file: string | undefined, { host, warn, timeMs }: LoadContext): Promise<FieldModel> {
  if (timeMs === undefined) {
    throw new InputError(
      'time: IGRF needs it, as in "2024-03-20T12:00:00Z"; or choose a "field" of model "dipole" or "none"',
    );
  }
  const { igrfField } = await import('../medium/igrf/igrf.ts');
  if (file === undefined) return igrfField(timeMs);
  const [{ parseIgrfFile }, { decodeText }] = await Promise.all([
    import('../formats/igrf-file.ts'),
    import('../formats/text.ts'),
  ]);
  return igrfField(timeMs, parseIgrfFile(decodeText(await host.readFile(file), file, warn), file));
}

function collisionsOf({ collisions }: Scenario): CollisionModel | undefined {
  if (collisions === undefined || collisions.model === 'none') return undefined;
  if (collisions.model === 'atmosphere') return new AtmosphereCollisions();
  return new ExponentialCollisions(collisions.model === 'standard' ? STANDARD_COLLISION_TERMS : collisions.terms);
}
