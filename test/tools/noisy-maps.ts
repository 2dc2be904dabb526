// Prints the GeoJSON of seeded maps of noise, one to a line. They have far more specks and saddles than a traced map.
import fc from 'fast-check';
import { coverageGeoJson } from '../../src/jobs/coverage/geojson.ts';

const CELLS_ACROSS = 15;
// Whole tens of decibels lie on the contours' own levels.
const field = fc.oneof(fc.constantFrom(null, 0, 10, 20, 30), fc.double({ min: -20, max: 40, noNaN: true }));
const map = fc.record({
  latDeg: fc.integer({ min: -90, max: 90 }),
  lonDeg: fc.integer({ min: -180, max: 180 }),
  cellKm: fc.integer({ min: 200, max: 2000 }),
  fields: fc.array(field, { minLength: CELLS_ACROSS ** 2, maxLength: CELLS_ACROSS ** 2 }),
});

for (const { cellKm, fields, ...tx } of fc.sample(map, { seed: 1, numRuns: 40 })) {
  // Only the middle point's place is read.
  const points = fields.map((fieldStrengthDbuVm) => ({ ...tx, fieldStrengthDbuVm }));
  console.log(JSON.stringify(coverageGeoJson(points, { cellKm, cellsAcross: CELLS_ACROSS }, 6371)));
}
