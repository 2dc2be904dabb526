import { max, quantile } from 'd3-array';
import { clamp } from '../../base/vector.ts';
import { sectionTopKm } from '../../output/plot/section.ts';
import type { Probe } from './probe.ts';
import { BULGE_SHARE, type Camera, limited } from './projection.ts';

const LONGEST_KM = 22_000;
/** Rays that never land are shown this far, since a duct may carry them round the Earth. */
const UNLANDED_KM = 1600;
/** For the ground and its labels, at the picture's sides. */
const GROUND_PX = 30;
/** They take at most this share of a small picture. */
const GROUND_SHARE = 0.2;
const RAYS_PER_MODE = 16;
/** This share of the landings is left out at each end, as grazing and high rays land far from the rest. */
const STRAY_SHARE = 0.1;
/** The picture is this many times as long as what it must show, and as the layer is high. */
const ROOM = { range: 1.16, height: 1.6 } as const;

/** A camera that shows the layer, the terminals and, unless it is for the link alone, most landings. */
export function fitCamera(
  probe: Probe,
  rx: { rangeKm: number; heightKm: number },
  linkOnly: boolean,
  heightPx: number,
): Camera {
  const { medium, track, tx } = probe.scene;
  const rays = linkOnly ? [] : probe.spread(RAYS_PER_MODE);
  const returning = rays.filter(({ rows }) => rows[0].fate === 'ground');
  const shown = returning.length > 0 ? returning : rays;
  const reachKm = returning.length > 0 ? LONGEST_KM : UNLANDED_KM;
  const endsKm = shown.map(({ points }) => clamp(points.at(-1)?.[0] ?? 0, -reachKm, reachKm));
  const apexKm = max(returning, ({ rows }) => rows[0].apexKm) ?? 0;
  const topKm = sectionTopKm(medium, track, Math.max(tx.heightKm, rx.heightKm, apexKm));
  const rangesKm = [0, rx.rangeKm, quantile(endsKm, STRAY_SHARE) ?? 0, quantile(endsKm, 1 - STRAY_SHARE) ?? 0];
  const [fromKm, toKm] = [Math.min(...rangesKm), Math.max(...rangesKm)];
  const lengthKm = Math.min(Math.max(ROOM.range * (toKm - fromKm), ROOM.height * topKm), LONGEST_KM);
  const skyShare = 1 - Math.min(GROUND_PX / heightPx, GROUND_SHARE);
  const bulgeKm = lengthKm ** 2 / (8 * track.radiusKm);
  const tallKm = Math.min((topKm + bulgeKm) / skyShare, topKm / (skyShare - BULGE_SHARE));
  return limited({
    centreKm: fromKm + Math.min(toKm - fromKm, LONGEST_KM / ROOM.range) / 2,
    middleKm: topKm - tallKm / 2,
    wideKm: lengthKm,
    tallKm,
  });
}
