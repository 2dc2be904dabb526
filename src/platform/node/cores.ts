import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname } from 'node:path/posix';

function readIfThere(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The CPU quota of this process's control group and of each above it, in cores. NaN or negative where there is none. */
function quotas(read: (path: string) => string): number[] {
  const ratioOf = (text: string): number => {
    const [quota, period] = text.trim().split(/\s+/).map(Number);
    return quota / period;
  };
  const groups = read('/proc/self/cgroup');
  const lineage = (group = '/'): string[] => (group === dirname(group) ? [''] : [group, ...lineage(dirname(group))]);
  const first = '/sys/fs/cgroup/cpu';
  return [
    ...lineage(/^0::(.*)/m.exec(groups)?.[1]).map((group) => ratioOf(read(`/sys/fs/cgroup${group}/cpu.max`))),
    ...lineage(/^\d+:(?:\w+,)*cpu(?:,\w+)*:(.*)/m.exec(groups)?.[1]).map((group) =>
      ratioOf(`${read(`${first}${group}/cpu.cfs_quota_us`)} ${read(`${first}${group}/cpu.cfs_period_us`)}`),
    ),
  ];
}

/** The cores that this process may use. Node knows of its affinity, but not of a Slurm job's or a container's share. */
export function usableCores(
  env: NodeJS.ProcessEnv = process.env,
  read: (path: string) => string = readIfThere,
  cores: number = availableParallelism(),
): number {
  const slurm = Number(env.SLURM_CPUS_PER_TASK ?? env.SLURM_CPUS_ON_NODE);
  return Math.min(cores, ...[slurm, ...quotas(read)].filter((share) => share > 0).map(Math.ceil));
}
