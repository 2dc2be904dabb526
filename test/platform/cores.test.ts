import { expect, test } from 'vitest';
import { usableCores } from '../../src/platform/node/cores.ts';

const V2 = { '/proc/self/cgroup': '0::/jobs/7\n' };

test.each([
  ['a plain machine', {}, {}, 64],
  ['a Slurm task', { SLURM_CPUS_PER_TASK: '4', SLURM_CPUS_ON_NODE: '16' }, {}, 4],
  ['a Slurm job', { SLURM_CPUS_ON_NODE: '16' }, {}, 16],
  ['a share that is no number', { SLURM_CPUS_PER_TASK: 'all' }, {}, 64],
  ['a group with no quota', {}, { ...V2, '/sys/fs/cgroup/jobs/7/cpu.max': 'max 100000\n' }, 64],
  ['a container', {}, { '/proc/self/cgroup': '0::/\n', '/sys/fs/cgroup/cpu.max': '250000 100000\n' }, 3],
  ["a parent group's quota", {}, { ...V2, '/sys/fs/cgroup/jobs/cpu.max': '50000 100000\n' }, 1],
  [
    'a group of version 1',
    {},
    {
      '/proc/self/cgroup': '3:cpuset:/\n2:cpu,cpuacct:/box\n',
      '/sys/fs/cgroup/cpu/box/cpu.cfs_quota_us': '600000\n',
      '/sys/fs/cgroup/cpu/box/cpu.cfs_period_us': '100000\n',
    },
    6,
  ],
])('the cores of %s', (_, env, files, expected) => {
  expect(usableCores(env, (path) => files[path] ?? '', 64)).toBe(expected);
});
