// Errors, constants and the types of results, for clients.

export { DENSITY_M3_PER_MHZ2, MAX_THREADS } from '../../base/constants.ts';
export { InputError, messageOf } from '../../base/errors.ts';
export { AXIS_NAMES, type AxisName, type DensityGrid } from '../../base/grid.ts';
export type { Host, Warn } from '../../base/host.ts';
export { Recent } from '../../base/recent.ts';
export {
  type CoarseEcho,
  type Echo,
  FATES,
  type Launch,
  MODES,
  type Mode,
  type Muf,
  modesIn,
  type RayColumns,
  type RayPath,
  type RayRow,
} from '../../base/results.ts';
export { clamp, dot } from '../../base/vector.ts';
export { FORMAT_VERSION, PRODUCT_VERSION } from '../../base/version.ts';
export type { FanResult, IonogramResult, Progress, ResultHeader, RunOptions } from '../../jobs/types.ts';
