import { describe, expect, test } from 'vitest';
import { LAYER, skipKm } from '../demo/layer.ts';
import { quasiParabolicHop, SPHERE } from '../support/closed-forms.ts';
import { AXIAL_DIPOLE, CHAPMAN, engine, NO_FIELD, PARABOLIC } from '../support/engine.ts';

const RAD = Math.PI / 180;
const R = SPHERE.radiusKm;
const PLAIN = {
  earth: SPHERE,
  field: NO_FIELD,
  density: PARABOLIC,
  collisions: { model: 'none' },
  tx: { latDeg: 0, lonDeg: 0 },
} as const;
const DRY = { permittivity: 9, conductivitySPerM: 0 };
const decibels = (ratio) => 10 * Math.log10(ratio);

/** The closed form's ray at 5 MHz, which has no high ray, and its tube in km² for each steradian. */
function tube(elevationDeg, hops = 1) {
  const [below, hop, above] = [-0.01, 0, 0.01].map((deg) => quasiParabolicHop(PARABOLIC, 5, elevationDeg + deg));
  const perRad = (key) => (hops * Math.abs(above[key] - below[key])) / (0.02 * RAD);
  const widthKm = R * Math.sin((hops * hop.groundRangeKm) / R);
  const areaKm2 = widthKm * perRad('groundRangeKm') * Math.tan(elevationDeg * RAD);
  return { ...hop, widthKm, areaKm2, groundPerPath: perRad('groundRangeKm') / perRad('groupPathKm') };
}

describe('signal', () => {
  test("two hops have the closed form's field, less Fresnel's loss", async () => {
    const brewsterDeg = Math.asin(Math.sqrt(0.1)) / RAD;
    const { groundRangeKm, areaKm2 } = tube(brewsterDeg, 2);
    const rx = { latDeg: (2 * groundRangeKm) / R / RAD, lonDeg: 0 };
    const { signals, echoes } = await engine.signal({
      ...PLAIN,
      rx,
      hops: 2,
      ground: DRY,
      modes: ['O'],
      frequencyMHz: [40, 5],
    });
    expect(echoes.find(({ hops }) => hops === 2)?.fieldStrengthDbuVm).toBeCloseTo(104.77 + decibels(0.32 / areaKm2), 1);
    expect(echoes.reduce((sum, echo) => sum + echo.powerShare, 0)).toBeCloseTo(1, 9);
    expect(signals[0]).toMatchObject({ frequencyMHz: 40, fieldStrengthDbuVm: null, snrDb: null });
    expect(signals[1].receivedDbW).toBeCloseTo((signals[1].fieldStrengthDbuVm ?? 0) - 2 * decibels(5) - 107.2, 6);
  });

  test('on the magnetic equator, a dipole along the field sends O, and one across it X', async () => {
    const strongest = async (bearingDeg) => {
      const antennas = { tx: { model: 'dipole' as const, bearingDeg } };
      const { echoes } = await engine.signal({
        ...PLAIN,
        field: AXIAL_DIPOLE,
        rx: { latDeg: 0, lonDeg: 0.3 },
        hops: 1,
        frequencyMHz: 5,
        antennas,
      });
      return echoes.find(({ powerShare }) => powerShare > 0.99)?.mode;
    };
    expect([await strongest(90), await strongest(0)]).toEqual(['O', 'X']);
  });

  test('a link is as strong one way as it is the other in the opposite field', async () => {
    const [a, b] = [
      { latDeg: 45, lonDeg: 0 },
      { latDeg: 49, lonDeg: 6 },
    ];
    const [wire, mast] = [{ model: 'dipole', bearingDeg: 95 }, { model: 'monopole' }] as const;
    const link = { ...PLAIN, field: AXIAL_DIPOLE, frequencyMHz: 6 };
    const there = await engine.signal({ ...link, tx: a, rx: b, antennas: { tx: wire, rx: mast } });
    const back = await engine.signal({
      ...link,
      field: { ...AXIAL_DIPOLE, poleLatDeg: -90 },
      tx: b,
      rx: a,
      antennas: { tx: mast, rx: wire },
    });
    expect(back.echoes.map((echo) => echo.receivedDbW)).toEqual(
      there.echoes.map((echo) => expect.closeTo(echo.receivedDbW, 1)),
    );
  });

  test("the month's median falls steadily through the MUF, and is then all scatter", async () => {
    const link = { ...PLAIN, rx: { latDeg: 9, lonDeg: 0 }, hops: 1, frequencyMHz: { from: 9, to: 20, step: 0.5 } };
    const [{ frequencyMHz: mufMHz }] = (await engine.ionogram(link)).muf;
    const { signals } = await engine.signal({ ...link, statistics: 'monthly' });
    const above = signals.filter(({ frequencyMHz }) => frequencyMHz > mufMHz);
    expect(above.length).toBeGreaterThan(9);
    for (const row of above) expect(row.scatterShare).toBeCloseTo(1, 9);
    expect(signals[0].scatterShare).toBe(0);
    for (const [i, row] of signals.slice(1).entries()) {
      const fallDb = (signals[i].fieldStrengthDbuVm ?? 0) - (row.fieldStrengthDbuVm ?? 0);
      expect(fallDb).toBeGreaterThan(-1);
      expect(fallDb).toBeLessThan(6);
    }
  });

  test('says what is missing', async () => {
    await expect(engine.signal(PLAIN)).rejects.toThrow(/^rx:/);
    const [warnings, { collisions: _, ...bare }] = [[], PLAIN];
    await engine.signal({ ...bare, rx: PLAIN.tx, frequencyMHz: 5 }, { onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringContaining('no absorption')]);
  });
});

test.each(['webgpu', 'gpujs'] as const)(
  'coverage on %s agrees with signal, through IRI over land and sea',
  async (backend) => {
    const scenario = {
      time: '2024-03-20T17:00:00Z',
      density: { model: 'iri', maps: 'built-in' },
      collisions: { model: 'atmosphere' },
      tx: { latDeg: 52, lonDeg: 5 },
      hops: 2,
      frequencyMHz: 14,
      antennas: { tx: { model: 'dipole', bearingDeg: 250 } },
    } as const;
    const points = [
      { latDeg: 40, lonDeg: -30 },
      { latDeg: 35, lonDeg: 35 },
      { latDeg: 42, lonDeg: -5 },
      { latDeg: 51, lonDeg: 7 },
    ];
    const found = (await engine.coverage({ ...scenario, points }, { backend })).points;
    for (const [i, rx] of points.entries()) {
      const [{ fieldStrengthDbuVm: db }] = (await engine.signal({ ...scenario, rx })).signals;
      expect(found[i].fieldStrengthDbuVm).toEqual(i === 3 ? db : expect.closeTo(db ?? 0, 0));
    }
  },
);

describe('backscatter', () => {
  const radar = {
    ...PLAIN,
    modes: ['O' as const],
    frequencyMHz: 5,
    ground: DRY,
    backscatter: { landDb: -20, beamwidthDeg: 4 },
  };

  test.each([15, 30, 50])('has the power of the radar equation at %d°', async (elevationDeg) => {
    const { receivedDbW } = await engine.backscatter(radar);
    const { groupPathKm, widthKm, areaKm2, groundPerPath } = tube(elevationDeg);
    const sectionKm2 = 0.01 * Math.sin(elevationDeg * RAD) * 15 * groundPerPath * widthKm * 4 * RAD;
    const wantedDbW = decibels((1000 * (0.299792 / 5) ** 2 * sectionKm2) / ((4 * Math.PI) ** 3 * areaKm2 ** 2));
    expect(Math.abs(receivedDbW[Math.round(groupPathKm / 15)] - wantedDbW)).toBeLessThan(0.4);
  });

  test('gives the skip distance apart from the leading edge, and draws one frequency against power', async () => {
    const result = await engine.backscatter({ ...LAYER, collisions: { model: 'none' }, frequencyMHz: 13 });
    const [edge] = result.edges;
    expect(Math.abs(edge.skipKm - skipKm(13))).toBeLessThan(0.5);
    expect(edge.groundRangeKm - edge.skipKm).toBeGreaterThan(5);
    const svg = await engine.figure(result);
    expect(svg).toMatch(/Received power.*13 MHz, bearing/s);
    expect(svg).not.toContain('Frequency (MHz)');
  });

  test('has power from one hop out and two back', async () => {
    const [one, two] = await Promise.all([1, 2].map((hops) => engine.backscatter({ ...radar, hops })));
    // Both of two hops' ways are longer than 2 × 210 km, and the mixed ones shorter than that.
    const gate = Math.round((1.6 * tube(89).groupPathKm) / 15);
    expect(two.receivedDbW[gate] - one.receivedDbW[gate]).toBeGreaterThan(1);
  });

  test("a straight ray is square to a dipole's field where its elevation and the dip add up to 90°", async () => {
    const scenario = {
      ...PLAIN,
      field: AXIAL_DIPOLE,
      density: { ...CHAPMAN, foMHz: 0.1, hmKm: 200 },
      frequencyMHz: 50,
    };
    const { aspects } = await engine.backscatter({ ...scenario, tx: { latDeg: 45, lonDeg: 0 } });
    expect(aspects.length).toBeGreaterThan(1);
    for (const { latDeg, elevationDeg } of aspects)
      expect(elevationDeg + latDeg - 45 + Math.atan(2 * Math.tan(latDeg * RAD)) / RAD).toBeCloseTo(90, 0);
  });

  test('refuses several beams, and too many gates', async () => {
    await expect(engine.backscatter({ ...radar, azimuthDeg: [1, 2] })).rejects.toThrow('one beam');
    await expect(engine.backscatter({ ...radar, frequencyMHz: { from: 1, to: 30, step: 1e-4 } })).rejects.toThrow(
      'limit',
    );
  });
});
