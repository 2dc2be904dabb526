import type { Host } from '../base/host.ts';
import type { RunOptions } from '../jobs/types.ts';
import type { Engine } from './engine.ts';
import { filesHost } from './files-host.ts';
import type { Options, Rayfan } from './library-types.ts';

/** The public face of an engine. `hostAt` gives the files of a folder. */
export function createRayfan(engine: Engine, hostAt: (baseDir: string) => Host): Rayfan {
  const inner = ({ files = {}, baseDir = '.', ...options }: Options = {}): RunOptions => ({
    ...options,
    host: filesHost(files, hostAt(baseDir)),
  });
  return {
    fan: (scenario, options) => engine.fan(scenario, inner(options)),
    streamFan: (scenario, consume, options) => engine.streamFan(scenario, consume, inner(options)),
    scan: (scenario, options) => engine.scan(scenario, inner(options)),
    ionogram: (scenario, options) => engine.ionogram(scenario, inner(options)),
    signal: (scenario, options) => engine.signal(scenario, inner(options)),
    coverage: (scenario, options) => engine.coverage(scenario, inner(options)),
    backscatter: (scenario, options) => engine.backscatter(scenario, inner(options)),
    fit: (scenario, options) => engine.fit(scenario, inner(options)),
    sample: (scenario, options) => engine.sample(scenario, inner(options)),
    async tomography(scenario, options) {
      const { reconstruction, ...header } = await engine.tomography(scenario, inner(options));
      const { writeGrid } = await import('../formats/write-grid.ts');
      return { ...header, summary: reconstruction.summary, grid: writeGrid(reconstruction.grid, 'netcdf', header) };
    },
    beaconPhases: async (scenario, options) => (await engine.phases(scenario, inner(options))).csv,
    figure: async (result, options) =>
      (await import('./figure.ts')).figureOf(engine, result, inner(options), { colorBy: options?.colorBy }),
    backends: () => engine.backends(),
    close: () => engine.close(),
  };
}
