import { addScaled, length } from '../../base/vector.ts';
import { Point } from '../../earth/earth.ts';
import type { BeaconRay } from '../../formats/phases.ts';
import type { Mesh } from './mesh.ts';
import type { RowBuilder } from './sparse.ts';

/** Height and latitude are taken as linear over each of this many pieces of a ray, which strays by under 40 m. */
const PIECES = 64;

/** The share of a piece at which a coordinate leaves its cell. Cells −1 and n − 1 lie beyond the ends. */
function exitShare(nodes: Float64Array, cell: number, start: number, change: number): number {
  const edge = change > 0 ? cell + 1 : cell;
  return change === 0 || edge < 0 || edge >= nodes.length ? Infinity : (nodes[edge] - start) / change;
}

/** Adds each node's bilinear basis function, integrated along a ray in km. */
export function addRayWeights(mesh: Mesh, ray: BeaconRay, builder: RowBuilder): void {
  const { earth, columnsDeg, heightsKm } = mesh;
  const from = earth.position(ray.receiver);
  const span = addScaled(earth.position(ray.satellite), from, -1);
  const rayKm = length(span);
  const rows = heightsKm.length;
  const point = earth.locate(...from, new Point());
  let [startDeg, startKm, done] = [mesh.alongDeg(point), point.heightKm, 0];
  let column = columnsDeg.findLastIndex((atDeg) => atDeg <= startDeg);
  let row = heightsKm.findLastIndex((atKm) => atKm <= startKm);
  // Pieces lengthen along a ray to a high orbit, so that they stay short in the ionosphere.
  const stretch = Math.max(Math.log(rayKm / 2000), 1e-3);
  for (let piece = 1; piece <= PIECES; piece++) {
    const reach = Math.expm1((stretch * piece) / PIECES) / Math.expm1(stretch);
    earth.locate(from[0] + span[0] * reach, from[1] + span[1] * reach, from[2] + span[2] * reach, point);
    const changeDeg = mesh.alongDeg(point) - startDeg;
    const changeKm = point.heightKm - startKm;
    for (let share = 0; share < 1; ) {
      const columnExit = exitShare(columnsDeg, column, startDeg, changeDeg);
      const rowExit = exitShare(heightsKm, row, startKm, changeKm);
      const end = Math.min(columnExit, rowExit, 1);
      if (end > share && row >= 0 && row < rows - 1) {
        // Beyond the sides, which only a ray's bulge toward a pole reaches, the edge's values go on.
        const cell = Math.min(Math.max(column, 0), columnsDeg.length - 2);
        const widthDeg = columnsDeg[cell + 1] - columnsDeg[cell];
        const depthKm = heightsKm[row + 1] - heightsKm[row];
        const middle = (share + end) / 2;
        const u = Math.min(Math.max((startDeg + changeDeg * middle - columnsDeg[cell]) / widthDeg, 0), 1);
        const v = (startKm + changeKm * middle - heightsKm[row]) / depthKm;
        // The mean of a product of two linear functions: that at the middle, plus a twelfth of their changes' product.
        const twist = cell === column ? (changeDeg * changeKm * (end - share) ** 2) / (12 * widthDeg * depthKm) : 0;
        const both = u * v + twist;
        const lengthKm = (end - share) * (reach - done) * rayKm;
        const node = cell * rows + row;
        builder.add(node, lengthKm * (1 - u - v + both));
        builder.add(node + 1, lengthKm * (v - both));
        builder.add(node + rows, lengthKm * (u - both));
        builder.add(node + rows + 1, lengthKm * both);
      }
      if (columnExit === end) column += Math.sign(changeDeg);
      if (rowExit === end) row += Math.sign(changeKm);
      share = Math.max(share, end);
    }
    startDeg += changeDeg;
    startKm += changeKm;
    done = reach;
  }
}
