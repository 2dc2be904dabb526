import { describe, expect, it } from 'vitest';
import { Track } from '../../src/earth/track.ts';
import { fanFigure } from '../../src/jobs/fan/figure.ts';
import { ionogramAnimation } from '../../src/jobs/ionogram/figure.ts';
import { ionogramAxes, ionogramPanel } from '../../src/jobs/ionogram/panel.ts';
import { ionogramComparison, ionogramFigure } from '../../src/jobs/ionogram/plot.ts';
import { seriesFigure } from '../../src/jobs/ionogram/series-figure.ts';
import { sampleFigure } from '../../src/jobs/sample/figure.ts';
import { coloring, ECHO_COLOR_KEYS } from '../../src/output/plot/color-by.ts';
import { contourScale } from '../../src/output/plot/color-scale.ts';
import { evenlySpaced, filledContours, rasterOf } from '../../src/output/plot/contours.ts';
import { gridCut, gridFigure } from '../../src/output/plot/density-figures.ts';
import { createPanel } from '../../src/output/plot/panel.ts';
import { projectPath, sampleSection } from '../../src/output/plot/section.ts';
import { themeOf } from '../../src/output/plot/theme.ts';
import { traceLines } from '../../src/output/plot/traces.ts';
import { echoOf, mediumOf, noseOf, placeAt, rayOf, tx } from './mirror.ts';

const medium = mediumOf();
const theme = themeOf();
const link = { medium, tx, rx: placeAt(600), muf: [{ mode: 'O', hops: 1, frequencyMHz: 8 }] };
const echoes = [...noseOf('O', 8), ...noseOf('X', 8.7)];
const words = (svg) => [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map((match) => match[1]);
const isClean = (svg) => !/NaN|Infinity|undefined/.test(svg);
const axis = (name, values) => ({ name, values: Float64Array.from(values) });

describe('sections', () => {
  const track = new Track(medium.earth, tx, 90);

  it("sample the Chapman layer's closed form", () => {
    const { values } = sampleSection(medium, track, { rangeKm: [0, 900], topKm: 350 }, 2, 8);
    expect(values[2 * 6] / 1.24044261e10).toBeCloseTo(49, 6);
    expect(values[2 * 7 + 1] / 1.24044261e10).toBeCloseTo(49 * Math.exp(-0.5 / Math.E), 6);
  });

  it('put a ray past the zenith behind the transmitter, and follow one past the antipode', () => {
    expect(projectPath(track, rayOf({ hopKm: -400 }).path)[2][0]).toBeCloseTo(-400, 6);
    expect(projectPath(track, rayOf({ hopKm: 3000, hop: 8 }).path, 21_000)[2][0]).toBeCloseTo(24_000, 6);
  });

  it('draw the contours of a cone as circles', () => {
    const nodes = evenlySpaced(-20, 20, 81);
    const cone = rasterOf(nodes, nodes, (i, j) => 16 - Math.hypot(nodes[i], nodes[j]));
    const bands = filledContours(cone, contourScale('', 16, theme), (x, y) => [10 * x, 10 * y]).match(/ d="[^"]+"/g);
    const radii = [...bands[6].matchAll(/[ML](\S+) ([^LZ]+)/g)].map(([, x, y]) => Math.hypot(x, y));
    expect(radii.length).toBeGreaterThan(20);
    for (const radius of radii) expect(radius).toBeCloseTo(100, 0);
  });
});

describe('fans', () => {
  it('draw O blue and solid, X red and dashed, with labelled axes', () => {
    const svg = fanFigure({ medium, tx, rays: [rayOf(), rayOf({ mode: 'X' })] });
    expect(svg).toContain(`stroke="${theme.mode.O}"/>`);
    expect(svg).toContain(`stroke="${theme.mode.X}" stroke-dasharray`);
    expect(svg).not.toContain(`stroke="${theme.mode.O}" stroke-dasharray`);
    expect(words(svg)).toEqual(expect.arrayContaining(['Height (km)', 'Ground range (km)', 'Plasma frequency (MHz)']));
    expect(svg).not.toContain('From above');
  });

  it('add a view from above for several azimuths, and say what the section leaves out', () => {
    const svg = fanFigure({ medium, tx, rays: [330, 0, 30, 180].map((azimuthDeg) => rayOf({ azimuthDeg })) });
    expect(words(svg)).toContain('6 MHz, bearing 0°, 2 of 4 rays');
    expect(svg).toContain('From above');
  });

  it.each([0, 1, 5000])('stay valid and small with %i rays', (count) => {
    const svg = fanFigure({ medium, tx, rays: Array.from({ length: count }, (_, i) => rayOf({ hopKm: i })) });
    expect(isClean(svg)).toBe(true);
    expect(svg.length).toBeLessThan(1e6);
  });
});

describe('ionograms', () => {
  it('join a nose in order, whatever the order of its echoes', () => {
    const lines = traceLines(noseOf('O', 8).reverse());
    expect(lines.map((run) => run.length).sort()).toEqual([2, 5, 9]);
    for (const run of lines) {
      const isFold = run.length === 2;
      expect(new Set(run.map((echo) => echo.traceName)).size).toBe(isFold ? 2 : 1);
      if (isFold) expect(run[0].frequencyMHz).toBe(7.99);
    }
  });

  it('lead each name to an echo of its own, and put no words on a trace', () => {
    // Three level traces, a few pixels apart, under a nose.
    const level = (traceName, trace, groupPathKm) =>
      evenlySpaced(2, 8.5, 40).map((frequencyMHz) => ({ ...echoes[0], frequencyMHz, groupPathKm, traceName, trace }));
    const all = [...echoes, ...level('1E', 11, 620), ...level('1E high', 12, 630), ...level('2E', 13, 640)];
    const [box, axes] = [{ left: 0, top: 0, width: 700, height: 300 }, ionogramAxes([{ ...link, echoes: all }], false)];
    const svg = ionogramPanel(box, { ...link, echoes: all }, axes, theme);
    const { at } = createPanel(box, axes.x, axes.y, theme);
    const labels = [
      ...svg.matchAll(
        /d="M(\S+) ([^L]+)L[^>]*class="leader"[^>]*><text x="(\S+)" y="(\S+)"[^>]*anchor="(\w+)"[^>]*>([^<]*)/g,
      ),
    ];
    expect(labels.map((label) => label[6]).sort()).toEqual([
      '1E',
      '1E high',
      '1F high',
      '1F low',
      '2E',
      'MUF O 8.00 MHz',
    ]);
    for (const [, fromX, fromY, x, y, anchor, name] of labels) {
      const pixels = all.map((echo) => [...at(echo.frequencyMHz, echo.groupPathKm), echo.traceName]);
      const led = pixels.filter(([px, py]) => Math.hypot(px - fromX, py - fromY) < 0.2).map((pixel) => pixel[2]);
      if (!name.startsWith('MUF')) expect(led).toEqual([name]);
      const width = 6 * name.length;
      const left = x - width * { start: 0, middle: 0.5, end: 1 }[anchor];
      expect(pixels.filter(([px, py]) => px > left && px < left + width && py > y - 9 && py < Number(y))).toEqual([]);
    }
  });

  it('name traces and mark the MUF', () => {
    const expected = ['1F low', '1F high', 'MUF O 8.00 MHz', 'Group path (km)', 'Frequency (MHz)'];
    expect(words(ionogramFigure({ ...link, echoes }))).toEqual(expect.arrayContaining(expected));
  });

  it('are valid with no echo', () => {
    const svg = ionogramFigure({ medium, tx, echoes: [], muf: [], colorBy: 'dopplerHz' });
    expect(words(svg)).toContain('No echo');
    expect(isClean(svg)).toBe(true);
  });

  const LABELS = {
    frequencyMHz: 'Frequency (MHz)',
    elevationDeg: 'Launch elevation (°)',
    azimuthDeg: 'Launch azimuth (°)',
    groupPathKm: 'Group path (km)',
    apexKm: 'Apex (km)',
    absorptionDb: 'Absorption (dB)',
    arrivalElevationDeg: 'Arrival elevation (°)',
    arrivalAzimuthDeg: 'Arrival azimuth (°)',
    spreadingLossDb: 'Spreading loss (dB)',
    dopplerHz: 'Doppler shift (Hz)',
    axialRatio: 'Axial ratio (+ right-handed)',
    polarizationTiltDeg: 'Polarisation tilt (°)',
  };

  it.each(ECHO_COLOR_KEYS)('colour by %s and keep X dashed', (colorBy) => {
    const svg = ionogramFigure({ ...link, echoes, colorBy });
    expect(isClean(svg)).toBe(true);
    expect(words(svg)).toContain(LABELS[colorBy]);
    expect(svg).toContain('stroke-dasharray="5 3"');
  });

  it('take azimuths either side of north as neighbours', () => {
    expect(coloring('azimuthDeg', [{ azimuthDeg: 358 }, { azimuthDeg: 3 }]).scale.domain).toEqual([-2, 3]);
  });

  it('lay a measured point on the echo of the same virtual height', () => {
    const vertical = [echoOf(3, 200, { groupPathKm: 440 }), echoOf(5, 250, { groupPathKm: 600 })];
    const measured = [{ mode: 'O', frequencyMHz: 5, virtualHeightKm: 300 }];
    const svg = ionogramFigure({ medium, tx, echoes: vertical, muf: [], measured });
    const [ring, , second] = [...svg.matchAll(/<circle (cx="[^"]+" cy="[^"]+")/g)].map((match) => match[1]);
    expect(ring).toBe(second);
    expect(words(svg)).toEqual(expect.arrayContaining(['measured O', 'Virtual height (km)']));
  });

  it('cut a vertical sounding along the plane of its rays', () => {
    const tilted = [40, 220].map((azimuthDeg, trace) => echoOf(5, 250, { azimuthDeg, elevationDeg: 75, trace }));
    expect(words(ionogramFigure({ medium, tx, echoes: tilted, muf: [] }))).toContain('bearing 40°');
  });

  it('draw a retraced ray once, so that its dashes show', () => {
    const path = { latDeg: [0, 0, 0, 0, 0], lonDeg: [0, 0, 0.2, 0, 0], heightKm: [0, 200, 250, 200, 0] };
    const svg = ionogramFigure({ medium, tx, echoes: [echoOf(5, 250, { mode: 'X', path })], muf: [] });
    const heights = svg
      .match(/<path d="([^"]+)" stroke="[^"]+" stroke-dasharray/)[1]
      .split('L')
      .map((point) => Number(point.split(' ')[1]));
    expect(heights.at(-1)).toBeLessThan(heights[0] - 100);
  });

  it('share scales side by side', () => {
    const weak = { medium: mediumOf(3), echoes: noseOf('O', 4), muf: [] };
    const labels = words(ionogramComparison({ ...link, cases: [{ ...link, echoes }, weak] }));
    expect(labels.filter((label) => label === '8')).toHaveLength(2);
    expect(labels.filter((label) => label === 'Plasma frequency (MHz)')).toHaveLength(1);
  });

  it("keep users' text as text", () => {
    const hostile = '</text><script>"&\u0000';
    const svg = ionogramFigure({ ...link, echoes, title: hostile, heading: hostile });
    expect(svg).not.toContain('<script');
    expect(svg).not.toContain('\u0000');
    expect(svg).toContain('&#60;script&#62;&#34;&#38;');
  });
});

describe('time series', () => {
  const timesS = [0, 60, 120];
  const moving = timesS.flatMap((elapsedS) => noseOf('O', 8, { elapsedS, dopplerHz: elapsedS / 100 }));

  it('show one frame at a time', () => {
    const moments = timesS.map((elapsedS) => ({ elapsedS, medium }));
    const { svg, frames } = ionogramAnimation({ ...link, echoes: moving, moments });
    expect(frames.map((frame) => words(frame).find((word) => word.startsWith('t =')))).toEqual([
      't = 0 s',
      't = 60 s',
      't = 120 s',
    ]);
    expect(svg.match(/values="[^"]+"/g)).toEqual([
      'values="inline;none;none"',
      'values="none;inline;none"',
      'values="none;none;inline"',
    ]);
  });

  it('plot Doppler shift against time', () => {
    const svg = seriesFigure({ echoes: moving, frequenciesMHz: [5] });
    const heights = [...svg.matchAll(/<circle cx="[^"]+" cy="([^"]+)" r="2"/g)].map((match) => Number(match[1]));
    expect(heights[0]).toBeGreaterThan(heights[1]);
    expect(heights[0] - heights[1]).toBeCloseTo(heights[1] - heights[2], 1);
    expect(isClean(seriesFigure({ echoes: [] }))).toBe(true);
  });
});

describe('grids and points', () => {
  const axes = [axis('latDeg', [0, 1]), axis('lonDeg', [5, 6, 7]), axis('heightKm', [100, 300])];
  const volume = { axes, densityM3: Float64Array.from({ length: 12 }, (_, i) => i * 1e11) };

  it('cut a volume through a node', () => {
    expect([...gridCut(volume, 1, 0, 9).values].map((value) => value / 1e11)).toEqual([1, 3, 5, 7, 9, 11]);
    expect(words(gridFigure({ grid: volume }))).toEqual(expect.arrayContaining(['At latitude 1°', 'At 300 km']));
  });

  it('give the peak of a profile', () => {
    const grid = { axes: [axes[2]], densityM3: Float64Array.of(0, 25 * 1.24044261e10) };
    expect(words(gridFigure({ grid }))).toContain('Peak 5 MHz at 300 km');
  });

  it.each([
    [[], 'No points'],
    [[[0, 0, 100]], 'Height (km)'],
    [
      [
        [0, 0, 100],
        [0, 1, 200],
      ],
      'Longitude (°)',
    ],
    [
      [
        [0, 0, 100],
        [1, 0, 100],
      ],
      'Latitude (°)',
    ],
  ])('choose axes for the points %j', (places, label) => {
    const points = places.map(([latDeg, lonDeg, heightKm]) => ({
      latDeg,
      lonDeg,
      heightKm,
      densityM3: 0,
      plasmaMHz: 0,
    }));
    const svg = sampleFigure({ points });
    expect(words(svg)).toContain(label);
    expect(isClean(svg)).toBe(true);
  });
});
