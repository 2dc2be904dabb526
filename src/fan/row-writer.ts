import { createColumns, firstRows, ROW_KEYS } from '../base/ray-columns.ts';
import { FATES, type Launch, type RayColumns, type RayPath } from '../base/results.ts';
import { type Geodetic, latDegOf, lonDegOf } from '../earth/earth.ts';
import { GroundRange } from '../earth/geodesic.ts';
import type { DeviceRows } from '../gpu/kernel.ts';
import type { Medium } from '../medium/medium.ts';
import { Arrival } from '../ray/arrival.ts';
import { ABSORPTION_DB, PHASE_KM } from '../ray/equations.ts';
import { pathOf, RECORDED_NUMBERS } from '../ray/path.ts';
import type { RayEnd } from '../ray/ray-end.ts';
import type { CpuRay } from './cpu-rays.ts';

/** Turns the ends of hops, from any back end, into a chunk of rows. */
export class RowWriter {
  private columns = createColumns(0);
  private readonly medium: Medium;
  private readonly arrival: Arrival;
  private readonly range: GroundRange;
  private paths: RayPath[] = [];
  private pathStart = 0;
  private length = 0;

  constructor(medium: Medium, tx: Geodetic) {
    const { earth } = medium;
    this.medium = medium;
    this.arrival = new Arrival(earth);
    this.range = new GroundRange(earth, earth.pointAt(tx));
  }

  /** Makes room for a chunk, before its first row. */
  reserve(rows: number): void {
    if (rows > this.columns.length) this.columns = createColumns(rows);
  }

  /** Takes a run of rows that are finished: by a device, which names no integrator, or by another writer. */
  addFinished(
    columns: RayColumns | (DeviceRows['columns'] & { integrator?: never; paths?: never }),
    from: number,
    to: number,
  ): void {
    for (const key of ROW_KEYS) {
      const values = columns[key]?.subarray(from, to);
      if (values) this.columns[key].set(values, this.length);
      else this.columns[key].fill(0, this.length, this.length + to - from);
    }
    for (const path of columns.paths?.slice(from, to) ?? []) this.paths.push(path);
    this.length += to - from;
  }

  /** `recorded` is the whole ray's path, if one is wanted. */
  add(launch: Launch, end: RayEnd, byKernel: boolean, recorded: readonly number[] | undefined): void {
    const { columns } = this;
    const { point, elevationDeg, azimuthDeg } = this.arrival.read(end.state);
    const row = this.length++;
    columns.mode[row] = launch.mode === 'X' ? 1 : 0;
    columns.frequencyMHz[row] = launch.frequencyMHz;
    columns.elevationDeg[row] = launch.elevationDeg;
    columns.azimuthDeg[row] = launch.azimuthDeg;
    columns.hop[row] = end.hop;
    columns.fate[row] = FATES.indexOf(end.fate);
    columns.integrator[row] = byKernel ? 0 : end.usedBdf ? 2 : 1;
    columns.latDeg[row] = latDegOf(point);
    columns.lonDeg[row] = lonDegOf(point);
    columns.groundRangeKm[row] = this.range.toKm(point);
    columns.groupPathKm[row] = end.groupPathKm;
    columns.phasePathKm[row] = end.state[PHASE_KM];
    columns.absorptionDb[row] = Math.max(end.state[ABSORPTION_DB], 0);
    columns.apexKm[row] = end.apexKm;
    columns.arrivalElevationDeg[row] = elevationDeg;
    columns.arrivalAzimuthDeg[row] = azimuthDeg;
    columns.leftGrid[row] = end.leftGrid ? 1 : 0;
    if (recorded === undefined) return;
    this.paths.push(pathOf(this.medium, recorded.slice(end.hop === 1 ? 0 : this.pathStart, end.pathEnd)));
    this.pathStart = end.pathEnd - RECORDED_NUMBERS;
  }

  addRay(launch: Launch, { hops, path }: CpuRay): void {
    for (const end of hops) this.add(launch, end, false, path);
  }

  /** The rows added since the last call. The next `add` overwrites them. */
  take(): RayColumns {
    const chunk = { ...firstRows(this.columns, this.length), ...(this.paths.length > 0 && { paths: this.paths }) };
    this.length = 0;
    this.paths = [];
    return chunk;
  }
}
