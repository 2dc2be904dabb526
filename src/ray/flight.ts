import { ANY_FLOAT } from '../base/constants.ts';
import type { Point } from '../earth/earth.ts';
import { beyondKm, type DensityModel } from '../medium/density.ts';
import { AIRBORNE_KM } from './bounds.ts';
import { ABSORPTION_DB, PHASE_KM, WAVE } from './equations.ts';
import { RayEnd, RayEnds } from './ray-end.ts';

/** Heights this close are the same, so that a ray does not cross the height that it starts from. */
const SAME_HEIGHT_KM = 1e-7;

/** The log of one ray: where it is, and what it has passed. */
export class Flight {
  readonly now = new RayEnd();
  /** One for each hop begun. */
  readonly hops = new RayEnds();
  /** One for each crossing of the receiver's height. */
  readonly arrivals = new RayEnds();
  /** The numbers of each point, as `pathOf` reads them, where a path is wanted. */
  path: number[] | undefined;
  readonly floorKm: number;
  ceilingKm = ANY_FLOAT;
  /** NaN where there is no receiver. */
  receiverKm = Number.NaN;
  /** Tracing stops at this many arrivals. */
  wantedArrivals = 0;
  private readonly extent: DensityModel['extent'];

  constructor(density: DensityModel, floorKm: number) {
    this.extent = density.extent;
    this.floorKm = floorKm;
  }

  /** Gets those points of `path` that lie in the plasma. */
  onPlasmaPoint: ((point: Point, state: Float64Array, groupPathKm: number) => void) | undefined;

  begin(origin: Point): void {
    const { now } = this;
    this.hops.length = this.arrivals.length = 0;
    if (this.path) this.path = [];
    now.groupPathKm = 0;
    now.hop = now.turnsDown = now.turnsUp = 0;
    now.usedBdf = now.leftGrid = false;
    this.beginHop(origin);
  }

  beginHop(origin: Point): void {
    this.now.hop++;
    this.now.apexKm = -Infinity;
    this.visit(origin);
  }

  /** Notes a point that the ray passes. */
  visit(point: Point): void {
    const { now, extent } = this;
    if (point.heightKm > now.apexKm) {
      now.apexKm = point.heightKm;
      now.apex[0] = point.x;
      now.apex[1] = point.y;
      now.apex[2] = point.z;
    }
    if (extent === undefined || now.leftGrid || point.heightKm < this.floorKm - SAME_HEIGHT_KM) return;
    now.leftGrid = point.heightKm > extent.topKm || beyondKm(extent.sides, point) > 0;
  }

  record(state = this.now.state, groupPathKm = this.now.groupPathKm): void {
    if (this.path === undefined) return;
    const index = Math.hypot(state[WAVE], state[WAVE + 1], state[WAVE + 2]);
    this.now.pathEnd = this.path.push(
      state[0],
      state[1],
      state[2],
      groupPathKm,
      state[PHASE_KM],
      state[ABSORPTION_DB],
      index,
    );
  }

  /** A receiver near the ground hears only what comes down from the ionosphere. */
  crossesReceiver(fromHeightKm: number, toHeightKm: number): boolean {
    const { receiverKm, now } = this;
    if (now.groupPathKm === 0 && Math.abs(fromHeightKm - receiverKm) < SAME_HEIGHT_KM) return false;
    const falls = fromHeightKm > receiverKm && toHeightKm <= receiverKm;
    if (receiverKm > AIRBORNE_KM) return falls || (fromHeightKm < receiverKm && toHeightKm >= receiverKm);
    return falls && now.apexKm >= Math.min(this.floorKm, AIRBORNE_KM) - SAME_HEIGHT_KM;
  }

  /** Notes an arrival where the ray is now. True where no more are wanted. */
  receive(): boolean {
    this.arrivals.push(this.now);
    return this.arrivals.length >= this.wantedArrivals;
  }
}
