import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { NetCDFReader } from 'netcdfjs';
import { expect, test } from 'vitest';
import { rayfan, scratchDir } from '../support/cli.ts';
import { quasiParabolicHop, RADIUS_KM, SPHERE } from '../support/closed-forms.ts';
import { engine, NO_FIELD, PARABOLIC, range } from '../support/engine.ts';

const LINK_KM = 1000;
const LINK = {
  earth: SPHERE,
  field: NO_FIELD,
  density: PARABOLIC,
  tx: { latDeg: 0, lonDeg: 0 },
  rx: { latDeg: 0, lonDeg: (LINK_KM / RADIUS_KM) * (180 / Math.PI) },
};
const SCAN = { ...LINK, frequencyMHz: range(4, 16, 0.05), elevationDeg: range(5, 80, 0.5), hops: 2 };

function run(command, scenario, ...flags) {
  const cwd = scratchDir({ 's.json': scenario });
  const { status, stdout, stderr } = rayfan([command, 's.json', ...flags], { cwd });
  return {
    status,
    stdout,
    stderr,
    read: (name) => readFileSync(join(cwd, name)),
    has: (name) => existsSync(join(cwd, name)),
  };
}

function netcdfOf(command, scenario) {
  const file = new NetCDFReader(run(command, scenario, '-o', 'out.nc').read('out.nc'));
  const dimensionsOf = (name) =>
    file.variables.find((each) => each.name === name).dimensions.map((id) => file.dimensions[id].name);
  return { file, dimensionsOf, values: (name) => file.getDataVariable(name).flat() };
}

test('a scan of several batches is written as named arrays, which follow the closed form', () => {
  const { dimensionsOf, values } = netcdfOf('scan', SCAN);
  expect(dimensionsOf('groundRangeKm')).toEqual(['mode', 'frequencyMHz', 'elevationDeg', 'hop']);
  expect(values('frequencyMHz')).toEqual(SCAN.frequencyMHz);
  expect(values('azimuthDeg')[0]).toBeCloseTo(90, 9);
  const [rangesKm, fates] = [values('groundRangeKm'), values('fate')];
  const hops = SCAN.frequencyMHz.flatMap((f) => SCAN.elevationDeg.map((e) => quasiParabolicHop(PARABOLIC, f, e)));
  const cells = [...hops, ...hops].flatMap((hop) =>
    hop
      ? [
          [0, hop.groundRangeKm],
          [0, 2 * hop.groundRangeKm],
        ]
      : [[1], [-1]],
  );
  expect(rangesKm).toHaveLength(cells.length);
  const isRight = ([fate, km], i) =>
    fates[i] === (fate & 255) && (km ? Math.abs(rangesKm[i] - km) < 2 : Number.isNaN(rangesKm[i]));
  expect(cells.filter((cell, i) => !isRight(cell, i)).length).toBeLessThan(cells.length / 1000);
});

test('the library, the JSON and the table agree', async () => {
  const small = { ...LINK, modes: ['X'], frequencyMHz: [6, 12, 40], elevationDeg: [20, 60] };
  const { arrays, dimensions } = await engine.scan(small);
  expect(dimensions).toEqual(['mode', 'frequencyMHz', 'elevationDeg']);
  const json = JSON.parse(run('scan', small, '--format', 'json').stdout);
  expect(json.arrays.fate).toEqual(['ground', 'ground', 'ground', 'escaped', 'escaped', 'escaped']);
  expect(Float32Array.from(json.arrays.apexKm, (km) => km ?? Number.NaN)).toEqual(arrays.apexKm);
  const rangeKm = quasiParabolicHop(PARABOLIC, 12, 20).groundRangeKm.toFixed(0).slice(0, -1);
  expect(run('scan', small).stdout).toMatch(new RegExp(`X +12.000 +1 +1 +${rangeKm}\\d\\.\\d .* 20.00\\n$`));
});

test("the map's contour passes through the launches that reach the receiver", () => {
  const svg = run('scan', { ...SCAN, modes: ['O'], hops: 1 }, '--plot', 'map.svg')
    .read('map.svg')
    .toString();
  const [left, top, width, height] = /<image x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)"/
    .exec(svg)
    .slice(1)
    .map(Number);
  const points = [.../<path d="([^"]*)" stroke="#000" stroke-width="3.6"/.exec(svg)[1].matchAll(/M([\d.]+) ([\d.]+)/g)];
  expect(points.length).toBeGreaterThan(150);
  const missesKm = points.map(([, x, y]) => {
    const hop = quasiParabolicHop(PARABOLIC, 3.975 + (12.05 * (x - left)) / width, 80.25 - (75.5 * (y - top)) / height);
    return Math.abs(hop.groundRangeKm - LINK_KM);
  });
  expect(missesKm.sort((a, b) => a - b)[points.length >> 1]).toBeLessThan(1);
});

test.each([
  [{ azimuthDeg: [10, 20] }, [], /azimuthDeg: a scan lies along one bearing/],
  [{ rays: [] }, [], /rays: a scan runs over/],
  [{}, ['--plot', 'a.png', '--color-by', 'apex'], /did you mean apexKm/],
  [{ frequencyMHz: { from: 2, to: 30, step: 1e-4 } }, [], /fit in memory/],
  [{ frequencyMHz: { from: 2, to: 30, step: 3e-5 } }, ['-o', 'out.nc'], /beyond the 2 GB/],
])('refuses %j %j at once', (keys, flags, message) => {
  const { status, stderr, has } = run('scan', { ...LINK, ...keys }, ...flags);
  expect([status, has('out.nc')]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

test('a list of rays and an ionogram are written as netCDF too', () => {
  const rays = [20, 85].map((elevationDeg) => ({ mode: 'X', frequencyMHz: 12, elevationDeg, azimuthDeg: 90 }));
  const fan = netcdfOf('fan', { ...LINK, rays });
  expect([fan.dimensionsOf('apexKm'), fan.values('elevationDeg')]).toEqual([['ray'], [20, 85]]);
  expect(fan.values('groupPathKm')[0]).toBeCloseTo(quasiParabolicHop(PARABOLIC, 12, 20).groupPathKm, 0);
  const { values } = netcdfOf('ionogram', { ...LINK, modes: ['O'], frequencyMHz: 8 });
  expect(quasiParabolicHop(PARABOLIC, 8, values('elevationDeg')[0]).groundRangeKm).toBeCloseTo(LINK_KM, 2);
});
