// Several moments of a medium in one set of textures, so that their rays can share a dispatch.

import { least } from 'd3-array';
import { kernelPartsOf } from '../../medium/kernel-parts.ts';
import type { Medium } from '../../medium/medium.ts';
import type { BakedMedium } from './bake.ts';
import type { HeightNodes } from './height-nodes.ts';
import { layerFloats, type Texels } from './texels.ts';

/** Whether two moments of one scenario are baked on the same nodes: only their waves differ, or a model's own lattice does. */
export function canStack(first: Medium, next: Medium): boolean {
  const [a, b] = [first, next].map(({ density }) => kernelPartsOf(density));
  return (
    first.field === next.field &&
    first.density.crestKm === next.density.crestKm &&
    (a.background === b.background || (a.lattice !== undefined && b.lattice !== undefined))
  );
}

function stackedLayers(all: readonly Texels[]): Texels {
  const [width, height, layers] = all[0].size;
  return {
    size: [width, height, layers * all.length],
    writeLayer: (layer: number, dst: Float32Array): void =>
      all[Math.floor(layer / layers)].writeLayer(layer % layers, dst),
  };
}

function stackedRows(all: readonly Texels[]): Texels {
  const [[width, height], floats] = [all[0].size, layerFloats(all[0])];
  return {
    size: [width, height * all.length, 1],
    writeLayer(_: number, dst: Float32Array): void {
      for (const [i, texels] of all.entries()) texels.writeLayer(0, dst.subarray(i * floats, (i + 1) * floats));
    },
  };
}

function stackedNodes(moments: readonly Pick<BakedMedium, 'heightNodes'>[]): HeightNodes {
  const all = moments.map(({ heightNodes }) => heightNodes);
  return { ...stackedRows(all), leastClimb: (least(all, ({ leastClimb }) => leastClimb.km) ?? all[0]).leastClimb };
}

/** Moments that `canStack`, baked for one region. A launch names its moment by its place among them. */
export function stackMoments(moments: readonly BakedMedium[]): BakedMedium {
  const [first] = moments;
  if (moments.length === 1) return first;
  return {
    ...first,
    density: moments.every(({ parts }) => parts.background === first.parts.background)
      ? first.density
      : stackedLayers(moments.map(({ density }) => density)),
    heightNodes: stackedNodes(moments),
    absorbing: { ...first.absorbing, heightNodes: stackedNodes(moments.map(({ absorbing }) => absorbing)) },
    waveRows: stackedRows(moments.map(({ waveRows }) => waveRows)),
  };
}
