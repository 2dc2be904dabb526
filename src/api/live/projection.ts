import { clamp } from '../../base/vector.ts';
import type { SectionPoint } from '../../output/plot/section.ts';
import type { Box, Pixel } from '../../output/plot/svg.ts';

/** The part of a section that is seen. */
export interface Camera {
  /** The ground range at which the vertical is upright, in the middle of the picture. */
  readonly centreKm: number;
  /** The height in the middle of the picture. */
  readonly middleKm: number;
  readonly wideKm: number;
  readonly tallKm: number;
}

const LEAST_KM = 5;
const MOST_KM = 30_000;

/** The nearest camera that still shows something. */
export function limited({ centreKm, middleKm, wideKm, tallKm }: Camera): Camera {
  const shownKm = clamp(tallKm, LEAST_KM, MOST_KM);
  return {
    centreKm: clamp(centreKm, -2 * MOST_KM, 2 * MOST_KM),
    middleKm: clamp(middleKm, -0.4 * shownKm, MOST_KM),
    wideKm: clamp(wideKm, LEAST_KM, MOST_KM),
    tallKm: shownKm,
  };
}

/** The ground's bulge takes at most this share of a picture's height. */
export const BULGE_SHARE = 0.14;

/**
 * Between a section and the pixels of a box. The stretch is linear, so straight rays stay straight, unless the section is
 * so long that the Earth is drawn flatter than it is.
 */
export class Projection {
  readonly camera: Camera;
  readonly box: Box;
  readonly trueRadiusKm: number;
  /** The Earth's, as it is drawn. */
  readonly radiusKm: number;
  readonly pxPerKm: readonly [x: number, y: number];
  /** Where the Earth's centre is. */
  readonly centre: Pixel;

  constructor(camera: Camera, box: Box, trueRadiusKm: number) {
    const radiusKm = Math.max(trueRadiusKm, camera.wideKm ** 2 / (8 * BULGE_SHARE * camera.tallKm));
    this.camera = camera;
    this.box = box;
    this.trueRadiusKm = trueRadiusKm;
    this.radiusKm = radiusKm;
    this.pxPerKm = [box.width / camera.wideKm, box.height / camera.tallKm];
    this.centre = [box.left + box.width / 2, box.top + box.height / 2 + (radiusKm + camera.middleKm) * this.pxPerKm[1]];
  }

  at(rangeKm: number, heightKm: number): Pixel {
    const angleRad = (rangeKm - this.camera.centreKm) / this.radiusKm;
    const fromCentreKm = this.radiusKm + heightKm;
    return [
      this.centre[0] + fromCentreKm * Math.sin(angleRad) * this.pxPerKm[0],
      this.centre[1] - fromCentreKm * Math.cos(angleRad) * this.pxPerKm[1],
    ];
  }

  placeAt(x: number, y: number): SectionPoint {
    const rightKm = (x - this.centre[0]) / this.pxPerKm[0];
    const upKm = (this.centre[1] - y) / this.pxPerKm[1];
    return [
      this.camera.centreKm + this.radiusKm * Math.atan2(rightKm, upKm),
      Math.sqrt(rightKm * rightKm + upKm * upKm) - this.radiusKm,
    ];
  }

  /** The camera after the picture is dragged. */
  panned(rightPx: number, downPx: number): Camera {
    const { camera, pxPerKm } = this;
    const [centreKm, middleKm] = [camera.centreKm - rightPx / pxPerKm[0], camera.middleKm + downPx / pxPerKm[1]];
    return limited({ ...camera, centreKm, middleKm });
  }

  /** The camera after the picture is enlarged about a pixel, whose place stays where it is. */
  zoomed(wanted: number, [x, y]: Pixel): Camera {
    const { camera, box } = this;
    const sidesKm = [camera.wideKm, camera.tallKm];
    const factor = clamp(wanted, Math.max(...sidesKm) / MOST_KM, Math.min(...sidesKm) / LEAST_KM);
    const sides = { wideKm: camera.wideKm / factor, tallKm: camera.tallKm / factor };
    const { radiusKm } = new Projection({ ...camera, ...sides }, box, this.trueRadiusKm);
    const [rangeKm, heightKm] = this.placeAt(x, y);
    const rightKm = (x - this.centre[0]) / this.pxPerKm[0] / factor;
    const aboveKm = (box.top + box.height / 2 - y) / this.pxPerKm[1] / factor;
    const angleRad = Math.asin(clamp(rightKm / (radiusKm + heightKm), -1, 1));
    return limited({
      centreKm: rangeKm - radiusKm * angleRad,
      middleKm: (radiusKm + heightKm) * Math.cos(angleRad) - radiusKm - aboveKm,
      ...sides,
    });
  }
}
