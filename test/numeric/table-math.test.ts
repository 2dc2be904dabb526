import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tableArcRad, tableCos, tableExp, tableLog } from '../../src/numeric/table-math.ts';

const between = (low, high) => fc.integer({ min: 0, max: 1e9 }).map((part) => low + ((high - low) * part) / 1e9);

test("exp and log agree with Math's, within their tables and beyond", () => {
  const property = fc.property(between(-40, 40), between(1e-6, 10), (x, y) => {
    expect(Math.abs(tableExp(x) / Math.exp(x) - 1)).toBeLessThan(1e-13);
    expect(Math.abs(tableLog(y) - Math.log(y))).toBeLessThan(1e-12);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
  expect([-Infinity, Number.NaN, 0].map(tableExp)).toEqual([0, Number.NaN, 1]);
  expect([0, -1, 1].map(tableLog)).toEqual([-Infinity, Number.NaN, 0]);
});

test("the cosine and the arc agree with Math's, in every octant and after many turns", () => {
  const property = fc.property(between(-1000, 1000), between(0, Math.PI), (phaseRad, arcRad) => {
    expect(Math.abs(tableCos(phaseRad) - Math.cos(phaseRad))).toBeLessThan(1e-12);
    expect(Math.abs(tableArcRad(Math.sin(arcRad), Math.cos(arcRad)) - arcRad)).toBeLessThan(1e-14);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
  expect(tableCos(1e9)).toBeCloseTo(Math.cos(1e9), 6);
  expect([tableArcRad(0, 1), tableArcRad(1, 0), tableArcRad(0, -1)]).toEqual([0, Math.PI / 2, Math.PI]);
});
