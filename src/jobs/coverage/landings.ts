import { RAD_PER_DEG } from '../../base/constants.ts';
import type { RayColumns } from '../../base/results.ts';
import { dot } from '../../base/vector.ts';
import { type LocalFrame, localFrame } from '../../earth/earth.ts';
import type { TUBE_QUANTITIES } from '../../gpu/kernel.ts';
import type { FanPlan } from '../fan/trace-fan.ts';

/** Flatter rays than this would have a flux without bound. */
const GRAZING_DEG = 1;
/** A landing that is less far along its bearing was thrown aside, and belongs to another part of the skip zone's edge. */
const AHEAD = { share: 0.9, slackKm: 60 } as const;

export type MapPoint = [eastKm: number, southKm: number];

/** Where each ray of a fan lands, with the hop running fastest; NaN where it does not. */
export class Landings implements Record<(typeof TUBE_QUANTITIES)[number], Float32Array> {
  readonly eastKm: Float32Array;
  readonly southKm: Float32Array;
  readonly rangeKm: Float32Array;
  readonly groupPathKm: Float32Array;
  /** Power flux across the ray, for each unit of power that falls on a unit of ground. */
  readonly gain: Float32Array;
  readonly plan: FanPlan;
  private readonly frame: LocalFrame;
  private ray = -1;

  constructor(plan: FanPlan) {
    const blank = (): Float32Array => new Float32Array(plan.launches.count * plan.settings.hops).fill(Number.NaN);
    [this.eastKm, this.southKm, this.rangeKm, this.groupPathKm, this.gain] = [
      blank(),
      blank(),
      blank(),
      blank(),
      blank(),
    ];
    this.plan = plan;
    this.frame = localFrame(plan.settings.tx);
  }

  add(chunk: RayColumns): void {
    const { frame, plan } = this;
    for (let row = 0; row < chunk.length; row++) {
      if (chunk.hop[row] === 1) this.ray++;
      if (chunk.fate[row] !== 0) continue;
      const at = this.ray * plan.settings.hops + chunk.hop[row] - 1;
      const { up } = localFrame({ latDeg: chunk.latDeg[row], lonDeg: chunk.lonDeg[row] });
      const [east, south] = [dot(up, frame.east), -dot(up, frame.north)];
      const level = Math.hypot(east, south);
      const rangeKm = plan.medium.earth.meanRadiusKm * Math.atan2(level, dot(up, frame.up));
      this.eastKm[at] = (rangeKm * east) / (level || 1);
      this.southKm[at] = (rangeKm * south) / (level || 1);
      this.rangeKm[at] = rangeKm;
      this.groupPathKm[at] = chunk.groupPathKm[row];
      const slant = Math.sin(Math.max(chunk.arrivalElevationDeg[row], GRAZING_DEG) * RAD_PER_DEG);
      this.gain[at] = 10 ** (-chunk.absorptionDb[row] / 10) / slant;
    }
  }

  /** For each of a fan's azimuths, the nearest first-hop landing; undefined where no ray comes back. */
  skipEdge(azimuthsDeg: Float64Array): (MapPoint | undefined)[] {
    const { eastKm, southKm, rangeKm } = this;
    const { hops } = this.plan.settings;
    return Array.from(azimuthsDeg, (azimuthDeg, azimuth) => {
      let nearest: number | undefined;
      const [east, north] = [Math.sin(azimuthDeg * RAD_PER_DEG), Math.cos(azimuthDeg * RAD_PER_DEG)];
      for (let at = azimuth * hops; at < rangeKm.length; at += azimuthsDeg.length * hops) {
        const isAhead = eastKm[at] * east - southKm[at] * north > AHEAD.share * rangeKm[at] - AHEAD.slackKm;
        if (isAhead && (nearest === undefined || rangeKm[at] < rangeKm[nearest])) nearest = at;
      }
      return nearest === undefined ? undefined : [eastKm[nearest], southKm[nearest]];
    });
  }
}
