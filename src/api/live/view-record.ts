import { addScaled, dot, scale } from '../../base/vector.ts';
import { channelsOf } from './palette.ts';
import { LANDING_PX, type Picture, type Scene } from './scene.ts';

export const VIEW_BYTES = 128;
/** About this many rays of each mode stand out as lines of their own. */
const ACCENTS = 32;
/** Rays spread evenly across this distance hide half of what is behind them. */
const HALF_OPAQUE_KM = 260;

export interface BatchInView {
  readonly raysPerMode: number;
  readonly pathPoints: number;
  readonly isFirst: boolean;
  /** Of all modes, this batch included. */
  readonly raysDone: number;
}

/** The `View` record of `shaders/draw-view.wgsl`. */
export function packView(scene: Scene, picture: Picture, batch: BatchInView): Float32Array<ArrayBuffer> {
  const { outward, forward, radiusKm } = scene.track;
  const { projection, theme, backdrop, pixelRatio } = picture;
  const { camera, pxPerKm } = projection;
  const [sin, cos] = [Math.sin(camera.centreKm / radiusKm), Math.cos(camera.centreKm / radiusKm)];
  const right = addScaled(scale(forward, cos), outward, -sin);
  const up = addScaled(scale(outward, cos), forward, sin);
  const rayGain = Math.min((HALF_OPAQUE_KM * Math.sqrt(pxPerKm[0] * pxPerKm[1])) / batch.raysDone, 1.2);
  const rgb = (color: string): number[] => channelsOf(color).map((channel) => channel / 255);
  const record = new Float32Array(VIEW_BYTES / 4);
  const rows = [
    [...right, radiusKm * dot(outward, right)],
    [...up, radiusKm * dot(outward, up)],
    [camera.wideKm / 2, camera.tallKm / 2, camera.middleKm, radiusKm],
    [...rgb(theme.mode.O), rayGain],
    [...rgb(theme.mode.X), (LANDING_PX * pixelRatio) / pxPerKm[1]],
    [...rgb(theme.ground), scene.ceilingKm],
    [...rgb(theme.ink), backdrop.topMHz / backdrop.contourMHz],
  ];
  record.set(rows.flat());
  const ordinaryRays = scene.modes.includes('O') ? batch.raysPerMode : 0;
  const accentEvery = batch.isFirst ? Math.ceil(batch.raysPerMode / ACCENTS) : 0;
  new Uint32Array(record.buffer).set([ordinaryRays, batch.pathPoints, scene.hops, accentEvery], 4 * rows.length);
  return record;
}
