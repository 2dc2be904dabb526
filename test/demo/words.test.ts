import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { clockText, hoursOfClock } from '../../demo/state/clock.ts';
import { aboutText } from '../../demo/state/describe.ts';
import { parsePlace } from '../../demo/ui/link-controls.ts';
import { plainWords } from '../../demo/ui/plain-words.ts';
import { verdictOf } from '../../demo/views/benchmark-view.ts';

test.each([
  ['fn31PR', { locator: 'FN31pr' }],
  ['41.7, -72.7', { latDeg: 41.7, lonDeg: -72.7 }],
  ['33.3°S 26.5°E', { latDeg: -33.3, lonDeg: 26.5 }],
  ['−33 10w', { latDeg: -33, lonDeg: -10 }],
  ['-33S 10', undefined],
  ['52,1 4,3', undefined],
  ['95, 0', undefined],
  ['ZZ99', undefined],
])('the place "%s"', (text, place) => expect(parsePlace(text)).toEqual(place));

test.each([
  ['137 heightKm, 900 km from `tx`', '137 height (km), 900 km from Tx'],
  ['the data do not fix density.0.scaleKm.', 'the data do not fix scale height.'],
  ['heightKm.csv: "heightKm" is empty', 'heightKm.csv: "heightKm" is empty'],
  ['cut it off with "floorKm": 90', 'cut it off with "floorKm": 90 (under Edit)'],
])('"%s" in plain words', (message, words) => expect(plainWords(message)).toBe(words));

test('an ionosphere that only looks like a climatology says so', () => {
  const about = aboutText({
    time: '2040-01-01',
    density: [
      { model: 'iri', maps: 'built-in', foF2MHz: 9 },
      { model: 'chapman', foMHz: 1, hmKm: 90, scaleKm: 5 },
    ],
  });
  expect(about).toMatch(/extrapolated, foF2 held at 9 MHz over the whole globe\) and a synthetic layer/);
});

test('the benchmark names a winner only where the runs agree on one', () => {
  const row = (backend, slowest, raysPerS, quickest) => ({ backend, raysPerS, rangeRaysPerS: [slowest, quickest] });
  expect(verdictOf([row('gpujs', 80, 95, 110), row('webgpu', 90, 100, 105), row('cpu', 9, 10, 11)])).toBe(
    'Too close to call: WebGPU and gpu.js.',
  );
  expect(verdictOf([row('gpujs', 45, 50, 55), row('webgpu', 90, 100, 105)])).toBe(
    'WebGPU is the fastest here, by 2.0 times.',
  );
});

test.each([
  ['9', 9],
  ['9:30', 9.5],
  ['0930z', 9.5],
  ['17.45', 17.75],
  ['9.5', undefined],
  ['24:00', undefined],
  ['12:60', undefined],
])('the hour "%s"', (text, hours) => expect(hoursOfClock(text)).toBe(hours));

test('every minute of the day is shown as it is typed', () => {
  const texts = range(24 * 60).map((minute) => new Date(60_000 * minute).toISOString().slice(11, 16));
  expect(texts.map((text) => clockText(hoursOfClock(text)))).toEqual(texts);
});

test.each([
  [{ model: 'iri', maps: 'built-in', r12: 37, hmF2Km: 310 }, /sunspot number 37, hmF2 held at 310 km/],
  [{ model: 'nequick', f107: 140 }, /solar flux 140/],
])('what the user has set is in the caption', (density, words) =>
  expect(aboutText({ time: '2020-01-01', density })).toMatch(words),
);
