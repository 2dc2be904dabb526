import { describe, expect, it } from 'vitest';
import { Mesh, requestedAxes } from '../../../src/jobs/tomography/mesh.ts';
import { addRayWeights } from '../../../src/jobs/tomography/ray-weights.ts';
import { splitRuns } from '../../../src/jobs/tomography/runs.ts';
import { simulatePhases } from '../../../src/jobs/tomography/simulate.ts';
import { dotRow, RowBuilder } from '../../../src/jobs/tomography/sparse.ts';
import { beacon, earth, guess, tomography, truth } from './chain.ts';

const rays = await simulatePhases(truth, { beacon });

describe('simulated phases', () => {
  it("rise from the zenith as a Chapman layer's content through a thin shell does", async () => {
    const pass = { ...beacon.pass, from: { latDeg: 50, lonDeg: 10 }, to: { latDeg: 60, lonDeg: 10 }, stepS: 760 };
    const thin = { ...guess, density: new guess.density.constructor(5, 300, 3) };
    const stations = [beacon.stations[2]];
    const [zenith, slant] = await simulatePhases(thin, { beacon: { ...beacon, stations, pass, noiseRad: 0 } });
    // The content is √(2πe)·N·H, centred 1.27 H above the peak; 1 TECU delays the phase by 40.31/(c·f) cycles.
    const contentM2 = Math.sqrt(2 * Math.PI * Math.E) * 25 * 1.24044261e10 * 3000;
    const zenithRad = (2 * Math.PI * 40.308 * contentM2) / (299_792_458 * 150e6);
    const angle = (10 * Math.PI) / 180;
    const elevation = Math.atan2(7371 * Math.cos(angle) - 6371, 7371 * Math.sin(angle));
    const obliquity = 1 / Math.sqrt(1 - ((6371 * Math.cos(elevation)) / (6671 + 3.81)) ** 2);
    expect((slant.phaseRad - zenith.phaseRad) / (zenithRad * (obliquity - 1))).toBeCloseTo(1, 3);
  });

  it('repeat with a seed, and carry the noise asked for', async () => {
    expect(await simulatePhases(truth, { beacon })).toEqual(rays);
    const noisy = await simulatePhases(truth, { beacon: { ...beacon, noiseRad: 2, seed: 7 } });
    expect(noisy[0].phaseRad).not.toBeCloseTo(rays[0].phaseRad, -1);
    const { noiseRad, slips } = splitRuns(noisy, 'p');
    expect(noiseRad / 2).toBeCloseTo(1, 0.7);
    expect(slips).toBe(0);
  });

  it.each([
    [{ pass: { ...beacon.pass, stepS: 0.001 } }, /limit of 1000000/],
    [{ pass: { ...beacon.pass, to: beacon.pass.from } }, /neither one place/],
    [{ stations: [{ name: 'far', latDeg: -60, lonDeg: 10 }] }, /no station sees/],
    [{ stations: [beacon.stations[0], beacon.stations[0]] }, /two are named "N44"/],
  ])('refuse %j', async (change, message) => {
    await expect(simulatePhases(truth, { beacon: { ...beacon, ...change } })).rejects.toThrow(message);
  });
});

it('integrates a bilinear density along a ray as brute force does', () => {
  const heightKm = [0, 130, 200, 420, 700, 1000];
  const mesh = new Mesh(guess, requestedAxes({ ...tomography, heightKm }), rays);
  const density = (latDeg, km) => (latDeg - 20) * (km + 50);
  const values = Float64Array.from(
    [...mesh.columnsDeg].flatMap((latDeg) => [...mesh.heightsKm].map((km) => density(latDeg, km))),
  );
  for (const ray of rays.filter((_, i) => i % 97 === 0)) {
    const [from, to] = [ray.receiver, ray.satellite].map((place) => earth.position(place));
    let mean = 0;
    for (let i = 0.5; i < 2000; i++) {
      const place = earth.geodetic(from.map((start, axis) => start + ((to[axis] - start) * i) / 2000));
      mean += density(place.latDeg, place.heightKm) / 2000;
    }
    const builder = new RowBuilder(mesh.size);
    addRayWeights(mesh, ray, builder);
    const lengthKm = Math.hypot(...to.map((end, axis) => end - from[axis]));
    expect(dotRow(builder.take(), values) / (mean * lengthKm)).toBeCloseTo(1, 3.5);
  }
});

describe('runs', () => {
  const own = rays.filter((ray) => ray.station === 'N50');
  const shifted = (from, to, byRad) =>
    own.map((ray, i) => (i >= from && i < to ? { ...ray, phaseRad: ray.phaseRad + byRad } : ray));

  it('stay whole in any order of rows, and with rows repeated', () => {
    expect(splitRuns([...own, ...own].reverse(), 'p')).toMatchObject({ runs: [own], gaps: 0, slips: 0 });
  });

  it.each([1, 2, 3, 4, 60, own.length - 4, own.length - 3, own.length - 2, own.length - 1])(
    'never span a slip before ray %i',
    (at) => {
      const { runs } = splitRuns(shifted(at, Infinity, 4 * Math.PI), 'p');
      for (const run of runs) expect(run[0].timeS < own[at].timeS).toBe(run.at(-1).timeS < own[at].timeS);
      expect(runs.flat().length).toBeGreaterThan(own.length - 7);
    },
  );

  it('leave out a spike', () => {
    const kept = splitRuns(shifted(100, 101, -40), 'p').runs.flat();
    expect(kept.map((ray) => ray.timeS)).not.toContain(own[100].timeS);
    expect(kept.length).toBeGreaterThan(own.length - 5);
  });

  it('break at a missing row and at a lost phase', () => {
    const { runs, gaps } = splitRuns(shifted(100, 101, NaN).toSpliced(50, 1), 'p');
    expect([gaps, ...runs.map((run) => run.length)]).toEqual([2, 50, 49, own.length - 101]);
  });

  it('refuse two phases for one time', () => {
    expect(() => splitRuns([...own, ...shifted(0, 5, 1)], 'p.csv')).toThrow(/p.csv: station "N50" has different rows/);
  });
});
