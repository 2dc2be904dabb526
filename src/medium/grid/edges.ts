import type { GridAxis } from '../../base/grid.ts';
import type { GridSpline } from './spline.ts';

/** Beyond an edge the density may move by this share of its value there. */
const DRIFT = 0.01;
/** Values under these shares of the next node's and of the peak do not count, or an empty edge would leave no room. */
const LEAST = { ofNext: 0.25, ofPeak: 0.01 } as const;
const SHORTENING = 0.7;

/**
 * How far the cubic may go on beyond one end of an axis, as a share of the last cell and at most `mostShare`. It goes on
 * so that the gradient has no jump, but a noisy or thin last cell would soon take it anywhere.
 */
export function reachBeyond(
  spline: GridSpline,
  axes: readonly GridAxis[],
  axis: number,
  end: 0 | 1,
  mostShare: number,
  peak: number,
): number {
  const nodes = axes[axis].values;
  const [edge, next] = end === 0 ? [nodes[0], nodes[1]] : [nodes[nodes.length - 1], nodes[nodes.length - 2]];
  const place = (a: number, position: number): void => {
    if (a === axes.length - 1) spline.heightKm = position;
    else spline.ground[a].position = position;
  };
  const valueAt = (share: number): number => {
    place(axis, edge + share * (edge - next));
    spline.evaluate();
    return spline.value;
  };
  // With no bound to its reach, a position is taken as it is.
  spline.ground[axis]?.reach.fill(Infinity, end, end + 1);
  let share = mostShare;
  const visit = (a: number): void => {
    if (a === axis) visit(a + 1);
    else if (a < axes.length) {
      const { values } = axes[a];
      // At each node, and halfway to the next.
      for (let half = 0; half < 2 * values.length - 1; half++) {
        place(a, (values[half >> 1] + values[(half + 1) >> 1]) / 2);
        visit(a + 1);
      }
    } else {
      const own = valueAt(0);
      const allowed = DRIFT * Math.max(own, LEAST.ofNext * valueAt(-1), LEAST.ofPeak * peak);
      while (Math.max(Math.abs(valueAt(share) - own), Math.abs(valueAt(share / 2) - own)) > allowed && allowed > 0)
        share *= SHORTENING;
    }
  };
  visit(0);
  return share;
}
