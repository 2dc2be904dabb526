import type { WaveSpec } from '../../src/scenario/schema.ts';
import type { Work } from './state.ts';

export const OPENING_WAVE: WaveSpec = {
  model: 'wave',
  source: { latDeg: 69, lonDeg: -50 },
  amplitude: 0.25,
  horizontalKm: 240,
  verticalKm: -400,
  phaseDeg: 204,
  peakKm: 250,
  widthKm: 120,
  periodS: 1500,
};

/** What the page opens on: a synthetic ionosphere, and a link from the north of Scotland to the Rhine. */
export const OPENING: Work = {
  scenario: {
    title: 'A travelling disturbance focuses the rays',
    time: '2024-03-20T12:00:00Z',
    density: [
      { model: 'chapman', foMHz: 8, hmKm: 290, scaleKm: 48 },
      { model: 'chapman', foMHz: 2.6, hmKm: 110, scaleKm: 10 },
    ],
    disturbances: [OPENING_WAVE],
    tx: { latDeg: 57.5, lonDeg: -4.2 },
    rx: { latDeg: 51, lonDeg: 6 },
    frequencyMHz: { from: 7, to: 15, step: 0.1 },
  },
  view: 'fan',
  frequencyMHz: 10.2,
  azimuthDeg: 133,
  lowDeg: 17,
  highDeg: 66,
  rays: 4096,
  linkHops: 1,
  scanFromMHz: 5,
  scanToMHz: 18,
  scanQuantity: 'groundRangeKm',
  mapQuantity: 'fieldStrengthDbuVm',
  echoColor: 'mode',
  titleKind: 'page',
  mapMode: 'O',
  mapSide: 512,
  fanCamera: undefined,
  linkCamera: undefined,
  mapCamera: undefined,
};
