import { expect, test } from 'vitest';
import { surveyGrid } from '../../demo/worker/survey-file.ts';
import { saoRecord } from '../formats/support.ts';

test('a file is read at the first of a series of moments', async () => {
  const spec = { model: 'grid', file: 'day.sao' } as const;
  const scenario = { density: spec, time: '2020-02-01T06:00:00Z', elapsedS: { from: 7200, to: 14_400, step: 3600 } };
  const files = [{ name: spec.file, blob: new Blob([saoRecord(6), saoRecord(8), saoRecord(10)]), stamp: '1' }];
  expect(await surveyGrid({ scenario, files }, spec, () => undefined)).toMatchObject({
    timeMs: Date.parse('2020-02-01T08:00:05Z'),
  });
});
