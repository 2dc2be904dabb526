import { expect, test } from 'vitest';
import { hourOf } from '../../demo/worker/day-hours.ts';
import { engine } from '../support/engine.ts';
import { LAYER } from './layer.ts';

test("under a steady layer, an hour that takes another's rays has its own noise", async () => {
  const link = {
    ...LAYER,
    time: '2024-07-01T00:00:00Z',
    rx: { latDeg: 9, lonDeg: 3 },
    frequencyMHz: [3.6, 10.13],
    noise: { site: 'quiet' },
  };
  const hourAt = (elapsedS) => hourOf(engine, { scenario: { ...link, elapsedS }, files: [] }, {});
  const [night, noon] = [await hourAt(0), await hourAt(36_000)];
  const { signals } = await engine.signal({ ...link, elapsedS: 36_000 });
  expect(noon.header).toBe(night.header);
  expect(Math.abs(noon.signals[0].snrDb - night.signals[0].snrDb)).toBeGreaterThan(5);
  for (const [i, { snrDb }] of signals.entries()) expect(noon.signals[i].snrDb).toBeCloseTo(snrDb, 6);
});
