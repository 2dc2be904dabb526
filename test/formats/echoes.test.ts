import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { ECHO_KEYS } from '../../src/base/results.ts';
import { holdsEchoes, readEchoes } from '../../src/formats/echoes/read-echoes.ts';
import { csvLines } from '../../src/output/text/table.ts';
import { saoRecord, utf8 } from './support.ts';

const read = (text: string) => readEchoes(utf8(text), 'echoes.csv', { timeMs: undefined, warn: () => undefined });

test("an ionogram's own CSV is read, though its time and other columns are empty", async () => {
  const rows = [{ mode: 'O', frequencyMHz: 6, hops: 1, traceName: '1F low', elevationDeg: 19, groupPathKm: 1092.5 }];
  expect((await read(`${ECHO_KEYS.join(',')}\n${csvLines(ECHO_KEYS, rows)}`)).echoes).toEqual([
    { line: 2, mode: 'O', frequencyMHz: 6, hops: 1, layer: 'F', groupPathKm: 1092.5 },
  ]);
});

test('the CSV of a series keeps its own elapsed times, whatever the time of the scenario', async () => {
  const rows = [
    { elapsedS: 60, time: '2024-03-20T12:01:00.000Z', frequencyMHz: 6, traceName: '2F high long', groupPathKm: 1500 },
  ];
  const { echoes, warnings } = await readWith(`${ECHO_KEYS.join(',')}\n${csvLines(ECHO_KEYS, rows)}`, { timeMs: 0 });
  expect([echoes, warnings]).toMatchObject([[{ elapsedS: 60, hops: 2, traceName: '2F high long' }], []]);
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

const NOON_MS = Date.UTC(2024, 2, 20, 12);
async function readWith(content, context = {}, takesAll = false) {
  const warnings = [];
  const bytes = typeof content === 'string' ? utf8(content) : content;
  const found = await readEchoes(
    bytes,
    'e',
    { timeMs: NOON_MS, warn: (text) => warnings.push(text), ...context },
    takesAll,
  );
  return { ...found, warnings };
}

test.each([
  ["fo (MHz),h'o (km),fx (MHz),h'x (km)\n3,250,4,240"],
  ['O freq (MHz),O height (km),X freq (kHz),X height (km)\n3,250,4000,240'],
  ['f (MHz),O (km),X (km)\n3,250,\n4,,240'],
  ["f (MHz),h'O (km),f (MHz),h'X (km)\n3,250,4,240"],
  ["h'O (km),f (MHz),h'X (km),f (MHz)\n250,3,240,4"],
  ['frequencyMHz,virtualHeightKm_O,virtualHeightKm_X\n3,250,---\n4,NaN,240'],
  ["Freq (MHz);h'F (km);O/X\n3,0;250,0;O\n4,0;240,0;X"],
  ['f (MHz),Range (km),Magnetoionic wave\n3,250,ordinary\n4,240,extraordinary', /read as a virtual height/],
  ['f (kHz),Two-way delay (usec),pol\n3000,1667.82,O\n4000,1601.108,X'],
  ['f (Hz),round trip time [s],mode\n3e6,1.66782e-3,O\n4e6,1.601108e-3,X'],
  ['f (MHz),delay (ns),mode\n3,1667820,O\n4,1601108,X'],
  ['f (MHz),h (km),mode,snr,wobble\n3,250,O,1,2\n4,240,X,1,2', /did not use the columns "snr", "wobble"/],
  [
    ' Freq Range Pol MPA Amp Doppler Az Zn PGH\n3.000 250.0 90 40 60 0.7 0.0 0.0 251\n3.500 300.0 90 40 60 0.7 60.0 30.0 301\n4.000 240.0 -90 40 60 0.7 0.0 0.0 241',
    /"Doppler", "Az".*1 row from off the vertical/s,
  ],
])('an O and an X echo are read from %j', async (text, warning = /^$/) => {
  const { echoes, warnings } = await readWith(`${text}\n`);
  expect(
    echoes.map(({ mode, frequencyMHz, groupPathKm, dopplerHz }) => [mode, frequencyMHz, groupPathKm, dopplerHz]),
  ).toEqual([
    ['O', 3, expect.closeTo(500, 2), undefined],
    ['X', 4, expect.closeTo(480, 2), undefined],
  ]);
  expect(warnings.join('\n')).toMatch(warning);
});

test("a radar's round trip is twice its link's path", async () => {
  const { echoes } = await readWith('f (MHz),round-trip delay (ms)\n12,10\n', { isOblique: true });
  expect(echoes[0].groupPathKm).toBeCloseTo(1498.96, 2);
});

test.each([
  ['UT', '23:50', '23:55:00', '00:05'],
  ['Time (UTC)', '23:50', '23:55', '0:05'],
  ['UT (h)', '23.833333333', '23.916666667', '24.083333333'],
  ['time', '2024-03-20 23:50', '2024-03-20 23:55', '2024-03-21 00:05'],
])('the column "%s" gives the moments, across midnight', async (header, ...cells) => {
  const { echoes, startMs } = await readWith(
    `${header},f (MHz),h (km)\n${cells.map((cell) => `${cell},3,250\n`).join('')}`,
  );
  expect([startMs, ...echoes.map(({ elapsedS }) => elapsedS)]).toEqual([Date.UTC(2024, 2, 20, 23, 50), 0, 300, 900]);
});

test.each([
  ['LT,f (MHz),h (km)\n12:00,3,250\n', /line 2, column "LT": a local time/],
  ['UT,f (MHz),h (km)\n12:00,3,250\n12:75,3,250\n', /line 3, column "UT": "12:75" is not a time/],
  ['UT,f (MHz),h (km)\n1205,3,250\n', /line 2, column "UT": 1205 is no hour of the day/],
  ['f (MHz),delay difference (ms)\n5,1.2\n', /line 2: a difference needs its two traces/],
])('refuses %j', (text, message) => expect(readWith(text)).rejects.toThrow(message));

test.each([
  'f (MHz),2F2 - 1F2 (ms)\n5,1\n',
  'f (MHz),2F-1F delay [us]\n5,1000\n',
  'f (MHz),trace,reference,delayDifferenceMs\n5,2F,1F,1\n',
])('a difference of delay is read from %j', async (text) => {
  const { echoes, warnings } = await readWith(text);
  expect(echoes).toMatchObject([
    { hops: 2, layer: 'F', reference: expect.stringMatching(/^1F/), groupPathKm: expect.closeTo(299.79, 2) },
  ]);
  expect(warnings).toEqual([]);
});

test('an oblique trace in SAO-XML has whole paths, and no mode', async () => {
  const { echoes, isOblique } =
    await readWith(`<SAORecord StartTimeUTC="2024-01-01T12:00:00Z" GeoLatitude="57" GeoLongitude="20" PathType="oblique">
    <TraceList><Trace Type="non-standard" Layer="F2"><FrequencyList>7</FrequencyList><RangeList>1130</RangeList></Trace></TraceList></SAORecord>`);
  expect([isOblique, echoes]).toEqual([true, [{ frequencyMHz: 7, layer: 'F', groupPathKm: 1130 }]]);
});

test('of many SAO records, in one file or in an archive, only a corrupt one is lost', async () => {
  const records = [saoRecord(3), saoRecord(4).slice(0, 400).concat('\n'), saoRecord(5)];
  const archive = zipSync(Object.fromEntries(records.map((record, i) => [`${i}.sao`, utf8(record)])));
  for (const content of [records.join(''), archive]) {
    const { momentsS, warnings } = await readWith(content, {}, true);
    expect(momentsS).toEqual([0, 7200]);
    expect(warnings).toEqual([expect.stringMatching(/line \d+: .*corrupt.*left out/)]);
  }
});
