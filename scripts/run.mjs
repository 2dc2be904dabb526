// Builds one TypeScript program as the product is built, and runs it: node scripts/run.mjs studies/NAME.ts [ARGS]
import { spawnSync } from 'node:child_process';
import { parse } from 'node:path';
import { build, loadConfigFromFile } from 'vite';

const [entry, ...args] = process.argv.slice(2);
if (entry === undefined) throw new Error('usage: node scripts/run.mjs PROGRAM.ts [ARGS]');
const { name } = parse(entry);
const outDir = `build/${name}`;
const config = (await loadConfigFromFile({ command: 'build', mode: 'production' }, 'vite.config.ts'))?.config ?? {};
const rolldownOptions = {
  ...config.build?.rolldownOptions,
  input: { [name]: entry, worker: 'src/platform/node/worker.ts' },
};
await build({
  ...config,
  configFile: false,
  logLevel: 'warn',
  build: { ...config.build, outDir, minify: false, license: false, rolldownOptions },
});
const flags = ['--expose-gc', ...process.execArgv];
process.exitCode =
  spawnSync(process.execPath, [...flags, `${outDir}/${name}.js`, ...args], { stdio: 'inherit' }).status ?? 1;
