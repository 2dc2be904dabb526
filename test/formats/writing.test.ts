import { NetCDFReader } from 'netcdfjs';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import type { DensityGrid } from '../../src/base/grid.ts';
import { csvCell } from '../../src/formats/csv-cell.ts';
import { writeNetcdf } from '../../src/formats/netcdf-writer.ts';
import { writeGrid } from '../../src/formats/write-grid.ts';
import { netcdf, profileText, read } from './support.ts';

const height = { name: 'heightKm', values: Float64Array.of(100, 200.5, 700.125) } as const;
const random = (count: number) => Array.from({ length: count }, (_, i) => 1e11 * Math.sqrt(i));
const GRIDS: Record<string, DensityGrid> = {
  profile: { axes: [height], densityM3: Float32Array.from(random(3)) },
  weak: { axes: [height], densityM3: Float64Array.of(1, 2, 3) },
  track: {
    axes: [{ name: 'rangeKm', values: Float64Array.of(-10, 50) }, height],
    densityM3: Float64Array.from(random(6)),
    track: { latDeg: -1.5, lonDeg: 2, bearingDeg: 270 },
  },
  chain: {
    axes: [{ name: 'geomagColatDeg', values: Float64Array.of(20, 30) }, height],
    densityM3: Float64Array.from(random(6)),
  },
  globe: {
    axes: [
      { name: 'latDeg', values: Float64Array.of(-90, 90) },
      { name: 'lonDeg', values: Float64Array.of(0, 120, 240), periodic: true },
      height,
    ],
    densityM3: Float64Array.from(random(18)),
  },
};
const scenario = { title: 'a,=1+1;@b\t"c"\n-d', elevationDeg: [1, -2] };

describe.each(['netcdf', 'csv'] as const)('%s', (format) => {
  test.each(Object.entries(GRIDS))('a %s reads back as it was', async (_, grid) => {
    const back = await read(writeGrid(grid, format, { scenario }));
    const densityM3 =
      grid.densityM3 instanceof Float32Array ? Float32Array.from(back.grid.densityM3) : back.grid.densityM3;
    expect({ ...back.grid, densityM3 }).toEqual(grid);
    expect(back.warnings).toEqual([]);
  });
});

test('a CSV with a huge scenario reads back', async () => {
  const file = writeGrid(GRIDS.chain, 'csv', { scenario: { frequencyMHz: Array(1e6).fill(5.125) } });
  expect((await read(file)).grid).toEqual(GRIDS.chain);
});

test('a later format is refused', async () => {
  await expect(read(netcdf({}, {}, { rayfan_format_version: 2 }))).rejects.toThrow(/format 2.*update rayfan/);
  const text = profileText('# rayfan_format_version: 2\nh_km,ne_m3\n', (km, m3) => `${km},${m3}`);
  await expect(read(text)).rejects.toThrow(/format 2.*update rayfan/);
});

test("a CSV's scenario is whole, and opens no formula", () => {
  const line =
    /^# scenario: (.*)$/m.exec(new TextDecoder().decode(writeGrid(GRIDS.profile, 'csv', { scenario })))?.[1] ?? '';
  expect(JSON.parse(line)).toEqual(scenario);
  expect(line).not.toMatch(/[,;\t]"?[=+@-]/);
});

test('csvCell', () => {
  const cells = ['=1+1', ' @a', '-x', 'a;=b', 'say "hi"', 'two\nlines', -5, NaN].map(csvCell).join(',');
  expect(Papa.parse(cells, { delimiter: ',' }).data).toEqual([
    ["'=1+1", "' @a", "'-x", 'a;=b', 'say "hi"', 'two\nlines', '-5', ''],
  ]);
});

test('another library reads what writeNetcdf writes', () => {
  const file = new NetCDFReader(
    writeNetcdf({
      dimensions: { echo: 3 },
      attributes: { title: 'odd', count: 7, share: 0.5 },
      variables: [
        { name: 'mode', dimensions: ['echo'], values: ['O', 'XX', ''] },
        { name: 'hops', dimensions: ['echo'], values: Int16Array.of(1, -2, 3) },
        { name: 'path', dimensions: ['echo'], values: Float64Array.of(0.1, 2, NaN), attributes: { units: 'km' } },
      ],
    }),
  );
  expect(['title', 'count', 'share'].map((name) => file.getAttribute(name))).toEqual(['odd', 7, 0.5]);
  expect(file.getDataVariable('mode').slice(0, 6)).toEqual(['O', '', 'X', 'X', '', '']);
  expect(file.getDataVariable('hops').slice(0, 3)).toEqual([1, -2, 3]);
  expect(file.getDataVariable('path')).toEqual([0.1, 2, NaN]);
});
