import { InputError } from '../base/errors.ts';
import { activityOfR12, r12OfFlux } from '../medium/iri/activity.ts';
import type { PeakCorrection } from '../medium/iri/correction.ts';
import { IriModel } from '../medium/iri/model.ts';
import type { WorldMap } from '../medium/iri/numerical-map.ts';
import { ProfileLattice } from '../medium/profile-lattice.ts';
import type { LoadContext, ModelContext, Part } from './context.ts';
import { dipField, type MapContext, type MapOptions, MapSource } from './map-source.ts';

interface IriOptions extends MapOptions {
  readonly foF2MHz?: number | undefined;
  readonly hmF2Km?: number | undefined;
  readonly r12?: number | undefined;
  readonly soundings?: readonly string[] | undefined;
}

interface Models {
  /** Some milliseconds after the context's time. */
  modelAt(offsetMs: number, correction?: PeakCorrection): IriModel;
  readonly foF2MapFor: ((r12: number) => WorldMap) | undefined;
}

/** IRI's density at the context's time. */
export async function loadIri(spec: IriOptions, context: LoadContext & Pick<ModelContext, 'keep'>): Promise<Part> {
  const { earth, timeMs } = context;
  if (timeMs === undefined) throw new InputError('time: IRI needs it, as in "2024-03-20T12:00:00Z"');
  const { modelAt, foF2MapFor } = await modelsAround(spec, { ...context, timeMs });
  const { soundings: files } = spec;
  if (!files) return { density: new ProfileLattice(modelAt, earth) };
  const { followSoundings, loadDepartures } = await import('./soundings/follow.ts');
  const [soundings, correctionAt] = await followSoundings(
    await context.keep(spec, (reading) => loadDepartures(files, reading)),
    {
      timeMs,
      model: modelAt(0),
      foF2MapFor,
      // The scenario's own moment has given any warning about the date.
      modelsAround: async (atMs) =>
        (await modelsAround(spec, { host: context.host, warn: () => undefined, timeMs: atMs })).modelAt,
    },
  );
  return { density: new ProfileLattice((offsetMs) => modelAt(offsetMs, correctionAt(offsetMs)), earth), soundings };
}

export const loadIriModel = async (options: IriOptions, context: MapContext): Promise<IriModel> =>
  (await modelsAround(options, context)).modelAt(0);

/** Reads only the files that stand in for values not given. */
async function modelsAround(options: IriOptions, context: MapContext): Promise<Models> {
  const { foF2MHz, hmF2Km, f107, maps = 'ursi' } = options;
  const { timeMs } = context;
  if (f107 !== undefined && options.r12 !== undefined) throw new InputError('density: give r12 or f107, but not both');
  const r12 = f107 === undefined ? options.r12 : Math.max(r12OfFlux(f107), 0);
  const source = new MapSource(options.dataDir, maps, context, 'r12');
  const activity = r12 === undefined ? await source.activity() : activityOfR12(r12);
  const foF2 = foF2MHz ?? (await source.map('foF2', activity.ig12));
  const height = hmF2Km ?? (await source.map('m3000', activity.r12));
  const field = dipField(timeMs);
  return {
    modelAt: (offsetMs, correction) =>
      new IriModel({
        timeMs,
        offsetMs,
        field,
        activity,
        foF2MHz: typeof foF2 === 'number' ? foF2 : foF2(offsetMs),
        peakHeight: typeof height === 'number' ? { hmF2Km: height } : { m3000: height(offsetMs) },
        correction,
      }),
    foF2MapFor: typeof foF2 === 'number' ? undefined : (other) => foF2(0, activityOfR12(other).ig12),
  };
}
