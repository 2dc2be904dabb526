// A model's own lattice as a texture. Its columns are dear, so only those that rays can reach are computed.

import { bisectLeft, range } from 'd3-array';
import { RAD_PER_DEG } from '../../base/constants.ts';
import type { Vec3 } from '../../base/vector.ts';
import { localFrame } from '../../earth/earth.ts';
import type { DensityLattice } from '../../medium/density.ts';
import { nodeCount, packColumns, sharpenAlongGround, TRIMMED_NODES } from './density-cells.ts';
import type { LatticeShape } from './lattice.ts';
import type { Texels } from './texels.ts';

/** A column that is left out holds this. A spline that touches it by as little as 1e-18 is then far below zero. */
const UNBAKED_MHZ2 = -1e20;

export interface LatticeRow {
  readonly latDeg: number;
  readonly lonsDeg: readonly number[];
}

interface OwnTexture {
  readonly density: Texels;
  /** The columns that the texture will ask for, which threads can compute ahead. */
  readonly ownRows: readonly LatticeRow[];
}

/** The control points under the verticals that `isWanted`. The shape's longitudes count from `zeroLonDeg`. */
export function packOwnLattice(
  lattice: DensityLattice,
  shape: LatticeShape,
  zeroLonDeg: number,
  isWanted: (up: Vec3) => boolean,
): OwnTexture {
  const [lon, lat] = shape.ground;
  const lonsDeg = range(TRIMMED_NODES, lon.count - TRIMMED_NODES).map((i) => zeroLonDeg + lon.first + i);
  const meridians = lonsDeg.map((lonDeg) => localFrame({ latDeg: 0, lonDeg }).up);
  const up: [number, number, number] = [0, 0, 0];
  const ownRows = range(lat.first + TRIMMED_NODES, lat.first + lat.count - TRIMMED_NODES).map((latDeg) => {
    const cosLat = Math.cos(latDeg * RAD_PER_DEG);
    up[2] = Math.sin(latDeg * RAD_PER_DEG);
    const isWantedAt = (_: number, i: number): boolean => {
      up[0] = cosLat * meridians[i][0];
      up[1] = cosLat * meridians[i][1];
      return isWanted(up);
    };
    return { latDeg, lonsDeg: lonsDeg.filter(isWantedAt) };
  });
  const unbaked = new Float32Array(shape.levels).fill(UNBAKED_MHZ2);
  const density = packColumns(shape, (i, j) => {
    const [row, lonDeg] = [ownRows[j - TRIMMED_NODES], zeroLonDeg + lon.first + i];
    const isBaked = row.lonsDeg[bisectLeft(row.lonsDeg, lonDeg)] === lonDeg;
    return isBaked ? lattice.column(row.latDeg, lonDeg, shape.levels) : unbaked;
  });
  return { density, ownRows };
}

/** Every column of a shape whose nodes are `strideDeg` whole degrees apart. */
export function packThinnedLattice(
  lattice: DensityLattice,
  shape: LatticeShape,
  zeroLonDeg: number,
  strideDeg: number,
): OwnTexture {
  const { ground, levels } = shape;
  const [lon, lat] = ground;
  const lonsDeg = range(lon.count).map((i) => zeroLonDeg + strideDeg * (lon.first + i));
  const ownRows = range(lat.count).map((j) => ({ latDeg: strideDeg * (lat.first + j), lonsDeg }));
  const sharpened = (): Float32Array => {
    const thinned = new Float32Array(nodeCount(shape));
    for (const [j, { latDeg }] of ownRows.entries())
      for (const [i, lonDeg] of lonsDeg.entries())
        thinned.set(lattice.column(latDeg, lonDeg, levels).subarray(0, levels), (j * lon.count + i) * levels);
    // Control points so far apart would blur the model, so the spline is made to pass through them.
    return sharpenAlongGround(thinned, ground, levels);
  };
  let values: Float32Array | undefined;
  const density = packColumns(shape, (i, j) => {
    values ??= sharpened();
    return values.subarray((j * lon.count + i) * levels, (j * lon.count + i + 1) * levels);
  });
  return { density, ownRows };
}
