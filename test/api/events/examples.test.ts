import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { EVENTS } from '../../../src/api/events/events.ts';
import { createNodeEngine } from '../../../src/platform/node/platform.ts';

it.each(Object.values(EVENTS))('keeps the files of "$title" in step', ({ disturbed, background, chain, fan }) => {
  const { title, density, ...sounding } = background;
  expect(disturbed).toMatchObject(sounding);
  expect(chain.time).toBe(disturbed.time);
  if (fan)
    expect([fan.density, fan.disturbances, fan.tx]).toEqual([disturbed.density, disturbed.disturbances, disturbed.tx]);
  for (const scenario of [disturbed, background, chain, fan ?? chain]) expect(scenario.title).toContain('synthetic');
});

it("shifts the moving wave's echo by the rate of its phase path, and repeats after a period", async () => {
  const scenario = JSON.parse(readFileSync(new URL('../../../examples/moving-wave.json', import.meta.url), 'utf8'));
  const engine = createNodeEngine(1);
  const { echoes } = await engine.ionogram(
    { ...scenario, frequencyMHz: 5, elapsedS: [445, 450, 455, 1650] },
    { backend: 'cpu' },
  );
  const [before, now, after, again] = echoes;
  expect(echoes).toHaveLength(4);
  expect(Math.abs(now.dopplerHz)).toBeGreaterThan(0.1);
  expect(now.dopplerHz).toBeCloseTo(((-5e6 / 299_792.458) * (after.phasePathKm - before.phasePathKm)) / 10, 2);
  expect(again.dopplerHz).toBeCloseTo(now.dopplerHz, 3);
});
