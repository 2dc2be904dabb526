import type { Echo } from '../../base/results.ts';
import type { Described } from './echo.ts';
import { apart, determinant } from './homing/jacobian.ts';
import type { Link } from './homing/link.ts';
import type { Node, Rung } from './rung.ts';

/** An echo from further off the vertical is an extra one, even where it is the only one. */
const STRAY_TILT_DEG = 15;

/** Numbers the traces from 1, names their echoes, and orders those by mode, frequency and group path. */
export function sortIntoTraces(link: Link, rungs: readonly Rung[], describe: (node: Node) => Described): Echo[] {
  const reported = rungs.filter((rung) => rung.isReported);
  const traceOf = new Map<Node, number>();
  // For each trace, the frequencies at which it is not the most nearly vertical of its kind, less the others.
  const strayVotes: number[] = [0];
  const tiltDeg = (node: Node): number => apart(node.hit.aimDeg, [90, 0]);
  for (const { nodes } of reported) {
    for (const node of nodes.sort((a, b) => describe(a).echo.groupPathKm - describe(b).echo.groupPathKm)) {
      const [, below] = node.beside;
      const trace = (below && traceOf.get(below)) ?? strayVotes.push(0) - 1;
      traceOf.set(node, trace);
      const isStray = nodes.some(
        (other) => describe(other).route === describe(node).route && tiltDeg(other) < tiltDeg(node),
      );
      strayVotes[trace] += isStray || tiltDeg(node) > STRAY_TILT_DEG ? 1 : -1;
    }
  }
  return reported.flatMap(({ nodes }) =>
    nodes.map((node) => {
      const { echo, route } = describe(node);
      const { mode, frequencyMHz, hops, ...rest } = echo;
      const trace = traceOf.get(node) ?? 0;
      return {
        mode,
        frequencyMHz,
        hops,
        trace,
        traceName: route + suffixOf(link, node, route, strayVotes[trace] > 0),
        ...rest,
      };
    }),
  );
}

function suffixOf(link: Link, { hit }: Node, route: string, isStray: boolean): string {
  if (link.isAirborne) return '';
  if (link.isVertical) return isStray ? ' extra' : '';
  // A high ray lands further away when it is launched more steeply.
  if (determinant(hit.jacobian) > 0) return ' high';
  return route === '1F' ? ' low' : '';
}
