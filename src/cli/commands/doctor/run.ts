import type { Engine } from '../../../api/engine.ts';
import { PRODUCT_VERSION } from '../../../api/parts/base.ts';
import { usableCores } from '../../../platform/node/cores.ts';
import { withEngine } from '../../../platform/node/platform.ts';
import { printable, writeStdout } from '../../../platform/node/terminal.ts';
import type { OutputFlags } from '../../shared/flags.ts';

type Backend = Awaited<ReturnType<Engine['backends']>>[number];

const MESA = [
  "Mesa's llvmpipe runs the shader on the processor, several times faster than the cpu back end. On Debian or Ubuntu:",
  '  sudo apt-get install -y libegl-dev libgles2 libegl-mesa0 libgl1-mesa-dri',
];
const VULKAN = [
  'If this machine has a graphics card, install its Vulkan driver. For AMD or Intel, on Debian or Ubuntu:',
  '  sudo apt-get install -y libvulkan1 mesa-vulkan-drivers',
];

/** How to get a faster back end than these. */
export function adviceFor(backends: readonly Backend[], platform: NodeJS.Platform): string[] {
  const webgpu = backends.find(({ name, works }) => name === 'webgpu' && works);
  const adapter = webgpu?.adapter ?? '';
  if (webgpu && !/llvmpipe|lavapipe|swiftshader|basic render/i.test(adapter))
    return ['WebGPU runs on a graphics card.'];
  const state = webgpu ? 'WebGPU runs in software, on the processor.' : 'WebGPU does not work here.';
  if (platform !== 'linux') return [state, 'Update the system and its graphics driver.'];
  return [state, ...(/llvmpipe/i.test(adapter) ? [] : MESA), ...VULKAN];
}

export async function runDoctor({ format }: OutputFlags): Promise<void> {
  const backends = await withEngine(undefined, (engine) => engine.backends());
  const { platform, arch, versions } = process;
  const cores = usableCores();
  const advice = adviceFor(backends, platform);
  if (format === 'json') {
    const report = { rayfanVersion: PRODUCT_VERSION, node: versions.node, platform, arch, cores, backends, advice };
    return writeStdout(`${JSON.stringify(report, null, 2)}\n`);
  }
  const lines = [
    `rayfan ${PRODUCT_VERSION}, Node ${versions.node}, ${platform} ${arch}, ${cores} cores`,
    '',
    ...backends.map(({ name, works, adapter, reason }) =>
      `${name.padEnd(8)}${(works ? 'works' : 'fails').padEnd(7)}${(works ? adapter : reason) ?? ''}`.trimEnd(),
    ),
    '',
    ...advice,
  ];
  return writeStdout(`${printable(lines.join('\n'))}\n`);
}
