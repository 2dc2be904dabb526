export { InputError } from '../base/errors.ts';
export type {
  BackendName,
  CoarseEcho,
  Echo,
  Fate,
  Launch,
  Mode,
  Muf,
  RayColumns,
  RayPath,
  RayRow,
  SamplePoint,
  Timing,
} from '../base/results.ts';
export { FATES, INTEGRATORS, MODES } from '../base/results.ts';
export type { BackendReport } from '../gpu/backends.ts';
export type {
  ChunkConsumer,
  FanResult,
  IonogramResult,
  Progress,
  ResultHeader,
  SampleResult,
  ScanResult,
} from '../jobs/types.ts';
export { parseScenario } from '../scenario/parse.ts';
export type { Place, Scenario, Series } from '../scenario/schema.ts';
export type { FigureOptions, Options, TomographyResult } from './library-types.ts';
