import { ANY_FLOAT, RAD_PER_DEG } from '../../base/constants.ts';
import { localFrame } from '../../earth/earth.ts';
import type { BakedMedium } from '../../gpu/bake/bake.ts';
import { END_FLOATS, FAN_TOLERANCE_KM, LAUNCH_FLOATS, POINT_FLOATS, packLaunch } from '../../gpu/kernel.ts';
import { TextureCache } from '../../gpu/texture-cache.ts';
import { type FanBuffers, FanPass } from '../../gpu/webgpu/fan-pass.ts';
import { textureLimitsOf } from '../../gpu/webgpu/webgpu-kernel.ts';
import { aim, launchesOf } from '../../jobs/fan/launches.ts';
import { longestHopKm } from '../../ray/bounds.ts';
import { BATCH_RAYS, batchElevationsDeg, type Scene } from './scene.ts';

const POINTS_PER_HOP = 96;
/** The buffer of paths then stays within the 128 MiB that every adapter can bind. */
const MAX_POINTS = 1920;
/** A ray lingers near a peak, so its path through the plasma is longer than a straight line's. */
const LINGERING = 1.5;

/** The spacing of points at which the longest hop of a fan still fits its room. */
function pathStepKm({ elevationsDeg, track }: Scene, { floorKm, ceilingKm }: BakedMedium): number {
  const level = elevationsDeg.reduce((most, deg) => Math.max(most, Math.abs(Math.cos(deg * RAD_PER_DEG))), 0);
  const slantKm = (heightKm: number): number =>
    Math.sqrt((track.radiusKm + heightKm) ** 2 - (track.radiusKm * level) ** 2);
  return (LINGERING * (slantKm(ceilingKm) - slantKm(floorKm))) / POINTS_PER_HOP;
}

/** One batch of a fan, traced into buffers that stay on the device. */
export class GpuRays {
  buffers: FanBuffers;
  pathPoints = POINTS_PER_HOP;
  raysPerMode = 0;
  private readonly device: GPUDevice;
  private readonly pass: FanPass;
  private readonly records = new Float32Array(LAUNCH_FLOATS * BATCH_RAYS);
  private hops = 1;
  private readonly textures = new TextureCache();
  private held: { scene: Scene; batch: number } | undefined;

  constructor(device: GPUDevice) {
    this.device = device;
    this.pass = new FanPass(device);
    this.buffers = this.allocate();
  }

  /** Does nothing where the buffers hold this batch already, as they do while the picture is panned. */
  trace(encoder: GPUCommandEncoder, scene: Scene, batch: number): void {
    if (this.held?.scene === scene && this.held.batch === batch) return;
    const baked = this.bake(scene);
    if (scene.hops !== this.hops) {
      for (const buffer of Object.values(this.buffers)) buffer.destroy();
      this.hops = scene.hops;
      this.pathPoints = Math.min(POINTS_PER_HOP * scene.hops, MAX_POINTS);
      this.buffers = this.allocate();
    }
    const elevationsDeg = batchElevationsDeg(scene, batch);
    const direction = new Float64Array(3);
    const frame = localFrame(scene.tx);
    const launch = { elevationDeg: ANY_FLOAT, azimuthDeg: scene.azimuthDeg };
    let rays = 0;
    for (const mode of scene.modes) {
      for (launch.elevationDeg of elevationsDeg) {
        aim(frame, launch, direction);
        packLaunch(this.records, rays++, direction, { mode, frequencyMHz: scene.frequencyMHz });
      }
    }
    this.device.queue.writeBuffer(this.buffers.launches, 0, this.records, 0, LAUNCH_FLOATS * rays);
    const { hops, pathPoints } = this;
    this.pass.encode(
      encoder,
      baked,
      {
        rays,
        hops,
        toleranceKm: FAN_TOLERANCE_KM,
        maxHopKm: longestHopKm(baked.ceilingKm),
        path: { points: pathPoints, stepKm: pathStepKm(scene, baked) },
      },
      this.buffers,
    );
    this.raysPerMode = elevationsDeg.length;
    this.held = { scene, batch };
  }

  /** A new frequency or number of rays needs no new texture. */
  private bake({ scenario, medium, tx, ceilingKm, hops }: Scene): BakedMedium {
    const reach = launchesOf(scenario).reach(hops, ceilingKm, medium.earth.meanRadiusKm);
    return this.textures.bake({ medium, tx, ceilingKm, reach }, textureLimitsOf(this.device));
  }

  private allocate(): FanBuffers {
    const create = (label: string, floatsPerRay: number, usage = 0): GPUBuffer =>
      this.device.createBuffer({ label, size: 4 * floatsPerRay * BATCH_RAYS, usage: usage | GPUBufferUsage.STORAGE });
    return {
      launches: create('live launches', LAUNCH_FLOATS, GPUBufferUsage.COPY_DST),
      ends: create('live ends', END_FLOATS * this.hops),
      paths: create('live paths', POINT_FLOATS * this.pathPoints),
    };
  }
}
