import type { SortedEcho } from '../../base/results.ts';
import type { FrequencyBin, TracePoint } from './frequency-bin.ts';
import { isHigh } from './homing/homer.ts';
import { apart } from './homing/jacobian.ts';
import type { Link } from './homing/link.ts';

/** An echo from further off the vertical is an extra one, even where it is the only one. */
const STRAY_TILT_DEG = 15;

/** Numbers the traces from 1, names their echoes, and orders those by mode, frequency and group path. */
export function sortIntoTraces(link: Link, bins: readonly FrequencyBin[]): SortedEcho[] {
  const reported = bins.filter((bin) => bin.isReported);
  const traceOf = new Map<TracePoint, number>();
  // A trace gains a vote at each frequency where another of its kind is nearer the vertical, and loses one elsewhere.
  const strayVotes: number[] = [0];
  const tiltDeg = (point: TracePoint): number => apart(point.hit.aimDeg, [90, 0]);
  for (const { points } of reported) {
    for (const point of points.sort((a, b) => a.echo.groupPathKm - b.echo.groupPathKm)) {
      const below = point.down;
      const trace = (below && traceOf.get(below)) ?? strayVotes.push(0) - 1;
      traceOf.set(point, trace);
      const isStray = points.some((other) => other.route === point.route && tiltDeg(other) < tiltDeg(point));
      strayVotes[trace] += isStray || tiltDeg(point) > STRAY_TILT_DEG ? 1 : -1;
    }
  }
  return reported.flatMap(({ points }) =>
    points.map((point) => {
      const { echo, route } = point;
      const { mode, frequencyMHz, hops, ...rest } = echo;
      const trace = traceOf.get(point) ?? 0;
      return {
        mode,
        frequencyMHz,
        hops,
        trace,
        traceName: route + suffixOf(link, point, route, strayVotes[trace] > 0),
        ...rest,
      };
    }),
  );
}

function suffixOf(link: Link, { hit }: TracePoint, route: string, isStray: boolean): string {
  if (link.isAirborne) return '';
  if (link.isVertical) return isStray ? ' extra' : '';
  if (isHigh(hit)) return ' high';
  return route === '1F' ? ' low' : '';
}
