// Where an echo came from, by tracing it back from the receiver. That is a far better first guess of a place than the user's.

import { pairs, range, sort } from 'd3-array';
import { LIGHT_KM_PER_S } from '../../base/constants.ts';
import { type MeasuredEcho, modesOf } from '../../base/results.ts';
import { parseTraceName } from '../../base/trace-name.ts';
import { addScaled, clamp, length } from '../../base/vector.ts';
import { Link } from '../../link/link.ts';
import { echoSettings } from '../../link/links.ts';
import { Shooter } from '../../link/shooter.ts';
import type { Run } from '../../run/run.ts';
import { terminalsOf } from '../../scenario/terminals.ts';
import type { Parameter } from './parameters.ts';
import { layerAt } from './rough-traces.ts';

interface Origin {
  readonly latDeg: number;
  readonly lonDeg: number;
  /** As in `1F low`. */
  readonly traceName: string;
}

const NAMED_PLACES = 4;
/** Rays this close give a place to well within the reach of the fit's first step. */
const STEP_DEG = 0.1;
/** Neighbouring rays whose apexes are further apart have turned in different layers. */
const SAME_LAYER_KM = 15;

/** The places that explain an echo's azimuth with its elevation or path. Low rays come first, and of those the nearest to `tx`. */
async function originsOf(run: Run, echo: MeasuredEcho): Promise<Origin[]> {
  const { scenario } = run;
  const { frequencyMHz, arrivalAzimuthDeg: bearingDeg, arrivalElevationDeg: elevationDeg, groupPathKm } = echo;
  if (bearingDeg === undefined || echo.reference || (elevationDeg ?? groupPathKm) === undefined) return [];
  const medium = await run.medium(echo.elapsedS ?? 0);
  const { tx, rx } = terminalsOf(scenario, medium);
  if (!rx) return [];
  const link = new Link(medium.earth, { tx: rx, rx: tx, bearingDeg });
  const shooter = new Shooter(medium, echoSettings(scenario, run.options, medium, link));
  const pathKm = (groupPathKm ?? 0) - ((scenario.fit?.delayMs ?? 0) * LIGHT_KM_PER_S) / 1000;
  const pitchesDeg =
    elevationDeg === undefined ? range(STEP_DEG, 90, STEP_DEG) : [elevationDeg, elevationDeg + STEP_DEG];
  const mode = echo.mode ?? modesOf(scenario)[0];
  const found = (echo.hops ? [echo.hops] : range(1, (scenario.hops ?? 1) + 1)).flatMap((hops) => {
    const rays = pitchesDeg.map((pitchDeg) => {
      const end = shooter.fly({ mode, frequencyMHz, arrival: hops - 1 }, [pitchDeg, 0]);
      return (
        end && {
          at: [end.state[0], end.state[1], end.state[2]] as const,
          apexKm: end.apexKm,
          overKm: end.groupPathKm - pathKm,
        }
      );
    });
    return pairs(rays).flatMap(([low, high]) => {
      if (!low || !high || Math.abs(high.apexKm - low.apexKm) > SAME_LAYER_KM) return [];
      const share = elevationDeg === undefined ? low.overKm / (low.overKm - high.overKm) : 0;
      const layer = layerAt(low.apexKm);
      if (!(share >= 0 && share < 1) || layer !== (echo.layer ?? layer)) return [];
      const at = addScaled(low.at, addScaled(high.at, low.at, -1), share);
      const [lowKm, highKm] = [low, high].map((ray) => link.track.rangeKm(ray.at));
      return { at, hops, layer, isHigh: highKm > lowKm };
    });
  });
  if (found.length === 0)
    run.warn(`no ray of ${frequencyMHz} MHz explains the first echo in this ionosphere, from any place`);
  const wantsHigh = parseTraceName(echo.traceName ?? '')?.isHigh ?? false;
  return sort(
    found,
    ({ isHigh }) => isHigh !== wantsHigh,
    ({ at }) => length(addScaled(at, medium.earth.position(tx), -1)),
  ).map(({ at, hops, layer, isHigh }) => ({
    ...medium.earth.geodetic(at),
    traceName: `${hops}${layer} ${isHigh ? 'high' : 'low'}`,
  }));
}

/** Where the transmitter's place is free, it starts from the first echo's likeliest origin, and a lone echo keeps to that ray. */
export async function startOf(
  run: Run,
  parameters: readonly Parameter[],
  echoes: readonly MeasuredEcho[],
): Promise<{ parameters: readonly Parameter[]; echoes: readonly MeasuredEcho[] }> {
  const keyOf = ({ path }: Parameter): 'latDeg' | 'lonDeg' | undefined =>
    (['latDeg', 'lonDeg'] as const).find((key) => path.join('.') === `tx.${key}`);
  const isAllowed = (origin: Origin): boolean =>
    parameters.every((parameter) => {
      const key = keyOf(parameter);
      return !key || clamp(origin[key], parameter.min, parameter.max) === origin[key];
    });
  const [origin, ...others] =
    parameters.filter(keyOf).length === 2 ? (await originsOf(run, echoes[0])).filter(isAllowed) : [];
  if (!origin) return { parameters, echoes };
  const isLone = echoes.length === 1;
  const places = others
    .slice(0, NAMED_PLACES)
    .map(({ latDeg, lonDeg, traceName }) => `${latDeg.toFixed(1)}, ${lonDeg.toFixed(1)} as ${traceName}`);
  if (isLone && places.length > 0)
    run.warn(`the echo is taken as ${origin.traceName}; it may also come from ${places.join('; or from ')}`);
  const { hops = 1, layer = 'F' } = parseTraceName(origin.traceName) ?? {};
  return {
    parameters: parameters.map((parameter) => {
      const key = keyOf(parameter);
      return key ? { ...parameter, firstGuess: origin[key] } : parameter;
    }),
    echoes: isLone ? [{ ...echoes[0], hops, layer, traceName: origin.traceName }] : echoes,
  };
}
