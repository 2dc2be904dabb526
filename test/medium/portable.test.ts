import { expect, test } from 'vitest';
import { Point } from '../../src/earth/earth.ts';
import { DensitySample } from '../../src/medium/density.ts';
import { FieldSample } from '../../src/medium/field.ts';
import { fromPortable, toPortable } from '../../src/medium/portable.ts';
import { AXIAL_DIPOLE, CHAPMAN, csvHost, engine, IRI, NO_FIELD, PARABOLIC, range, WAVE } from '../support/engine.ts';

const GRID = { model: 'grid', file: 'synthetic.csv' };
const gridOver = (name, values) =>
  csvHost(
    `${name},height_km,plasma_mhz`,
    values.flatMap((x, i) => range(100, 400, 20).map((h) => [x, h, (3 + i) * Math.sin(h / 140)])),
  );

test.each([
  ['layers under a wave', { field: AXIAL_DIPOLE, density: [CHAPMAN, PARABOLIC], disturbances: [WAVE] }],
  ['IRI with IGRF', { ...IRI, collisions: { model: 'standard' } }],
  ['a latitude slice', { field: NO_FIELD, density: GRID }, gridOver('lat_deg', range(50, 54, 1))],
  [
    'a range slice',
    { field: NO_FIELD, density: { ...GRID, origin: { latDeg: 51, lonDeg: 12 }, bearingDeg: 30 } },
    gridOver('range_km', range(0, 400, 100)),
  ],
])('a worker gets the very same numbers from %s', async (_, scenario, host) => {
  const medium = await engine.medium(scenario, { host });
  const sampleOf = ({ earth, density, field }) => {
    const [point, plasma, gyro] = [new Point(), new DensitySample(), new FieldSample()];
    earth.pointAt({ latDeg: 52.3, lonDeg: 13.4, heightKm: 251 }, point);
    density.evaluate(point, plasma);
    field?.evaluate(point, gyro);
    return [plasma, gyro];
  };
  const sent = sampleOf(fromPortable(structuredClone(toPortable(medium))));
  expect(Object.values(sent[0]).some((value) => value > 1)).toBe(true);
  expect(sent).toEqual(sampleOf(medium));
});
