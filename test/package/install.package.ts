import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { range } from 'd3-array';
import { build, preview } from 'vite';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { CHROMIUM } from '../browser/browsers.ts';
import { quasiParabolicHop, RAD, RADIUS_KM, SPHERE } from '../support/closed-forms.ts';
import { emptyProject, ROOT } from './install.ts';

const LAYER = { model: 'quasi-parabolic', foMHz: 7, hmKm: 300, ymKm: 90 };
const HOP = quasiParabolicHop(LAYER, 9, 25);
const rx = { latDeg: HOP.groundRangeKm / RADIUS_KM / RAD, lonDeg: 0 };
const SCENARIO = JSON.stringify({
  earth: SPHERE,
  field: { model: 'none' },
  density: LAYER,
  tx: { latDeg: 0, lonDeg: 0 },
  rx,
  modes: ['O'],
  frequencyMHz: 9,
});
// 1 kW has 104.77 dB(µV/m) at 1 km, where a steradian has 1 km². At the receiver it has TUBE_KM2.
const NEXT_HOP = quasiParabolicHop(LAYER, 9, 25.001);
const KM_PER_RAD = Math.abs(NEXT_HOP.groundRangeKm - HOP.groundRangeKm) / (0.001 * RAD);
const TUBE_KM2 = RADIUS_KM * Math.sin(HOP.groundRangeKm / RADIUS_KM) * KM_PER_RAD * Math.tan(25 * RAD);
const FIELD_DBUVM = 104.77 - 10 * Math.log10(TUBE_KM2);
const expectRight = (result, backend = 'webgpu') => {
  expect(result.backend).toBe(backend);
  expect(result.echoes[0].groupPathKm).toBeCloseTo(HOP.groupPathKm, 2);
};

describe.each(['a tarball', 'a git URL'])('installed from %s', (source) => {
  const { dir, env, shell, installTarball } = emptyProject();
  beforeAll(() => {
    if (source === 'a tarball') installTarball();
    else shell(`npm install --allow-git=root --prefer-offline git+${pathToFileURL(ROOT)}`);
    writeFileSync(join(dir, 'link.json'), SCENARIO);
  });

  test.each(['webgpu', 'gpujs'])('rayfan makes an ionogram and its picture on %s', (backend) => {
    expectRight(
      JSON.parse(shell(`rayfan ionogram link.json --backend ${backend} --format json --plot link.png`)),
      backend,
    );
    expect(readFileSync(join(dir, 'link.png')).toString('latin1', 1, 4)).toBe('PNG');
  });

  const run = (command, keys, flags = '') => {
    writeFileSync(join(dir, 'job.json'), JSON.stringify({ ...JSON.parse(SCENARIO), ...keys }));
    // A worker that fails says so on standard error, and the calling thread then does its work.
    const result = shell(`rayfan ${command} job.json ${flags} --quiet --format json --plot job.png 2>notes`);
    expect(readFileSync(join(dir, 'notes'), 'utf8')).not.toMatch(/worker/);
    return JSON.parse(result);
  };

  test('rayfan scans, and its workers trace', () => {
    // Node says which threads it starts. So many rays are work enough for a second one.
    const flags = '--backend cpu --threads 2';
    const { arrays } = run('scan', { elevationDeg: { from: 25, to: 45, step: 0.0002 } }, flags);
    expect(arrays.groupPathKm[0]).toBeCloseTo(HOP.groupPathKm, 2);
    expect(shell(`NODE_DEBUG=worker rayfan scan job.json ${flags} 2>&1 >/dev/null`)).toMatch(
      /starts worker script.*worker\.js/,
    );
  });

  test('rayfan gives a signal and its coverage', () => {
    const [signal] = run('signal', {}).signals;
    const [point] = run('coverage', { points: [rx] }).points;
    for (const { fieldStrengthDbuVm } of [signal, point])
      expect(Math.abs(fieldStrengthDbuVm - FIELD_DBUVM)).toBeLessThan(1);
  });

  test('rayfan gives backscatter', () => {
    const pathsKm = range(10, 48, 0.01).map((deg) => quasiParabolicHop(LAYER, 9, deg).groupPathKm);
    expect(run('backscatter', { azimuthDeg: 0 }).edges[0].groupPathKm).toBeCloseTo(Math.min(...pathsKm), 0);
  });

  test('rayfan fits a layer', () => {
    // A vertical ray's group path in closed form.
    const rows = [2, 3, 4, 5, 6, 6.5].map((mhz) => `O,${mhz},${quasiParabolicHop(LAYER, mhz, 90).groupPathKm}`);
    writeFileSync(join(dir, 'echoes.csv'), ['mode,frequencyMHz,groupPathKm', ...rows].join('\n'));
    const fit = { file: 'echoes.csv', free: ['density.hmKm'] };
    const { parameters } = run('fit', { rx: undefined, density: { ...LAYER, hmKm: 270 }, fit });
    expect(parameters[0].value).toBeCloseTo(LAYER.hmKm, 1);
  });

  test('pip installs the Python package from a git URL, and it finds this rayfan', () => {
    const python = process.env.RAYFAN_PYTHON ?? '/usr/bin/python3';
    const url = `git+${pathToFileURL(ROOT)}`;
    shell(`"${python}" -m venv --system-site-packages venv
      venv/bin/python -m pip install --quiet --no-index --no-build-isolation "${url}#subdirectory=python"`);
    const program = `import json, rayfan
link = rayfan.ionogram("link.json")
link.figure().save("python.png")
rays = rayfan.fan("link.json", elevationDeg={"from": 25, "to": 45, "step": 0.0002}, azimuthDeg=0, backend="cpu", threads=2).rays
print(json.dumps([{"backend": link.backend, "echoes": link.echoes.to_dict("records")}, rays.groupPathKm[0]]))`;
    writeFileSync(join(dir, 'main.py'), program);
    const [link, groupPathKm] = JSON.parse(shell('venv/bin/python -W error::UserWarning main.py'));
    expectRight(link);
    expect(groupPathKm).toBeCloseTo(HOP.groupPathKm, 2);
    expect(readFileSync(join(dir, 'python.png')).toString('latin1', 1, 4)).toBe('PNG');
    expect(shell('ls venv/lib/*/site-packages/rayfan')).toContain('py.typed');

    // With Node alone on the PATH, and away from the project, there is no rayfan to find.
    const alone = `mkdir -p bin && ln -sf "${process.execPath}" bin/node && here=$PWD && cd / &&
      HOME=$here PATH=$here/bin "$here/venv/bin/python" -c 'import rayfan; rayfan.backends()' 2>&1 || true`;
    const commit = shell(`git -C "${ROOT}" rev-parse HEAD`).trim();
    expect(shell(alone)).toContain(`npm install --allow-git=root --prefix "${dir}/.rayfan" "${url}#${commit}"`);
  });

  test('there is one webgpu, and no gl or gpu.js', () => {
    const names = readdirSync(join(dir, 'node_modules'), { recursive: true }).map(
      (path) => `node_modules/${path}`.match(/node_modules\/([^/]+)$/)?.[1],
    );
    expect(names.filter((name) => ['webgpu', 'gl', 'gpu.js'].includes(name))).toEqual(['webgpu']);
  });

  test('rayfan serves the web app', async () => {
    const server = spawn('rayfan', ['demo', '--port', '0'], { cwd: dir, env });
    onTestFinished(() => void server.kill());
    const address = await new Promise<string>((resolve) =>
      server.stdout.on('data', (text) => resolve(String(text).match(/http:\S+/)[0])),
    );
    const script = (await (await fetch(address)).text()).match(/src="([^"]+\.js)"/)[1];
    expect((await fetch(new URL(script, address))).headers.get('content-type')).toMatch(/javascript/);
  });

  test('the library runs in Node, and lets the program end', () => {
    writeFileSync(
      join(dir, 'main.js'),
      `import { ionogram } from 'rayfan'; console.log(JSON.stringify(await ionogram(${SCENARIO})));`,
    );
    expectRight(JSON.parse(shell('timeout 100 node main.js')));
  });

  test.each(['nodenext', 'preserve'])('the library has its types, with module %s', (module) => {
    const program = `import { type Echo, ionogram } from 'rayfan';
      export const echoes: Echo[] = (await ionogram(${SCENARIO}, { backend: 'cpu' })).echoes;
      // @ts-expect-error A Chapman layer has no ymKm.
      await ionogram({ density: { model: 'chapman', foMHz: 7, hmKm: 300, ymKm: 90 } });
      // @ts-expect-error An echo has no such key.
      echoes[0].groupPath;`;
    writeFileSync(join(dir, 'typed.ts'), program);
    expect(
      shell(
        `node "${ROOT}/node_modules/typescript/bin/tsc" --noEmit --strict --target es2023 --module ${module} typed.ts 2>&1 || true`,
      ),
    ).toBe('');
  });

  test('the library runs in a vite app, on the page and in a worker', async () => {
    const files = {
      'index.html': '<script type="module" src="./page.js"></script>',
      'worker.js': `import { ionogram } from 'rayfan'; ionogram(${SCENARIO}).then(postMessage, (error) => postMessage(String(error)));`,
      'page.js': `import { ionogram } from 'rayfan';
        const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
        const fromWorker = new Promise((resolve) => { worker.onmessage = ({ data }) => resolve(data); });
        window.results = Promise.all([ionogram(${SCENARIO}), fromWorker, ionogram(${SCENARIO}, { backend: 'gpujs' })]);`,
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
    const config = { root: dir, configFile: false, logLevel: 'error' } as const;
    await build(config);
    const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
    const browser = await CHROMIUM();
    onTestFinished(async () => void (await Promise.all([browser.close(), server.close()])));
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls.local[0]);
    const results = await page.evaluate('window.results');
    for (const [i, backend] of ['webgpu', 'webgpu', 'gpujs'].entries()) expectRight(results[i], backend);
  });
});
