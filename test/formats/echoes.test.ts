import { expect, test } from 'vitest';
import { ECHO_KEYS } from '../../src/base/results.ts';
import { holdsEchoes, readEchoes } from '../../src/formats/echoes/read-echoes.ts';
import { csvLines } from '../../src/output/text/table.ts';
import { utf8 } from './support.ts';

const read = (text: string) => readEchoes(utf8(text), 'echoes.csv', { timeMs: undefined, warn: () => undefined });

test("an ionogram's own CSV is read, though its time and other columns are empty", async () => {
  const rows = [{ mode: 'O', frequencyMHz: 6, hops: 1, traceName: '1F low', elevationDeg: 19, groupPathKm: 1092.5 }];
  expect((await read(`${ECHO_KEYS.join(',')}\n${csvLines(ECHO_KEYS, rows)}`)).echoes).toEqual([
    { line: 2, mode: 'O', frequencyMHz: 6, hops: 1, layer: 'F', groupPathKm: 1092.5 },
  ]);
});

test('a table whose only measurement is empty says so', () =>
  expect(read('mode,frequencyMHz,groupPathKm\nO,5,\nO,6,\n')).rejects.toThrow(/with numbers in them/));

test.each([
  ['frequency (MHz),virtual height (km)', true],
  ['f_kHz,delay_ms', true],
  ['frequency (MHz),height (km)', false],
  ['plasma frequency (MHz),height (km)', false],
])('a table of "%s" is plainly one of echoes: %s', async (header, isPlain) =>
  expect(await holdsEchoes(utf8(`${header}\n3,250\n4,260\n`), 'table.csv')).toBe(isPlain),
);
