// Synthetic scenarios that between them use every variant of the fan shader. A page imports this too.
import type { Host } from '../../src/base/host.ts';
import type { Scenario } from '../../src/scenario/schema.ts';

const sphere = { shape: 'sphere', radiusKm: 6371.2 } as const;
const dipole = { model: 'dipole', equatorGyroMHz: 0.85, poleLatDeg: 80, poleLonDeg: -72 } as const;
const chapman = { model: 'chapman', foMHz: 8, hmKm: 300, scaleKm: 50 } as const;
const waveFrom = (latDeg: number, lonDeg: number) =>
  ({
    model: 'wave',
    source: { latDeg, lonDeg },
    amplitude: 0.08,
    horizontalKm: 900,
    verticalKm: 400,
    phaseDeg: 30,
    peakKm: 280,
    widthKm: 120,
  }) as const;

const common = {
  time: '2020-03-21T12:00:00Z',
  tx: { latDeg: 50, lonDeg: 10 },
  modes: ['O', 'X'],
  frequencyMHz: [5, 7, 12],
  elevationDeg: { from: 15, to: 75, step: 10 },
  azimuthDeg: 70,
} satisfies Partial<Scenario>;

export const SCENARIOS: Record<string, Scenario> = {
  'a profile with no field, on a sphere, for three hops': {
    ...common,
    earth: sphere,
    field: { model: 'none' },
    density: chapman,
    hops: 3,
  },
  'a profile with IGRF and collisions, on WGS84': { ...common, density: chapman, collisions: { model: 'standard' } },
  'a slice away from an axis, with a dipole, from within the plasma': {
    ...common,
    earth: sphere,
    field: dipole,
    density: chapman,
    disturbances: [waveFrom(70, 0)],
    tx: { ...common.tx, heightKm: 180 },
    elevationDeg: [-60, -30, 20, 35, 50],
    hops: 2,
  },
  'a slice around an axis, from a grid that rays leave': {
    ...common,
    earth: sphere,
    field: dipole,
    density: { model: 'grid', file: 'by-longitude.csv' },
  },
  'a volume with IGRF, on WGS84, for two hops': {
    ...common,
    density: chapman,
    disturbances: [waveFrom(70, 0), waveFrom(30, -30)],
    elevationDeg: { from: 35, to: 75, step: 10 },
    hops: 2,
  },
  'IRI with collisions, south and west': {
    ...common,
    density: { model: 'iri', foF2MHz: 8, hmF2Km: 290, r12: 70 },
    collisions: { model: 'standard' },
    tx: { latDeg: -30, lonDeg: -60 },
  },
  'a volume from a grid that rays leave': {
    ...common,
    field: { model: 'none' },
    density: { model: 'grid', file: 'by-place.csv' },
  },
};

export const GRID_EAST_DEG = 20;

const range = (from: number, to: number, step: number) =>
  Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);

function densityM3(latDeg: number, lonDeg: number, heightKm: number) {
  const z = (heightKm - 300 - (lonDeg - 10) + (latDeg - 50)) / 50;
  return 8e11 * Math.exp(0.5 * (1 - z - Math.exp(-z)));
}

export const gridHost: Host = {
  async readFile(name) {
    const byPlace = name === 'by-place.csv';
    const lines = [`${byPlace ? 'latDeg,' : ''}lonDeg,heightKm,densityM3`];
    for (const latDeg of byPlace ? range(44, 58, 2) : [50])
      for (const lonDeg of range(4, GRID_EAST_DEG, 2))
        for (const heightKm of range(80, 600, 10))
          lines.push([latDeg, lonDeg, heightKm, densityM3(latDeg, lonDeg, heightKm)].slice(byPlace ? 0 : 1).join());
    return new TextEncoder().encode(lines.join('\n'));
  },
};
