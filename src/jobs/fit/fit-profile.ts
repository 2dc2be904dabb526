import { mean, min, sort } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import type { Pacer } from '../../base/pacer.ts';
import type { MeasuredEcho } from '../../base/results.ts';
import { counted } from '../../formats/messages.ts';
import { FieldSample } from '../../medium/field.ts';
import type { IriPeaks } from '../../medium/iri/model.ts';
import type { Medium } from '../../medium/medium.ts';
import type { Run } from '../../run/run.ts';
import { startMsOf } from '../../scenario/series.ts';
import { terminalsOf } from '../../scenario/terminals.ts';
import { nodesOf, peaksOf, type Unseen } from './describe-profile.ts';
import { type Inversion, isOutlier, TraceInversion } from './invert-trace.ts';
import { endsInStray, type PlacedPoint, planLayers, REFLECTING_KM, tracePoints } from './read-trace.ts';
import type { Fit, Residual } from './result.ts';
import type { GivenSigmas } from './sigmas.ts';
import { withNulls } from './summary.ts';
import { type Field, type LayerPlan, TrueHeightProfile } from './true-height.ts';

const LEAST_ECHOES = 6;
/** Ends of a link this close make a vertical sounding. */
const NEAR_KM = 5;
/** The field is taken at this height, and falls as the cube of the distance. */
const FIELD_KM = 200;
/** The top of a trace is so many points. */
const TOP_POINTS = 6;
/** Near a critical frequency the echoes come from aside, where it differs by about this much. */
const STEEP_SIGMA_MHZ = 0.005;
/** X waves this near the gyrofrequency are retarded and absorbed beyond use. */
const LEAST_GYROS = 1.05;
/** A weaker E layer is the night's. F echoes from below this share of its foE show that it is not there. */
const DAY_E = { leastMHz: 1.2, leastShare: 0.8 } as const;
/** A trace fixes no peak that lies further above its last echo than this share and a sounder's step. */
const MOST_EXCESS = { share: 0.06, mhz: 0.1 } as const;
/** A lone peak below the first height is the E layer's. One below the second, and this near IRI's foF1, may be F1's. */
const LOW_PEAK = { eKm: 160, f1Km: 250, ofFoF1: 1.12 } as const;
/**
 * How far the mean virtual height may be off where no echo gives it: under a valley, and as shares of the lowest echo's height above
 * the E region with an assumed E layer, by night, and at an unknown hour. A wide and deep valley, as between two Chapman layers, is
 * then two or three errors out.
 */
const UNSEEN = {
  valleyKm: 18,
  valleyWithXKm: 8,
  assumedShare: 0.18,
  nightShare: 0.05,
  undatedShare: 0.3,
  eRegionKm: 100,
} as const;
/** The last O and X echoes turn to the north and south, as if foF2 were taken so far off. Without IRI it changes by this share a degree. */
const ASIDE = { oDeg: 0.15, xDeg: 0.35, sharePerDeg: 0.01 } as const;
/** Even by day, hardly any plasma hides below an F trace that starts lower. */
const LEAST_HIDING_MHZ = 2;

function fieldAbove(medium: Medium, place: { latDeg: number; lonDeg: number }): Field {
  const [point, gyro] = [medium.earth.pointAt({ ...place, heightKm: FIELD_KM }), new FieldSample()];
  if (!medium.field) return { gyroMHzAt: () => 0, cos2: 1 };
  medium.field.evaluate(point, gyro);
  const gyroMHz = Math.hypot(gyro.x, gyro.y, gyro.z);
  const cosine = (gyro.x * point.upX + gyro.y * point.upY + gyro.z * point.upZ) / gyroMHz;
  return {
    gyroMHzAt(heightKm: number): number {
      const ratio = point.radiusKm / (point.radiusKm + heightKm - FIELD_KM);
      return gyroMHz * ratio * ratio * ratio;
    },
    // Exactly along the field the O wave would not turn at X = 1.
    cos2: Math.min(cosine * cosine, 0.995),
  };
}

interface Inverted {
  readonly kept: PlacedPoint[];
  readonly plans: LayerPlan[];
  readonly inversion: Inversion;
}

/** foF2 lies above the last echo. Where the top of the trace then fits badly, that echo may be the wrong one. */
async function invert(
  pacer: Pacer,
  points: readonly PlacedPoint[],
  field: Field,
  sigmas: { km: number | undefined; mhz: number },
  sunlitMHz: number,
): Promise<Inverted> {
  const falling = sort(points, (point) => -point.plasmaMHz);
  const [e, f] = (['E', 'F'] as const).map((layer) => falling.filter((point) => point.layer === layer));
  const without = async (dropped: number): Promise<Inverted> => {
    const kept = [...f.slice(dropped), ...e];
    const plans = planLayers(e, f.slice(dropped), sunlitMHz);
    const solver = new TraceInversion(kept, plans, field, sigmas);
    return { kept, plans, inversion: await solver.solve((fraction) => pacer.yieldIfDue(fraction)) };
  };
  const explained = ({ misfits }: Inversion): number => misfits.filter((misfit) => !isOutlier(misfit)).length;
  const strays = Number(endsInStray(f));
  let best = await without(strays);
  for (let dropped = strays + 1; dropped < Math.min(f.length, TOP_POINTS); dropped++) {
    if (!best.inversion.misfits.slice(0, TOP_POINTS).some(isOutlier)) break;
    const next = await without(dropped);
    if (explained(next.inversion) <= explained(best.inversion)) break;
    best = next;
  }
  return best;
}

interface Usual extends IriPeaks {
  /** Of foF2, for a degree of latitude. */
  readonly sharePerDeg: number;
}

/** IRI, for its lower layers, which follow the Sun, and for its tilt. Undefined where the scenario has no time. */
async function usualAbove(
  run: Run,
  { latDeg, lonDeg }: { latDeg: number; lonDeg: number },
  elapsedS = 0,
): Promise<Usual | undefined> {
  const startMs = startMsOf(run.scenario);
  if (startMs === undefined) return undefined;
  const { loadIriModel } = await import('../../scenario/load-iri.ts');
  // An extrapolated sunspot number is good enough for foE.
  const context = { host: run.host, warn: () => undefined, timeMs: startMs + 1000 * elapsedS };
  const model = await loadIriModel({ maps: 'built-in' }, context);
  const [peaks, beside] = [latDeg, latDeg - Math.sign(latDeg || 1)].map((deg) => model.peaks(deg, lonDeg));
  return { ...peaks, sharePerDeg: Math.abs(Math.log(beside.foF2MHz / peaks.foF2MHz)) };
}

function unseenUnder({ e, f1 }: TrueHeightProfile, kept: readonly PlacedPoint[], isDated: boolean): Unseen {
  const valleyKm = kept.some(({ mode }) => mode === 'X') ? UNSEEN.valleyWithXKm : UNSEEN.valleyKm;
  const valley = { toMHz: (f1 ?? e)?.foMHz ?? 0, sigmaKm: valleyKm };
  if (e && e.plan.topMHz > 0) return valley;
  const toMHz = min(kept, ({ plasmaMHz }) => plasmaMHz) ?? 0;
  const share = e ? UNSEEN.assumedShare : isDated || toMHz < LEAST_HIDING_MHZ ? UNSEEN.nightShare : UNSEEN.undatedShare;
  const below = {
    toMHz,
    sigmaKm: share * Math.max((min(kept, ({ virtualKm }) => virtualKm) ?? 0) - UNSEEN.eRegionKm, 0),
  };
  return f1 && valley.toMHz * valley.sigmaKm > below.toMHz * below.sigmaKm ? valley : below;
}

/** Why the top layer's peak is not known to be the F2 peak, if it is not. */
function doubtOfPeak(
  { f1, f2 }: TrueHeightProfile,
  usual: IriPeaks | undefined,
): { isReached: boolean; isE: boolean; why?: string } {
  const { topMHz, excessMHz } = f2.plan;
  const isReached = Math.max(f2.foMHz - topMHz, excessMHz[0]) < MOST_EXCESS.share * topMHz + MOST_EXCESS.mhz;
  const topKm = f2.heightKmAt(f2.positionOf(topMHz));
  const isE = (isReached ? f2.peakKm : topKm) < LOW_PEAK.eKm && f2.heightsKm[0] < REFLECTING_KM.E;
  const mayBeF1 = !f1 && f2.peakKm < LOW_PEAK.f1Km && f2.foMHz < LOW_PEAK.ofFoF1 * (usual?.foF1MHz ?? 0);
  const end = `a plasma frequency of ${topMHz.toFixed(2)} MHz, at ${topKm.toFixed(0)} km`;
  const why = !isReached
    ? `the trace ends at ${end}, well short of its cusp, so it does not fix the peak; the profile above that is a guess`
    : isE
      ? `the trace ends at ${end}, so its peak is the E layer's`
      : mayBeF1 && `the trace ends at ${end}, so its peak may be the F1 layer's`;
  return { isReached, isE, ...(why && { why }) };
}

/** The true-height profile of a vertical ionogram. */
export async function fitProfile(
  run: Run,
  file: string,
  all: readonly MeasuredEcho[],
  given: GivenSigmas,
): Promise<Fit> {
  const { fit: _, disturbances: __, ...scenario } = run.scenario;
  const medium = await run.with({ density: { model: 'chapman', foMHz: 0, hmKm: 300, scaleKm: 50 } }).onlyMedium();
  const { tx, rx } = terminalsOf(scenario, medium);
  if (rx && rx.distanceKm > NEAR_KM)
    throw new InputError(
      'fit.free: "profile" is for a vertical ionogram; leave rx out, or list the numbers of a layer',
    );
  if (new Set(all.map((echo) => echo.elapsedS)).size > 1)
    throw new InputError(
      `${file}: a profile is of one moment, and these echoes are of several; "each": true fits them one by one`,
    );
  const field = fieldAbove(medium, tx);
  const echoes = all.filter(
    ({ groupPathKm, reference, hops = 1, mode, frequencyMHz }) =>
      groupPathKm &&
      !reference &&
      hops === 1 &&
      (mode !== 'X' || frequencyMHz > LEAST_GYROS * field.gyroMHzAt(REFLECTING_KM.E)),
  );
  if (echoes.length < all.length)
    run.warn(
      `${file}: left out ${counted(all.length - echoes.length, 'point')} of several hops, with no height, or of X at the gyrofrequency`,
    );
  if (echoes.length < LEAST_ECHOES)
    throw new InputError(
      `${file}: a profile needs ${LEAST_ECHOES} virtual heights or more, and there are ${echoes.length}`,
    );
  if (echoes.some((echo) => !echo.mode)) run.warn(`${file}: echoes with no mode are taken to be O`);
  const points = tracePoints(echoes, field);
  const sigmas = {
    km: given.groupPathKm && given.groupPathKm / 2,
    mhz: given.frequencyMHz ?? STEEP_SIGMA_MHZ,
  };
  const usual = await usualAbove(run, tx, echoes[0].elapsedS);
  const [firstMHz = 0, lowestKm = 0] = [
    min(points, ({ plasmaMHz }) => plasmaMHz),
    min(points, ({ virtualKm }) => virtualKm),
  ];
  const hidesE = lowestKm > LOW_PEAK.eKm && points.every(({ layer }) => layer === 'F');
  const foEMHz = usual?.foEMHz ?? 0;
  const sunlitMHz = hidesE && foEMHz > DAY_E.leastMHz && firstMHz > DAY_E.leastShare * foEMHz ? foEMHz : 0;
  const { kept, plans, inversion } = await run.timed('traceMs', () =>
    invert(run.pacer, points, field, sigmas, sunlitMHz),
  );
  const hasX = points.some(({ mode }) => mode === 'X');
  if (!hasX) run.warn('with no X echoes, the heights rest on what is assumed below the first echo and in the valley');
  if (sunlitMHz > 0)
    run.warn(
      `${file}: with no E trace, the E layer is taken from the Sun, with a foE of about ${sunlitMHz.toFixed(1)} MHz`,
    );
  if (hidesE && !usual && firstMHz >= LEAST_HIDING_MHZ)
    run.warn(
      `${file}: with no E trace and no time, no E layer is assumed; by day the heights are then too great, so give "time"`,
    );

  const fitted = new TrueHeightProfile(inversion.unknowns, plans);
  const unseen = unseenUnder(fitted, kept, usual !== undefined);
  const { isReached, isE, why } = doubtOfPeak(fitted, usual);
  if (why) run.warn(`${file}: foF2 and hmF2 have no value, because ${why}`);
  const profile = nodesOf(fitted, inversion, unseen, isReached ? Infinity : fitted.f2.plan.topMHz);
  const asideShare = (hasX ? ASIDE.xDeg : ASIDE.oDeg) * (usual ?? ASIDE).sharePerDeg;
  const peaks = peaksOf(plans, inversion, {
    unseen,
    asideShare,
    mhz: sigmas.mhz,
    isEAlone: isE && isReached && !fitted.e,
  });
  const { misfits, residualsKm } = inversion;
  const residuals = echoes.map((echo, i): Residual => {
    const at = kept.indexOf(points[i]);
    const own = { ...echo, mode: points[i].mode, layer: points[i].layer };
    return at < 0
      ? { ...own, isOutlier: true, misfit: null }
      : {
          ...own,
          isOutlier: isOutlier(misfits[at]),
          misfit: misfits[at],
          lessModel: { frequencyMHz: 0, groupPathKm: 2 * residualsKm[at] },
        };
  });
  const sigmaKm = sigmas.km ?? inversion.sigmaKm;
  const density = {
    model: 'profile' as const,
    heightKm: profile.map((node) => node.heightKm),
    plasmaMHz: profile.map((node) => node.plasmaMHz),
  };
  return {
    ...withNulls(peaks, why ? ['foF2MHz', 'hmF2Km'] : []),
    residuals,
    sigmas: { groupPathKm: 2 * sigmaKm },
    misfit:
      (Math.sqrt(
        mean(
          misfits.filter((misfit) => !isOutlier(misfit)),
          (misfit) => misfit ** 2,
        ) ?? 0,
      ) *
        inversion.sigmaKm) /
      sigmaKm,
    profile,
    fitted: { ...scenario, density },
  };
}
