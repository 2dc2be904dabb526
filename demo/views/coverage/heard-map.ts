import { clamp } from '../../../src/base/vector.ts';
import { AzimuthalMap } from '../../../src/earth/azimuthal.ts';
import { interpolate, latticeOf } from '../../../src/earth/map-lattice.ts';
import { polarOffsetsKm, polarValue } from '../../../src/earth/polar-grid.ts';
import type { Coverage } from '../../../src/jobs/coverage/result.ts';
import type { ColorScale } from '../../../src/output/plot/color-scale.ts';
import { pixelsOf, type Ramp } from '../../../src/output/plot/palette.ts';
import { fieldDbuVm, receivedDbW, USUAL_POWER_W } from '../../../src/radio/budget.ts';
import { HEARD_QUANTITIES, type Heard, heardOf } from '../../../src/radio/heard.ts';
import { Listener, type Station } from '../../../src/radio/listener.ts';
import { drawable } from '../../ui/sheet.ts';
import type { MapFrame } from './world.ts';

/** Below the scale, the map shows through more and more over this share of it. */
const FADE_SHARE = 0.1;
/** The signal is smooth enough to be sampled this far apart, which keeps a drag quick. */
const SAMPLE_PX = 2;

const byQuantity = <Value>(make: (quantity: keyof Heard) => Value): Record<keyof Heard, Value> =>
  Object.fromEntries(HEARD_QUANTITIES.map((quantity) => [quantity, make(quantity)])) as Record<keyof Heard, Value>;

/** What a station's power and a receiver's noise make of a map's rays. */
export class HeardMap {
  readonly coverage: Coverage;
  private readonly values: Record<keyof Heard, Float32Array>;

  constructor(coverage: Coverage, station: Station) {
    const { grid, arriving, taken, paths, criticalMHz, header } = coverage;
    const frequencyMHz = Number(header.scenario.frequencyMHz);
    const azimuthal = new AzimuthalMap(coverage.tx, coverage.radiusKm);
    const listener = new Listener({ ...station, statistics: 'monthly' }, coverage.timeMs, () => coverage.efficiency);
    const siteAt = (eastKm: number, northKm: number): Parameters<Listener['hears']>[0] => ({
      ...azimuthal.placeAt(eastKm, northKm),
      frequencyMHz,
      criticalMHz: interpolate(criticalMHz, eastKm, northKm),
    });
    // A map of traced rays has a hundred times as many places as the month's median, and needs only the noise's median.
    const noise = paths
      ? undefined
      : latticeOf(criticalMHz.halfKm, (...km) => listener.hears(siteAt(...km), null).noiseDbW);
    const offsetsKm = polarOffsetsKm(grid);
    this.coverage = coverage;
    this.values = byQuantity(() => new Float32Array(arriving.length));
    for (let place = 0; place < arriving.length; place++) {
      const [eastKm, northKm] = [offsetsKm[2 * place], offsetsKm[2 * place + 1]];
      const powerDbW = taken[place] > 0 ? receivedDbW(USUAL_POWER_W, taken[place], frequencyMHz) : null;
      const path = paths && { isAuroral: paths.areAuroral[place] > 0, mufMHz: paths.mufsMHz[place] || null };
      const reception = noise
        ? { snrDb: powerDbW && powerDbW - interpolate(noise, eastKm, northKm) }
        : listener.hears(siteAt(eastKm, northKm), powerDbW, path);
      const fieldStrengthDbuVm = fieldDbuVm(USUAL_POWER_W, arriving[place]);
      const heard = heardOf(station, { ...reception, receivedDbW: powerDbW, fieldStrengthDbuVm });
      for (const quantity of HEARD_QUANTITIES) this.values[quantity][place] = heard[quantity];
    }
  }

  /** Undefined beyond the map's range. */
  at(eastKm: number, northKm: number): Heard | undefined {
    const heard = byQuantity((quantity) => polarValue(this.coverage.grid, this.values[quantity], eastKm, northKm));
    return Number.isNaN(heard.snrDb) ? undefined : heard;
  }

  /** It fills the frame's box. */
  image(frame: MapFrame, quantity: keyof Heard, { domain: [low, high] }: ColorScale, ramp: Ramp): OffscreenCanvas {
    const { box, origin, pxPerKm } = frame;
    const colors = pixelsOf(ramp);
    const image = new ImageData(Math.ceil(box.width / SAMPLE_PX), Math.ceil(box.height / SAMPLE_PX));
    const { width, height, data } = image;
    for (let pixel = 0; pixel < width * height; pixel++) {
      const eastKm = (box.left + (box.width * ((pixel % width) + 0.5)) / width - origin[0]) / pxPerKm;
      const northKm = (origin[1] - box.top - (box.height * (Math.floor(pixel / width) + 0.5)) / height) / pxPerKm;
      const share = (polarValue(this.coverage.grid, this.values[quantity], eastKm, northKm) - low) / (high - low);
      if (!(share > -FADE_SHARE)) continue;
      const level = 4 * Math.round(255 * clamp(share, 0, 1));
      for (let channel = 0; channel < 3; channel++) data[4 * pixel + channel] = colors[level + channel];
      data[4 * pixel + 3] = 235 * Math.min(1 + share / FADE_SHARE, 1);
    }
    return drawable(image);
  }
}
