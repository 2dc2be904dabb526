import { ABOVE_KEYS } from '../../base/results.ts';
import { densityFrame, rowFrame } from '../../output/frames.ts';
import { presentIn, shown, writeCsv, writeTable } from '../../output/text/table.ts';
import type { Writers } from '../job.ts';
import { asksForMap, POINT_KEYS, RATIO_KEYS, type SampleResult, USUAL_KEYS, type WithGrid } from './result.ts';

export const writers: Writers<SampleResult> = {
  table({ points }, write) {
    const slant = presentIn(points, 'slantTecU').map((key) => shown(key, { head: 'slant' }));
    return writeTable(
      points,
      [...presentIn(points, 'elapsedS'), ...USUAL_KEYS, ...presentIn(points, ...ABOVE_KEYS, ...RATIO_KEYS), ...slant],
      write,
    );
  },
  csv: ({ points }, write) =>
    writeCsv(points, points.length > 0 ? presentIn(points, ...POINT_KEYS) : USUAL_KEYS, write),
};

export const isMap = ({ scenario }: SampleResult): boolean => asksForMap(scenario);

export const frames = ({ points, grid }: WithGrid): object => ({
  points: rowFrame(points, ['latDeg', 'lonDeg', 'heightKm', 'densityM3', 'plasmaMHz']),
  grid: grid && densityFrame(grid),
});
