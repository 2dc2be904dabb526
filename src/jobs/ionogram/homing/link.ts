import { ANY_FLOAT, RAD_PER_DEG } from '../../../base/constants.ts';
import type { Launch } from '../../../base/results.ts';
import { addScaled, cross, dot, length, normalize, scale, type Vec3 } from '../../../base/vector.ts';
import { type Earth, type Geodetic, type LocalFrame, localFrame } from '../../../earth/earth.ts';
import { Track } from '../../../earth/track.ts';
import { AIRBORNE_KM } from '../../../ray/bounds.ts';

/** What a link is made from, as plain data. */
export interface Terminals {
  readonly tx: Geodetic;
  readonly rx: Geodetic;
  readonly bearingDeg: number;
}

/**
 * A transmitter and a receiver. Launches are aimed by pitch, the angle up from the horizon in the link's plane, and
 * by yaw, the angle out of it. Unlike elevation and azimuth, these are regular at the zenith.
 */
export class Link implements Terminals {
  readonly tx: Geodetic;
  readonly rx: Geodetic;
  readonly bearingDeg: number;
  readonly track: Track;
  readonly rangeKm: number;
  readonly isVertical: boolean;
  readonly isAirborne: boolean;
  /** `measure` sets these: how far a position lies beyond the receiver, to its left, and from it. */
  alongKm = ANY_FLOAT;
  acrossKm = ANY_FLOAT;
  missKm = ANY_FLOAT;
  private readonly frame: LocalFrame;
  /** Forward, left and up at the transmitter. */
  private readonly launchAxes: Float64Array;
  /** The receiver, and forward and left there. */
  private readonly targetAxes: Float64Array;
  private readonly targetRadiusKm: number;

  constructor(earth: Earth, { tx, rx, bearingDeg }: Terminals) {
    const target = earth.position(rx);
    this.tx = tx;
    this.rx = rx;
    this.bearingDeg = bearingDeg;
    this.track = new Track(earth, tx, bearingDeg);
    this.rangeKm = Math.abs(this.track.rangeKm(target));
    this.isVertical = length(addScaled(target, earth.position(tx), -1)) < 1e-3;
    this.isAirborne = Math.max(tx.heightKm, rx.heightKm) > AIRBORNE_KM;
    this.frame = localFrame(tx);
    const { north, east, up } = this.frame;
    const forward = addScaled(
      scale(north, Math.cos(bearingDeg * RAD_PER_DEG)),
      east,
      Math.sin(bearingDeg * RAD_PER_DEG),
    );
    const onward = normalize(cross(this.track.left, target));
    this.launchAxes = Float64Array.of(...forward, ...cross(up, forward), ...up);
    this.targetAxes = Float64Array.of(...target, ...onward, ...normalize(cross(target, onward)));
    this.targetRadiusKm = length(target);
  }

  aim(pitchDeg: number, yawDeg: number, dst: Float64Array): void {
    const axes = this.launchAxes;
    const inPlane = Math.cos(yawDeg * RAD_PER_DEG);
    const forward = inPlane * Math.cos(pitchDeg * RAD_PER_DEG);
    const upward = inPlane * Math.sin(pitchDeg * RAD_PER_DEG);
    const left = Math.sin(yawDeg * RAD_PER_DEG);
    for (let i = 0; i < 3; i++) dst[i] = forward * axes[i] + left * axes[3 + i] + upward * axes[6 + i];
  }

  launchAngles(pitchDeg: number, yawDeg: number): Pick<Launch, 'elevationDeg' | 'azimuthDeg'> {
    const aimed = new Float64Array(3);
    this.aim(pitchDeg, yawDeg, aimed);
    const direction: Vec3 = [aimed[0], aimed[1], aimed[2]];
    const [east, north] = [dot(direction, this.frame.east), dot(direction, this.frame.north)];
    return {
      elevationDeg: Math.atan2(dot(direction, this.frame.up), Math.hypot(east, north)) / RAD_PER_DEG,
      azimuthDeg: (Math.atan2(east, north) / RAD_PER_DEG + 360) % 360,
    };
  }

  measure(position: Float64Array): void {
    const axes = this.targetAxes;
    const x = position[0] - axes[0];
    const y = position[1] - axes[1];
    const z = position[2] - axes[2];
    const radiusKm = this.targetRadiusKm;
    const outKm = radiusKm + (x * axes[0] + y * axes[1] + z * axes[2]) / radiusKm;
    this.alongKm = radiusKm * Math.atan2(x * axes[3] + y * axes[4] + z * axes[5], outKm);
    this.acrossKm = x * axes[6] + y * axes[7] + z * axes[8];
    this.missKm = Math.sqrt(x * x + y * y + z * z);
  }
}
