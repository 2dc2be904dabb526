import { scale, type Vec3 } from '../../base/vector.ts';
import { FIELD_EXPANSION_TERMS, type FieldModel } from '../../medium/field.ts';
import { type Origin, volumeChart } from './chart.ts';
import type { Texels } from './density-cells.ts';

/** A second-order series from the nearest node is then good to about 2e-5 of the field. */
export const FIELD_STEP_KM = 160;

export interface FieldNodes extends Texels {
  /** Node numbers east, north and up. */
  readonly first: Vec3;
  readonly last: Vec3;
}

function nodeRange(origin: Origin, region: readonly Vec3[], fromKm: number, toKm: number): [Vec3, Vec3] {
  const spacing = FIELD_STEP_KM / origin.radiusKm;
  const [low, high] = volumeChart(origin).boxOf(region);
  return [
    [Math.floor(low[0] / spacing), Math.floor(low[1] / spacing), Math.round(fromKm / FIELD_STEP_KM)],
    [Math.ceil(high[0] / spacing), Math.ceil(high[1] / spacing), Math.round(toKm / FIELD_STEP_KM)],
  ];
}

export function fieldNodeCount(origin: Origin, region: readonly Vec3[], fromKm: number, toKm: number): number {
  const [first, last] = nodeRange(origin, region, fromKm, toKm);
  return last.reduce((count, node, axis) => count * (node - first[axis] + 1), 1);
}

/** The field's Taylor series at nodes of the stereographic map, four texels a node. */
export function packField(
  field: FieldModel,
  origin: Origin,
  region: readonly Vec3[],
  fromKm: number,
  toKm: number,
): FieldNodes {
  const chart = volumeChart(origin);
  const spacing = FIELD_STEP_KM / origin.radiusKm;
  const [first, last] = nodeRange(origin, region, fromKm, toKm);
  const size = [4 * (last[0] - first[0] + 1), last[1] - first[1] + 1, last[2] - first[2] + 1] as const;
  const data = new Float32Array(4 * size[0] * size[1] * size[2]);
  const terms = new Float64Array(FIELD_EXPANSION_TERMS);
  let to = 0;
  for (let level = first[2]; level <= last[2]; level++) {
    for (let north = first[1]; north <= last[1]; north++) {
      for (let east = first[0]; east <= last[0]; east++, to += 16) {
        field.expand(
          ...scale(chart.direction(east * spacing, north * spacing), origin.radiusKm + level * FIELD_STEP_KM),
          terms,
        );
        data.set(terms, to);
      }
    }
  }
  return { size, data, first, last };
}
