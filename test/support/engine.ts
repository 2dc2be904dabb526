import { afterAll } from 'vitest';
import { createNodeEngine } from '../../src/platform/node/platform.ts';

/** The real engine, shared by a test file. Workers start from a built file, so the command's tests cover them. */
export const engine = createNodeEngine(1);
afterAll(() => engine.close());

export const CHAPMAN = { model: 'chapman', foMHz: 7, hmKm: 280, scaleKm: 50 } as const;
export const E_LAYER = { model: 'chapman', foMHz: 3, hmKm: 110, scaleKm: 10 } as const;
export const PARABOLIC = { model: 'quasi-parabolic', foMHz: 7, hmKm: 300, ymKm: 90 } as const;
export const NO_FIELD = { model: 'none' } as const;
export const AXIAL_DIPOLE = { model: 'dipole', equatorGyroMHz: 0.85, poleLatDeg: 90, poleLonDeg: 0 } as const;
/** IRI, anchored so that it needs no files. */
export const IRI = {
  time: '2021-09-10T13:00:00Z',
  density: { model: 'iri', foF2MHz: 8.2, hmF2Km: 290, r12: 70 },
} as const;
export const WAVE = {
  model: 'wave',
  source: { latDeg: 68, lonDeg: 25 },
  amplitude: 0.12,
  horizontalKm: 320,
  verticalKm: 250,
  phaseDeg: 20,
  peakKm: 260,
  widthKm: 150,
} as const;

/** A host whose one file, under any name, is a CSV of these rows. */
export function csvHost(header: string, rows: number[][]) {
  const bytes = new TextEncoder().encode([header, ...rows.map((row) => row.join(','))].join('\n'));
  return { readFile: async () => bytes };
}

export const range = (from: number, to: number, step: number) =>
  Array.from({ length: Math.round((to - from) / step) + 1 }, (_, i) => from + i * step);
