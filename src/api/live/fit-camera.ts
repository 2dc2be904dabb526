import { max, quantile } from 'd3-array';
import { clamp } from '../../base/vector.ts';
import { sectionTopKm } from '../../output/plot/section.ts';
import type { Probe } from './probe.ts';
import { type Camera, limited } from './projection.ts';

const LONGEST_KM = 12_000;
/** Rays that never land are shown this far, since a duct may carry them round the Earth. */
const UNLANDED_KM = 1600;
/** For the ground and its labels, at the picture's sides. */
const GROUND_PX = 30;

/** A camera that shows the layer, the terminals and, unless it is for the link alone, most landings. */
export function fitCamera(
  probe: Probe,
  rx: { rangeKm: number; heightKm: number },
  linkOnly: boolean,
  heightPx: number,
): Camera {
  const { medium, track, tx } = probe.scene;
  const rays = linkOnly ? [] : probe.spread(16);
  const returning = rays.filter(({ rows }) => rows[0].fate === 'ground');
  const shown = returning.length > 0 ? returning : rays;
  const reachKm = returning.length > 0 ? LONGEST_KM : UNLANDED_KM;
  const endsKm = shown.map(({ points }) => clamp(points.at(-1)?.[0] ?? 0, -reachKm, reachKm));
  const apexKm = max(returning, ({ rows }) => rows[0].apexKm) ?? 0;
  const topKm = sectionTopKm(medium, track, Math.max(tx.heightKm, rx.heightKm, apexKm));
  const rangesKm = [0, rx.rangeKm, quantile(endsKm, 0.1) ?? 0, quantile(endsKm, 0.9) ?? 0];
  const [fromKm, toKm] = [Math.min(...rangesKm), Math.max(...rangesKm)];
  const lengthKm = Math.min(Math.max(1.16 * (toKm - fromKm), 1.6 * topKm), LONGEST_KM);
  const halfRad = Math.min(lengthKm / 2 / track.radiusKm, 1.2);
  const bottomKm = track.radiusKm * (Math.cos(halfRad) - 1);
  const tallKm = (topKm - bottomKm) / (1 - Math.min(GROUND_PX / heightPx, 0.2));
  return limited({
    centreKm: fromKm + Math.min(toKm - fromKm, LONGEST_KM / 1.16) / 2,
    middleKm: topKm - tallKm / 2,
    wideKm: 2 * track.radiusKm * Math.sin(halfRad),
    tallKm,
  });
}
