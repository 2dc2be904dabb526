// MUFs where a trace's end is hard to reach: along the field, under a gradient, and under a wave.

import { expect, test } from 'vitest';
import { RADIUS_KM, SPHERE } from '../../support/closed-forms.ts';
import { AXIAL_DIPOLE, CHAPMAN, engine } from '../../support/engine.ts';

test('at the magnetic pole, where the O ray runs along the field, both critical frequencies are found', async () => {
  const { muf } = await engine.ionogram({
    earth: SPHERE,
    field: AXIAL_DIPOLE,
    density: CHAPMAN,
    tx: { latDeg: 90, lonDeg: 0 },
    frequencyMHz: 5,
  });
  const halfGyroMHz = 0.85 * (RADIUS_KM / (RADIUS_KM + 280)) ** 3;
  expect(muf).toHaveLength(2);
  expect(Math.abs(muf[0].frequencyMHz - 7)).toBeLessThan(0.002);
  expect(Math.abs(muf[1].frequencyMHz - halfGyroMHz - Math.hypot(7, halfGyroMHz))).toBeLessThan(0.002);
});

test('a vertical MUF goes on from a last echo that already leans toward denser plasma', async () => {
  const sounder = {
    time: '2024-03-20T12:00:00Z',
    density: { model: 'iri', maps: 'built-in' },
    tx: { latDeg: 52.4, lonDeg: 4.9 },
    modes: ['X'],
  };
  const { muf } = await engine.ionogram({ ...sounder, frequencyMHz: [11, 11.25, 11.5] });
  // The search itself, on a comb of frequencies, shows where the echoes end.
  const comb = { frequencyMHz: { from: 11.25, to: 11.3, step: 0.002 }, homing: { noseStepMHz: 0 } };
  const { echoes } = await engine.ionogram({ ...sounder, ...comb });
  expect(echoes.at(-1).frequencyMHz).toBeGreaterThan(11.26);
  expect(muf[0].frequencyMHz).toBeGreaterThan(echoes.at(-1).frequencyMHz - 0.002);
  expect(muf[0].frequencyMHz).toBeLessThan(11.3);
});

test('under a wave, a MUF takes in a trace that begins between two frequencies of the sweep, and says so', async () => {
  const link = {
    time: '2024-03-20T12:00:00Z',
    elapsedS: 35_750,
    density: { model: 'iri', maps: 'built-in' },
    disturbances: [
      {
        model: 'wave',
        source: { latDeg: 72, lonDeg: 40 },
        amplitude: 0.08,
        horizontalKm: 300,
        verticalKm: 500,
        phaseDeg: 30,
        peakKm: 260,
        widthKm: 150,
        periodS: 1200,
      },
    ],
    tx: { latDeg: 52.4, lonDeg: 4.9 },
    rx: { latDeg: 45, lonDeg: 15 },
    hops: 2,
    modes: ['X'],
    homing: { noseStepMHz: 0 },
  };
  const warnings = [];
  const { muf } = await engine.ionogram({ ...link, frequencyMHz: [5, 6, 7] }, { onWarning: (w) => warnings.push(w) });
  const { echoes } = await engine.ionogram({ ...link, frequencyMHz: { from: 6.4, to: 7, step: 0.05 } });
  const highestMHz = echoes.findLast(({ hops }) => hops === 2).frequencyMHz;
  const { frequencyMHz } = muf.find(({ hops }) => hops === 2);
  expect(frequencyMHz).toBeGreaterThan(highestMHz);
  expect(frequencyMHz).toBeLessThan(highestMHz + 0.05);
  expect(warnings).toContainEqual(expect.stringMatching(/a MUF may be too low/));
});
