import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { kindOf } from '../../demo/worker/file-kind.ts';
import { IRI_TEXT, saoRecord } from '../formats/support.ts';

const kind = (text, takesSao = false) => kindOf([{ name: 'f', blob: new Blob([text]), stamp: '1' }], ['f'], takesSao);
const READINGS = readFileSync('examples/soundings.csv', 'utf8');

test.each([
  ["IRI's own profile", IRI_TEXT],
  ['an SAO file', saoRecord(6)],
  ['echoes', readFileSync('examples/fit-echoes.csv')],
  [
    'a profile with notes',
    '# Total electron density at this time; foF2 is 5\n# [2] A paper\nheight (km),Ne (m-3)\n100,1e10\n200,1e11\n',
  ],
])('%s is neither an antenna nor readings', async (_, text) => expect(await kind(text)).toBeUndefined());

test('readings give their first and last times, and a fault in them is told as theirs', async () => {
  const spanMs = ['2023-04-24T11:45:00Z', '2023-04-24T12:00:00Z'].map(Date.parse);
  expect(await kind(READINGS)).toEqual({ spanMs });
  expect((await kind(saoRecord(6), true)).spanMs[0]).toBe(Date.parse('2020-02-01T06:00:05Z'));
  await expect(kind(READINGS.replace('North,64', 'North,164'))).rejects.toThrow(/line 3/);
});
