import { expect, test } from 'vitest';
import { traceKeeper } from '../../src/link/traces.ts';

test('rays with nearly one launch and unlike paths do not swap their numbers', () => {
  const keep = traceKeeper();
  const moment = (...rays) =>
    keep(
      rays.map(([elevationDeg, groupPathKm], i) => ({
        mode: 'O',
        frequencyMHz: 7,
        traceName: '1F',
        trace: i + 1,
        azimuthDeg: 0,
        elevationDeg,
        groupPathKm,
      })),
    );
  moment([70, 1000], [73, 1400]);
  expect(moment([70.5, 1390], [72.5, 980]).map(({ trace }) => trace)).toEqual([2, 1]);
});
