import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { checkWritable, removeAbandoned, streamAtomic, writeAtomic } from '../../src/platform/node/atomic.ts';
import { nodeHost } from '../../src/platform/node/host.ts';
import { scratchDir } from '../support/cli.ts';

const text = (...parts: string[]) => fs.readFileSync(join(...parts), 'utf8');

test('a streamed file appears only when it is whole, in folders made for it', async () => {
  const path = join(scratchDir(), 'a/b/rays.csv');
  await streamAtomic(path, async (write) => {
    await write('one,');
    await write(new TextEncoder().encode('two'));
    expect(fs.existsSync(path)).toBe(false);
  });
  expect(text(path)).toBe('one,two');
});

test('a failure keeps the old file and leaves nothing else', async () => {
  const dir = scratchDir({ 'rays.csv': 'old' });
  const failing = streamAtomic(join(dir, 'rays.csv'), (write) =>
    write('new').then(() => Promise.reject(new Error('no'))),
  );
  await expect(failing).rejects.toThrow('no');
  expect(fs.readdirSync(dir)).toEqual(['rays.csv']);
  expect(text(dir, 'rays.csv')).toBe('old');
});

test('a link stays a link, even a dangling one, and a file keeps its mode', async () => {
  const dir = scratchDir({ 'real.csv': 'old' });
  fs.chmodSync(join(dir, 'real.csv'), 0o640);
  for (const target of ['real.csv', 'later.csv']) {
    fs.symlinkSync(target, join(dir, `to-${target}`));
    await writeAtomic(join(dir, `to-${target}`), 'new');
    expect(fs.readlinkSync(join(dir, `to-${target}`))).toBe(target);
    expect(text(dir, target)).toBe('new');
  }
  expect(fs.statSync(join(dir, 'real.csv')).mode & 0o777).toBe(0o640);
});

test('a named pipe is written to, not replaced', async () => {
  const pipe = join(scratchDir(), 'pipe');
  execFileSync('mkfifo', [pipe]);
  const [heard] = await Promise.all([readFile(pipe, 'utf8'), writeAtomic(pipe, 'through')]);
  expect(heard).toBe('through');
  expect(fs.statSync(pipe).isFIFO()).toBe(true);
});

test('a place that cannot be written is refused beforehand, and checking makes nothing', async () => {
  const dir = scratchDir({ file: '' });
  await expect(checkWritable(dir)).rejects.toThrow(/it is a folder/);
  await expect(checkWritable(join(dir, 'file/x.csv'))).rejects.toThrow(InputError);
  await checkWritable(join(dir, 'new/x.csv'));
  expect(fs.readdirSync(dir)).toEqual(['file']);
});

test('a folder that cannot be made is an error, not a hang', async () => {
  await expect(writeAtomic('/proc/absent/rays.csv', '')).rejects.toThrow(InputError);
});

test("cleaning up spares a running process's temporary file, and users' files", async () => {
  const dir = scratchDir({ '.notes.tmp': 'mine', '.a.json.rayfan-elsewhere-1-x.tmp': 'from another machine' });
  await streamAtomic(join(dir, 'b.json'), async (write) => {
    await write('{}');
    await removeAbandoned(dir);
  });
  expect(fs.readdirSync(dir).sort()).toEqual(['.a.json.rayfan-elsewhere-1-x.tmp', '.notes.tmp', 'b.json']);
});

test('the host reads relative to its folder, and its stamp follows a rewrite that keeps size and date', async () => {
  const dir = scratchDir({ 'data/n.csv': '1' });
  const host = nodeHost(dir);
  const rewrite = (content: string) => {
    fs.writeFileSync(join(dir, 'data/n.csv'), content);
    fs.utimesSync(join(dir, 'data/n.csv'), 1000, 1000);
    return host.fileStamp('data/n.csv');
  };
  const before = await rewrite('1');
  expect(await host.readFile('data/n.csv')).toEqual(Uint8Array.of(0x31));
  await new Promise((resolve) => setTimeout(resolve, 20));
  expect(await rewrite('2')).not.toBe(before);
});

test('the host refuses a missing file, a folder, and a huge file without reading it', async () => {
  const dir = scratchDir({ 'huge.nc': '' });
  fs.truncateSync(join(dir, 'huge.nc'), 2 ** 33);
  await expect(nodeHost(dir).readFile('absent.csv')).rejects.toThrow(/absent\.csv: no such file/);
  await expect(nodeHost(dir).readFile('.')).rejects.toThrow(/it is a folder/);
  await expect(nodeHost(dir).readFile('huge.nc')).rejects.toThrow(/huge\.nc: .*limit/);
});
