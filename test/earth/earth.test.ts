import fc from 'fast-check';
import geographiclib from 'geographiclib-geodesic';
import { expect, test } from 'vitest';
import { Earth, localFrame, WGS84 } from '../../src/earth/earth.ts';
import { GroundRange } from '../../src/earth/geodesic.ts';
import { fromGeomagnetic, toGeomagnetic } from '../../src/earth/geomagnetic.ts';
import { bearingDeg, Track } from '../../src/earth/track.ts';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const ground = (latDeg, lonDeg) => ({ latDeg, lonDeg, heightKm: 0 });
const rangeKm = (from, to) => new GroundRange(WGS84, WGS84.pointAt(from)).toKm(WGS84.pointAt(to));

test('WGS84 has its published polar radius', () => {
  expect(WGS84.position(ground(90, 0))[2]).toBeCloseTo(6356.7523142, 6);
});

test('a position gives back its geodetic latitude and height, at the poles and in orbit too', () => {
  const property = fc.property(between(-90, 90), between(-180, 180), between(0, 36_000), (latDeg, lonDeg, heightKm) => {
    const back = WGS84.geodetic(WGS84.position({ latDeg, lonDeg, heightKm }));
    expect(back.latDeg).toBeCloseTo(latDeg, 8);
    expect(back.heightKm).toBeCloseTo(heightKm, 8);
  });
  fc.assert(property, { seed: 1, examples: [[90, 0, 300]] });
});

test('ground range is the geodesic', () => {
  // The quarter meridian, and Geoscience Australia's line from Flinders Peak to Buninyong.
  expect(rangeKm(ground(0, 10), ground(90, 0))).toBeCloseTo(10_001.965729, 5);
  const flinders = ground(-(37 + 57 / 60 + 3.7203 / 3600), 144 + 25 / 60 + 29.5244 / 3600);
  const buninyong = ground(-(37 + 39 / 60 + 10.1561 / 3600), 143 + 55 / 60 + 35.3839 / 3600);
  expect(rangeKm(flinders, buninyong)).toBeCloseTo(54.972271, 5);
  expect(rangeKm(ground(0, 170), ground(0, -170))).toBeCloseTo((6378.137 * Math.PI) / 9, 5);
});

test('ground range is the geodesic near the antipode too', () => {
  // Half a meridian, and the nearly antipodal example of Karney, Journal of Geodesy 87, 43–55 (2013).
  for (const latDeg of [0, 10, 90])
    expect(rangeKm(ground(latDeg, 0), ground(-latDeg, 180))).toBeCloseTo(20_003.931459, 5);
  expect(rangeKm(ground(-30, 0), ground(29.9, 179.8))).toBeCloseTo(19_989.832828, 5);
  const property = fc.property(between(-88, 88), between(-2, 2), between(177, 183), (latDeg, offDeg, lonDeg) => {
    const { s12 } = geographiclib.Geodesic.WGS84.Inverse(latDeg, 0, offDeg - latDeg, lonDeg);
    expect(rangeKm(ground(latDeg, 0), ground(offDeg - latDeg, lonDeg))).toBeCloseTo(s12 / 1000, 5);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('geomagnetic longitude 180° runs through the geographic north pole, and 90° lies east of 0°', () => {
  const sphere = new Earth(6371);
  const pole = localFrame({ latDeg: 80, lonDeg: 288 }).up;
  const place = (geomagColatDeg, geomagLonDeg) => fromGeomagnetic(sphere, pole, { geomagColatDeg, geomagLonDeg }, 0);
  expect(place(10, 180).latDeg).toBeCloseTo(90, 6);
  expect(place(90, 90)).toMatchObject({ latDeg: expect.closeTo(0, 9), lonDeg: expect.closeTo(18, 9) });
  const there = fromGeomagnetic(WGS84, pole, { geomagColatDeg: 27, geomagLonDeg: 121 }, 250);
  expect(toGeomagnetic(WGS84, pole, there)).toEqual({
    geomagColatDeg: expect.closeTo(27, 8),
    geomagLonDeg: expect.closeTo(121, 8),
  });
});

test('a track along the bearing to a place passes through it', () => {
  const [from, to] = [ground(-36.8, 174.8), ground(-21.2, -175.2)];
  const { left } = new Track(WGS84, from, bearingDeg(WGS84, from, to));
  expect(WGS84.position(to).reduce((sum, value, i) => sum + value * left[i], 0)).toBeCloseTo(0, 8);
  expect(bearingDeg(WGS84, ground(0, 0), ground(0, -5))).toBeCloseTo(270, 9);
});
