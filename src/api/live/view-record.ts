import viewCode from '../../../shaders/draw-view.wgsl?raw';
import { addScaled, dot, scale } from '../../base/vector.ts';
import { StructLayout } from '../../gpu/wgsl-layout.ts';
import { channelsOf } from '../../output/plot/palette.ts';
import { LANDING_PX, type Picture, type Scene } from './scene.ts';

const VIEW = new StructLayout(viewCode, 'View');
export const VIEW_BYTES = 4 * VIEW.words;
/** About this many rays of each mode stand out as lines of their own. */
const ACCENTS = 32;
/** Rays spread evenly across this distance hide half of what is behind them. */
const HALF_OPAQUE_KM = 260;
/** In a sparse fan, one ray alone is about this opaque. */
const MOST_RAY_GAIN = 1.2;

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
  const rayGain = Math.min((HALF_OPAQUE_KM * Math.sqrt(pxPerKm[0] * pxPerKm[1])) / batch.raysDone, MOST_RAY_GAIN);
  const rgb = (color: string): number[] => channelsOf(color).map((channel) => channel / 255);
  return VIEW.pack({
    right,
    txRightKm: radiusKm * dot(outward, right),
    up,
    txUpKm: radiusKm * dot(outward, up),
    halfKm: [camera.wideKm / 2, camera.tallKm / 2],
    middleKm: camera.middleKm,
    radiusKm: projection.radiusKm,
    curvature: radiusKm / projection.radiusKm,
    ordinary: rgb(theme.mode.O),
    extraordinary: rgb(theme.mode.X),
    ground: rgb(theme.ground),
    ink: rgb(theme.ink),
    rayGain,
    landingKm: (LANDING_PX * pixelRatio) / pxPerKm[1],
    ceilingKm: scene.ceilingKm,
    contours: backdrop.topMHz / backdrop.contourMHz,
    ordinaryRays: scene.modes.includes('O') ? batch.raysPerMode : 0,
    pathPoints: batch.pathPoints,
    hops: scene.hops,
    accentEvery: batch.isFirst ? Math.ceil(batch.raysPerMode / ACCENTS) : 0,
  });
}
