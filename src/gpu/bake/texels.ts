/** A texture's content, four floats to a texel, x fastest. It is made a layer at a time, so that no copy of it is kept. */
export interface Texels {
  readonly size: readonly [number, number, number];
  /** Overwrites all of `dst` with one value of z. */
  writeLayer(layer: number, dst: Float32Array): void;
}

export const layerFloats = ({ size }: Texels): number => 4 * size[0] * size[1];

export function writeTexels(texels: Texels, dst: Float32Array): Float32Array {
  const floats = layerFloats(texels);
  for (let layer = 0; layer < texels.size[2]; layer++)
    texels.writeLayer(layer, dst.subarray(layer * floats, (layer + 1) * floats));
  return dst;
}
