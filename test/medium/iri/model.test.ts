import fc from 'fast-check';
import { expect, test } from 'vitest';
import { igrfField } from '../../../src/medium/igrf/igrf.ts';
import { activityOfR12 } from '../../../src/medium/iri/activity.ts';
import { seasonsAt } from '../../../src/medium/iri/calendar.ts';
import { IriModel } from '../../../src/medium/iri/model.ts';
import { FOF2_LAYOUT, NumericalMap } from '../../../src/medium/iri/numerical-map.ts';
import { LocalSun, subsolarPoint } from '../../../src/medium/iri/sun.ts';
import { loadIri } from '../../../src/scenario/load-iri.ts';
import { iriPeaks } from './peaks.ts';
import { ccirText, contextAt, memoryHost, sampleAt } from './support.ts';

const HEIGHTS_KM = [90, 110, 130, 160, 200, 250, 300, 400, 700, 1500];
// Output of the IRI Working Group's IRI-2020 program, with the options that docs/iri.md lists.
// biome-ignore format: a table
const IRI_2020 = [
  { name: 'a summer noon with an F1 layer', time: '2005-06-20T11:00Z', place: { latDeg: 52, lonDeg: 13 },
    given: { r12: 28.9, foF2MHz: 5.743 }, m3000: 3.036, peaks: { hmF2Km: 243.9, b0Km: 101.0, b1: 1.90, foEMHz: 3.34, foF1MHz: 4.51, modipDeg: 56.13 },
    plasmaMHz: [1.1, 3.34, 3.417, 4.104, 4.952, 5.736, 5.298, 3.839, 1.64, 0.6177] },
  { name: 'a winter midnight', time: '2005-12-15T00:00Z', place: { latDeg: 52, lonDeg: 13 },
    given: { r12: 23.0, foF2MHz: 2.793 }, m3000: 2.947, peaks: { hmF2Km: 322.0, b0Km: 71.2, b1: 2.60, foEMHz: 0.40, foF1MHz: 0, modipDeg: 56.13 },
    plasmaMHz: [0.1953, 0.3996, 0.1953, 0.2787, 0.6256, 1.458, 2.664, 2.385, 0.8937, 0.2989] },
  { name: 'noon at the dip equator', time: '1995-03-25T17:00Z', place: { latDeg: -12, lonDeg: -77 },
    given: { r12: 21.6, foF2MHz: 7.709 }, m3000: 2.435, peaks: { hmF2Km: 384.4, b0Km: 176.4, b1: 1.90, foEMHz: 3.49, foF1MHz: 4.55, modipDeg: 1.32 },
    plasmaMHz: [1.132, 3.485, 3.553, 3.703, 4.002, 5.009, 6.45, 7.633, 2.695, 0.8021] },
  { name: 'a southern morning', time: '1995-09-25T06:00Z', place: { latDeg: -35, lonDeg: 20 },
    given: { r12: 13.0, foF2MHz: 5.008 }, m3000: 3.321, peaks: { hmF2Km: 238.3, b0Km: 79.3, b1: 1.94, foEMHz: 2.44, foF1MHz: 0, modipDeg: -51.18 },
    plasmaMHz: [0.7337, 2.438, 2.448, 3.054, 4.192, 4.982, 4.47, 3.086, 1.275, 0.4894] },
  { name: 'a southern summer noon near solar maximum', time: '1982-01-10T02:00Z', place: { latDeg: -35, lonDeg: 149 },
    given: { r12: 137.1, foF2MHz: 9.045 }, m3000: 2.559, peaks: { hmF2Km: 330.4, b0Km: 141.0, b1: 1.90, foEMHz: 4.02, foF1MHz: 5.68, modipDeg: -51.78 },
    plasmaMHz: [1.591, 4.018, 4.073, 4.541, 5.422, 7.051, 8.704, 8.224, 3.521, 1.158] },
];

test.each(IRI_2020)('given its foF2 and M(3000)F2, it matches IRI-2020 on $name', async (reference) => {
  const { time, place, given, m3000, peaks, plasmaMHz } = reference;
  const map = ccirText(1, m3000);
  const host = memoryHost(Object.fromEntries(Array.from({ length: 12 }, (_, i) => [`ccir${11 + i}.asc`, map])));
  const ours = await iriPeaks(given, host, Date.parse(time), place);
  // That program takes foE from the measured solar flux, which is estimated here.
  for (const [key, value] of Object.entries(peaks)) {
    expect(Math.abs(ours[key] - value), key).toBeLessThanOrEqual((key === 'foEMHz' ? 0.04 : 0.01) * Math.abs(value));
  }
  const { density: model } = await loadIri({ model: 'iri', ...given }, contextAt(time, host));
  for (const [i, heightKm] of HEIGHTS_KM.entries()) {
    const ratio = Math.sqrt(sampleAt(model, place.latDeg, place.lonDeg, heightKm).plasmaMHz2) / plasmaMHz[i];
    expect(Math.abs(ratio - 1), `${heightKm} km`).toBeLessThan(heightKm <= 200 ? 0.05 : 0.01);
  }
});

const RAD = Math.PI / 180;
const [sinModip, cosLat] = [Math.sin(50 * RAD), Math.cos(40 * RAD)];
// At 14:00 UT the map's time angle is 30°.
test.each([
  [0, 1, Math.sin(30 * RAD)],
  [0, 4, Math.cos(60 * RAD)],
  [11, 0, sinModip ** 11],
  [12, 0, cosLat * Math.cos(25 * RAD)],
  [15, 2, sinModip * cosLat * Math.sin(25 * RAD) * Math.cos(30 * RAD)],
  [36, 0, cosLat ** 2 * Math.cos(50 * RAD)],
  [75, 12, cosLat ** 8 * Math.sin(200 * RAD) * Math.cos(180 * RAD)],
])('place term %i and time term %i of a map are those of ITU-R P.1239', (placeTerm, timeTerm, expected) => {
  const coefficients = new Float64Array(1976);
  coefficients[13 * placeTerm + timeTerm] = 1;
  for (const time of ['1961-05-01T14:00Z', '2020-05-01T14:00Z']) {
    const map = new NumericalMap(FOF2_LAYOUT, [{ coefficients, share: 1 }], 0, Date.parse(time));
    expect(map.at(40, 25, 50)).toBeCloseTo(expected, 9);
  }
});

test('the Sun stands over the tropic at the solstice, and runs 16.4 minutes early in November', () => {
  expect(subsolarPoint(Date.parse('2024-06-20T20:51Z')).latDeg).toBeCloseTo(23.44, 1);
  expect(subsolarPoint(Date.parse('2024-11-03T12:00Z')).lonDeg).toBeCloseTo(-16.4 / 4, 1);
});

test('daylight is whole under the midnight sun, nil in the polar night, and has no jump at midnight', () => {
  const daylight = (latDeg: number, lonDeg: number) =>
    new LocalSun({ latDeg: 23, lonDeg: 0 }, latDeg, lonDeg).daylight(80);
  expect(daylight(85, 180)).toBeCloseTo(1, 2);
  expect(daylight(-89, 0)).toBeCloseTo(0, 1);
  expect(daylight(55, 179.999)).toBeCloseTo(daylight(55, -179.999), 6);
});

test('the seasons change in mid-February and are opposite in the south', () => {
  expect(seasonsAt(Date.parse('2001-02-15T23:00Z'))).toEqual({ north: 'winter', south: 'summer' });
  expect(seasonsAt(Date.parse('2001-02-16T01:00Z'))).toEqual({ north: 'spring', south: 'autumn' });
  expect(seasonsAt(Date.parse('2000-12-31T23:00Z')).north).toBe('winter');
});

const field = igrfField(Date.UTC(2010, 0));
const anchored = (timeMs: number, r12: number, foF2MHz: number, hmF2Km: number) =>
  new IriModel({ timeMs, offsetMs: 0, field, activity: activityOfR12(r12), foF2MHz, peakHeight: { hmF2Km } });
const between = (min: number, max: number) => fc.nat(1e4).map((n) => min + ((max - min) * n) / 1e4);

test('any values that a scenario allows give a positive, continuous profile with no spike', () => {
  const models = fc.tuple(between(1.2e12, 1.3e12), between(0, 300), between(0.5, 30), between(150, 700));
  const property = fc.property(models, between(-90, 90), between(-180, 180), (inputs, latDeg, lonDeg) => {
    const model = anchored(...inputs);
    const { foF2MHz, foEMHz, hmF2Km } = model.peaks(latDeg, lonDeg);
    const profile = model.profile(latDeg, lonDeg);
    const mostMHz2 = Math.max(foF2MHz, foEMHz) ** 2;
    for (let heightKm = 60, below = profile(60); heightKm < hmF2Km + 50; heightKm += 0.05) {
      const here = profile(heightKm);
      const isSound = here > 0 && here <= 1.0001 * mostMHz2 && Math.abs(here - below) < 0.03 * mostMHz2;
      if (!isSound) throw new Error(`${below} then ${here} at ${heightKm} km`);
      below = here;
    }
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test('the F1 layer, the night valley and the changes of formula come and go without horizontal steps', () => {
  const model = anchored(Date.parse('2010-06-21T12:00Z'), 20, 6, 270);
  const presences = new Set<number>();
  const paths = [(deg: number) => [45, 2 * deg], (deg: number) => [deg, 0], (deg: number) => [deg, 100]];
  for (const path of paths) {
    let before: number[] | undefined;
    let steepest = 0;
    for (let deg = -90; deg <= 90; deg += 0.04) {
      const [latDeg, lonDeg] = path(deg);
      const here = [95, 110, 125, 150, 180, 210].map(model.profile(latDeg, lonDeg)).map(Math.sqrt);
      steepest = Math.max(steepest, ...here.map((mHz, i) => Math.abs(mHz - (before ?? here)[i])));
      presences.add(model.peaks(latDeg, lonDeg).f1Presence);
      before = here;
    }
    expect(steepest).toBeLessThan(0.04);
  }
  expect(presences.has(0) && presences.has(1)).toBe(true);
});
