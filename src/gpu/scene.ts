import type { BakedMedium } from './bake/bake.ts';
import { MARGIN_NODES } from './bake/density-cells.ts';
import { FIELD_STEP_KM } from './bake/field-nodes.ts';
import type { Batch } from './kernel.ts';

export const SCENE_FLOATS = 48;

/** The `Scene` record of `shaders/scene.wgsl`. */
export function packScene(baked: BakedMedium, batch: Omit<Batch, 'launches'>): Float32Array {
  const { medium, origin, chart, shape, density, field } = baked;
  const firstOf = (axis: number): number =>
    shape.ground[axis].count > 1 ? shape.ground[axis].first + MARGIN_NODES : 0;
  const rows = [
    [...origin.outward, origin.radiusKm],
    [...origin.east, medium.earth.equatorKm],
    [...origin.north, medium.earth.flattening],
    [...chart.axis, baked.tx.heightKm],
    [...chart.ahead, baked.floorKm],
    [...(medium.field?.pole ?? [0, 0, 1]), medium.field?.dipoleMHzKm3 ?? 0],
    [1 / shape.ground[0].spacing, 1 / shape.ground[1].spacing, 1 / shape.heightStepKm, baked.ceilingKm],
    [firstOf(0), firstOf(1), 0, shape.baseKm],
    [
      Math.max(density.size[1] - 4, 0),
      Math.max(density.size[2] - 4, 0),
      density.size[0] - 2,
      medium.earth.equatorKm - origin.radiusKm,
    ],
    [...(field?.first ?? [0, 0, 0]), FIELD_STEP_KM],
    [...(field?.last ?? [0, 0, 0]), batch.pathStepKm],
  ];
  const scene = new Float32Array(SCENE_FLOATS);
  scene.set(rows.flat());
  new Uint32Array(scene.buffer).set([batch.rays, batch.hops, batch.pathPoints], 4 * rows.length);
  return scene;
}

/** The values of the shader's `override` constants. Each set is a variant with no code for the rest. */
export function variantOf({ medium, chart, field }: BakedMedium, withPaths: boolean): Record<string, number> {
  return {
    FIELD: field ? 2 : Number(medium.field !== undefined),
    ELLIPSOID: Number(medium.earth.flattening > 0),
    COLLISIONS: Number(medium.collisions !== undefined),
    BOUNDED: Number(medium.density.extent?.beyondKm !== undefined),
    PATHS: Number(withPaths),
    ...(chart.kind === 'slice' && { AROUND: Number(chart.around) }),
  };
}
