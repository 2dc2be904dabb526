import { PRODUCT_VERSION } from '../../../api/parts/base.ts';
import { usableCores } from '../../../platform/node/cores.ts';
import { withEngine } from '../../../platform/node/platform.ts';
import { printable, writeStdout } from '../../../platform/node/terminal.ts';
import type { OutputFlags } from '../../shared/flags.ts';
import { adviceFor } from './advice.ts';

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
