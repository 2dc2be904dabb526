import { cross } from 'd3-array';
import { DENSITY_M3_PER_MHZ2, GYRO_MHZ_PER_NT } from '../../base/constants.ts';
import { InputError } from '../../base/errors.ts';
import { dot, type Vec3 } from '../../base/vector.ts';
import { localFrame } from '../../earth/earth.ts';
import { DensitySample } from '../../medium/density.ts';
import { FieldSample } from '../../medium/field.ts';
import type { Medium } from '../../medium/medium.ts';
import { columnAbove } from '../../ray/above.ts';
import { LineIntegral } from '../../ray/line-integral.ts';
import { atMoments, type OnProgress } from '../../run/moments.ts';
import type { Run } from '../../run/run.ts';
import { resolvePlace } from '../../scenario/place.ts';
import type { Place, Scenario } from '../../scenario/schema.ts';
import { seriesLength } from '../../scenario/series.ts';
import { asksForMap, type SamplePoint, type SampleResult } from './result.ts';
import { axisOf } from './sample-grid.ts';

/** A map has at most this many places. */
const MAX_MAP_PLACES = 300_000;
/** So many rows take some 500 MB. */
const MAX_SERIES_ROWS = 1_000_000;

function placesOf(scenario: Scenario): readonly Place[] {
  const { points, grid } = scenario;
  if (points) return points;
  if (!asksForMap(scenario)) throw new InputError('points: "sample" needs a list of places, or a "grid" to write');
  if (grid?.latDeg === undefined || grid.lonDeg === undefined)
    throw new InputError('grid: give heightKm for a grid of densities, or latDeg and lonDeg for a map');
  const [lats, lons] = [axisOf('latDeg', grid.latDeg).values, axisOf('lonDeg', grid.lonDeg).values];
  if (lats.length * lons.length > MAX_MAP_PLACES)
    throw new InputError(`grid: ${lats.length * lons.length} places are more than a map's limit of ${MAX_MAP_PLACES}`);
  return cross(lats, lons, (latDeg, lonDeg) => ({ latDeg, lonDeg }));
}

function samplerOf(scenario: Scenario, medium: Medium): (given: Place) => SamplePoint {
  const { earth } = medium;
  const [density, gyro, line] = [new DensitySample(), new FieldSample(), new LineIntegral(medium)];
  const tx = scenario.tx && !asksForMap(scenario) ? earth.position(resolvePlace(scenario.tx, medium)) : undefined;
  return (given: Place): SamplePoint => {
    const place = resolvePlace(given, medium);
    const point = earth.pointAt(place);
    const { north, east, up } = localFrame(place);
    medium.density.evaluate(point, density);
    medium.field?.evaluate(point, gyro);
    const alongNT = (axis: Vec3): number => (medium.field ? dot([gyro.x, gyro.y, gyro.z], axis) / GYRO_MHZ_PER_NT : 0);
    return {
      ...place,
      ...given,
      heightKm: place.heightKm,
      densityM3: density.plasmaMHz2 * DENSITY_M3_PER_MHZ2,
      plasmaMHz: Math.sqrt(density.plasmaMHz2),
      northNT: alongNT(north),
      eastNT: alongNT(east),
      downNT: 0 - alongNT(up),
      ...(given.heightKm === undefined && {
        ...columnAbove(medium, line, place),
        ...medium.soundings?.correction.at(up),
      }),
      ...(tx && { slantTecU: line.tecU(tx, earth.position(place)) }),
    };
  };
}

export async function runSample(run: Run): Promise<Pick<SampleResult, 'points'>> {
  const { scenario } = run;
  const places = placesOf(scenario);
  const moments = seriesLength(scenario.elapsedS ?? 0, 'elapsedS');
  if (moments > 1 && places.length * moments > MAX_SERIES_ROWS)
    throw new InputError(
      `elapsedS: ${places.length} places at ${moments} moments are more than the limit of ${MAX_SERIES_ROWS} in all`,
    );
  const work = ([medium]: readonly Medium[], onProgress: OnProgress): Promise<Pick<SampleResult, 'points'>[]> =>
    run.timed('traceMs', async () => {
      const [sampleAt, points] = [samplerOf(scenario, medium), [] as SamplePoint[]];
      for (const place of places) {
        points.push(sampleAt(place));
        if (!run.pacer.isDue) continue;
        onProgress('trace', points.length / places.length);
        await run.pacer.yieldIfDue();
      }
      return [{ points }];
    });
  return atMoments(run, work, { takesFrequencies: false });
}
