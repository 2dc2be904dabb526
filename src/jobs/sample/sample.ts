import { DENSITY_M3_PER_MHZ2, GYRO_MHZ_PER_NT } from '../../base/constants.ts';
import { InputError } from '../../base/errors.ts';
import type { SamplePoint } from '../../base/results.ts';
import { dot, type Vec3 } from '../../base/vector.ts';
import { localFrame } from '../../earth/earth.ts';
import { DensitySample } from '../../medium/density.ts';
import { FieldSample } from '../../medium/field.ts';
import { resolvePlace } from '../../scenario/place.ts';
import type { Run } from '../run.ts';

export async function runSample(run: Run): Promise<SamplePoint[]> {
  const { points } = run.scenario;
  if (points === undefined) throw new InputError('points: "sample" needs a list of places, or a "grid" to write');
  const medium = await run.onlyMedium();
  const density = new DensitySample();
  const gyro = new FieldSample();
  return run.timed('traceMs', async () =>
    points.map((given) => {
      const place = resolvePlace(given, medium);
      const point = medium.earth.pointAt(place);
      const { north, east, up } = localFrame(place);
      medium.density.evaluate(point, density);
      medium.field?.evaluate(point, gyro);
      const alongNT = (axis: Vec3): number =>
        medium.field ? dot([gyro.x, gyro.y, gyro.z], axis) / GYRO_MHZ_PER_NT : 0;
      return {
        ...place,
        ...given,
        heightKm: place.heightKm,
        densityM3: density.plasmaMHz2 * DENSITY_M3_PER_MHZ2,
        plasmaMHz: Math.sqrt(density.plasmaMHz2),
        northNT: alongNT(north),
        eastNT: alongNT(east),
        downNT: 0 - alongNT(up),
      };
    }),
  );
}
