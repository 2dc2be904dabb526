export const AXIS_NAMES = ['heightKm', 'latDeg', 'lonDeg', 'geomagColatDeg', 'rangeKm'] as const;
export type AxisName = (typeof AXIS_NAMES)[number];

export interface GridAxis {
  readonly name: AxisName;
  /** Strictly ascending, two or more. Longitudes are unwrapped: 350, 355, 360, 365. */
  readonly values: Float64Array;
  /** Longitudes that go all the way round. The first is not repeated at the end. */
  readonly periodic?: boolean;
}

/** A clean density grid, as readers give it and writers take it. */
export interface DensityGrid {
  /**
   * Slowest first, and `heightKm` always last. Before it: nothing, any one other axis, or `latDeg` then `lonDeg`.
   */
  readonly axes: readonly GridAxis[];
  /** Finite and not negative. Height varies fastest. */
  readonly densityM3: Float32Array | Float64Array;
  /** Its change with time, where the file has a time axis. */
  readonly rateM3PerS?: Float32Array | Float64Array;
  /** The latitude, longitude and moment that have no axis, where the file says. The moment is in ms since 1970. */
  readonly setting?: { readonly latDeg?: number; readonly lonDeg?: number; readonly timeMs?: number };
  /** Where `rangeKm` starts and points, if the file says. */
  readonly track?: { readonly latDeg: number; readonly lonDeg: number; readonly bearingDeg: number };
}

/** Plain numbers that multiply a density. Its axes are those of a `DensityGrid`, but it may lack heights too. */
export interface FactorGrid extends Pick<DensityGrid, 'axes' | 'track'> {
  /** Finite and not negative. */
  readonly factors: Float32Array | Float64Array;
  readonly ratesPerS: Float32Array | Float64Array | undefined;
}
