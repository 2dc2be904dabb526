// IRI under synthetic soundings, which are IRI's own values times known ratios.
import { afterAll, expect, test } from 'vitest';
import { close, figure, ionogram, sample } from '../../src/platform/node/index.ts';
import { NO_FIELD } from '../support/engine.ts';

afterAll(close);

const NOON_MS = Date.UTC(2021, 8, 10, 12);
const PLAIN = { model: 'iri', maps: 'built-in', r12: 60 };
const FOLLOWING = { ...PLAIN, soundings: ['s.csv'] };
const STATIONS = [
  { latDeg: 50, lonDeg: 10 },
  { latDeg: 45, lonDeg: 2 },
  { latDeg: 42, lonDeg: 14 },
  { latDeg: 54, lonDeg: 16 },
];
const [HOME] = STATIONS;
const timeAt = (hours) => new Date(NOON_MS + hours * 3.6e6).toISOString();
const peakOf = async (place, hours = 0, density = PLAIN) =>
  (await sample({ time: timeAt(hours), density, points: [place] })).points[0];

/** Readings of `[station, hours, foF2's ratio, hmF2's ratio, confidence]`. */
async function filesOf(readings, density = PLAIN) {
  const rows = [];
  for (const [station, hours, foF2Ratio = 1, hmF2Ratio = 1, confidence = 90] of readings) {
    const { latDeg, lonDeg, foF2MHz, hmF2Km } = await peakOf(STATIONS[station], hours, density);
    rows.push([`S${station}`, latDeg, lonDeg, timeAt(hours), foF2MHz * foF2Ratio, hmF2Km * hmF2Ratio, confidence]);
  }
  return { 's.csv': ['station,lat,lon,time,foF2,hmF2,cs', ...rows].join('\n') };
}

async function follow(files, more = {}) {
  const warnings = [];
  const scenario = { time: timeAt(0), density: FOLLOWING, points: [HOME], ...more };
  return { ...(await sample(scenario, { files, onWarning: (text) => warnings.push(text) })), warnings };
}

test('the peak follows a station, and goes back to IRI with distance and with age', async () => {
  const files = await filesOf([[0, 0, 0.75, 1.15]]);
  const away = [0, 10, 30, 100].map((deg) => ({ ...HOME, latDeg: HOME.latDeg - deg }));
  const elsewhere = (await follow(files, { points: away })).points;
  const later = (await follow(files, { elapsedS: [0, 1, 4, 13].map((hours) => 3600 * hours) })).points;
  for (const points of [elsewhere, later]) {
    const ratios = [];
    for (const { latDeg, lonDeg, elapsedS = 0, ...peak } of points) {
      const plain = await peakOf({ latDeg, lonDeg }, elapsedS / 3600);
      expect(peak.foF2MHz / plain.foF2MHz).toBeCloseTo(peak.foF2Ratio, 2);
      expect(peak.hmF2Km / plain.hmF2Km).toBeCloseTo(peak.hmF2Ratio, 2);
      ratios.push(peak.foF2Ratio);
    }
    expect(Math.abs(ratios[0] - 0.75)).toBeLessThan(0.02);
    expect(Math.abs(points[0].hmF2Ratio - 1.15)).toBeLessThan(0.02);
    expect([...new Set(ratios)].sort()).toEqual(ratios);
    expect(ratios.at(-1)).toBe(1);
  }
});

test('MUF(3000) in place of hmF2 moves the peak as Shimazaki found', async () => {
  const peaksKm = [];
  for (const m3000 of [2.6, 3.2]) {
    const files = { 's.csv': `lat,lon,time,foF2,MUF(3000)\n50,10,${timeAt(0)},7,${7 * m3000}` };
    peaksKm.push((await follow(files)).points[0].hmF2Km);
  }
  // The layers below lower both peaks, and their difference by about a fifth.
  expect((peaksKm[0] - peaksKm[1]) / (1490 / 2.6 - 1490 / 3.2)).toBeCloseTo(0.8, 0.7);
});

test('doubtful, stale and wild readings change nothing, and are counted', async () => {
  const sound = STATIONS.slice(0, 3).flatMap((_, station) =>
    [-0.5, -0.25, 0.25, 0.5].map((hours) => [station, hours, 1.1]),
  );
  const [doubtful, stale, slip, lone] = [
    [0, 0, 0.8, 1, 20],
    [0, -20, 0.8],
    [1, 0, 0.6],
    [3, 0, 2.2],
  ];
  const clean = await follow(await filesOf(sound));
  const { points, soundings, warnings } = await follow(await filesOf([doubtful, stale, slip, lone, ...sound]));
  expect(points[0].foF2MHz).toBeCloseTo(clean.points[0].foF2MHz, 9);
  expect(soundings.readings).toEqual({ used: 12, lowConfidence: 1, stale: 1, outliers: 2 });
  expect(soundings.stations.map(({ name }) => name)).toEqual(['S0', 'S1', 'S2']);
  expect(warnings).toEqual(['soundings: of 16 readings, left out 1 of low confidence, 1 stale, 2 outliers']);
});

test('with no reading near the time, IRI is its own and says so', async () => {
  const { points, warnings } = await follow(await filesOf([[0, -48, 0.7]]));
  expect(points[0].foF2MHz).toBe((await peakOf(HOME)).foF2MHz);
  expect(warnings.at(-1)).toMatch(/no usable reading is near this time/);
});

test('the effective sunspot number is that which made the readings, and the figure names it with the stations', async () => {
  const files = await filesOf(
    STATIONS.map((_, station) => [station, 0]),
    { ...PLAIN, r12: 110 },
  );
  const result = await follow(files);
  expect(result.soundings.effectiveR12).toBe(110);
  expect(await figure(result, { files })).toMatch(/IRI follows S0, S1, S2, S3\. The effective sunspot number is 110/);
});

test("an echo's Doppler shift is the rate of its phase path while the correction changes", async () => {
  const files = await filesOf([
    [0, -0.25, 1, 0.95],
    [0, 0.25, 1, 1.1],
  ]);
  const scenario = { time: timeAt(0), density: FOLLOWING, field: NO_FIELD, tx: HOME, modes: ['O'], frequencyMHz: [5] };
  const { echoes } = await ionogram({ ...scenario, elapsedS: [0, 10, 20] }, { files });
  const rateHz = ((-5e6 / 299_792.458) * (echoes[2].phasePathKm - echoes[0].phasePathKm)) / 20;
  expect(rateHz).toBeLessThan(-0.3);
  // IRI's rate is the mean over four minutes, and this change is at its steepest.
  expect(Math.abs(echoes[1].dopplerHz / rateHz - 1)).toBeLessThan(0.05);
});
