import { Earth } from '../../../src/earth/earth.ts';
import { ChapmanLayer } from '../../../src/medium/layers.ts';
import { DisturbedDensity } from '../../../src/medium/wave.ts';

// A synthetic experiment: a wave in a Chapman layer, over five stations.
export const earth = new Earth(6371);
export const mediumOf = (density, more = {}) => ({ earth, density, field: undefined, collisions: undefined, ...more });

const source = { latDeg: 20, lonDeg: 10, heightKm: 0 };
const wave = { source, amplitude: 0.25, horizontalKm: 350, verticalKm: -300, phaseDeg: 0, peakKm: 300, widthKm: 150 };
export const truth = mediumOf(new DisturbedDensity(new ChapmanLayer(6.5, 305, 55), wave, earth, 0));
export const guess = mediumOf(new ChapmanLayer(5, 300, 60));

export const beacon = {
  frequencyMHz: 150,
  stations: [44, 47, 50, 53, 56].map((latDeg) => ({ name: `N${latDeg}`, latDeg, lonDeg: 10 })),
  pass: { from: { latDeg: 28, lonDeg: 12 }, to: { latDeg: 72, lonDeg: 8 }, heightKm: 1000, durationS: 760, stepS: 2 },
  minElevationDeg: 15,
  noiseRad: 0.05,
};

export const tomography = {
  file: 'phases.csv',
  frequencyMHz: 150,
  method: 'sirt',
  latDeg: { from: 30, to: 70, step: 0.5 },
  heightKm: { from: 100, to: 1000, step: 25 },
};
