import { least, pairs } from 'd3-array';
import { rowsOf } from '../../base/ray-columns.ts';
import type { Launch, Mode, RayRow } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import { type CpuRay, FAN_RAYS } from '../../fan/cpu-rays.ts';
import { RowWriter } from '../../fan/row-writer.ts';
import { chordsFilled, projectPath, type SectionPoint, thinned } from '../../output/plot/section.ts';
import type { Pixel } from '../../output/plot/svg.ts';
import type { Projection } from './projection.ts';
import type { Scene } from './scene.ts';

/** A ray of the fan, traced in double precision. */
export interface ProbedRay {
  /** Among the fan's elevations. */
  readonly index: number;
  /** One for each hop. */
  readonly rows: readonly RayRow[];
  readonly points: readonly SectionPoint[];
}

/** A pointer further than this from every ray points at none. */
const REACH_PX = 14;
const SEARCH_RAYS = 40;
/** Rays cross, so so many of the nearest are each refined, in steps that shrink by a little less than half. */
const SEARCH_STARTS = 3;
const SEARCH_SHRINK = 1.7;

function distancePx([x, y]: Pixel, line: readonly Pixel[]): number {
  let leastPx = Infinity;
  for (const [[ax, ay], [bx, by]] of pairs(line)) {
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
    const share = clamp(along, 0, 1);
    leastPx = Math.min(leastPx, Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y));
  }
  return leastPx;
}

/** Traces single rays of a scene on the CPU. */
export class Probe {
  readonly scene: Scene;
  private readonly traceRay: (launch: Launch) => CpuRay;
  private readonly writer: RowWriter;
  private readonly spreads = new Map<number, ProbedRay[]>();

  constructor(scene: Scene) {
    this.scene = scene;
    this.traceRay = FAN_RAYS.prepare(scene.medium, { ...scene, paths: true });
    this.writer = new RowWriter(scene.medium, scene.tx);
    this.writer.reserve(scene.hops);
  }

  trace(mode: Mode, index: number): ProbedRay {
    const { writer, scene } = this;
    const { frequencyMHz, azimuthDeg } = scene;
    const launch = { mode, frequencyMHz, azimuthDeg, elevationDeg: scene.elevationsDeg[index] };
    writer.addRay(launch, this.traceRay(launch));
    let points: SectionPoint[] = [];
    const rows = rowsOf(writer.take()).map(({ path: hopPath, ...row }) => {
      if (hopPath) points = points.concat(projectPath(scene.track, hopPath, points.at(-1)?.[0]));
      return row;
    });
    return { index, rows, points: chordsFilled(points, scene.track.radiusKm) };
  }

  /** Some rays of each mode, evenly across the fan. */
  spread(perMode: number): ProbedRay[] {
    const { modes, elevationsDeg } = this.scene;
    const rays =
      this.spreads.get(perMode) ??
      modes.flatMap((mode) => thinned([...elevationsDeg.keys()], perMode).map((index) => this.trace(mode, index)));
    this.spreads.set(perMode, rays);
    return rays;
  }

  /** The fan's ray that passes nearest a pixel: the best of a spread, and then of ever closer neighbours. */
  nearest(pixel: Pixel, projection: Projection): ProbedRay | undefined {
    const count = this.scene.elevationsDeg.length;
    const measured = (ray: ProbedRay): { ray: ProbedRay; offPx: number } => ({
      ray,
      offPx: distancePx(
        pixel,
        ray.points.map((point) => projection.at(...point)),
      ),
    });
    const starts = this.spread(SEARCH_RAYS).map(measured);
    const refined = starts
      .sort((a, b) => a.offPx - b.offPx)
      .slice(0, SEARCH_STARTS)
      .map((start) => {
        let best = start;
        for (let gap = count / SEARCH_RAYS / SEARCH_SHRINK; gap >= 0.5 && best.offPx > 0.5; gap /= SEARCH_SHRINK) {
          const { index, rows } = best.ray;
          const beside = [index - Math.round(gap), index + Math.round(gap)].filter((i) => i >= 0 && i < count);
          best =
            least([best, ...beside.map((i) => measured(this.trace(rows[0].mode, i)))], (each) => each.offPx) ?? best;
        }
        return best;
      });
    const best = least(refined, (each) => each.offPx);
    return best && best.offPx <= REACH_PX ? best.ray : undefined;
  }
}
