import type { BackendReport } from '../gpu/backends.ts';
import type { TomographySummary } from '../jobs/tomography/reconstruct.ts';
import type {
  ChunkConsumer,
  FanResult,
  IonogramResult,
  ResultHeader,
  RunOptions,
  SampleResult,
} from '../jobs/types.ts';
import type { Scenario } from '../scenario/schema.ts';

export interface Options extends Omit<RunOptions, 'host'> {
  /** The contents of files that the scenario names. In Node, other names are read from disk. */
  files?: Readonly<Record<string, Uint8Array | string>>;
  /** In Node, the folder that file names are relative to; by default the working directory. */
  baseDir?: string;
}

export interface FigureOptions extends Options {
  /** A column to colour rays or echoes by, such as `dopplerHz`. */
  colorBy?: string;
}

export interface TomographyResult extends ResultHeader {
  summary: TomographySummary;
  /** The reconstruction as a netCDF file, which `density.file` reads. */
  grid: Uint8Array;
}

/** Everything that rayfan does. Calls share one device, its shaders and the media last used. */
export interface Rayfan {
  /** Traces every combination of mode, frequency, elevation and azimuth, or the list `rays`. */
  fan(scenario: Scenario, options?: Options): Promise<FanResult>;
  /** The same rays in chunks of typed arrays, in bounded memory. */
  streamFan(scenario: Scenario, consume: ChunkConsumer, options?: Options): Promise<ResultHeader>;
  /** Finds every echo from `tx` to `rx`; a vertical ionogram where there is no `rx`. */
  ionogram(scenario: Scenario, options?: Options): Promise<IonogramResult>;
  /** Density and field at `points`. */
  sample(scenario: Scenario, options?: Options): Promise<SampleResult>;
  /** Reconstructs a density grid from the beacon phases that `tomography` names. */
  tomography(scenario: Scenario, options?: Options): Promise<TomographyResult>;
  /** Synthetic phases of the pass that `beacon` describes, as the CSV text that `tomography` reads. */
  beaconPhases(scenario: Scenario, options?: Options): Promise<string>;
  /** A result as an SVG figure. It shows rays where the result was made with `paths`. */
  figure(result: FanResult | IonogramResult | SampleResult, options?: FigureOptions): Promise<string>;
  /** Which back ends work here, fastest first. */
  backends(): Promise<BackendReport[]>;
  /** Frees the device and the kept media. A later call starts them again. */
  close(): Promise<void>;
}
