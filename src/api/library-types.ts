import type { BackendReport } from '../gpu/backends.ts';
import type { BackscatterResult } from '../jobs/backscatter/result.ts';
import type { CoverageResult } from '../jobs/coverage/result.ts';
import type { FanResult } from '../jobs/fan/fan.ts';
import type { FitResult } from '../jobs/fit/result.ts';
import type { IonogramResult } from '../jobs/ionogram/result.ts';
import type { SampleResult } from '../jobs/sample/result.ts';
import type { ScanResult } from '../jobs/scan/result.ts';
import type { SignalResult } from '../jobs/signal/result.ts';
import type { TomographyResult } from '../jobs/tomography/result.ts';
import type { ChunkConsumer, FanHeader, ResultHeader, RunOptions } from '../run/types.ts';
import type { FitScenario, Scenario } from '../scenario/schema.ts';

/** A scenario whose `time` may be a `Date`. */
export type Dated<Given> = Omit<Given, 'time'> & { time?: string | Date | undefined };

export interface Options extends Omit<RunOptions, 'host'> {
  /** The contents of files that the scenario names. In Node, other names are read from disk. */
  files?: Readonly<Record<string, Uint8Array | string>>;
  /** In Node, the folder that file names are relative to; by default the working directory. */
  baseDir?: string;
}

export interface FigureOptions extends Options {
  /** A column to colour rays or echoes by, such as `dopplerHz`; or what the map of a scan shows. */
  colorBy?: string;
}

/**
 * Everything that rayfan does. Calls share one device, its shaders and the media last used, and reject with an
 * `InputError` for a bad scenario or file. The examples use this medium:
 *
 * @example
 * const medium = {
 *   time: '2024-03-20T12:00:00Z',
 *   density: { model: 'chapman', foMHz: 7, hmKm: 280, scaleKm: 50 },
 *   tx: { latDeg: 52, lonDeg: 5 },
 * } as const;
 */
export interface Rayfan {
  /**
   * Traces every combination of mode, frequency, elevation and azimuth, or the list `rays`. Gives a row for each hop.
   *
   * @example
   * const { rays } = await fan({ ...medium, frequencyMHz: 10, elevationDeg: [10, 20, 30], azimuthDeg: 180 });
   */
  fan(scenario: Dated<Scenario>, options?: Options): Promise<FanResult>;
  /**
   * The same rays in chunks of typed arrays, in bounded memory. A chunk is valid until `consume` returns.
   *
   * @example
   * const elevationDeg = { from: 5, to: 85, step: 0.0001 };
   * await streamFan({ ...medium, frequencyMHz: 10, elevationDeg, azimuthDeg: 180 }, (chunk) => console.log(chunk.length));
   */
  streamFan(scenario: Dated<Scenario>, consume: ChunkConsumer, options?: Options): Promise<FanHeader>;
  /**
   * A dense fan over frequency and elevation, along the bearing of `rx` or `azimuthDeg`, as arrays with named dimensions.
   *
   * @example
   * const { dimensions, coordinates, arrays } = await scan({ ...medium, rx: { latDeg: 43, lonDeg: 5 } });
   */
  scan(scenario: Dated<Scenario>, options?: Options): Promise<ScanResult>;
  /**
   * Finds every echo from `tx` to `rx`; a vertical ionogram where there is no `rx`.
   *
   * @example
   * const { echoes, muf } = await ionogram({ ...medium, rx: { latDeg: 43, lonDeg: 5 } });
   */
  ionogram(scenario: Dated<Scenario>, options?: Options): Promise<IonogramResult>;
  /**
   * Field strength, received power and signal-to-noise ratio at `rx`, for each frequency and moment, or for each row of
   * `links`; and in `usable`, the MUF and the other frequencies to plan with.
   *
   * @example
   * const { signals } = await signal({ ...medium, rx: { latDeg: 43, lonDeg: 5 }, frequencyMHz: [7, 10], powerW: 100 });
   */
  signal(scenario: Dated<Scenario>, options?: Options): Promise<SignalResult>;
  /**
   * Field strength at `points`, or on a map about `tx`.
   *
   * @example
   * const { points, map } = await coverage({ ...medium, frequencyMHz: 14, hops: 2 });
   */
  coverage(scenario: Dated<Scenario>, options?: Options): Promise<CoverageResult>;
  /**
   * The power that the ground returns to `tx` along one beam, by frequency and group path.
   *
   * @example
   * const { edges, receivedDbW } = await backscatter({ ...medium, azimuthDeg: 0 });
   */
  backscatter(scenario: Dated<Scenario>, options?: Options): Promise<BackscatterResult>;
  /**
   * The ionosphere that explains the measured echoes which `fit` names.
   *
   * @example
   * const { parameters, fitted } = await fit({ ...medium, fit: { file: 'echoes.csv', free: ['density.foMHz'] } });
   */
  fit(scenario: Dated<FitScenario>, options?: Options): Promise<FitResult>;
  /**
   * Density and field at `points`.
   *
   * @example
   * const { points } = await sample({ ...medium, points: [{ latDeg: 52, lonDeg: 5, heightKm: 250 }] });
   */
  sample(scenario: Dated<Scenario>, options?: Options): Promise<SampleResult>;
  /**
   * Reconstructs a density grid from the beacon phases that `tomography` names, with `density` as the first guess.
   *
   * @example
   * const nodes = { latDeg: { from: 45, to: 60, step: 0.5 }, heightKm: { from: 100, to: 900, step: 25 } };
   * const beacon = { file: 'phases.csv', frequencyMHz: 150, method: 'sirt' };
   * const { grid, summary } = await tomography({ ...medium, tomography: { ...beacon, ...nodes } });
   */
  tomography(scenario: Dated<Scenario>, options?: Options): Promise<TomographyResult>;
  /**
   * Synthetic phases of the pass that `beacon` describes, as the CSV text that `tomography` reads.
   *
   * @example
   * const pass = await parseScenario(await readFile('pass.json'), 'pass.json');
   * await writeFile('phases.csv', await beaconPhases(pass));
   */
  beaconPhases(scenario: Dated<Scenario>, options?: Options): Promise<string>;
  /**
   * A result as an SVG figure. It shows rays where the result was made with `paths`.
   *
   * @example
   * const svg = await figure(await ionogram(medium, { paths: true }), { colorBy: 'spreadingLossDb' });
   */
  figure(result: ResultHeader, options?: FigureOptions): Promise<string>;
  /**
   * Which back ends work here, fastest first.
   *
   * @example
   * const fastest = (await backends()).find((backend) => backend.works);
   */
  backends(): Promise<BackendReport[]>;
  /**
   * Frees the device, the threads and the kept media. A later call starts them again. Calls that are under way go on
   * undisturbed, and the last of them does the freeing.
   *
   * @example
   * await ionogram(medium).finally(close);
   */
  close(): Promise<void>;
}
