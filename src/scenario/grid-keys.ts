import { AXIS_NAMES } from '../base/grid.ts';
import type { KeyKit } from './keys.ts';

/** The keys that say how a grid is read from its file, and where it lies. */
export function gridKeys({ z, optional, fileName, place, azimuthDeg }: KeyKit, content: 'density' | 'factor') {
  const name = z.enum(AXIS_NAMES);
  const axis = z.union([name, z.strictObject({ name, from: z.number(), step: z.number() })]);
  return {
    file: fileName,
    variable: optional(z.string(), `The array or column that holds the ${content}`),
    axes: optional(z.array(axis), "Each dimension but time, in the file's order: a name, or {name, from, step}"),
    where: optional(z.record(z.string(), z.union([z.number(), z.string()])), 'Keeps the rows with these values'),
    origin: optional(place, 'Where the axis rangeKm starts'),
    bearingDeg: optional(azimuthDeg, 'Where the axis rangeKm points, east of north'),
  };
}
