import { tickStep } from 'd3-array';
import { Point } from '../../earth/earth.ts';
import type { Track } from '../../earth/track.ts';
import { DensitySample } from '../../medium/density.ts';
import type { Medium } from '../../medium/medium.ts';
import type { Projection } from './projection.ts';

/** Plasma frequency, as a share of `topMHz`, at nodes that span a picture from its top left corner. */
export interface Backdrop {
  readonly columns: number;
  readonly rows: number;
  readonly shares: Float32Array<ArrayBuffer>;
  readonly topMHz: number;
  readonly contourMHz: number;
}

const COLUMNS = 224;
const ROWS = 192;
/** An empty picture still has a scale. */
const LEAST_TOP_MHZ = 0.1;
/** The scale is kept while the peak fills this share of it, and a new one ends a little above the peak. */
const KEPT_SHARE = 0.75;
const HEADROOM_STEPS = 0.01;

/** The scale keeps `lastTopMHz` for as long as that fits, so that colours hold still while a wave moves. */
export function sampleBackdrop(medium: Medium, track: Track, projection: Projection, lastTopMHz = 0): Backdrop {
  const { width, height } = projection.box;
  const [point, sample] = [new Point(), new DensitySample()];
  const shares = new Float32Array(COLUMNS * ROWS);
  let peakMHz = LEAST_TOP_MHZ;
  for (let row = 0; row < ROWS; row++) {
    for (let column = 0; column < COLUMNS; column++) {
      const [rangeKm, heightKm] = projection.placeAt((width * column) / (COLUMNS - 1), (height * row) / (ROWS - 1));
      if (heightKm < Math.max(medium.density.floorKm, 0)) continue;
      medium.density.evaluate(track.pointAt(rangeKm, heightKm, point), sample);
      const plasmaMHz = Math.sqrt(sample.plasmaMHz2);
      shares[row * COLUMNS + column] = plasmaMHz;
      peakMHz = Math.max(peakMHz, plasmaMHz);
    }
  }
  const stepMHz = tickStep(0, peakMHz, 10);
  const fits = peakMHz <= lastTopMHz && peakMHz > KEPT_SHARE * lastTopMHz;
  const topMHz = fits ? lastTopMHz : stepMHz * Math.ceil(peakMHz / stepMHz + HEADROOM_STEPS);
  for (let i = 0; i < shares.length; i++) shares[i] /= topMHz;
  return { columns: COLUMNS, rows: ROWS, shares, topMHz, contourMHz: tickStep(0, topMHz, 10) };
}
