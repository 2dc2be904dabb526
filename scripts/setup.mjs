// Makes a fresh clone ready: npm's packages, the build, and on Linux a WebGPU adapter. --browser adds Chromium and
// Firefox, --examples adds Python and Octave, and --python adds what the Python package's checks need. It needs nothing
// but Node, since it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';

// Dawn loads "libEGL.so", a link that only the -dev package makes.
const MESA = ['libegl-dev', 'libgles2', 'libegl-mesa0', 'libgl1-mesa-dri'];
// The system's Python, since another on the PATH does not see Debian's packages.
const PYTHON = process.env.RAYFAN_PYTHON ?? '/usr/bin/python3';
const PYTHON_MODULES = ['pandas', 'xarray', 'pytest', 'flake8', 'mypy', 'pip', 'setuptools', 'wheel'];
const CHROMIUM_NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** @type {(name: string) => boolean} */
const isOnPath = (name) => (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)));

/** @type {(path: string) => number} */
const changedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Runs a fixed command line, with its output on standard error. @type {(line: string) => boolean} */
const run = (line) => spawnSync(line, { shell: true, stdio: ['ignore', 2, 2] }).status === 0;

/** Installs Debian packages where that needs no password, and otherwise prints the line to run. @type {(what: string, packages: string[]) => void} */
function installPackages(what, packages) {
  const install = `apt-get install -y --no-install-recommends ${packages.join(' ')}`;
  const isRoot = process.getuid?.() === 0;
  if (isOnPath('apt-get') && (isRoot || spawnSync('sudo', ['-n', 'true']).status === 0)) {
    const prefix = `${isRoot ? '' : 'sudo -n '}env DEBIAN_FRONTEND=noninteractive`;
    console.error(`installing ${what}: ${packages.join(' ')}`);
    if (run(`${prefix} apt-get update -qq && ${prefix} ${install} -qq >/dev/null`)) return;
  }
  console.error(`${what} is missing. On Debian or Ubuntu, run:\n  sudo ${install}`);
}

/** Chromium's SwiftShader works too, but at a fraction of Mesa's speed. @type {() => boolean} */
function hasFastAdapter() {
  const probe = `const [{ works, adapter }] = await (await import('./dist/index.js')).backends();
    process.exit(works && !/swiftshader/i.test(adapter) ? 0 : 1);`;
  return spawnSync(process.execPath, ['--input-type=module', '-e', probe]).status === 0;
}

/** Debian keeps `ensurepip` in the package python3-venv. @type {() => boolean} */
function hasPythonModules() {
  const probe = 'import sys, importlib.util as util; sys.exit(not all(map(util.find_spec, sys.argv[1:])))';
  return spawnSync(PYTHON, ['-c', probe, 'ensurepip', ...PYTHON_MODULES]).status === 0;
}

// Installing builds too, through the script `prepare`.
const isInstalled = changedMs('node_modules/.package-lock.json') >= changedMs('package-lock.json');
if (!run(isInstalled ? 'npm run --silent build' : 'npm ci --include=dev')) process.exit(1);
if (process.platform === 'linux') {
  if (!hasFastAdapter()) installPackages("Mesa's software WebGPU adapter", MESA);
  const hasChromium = process.env.RAYFAN_CHROMIUM !== undefined || CHROMIUM_NAMES.some(isOnPath);
  if (process.argv.includes('--browser') && !hasChromium)
    installPackages('Chromium', ['chromium', 'fonts-dejavu-core']);
  // Firefox's WebGPU needs Vulkan, which lavapipe gives it where there is no GPU.
  const hasFirefox = process.env.RAYFAN_FIREFOX !== undefined || ['firefox-esr', 'firefox'].some(isOnPath);
  if (process.argv.includes('--browser') && !(hasFirefox && existsSync('/usr/share/vulkan/icd.d')))
    installPackages('Firefox or Vulkan', ['firefox-esr', 'mesa-vulkan-drivers', 'iproute2']);
  const hasInterpreters = isOnPath('python3') && isOnPath('octave-cli');
  if (process.argv.includes('--examples') && !hasInterpreters)
    installPackages('Python or Octave', ['python3', 'octave']);
  if (process.argv.includes('--python') && !hasPythonModules())
    installPackages(
      "Python's packages",
      [...PYTHON_MODULES, 'venv'].map((name) => `python3-${name}`),
    );
}
