import { RAD_PER_DEG } from '../../base/constants.ts';
import { addScaled, scale, type Vec3 } from '../../base/vector.ts';
import type { Origin } from './chart.ts';

const SECTORS = 72;
/** Rays stray from their plane of launch by about this much, and by this share of their range. */
const STRAY_KM = 200;
const STRAY_SHARE = 0.06;

/** How far from the transmitter rays can go, in each sector of azimuth. Only that much of a medium is baked. */
export class Reach {
  private readonly rangeKm = new Float64Array(SECTORS).fill(-1);

  static everywhere(rangeKm: number): Reach {
    const reach = new Reach();
    reach.rangeKm.fill(rangeKm);
    return reach;
  }

  add(azimuthDeg: number, rangeKm: number): this {
    const sector = ((Math.round((azimuthDeg * SECTORS) / 360) % SECTORS) + SECTORS) % SECTORS;
    this.rangeKm[sector] = Math.max(this.rangeKm[sector], rangeKm);
    return this;
  }

  /** Unit vectors from the centre that outline and fill the region, or a share of its length. */
  directions({ outward, east, north, radiusKm }: Origin, share = 1): Vec3[] {
    const directions: Vec3[] = [outward];
    this.rangeKm.forEach((rangeKm, sector) => {
      const azimuthRad = (2 * Math.PI * sector) / SECTORS;
      const ahead = addScaled(scale(north, Math.cos(azimuthRad)), east, Math.sin(azimuthRad));
      const right = addScaled(scale(east, Math.cos(azimuthRad)), north, -Math.sin(azimuthRad));
      const lastKm = share * Math.min(rangeKm + STRAY_KM, Math.PI * radiusKm);
      for (let part = 0; rangeKm >= 0 && part <= 24; part++) {
        const alongKm = ((lastKm + STRAY_KM) * part) / 24 - STRAY_KM;
        const centre = addScaled(scale(outward, Math.cos(alongKm / radiusKm)), ahead, Math.sin(alongKm / radiusKm));
        const strayRad = (STRAY_KM + (STRAY_SHARE + Math.PI / SECTORS) * alongKm) / radiusKm;
        for (const side of [-1, 0, 1])
          directions.push(addScaled(scale(centre, Math.cos(side * strayRad)), right, Math.sin(side * strayRad)));
      }
    });
    return directions;
  }
}

/** A generous ground range for one hop: that of a mirror well above the ceiling, as rays linger near a peak. */
export function hopRangeKm(elevationDeg: number, ceilingKm: number, radiusKm: number): number {
  const elevationRad = Math.asin(Math.abs(Math.sin(elevationDeg * RAD_PER_DEG)));
  return 2 * radiusKm * (Math.acos((radiusKm * Math.cos(elevationRad)) / (radiusKm + 1.6 * ceilingKm)) - elevationRad);
}
