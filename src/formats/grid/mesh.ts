// Coordinates that are stored as arrays of more than one dimension.

import { type Floats, longDimensions, type Offsets, sizeOf, stridesOf, type Variable } from './dataset.ts';
import { readAll, readInto } from './values.ts';

function onlyAlong(values: Float64Array, shape: readonly number[]): number | undefined {
  const strides = stridesOf(shape, 'last');
  return longDimensions({ shape }).find((d) =>
    values.every((value, i) => {
      const onEdge = values[(Math.floor(i / strides[d]) % shape[d]) * strides[d]];
      return Math.abs(value - onEdge) <= 1e-5 * (1 + Math.abs(onEdge));
    }),
  );
}

/** The one dimension along which a mesh varies, if there is only one. A model's heights are large, so corners come first. */
export async function soleDimension(mesh: Variable, file: string): Promise<number | undefined> {
  const shape = mesh.shape.map((length) => Math.min(length, 2));
  const corners = new Float64Array(sizeOf(shape));
  const offsets = stridesOf(shape, 'last').map((stride, d) =>
    new Int32Array(mesh.shape[d]).map((_, i) => (i === 0 ? 0 : i === mesh.shape[d] - 1 ? stride : -1)),
  );
  await readInto(mesh, corners, offsets);
  return onlyAlong(corners, shape) === undefined ? undefined : onlyAlong(await readAll(mesh, file), mesh.shape);
}

/** A variable repeated along the dimensions of a shape that it lacks. `places` has the place in that shape of each long one. */
export function spreadOver(
  variable: Variable,
  shape: readonly number[],
  places: ReadonlyMap<number, number>,
): Variable {
  const lacking = [...shape.keys()].filter((d) => ![...places.values()].includes(d));
  return {
    ...variable,
    shape,
    async copyTo(destination: Floats, offsets: Offsets): Promise<void> {
      const own = variable.shape.map((_, d) => offsets[places.get(d) ?? -1] ?? Int32Array.of(0));
      const shifts = lacking.reduce(
        (all, d) => all.flatMap((shift) => [...offsets[d]].flatMap((place) => (place < 0 ? [] : shift + place))),
        [0],
      );
      for (const shift of shifts) await variable.copyTo(destination.subarray(shift), own);
    },
  };
}
