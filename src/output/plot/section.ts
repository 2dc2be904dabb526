import { max, maxIndex } from 'd3-array';
import { DENSITY_M3_PER_MHZ2 } from '../../base/constants.ts';
import type { RayPath } from '../../base/results.ts';
import { Point } from '../../earth/earth.ts';
import type { Track } from '../../earth/track.ts';
import { DensitySample } from '../../medium/density.ts';
import type { Medium } from '../../medium/medium.ts';
import { evenlySpaced, type Raster, rasterOf } from './contours.ts';
import { type Domain, paddedDomain } from './panel.ts';

/** A section shows some of the topside, a margin above its rays, and at least the E region. */
const TOP = { perPeak: 1.4, perHighest: 1.12, leastKm: 150, roundKm: 50 } as const;

export type SectionPoint = readonly [rangeKm: number, heightKm: number];

/** The part of a track's vertical plane that is shown. */
export interface SectionWindow {
  readonly rangeKm: Domain;
  readonly topKm: number;
}

/** Electron density in m⁻³ over range (`x`) and height (`y`). */
export function sampleSection(medium: Medium, track: Track, window: SectionWindow, columns = 240, rows = 160): Raster {
  const [point, sample] = [new Point(), new DensitySample()];
  const rangesKm = evenlySpaced(...window.rangeKm, columns);
  const heightsKm = evenlySpaced(0, window.topKm, rows);
  return rasterOf(rangesKm, heightsKm, (column, row) => {
    medium.density.evaluate(track.pointAt(rangesKm[column], heightsKm[row], point), sample);
    return sample.plasmaMHz2 * DENSITY_M3_PER_MHZ2;
  });
}

/** A path in the track's plane. Its range runs on past the antipode, from the turn nearest `startKm`. */
export function projectPath(track: Track, path: RayPath, startKm = 0): SectionPoint[] {
  const turnKm = 2 * Math.PI * track.radiusKm;
  let lastKm = startKm;
  return path.heightKm.map((heightKm, i) => {
    const rangeKm = track.rangeKm(track.earth.position({ latDeg: path.latDeg[i], lonDeg: path.lonDeg[i], heightKm }));
    lastKm = rangeKm - turnKm * Math.round((rangeKm - lastKm) / turnKm);
    return [lastKm, heightKm];
  });
}

/** Paths give only the ends of a straight stretch, which is a curve over flat ground. */
export function chordsFilled(points: readonly SectionPoint[], radiusKm: number): SectionPoint[] {
  return points.flatMap((end, i) => {
    const [startKm, startHeightKm] = points[Math.max(i - 1, 0)];
    const pieces = Math.min(Math.ceil(Math.abs(end[0] - startKm) / 40), 64);
    if (pieces < 2) return [end];
    const angleRad = (end[0] - startKm) / radiusKm;
    return evenlySpaced(1 / pieces, 1, pieces).map((share): SectionPoint => {
      const acrossKm = share * (radiusKm + end[1]) * Math.sin(angleRad);
      const upKm = (1 - share) * (radiusKm + startHeightKm) + share * (radiusKm + end[1]) * Math.cos(angleRad);
      return [startKm + radiusKm * Math.atan2(acrossKm, upKm), Math.hypot(acrossKm, upKm) - radiusKm];
    });
  });
}

/** A height that shows the peak over a track's origin, and everything up to `highestKm`. */
export function sectionTopKm(medium: Medium, track: Track, highestKm: number): number {
  const profile = sampleSection(medium, track, { rangeKm: [0, 0], topKm: 1000 }, 2, 101);
  const peakKm = profile.y[Math.floor(maxIndex(profile.values) / 2)];
  return Math.ceil(Math.max(peakKm * TOP.perPeak, highestKm * TOP.perHighest, TOP.leastKm) / TOP.roundKm) * TOP.roundKm;
}

/** Holds some ranges, and the lines up to where they leave through the top. */
export function windowAround(
  lines: readonly (readonly SectionPoint[])[],
  rangesKm: readonly number[],
  topKm: number,
): SectionWindow {
  const reachedKm = [...rangesKm];
  for (const points of lines) {
    for (const [i, [rangeKm, heightKm]] of points.entries()) {
      const [lastRangeKm, lastHeightKm] = points[Math.max(i - 1, 0)];
      if (heightKm <= topKm) reachedKm.push(rangeKm);
      else if (lastHeightKm <= topKm) {
        reachedKm.push(lastRangeKm + ((rangeKm - lastRangeKm) * (topKm - lastHeightKm)) / (heightKm - lastHeightKm));
      }
    }
  }
  const [fromKm, toKm] = paddedDomain(reachedKm, 0.04);
  const widenKm = Math.max(0, 0.6 * Math.min(topKm, 1000) - (toKm - fromKm)) / 2;
  return { rangeKm: [fromKm - widenKm, toKm + widenKm], topKm };
}

export const peakOf = (rasters: readonly Raster[]): number => max(rasters, ({ values }) => max(values)) ?? 0;

/** At most `most` items, evenly spread, with both ends. */
export function thinned<Item>(items: readonly Item[], most: number): Item[] {
  if (items.length <= most) return [...items];
  return evenlySpaced(0, items.length - 1, Math.max(most, 2)).map((index) => items[Math.round(index)]);
}
