// Runs a command with no network but loopback, where Linux allows that. Firefox otherwise calls its maker as it starts.
import { spawnSync } from 'node:child_process';

const command = process.argv.slice(2);
const asRoot = process.getuid?.() === 0 ? [] : ['--map-root-user'];
const enclosed = ['--net', ...asRoot, 'sh', '-c', 'PATH="$PATH:/usr/sbin" ip link set lo up && exec "$@"', 'sh'];
const canEnclose = spawnSync('unshare', [...enclosed, 'true']).status === 0;
if (!canEnclose) console.error('There is no network namespace to be had here, so the browsers run in the usual one.');
const [program, ...args] = canEnclose ? ['unshare', ...enclosed, ...command] : command;
process.exit(spawnSync(program, args, { stdio: 'inherit', shell: process.platform === 'win32' }).status ?? 1);
