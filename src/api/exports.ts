export { InputError } from '../base/errors.ts';
export type {
  BackendName,
  CoarseEcho,
  Echo,
  Launch,
  Muf,
  RayColumns,
  RayPath,
  RayRow,
  StepKm,
  Timing,
} from '../base/results.ts';
export { FATES, type Fate, INTEGRATORS, MODES, type Mode } from '../base/words.ts';
export type { BackendReport } from '../gpu/backends.ts';
export type { Aspect, BackscatterResult, LeadingEdge } from '../jobs/backscatter/result.ts';
export type { CoveragePoint, CoverageResult } from '../jobs/coverage/result.ts';
export type { FanResult } from '../jobs/fan/fan.ts';
export type { FitResult } from '../jobs/fit/result.ts';
export type { IonogramResult } from '../jobs/ionogram/result.ts';
export type { SamplePoint, SampleResult } from '../jobs/sample/result.ts';
export type { ScanResult } from '../jobs/scan/result.ts';
export type { Signal, SignalResult, Usable } from '../jobs/signal/result.ts';
export type { TomographyResult } from '../jobs/tomography/result.ts';
export type { ChunkConsumer, FanHeader, Progress, ResultHeader, SoundingsUsed } from '../run/types.ts';
export { parseScenario } from '../scenario/parse.ts';
export type { FitScenario, Place, Scenario, Series } from '../scenario/schema.ts';
export { factor, type GridAxes, type GridFunction, grid } from './arrays.ts';
export type { FigureOptions, Options } from './library-types.ts';
