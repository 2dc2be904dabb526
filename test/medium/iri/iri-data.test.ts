import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { download } from '../../../src/platform/node/download.ts';
import { nodeHost } from '../../../src/platform/node/host.ts';
import { scratchDir, startRayfan } from '../../support/cli.ts';
import { iriPeaks } from './peaks.ts';
import { ccirText, indicesText, ursiText } from './support.ts';

type Reply = string | ((response: ServerResponse) => void);

function siteFiles(mapsFolder = '/COMMON_FILES', indicesFolder = '/indices') {
  const files: Record<string, Reply> = { [`${indicesFolder}/ig_rz.dat`]: indicesText(2000) };
  for (let month = 11; month <= 22; month++) {
    files[`${mapsFolder}/ccir${month}.asc`] = ccirText(7, 3);
    files[`${mapsFolder}/ursi${month}.asc`] = ursiText(6);
  }
  return files;
}

async function serve(files: Record<string, Reply>) {
  const asked: string[] = [];
  const server = createServer(({ url = '' }, response) => {
    asked.push(url);
    const reply = files[url];
    if (typeof reply === 'function') reply(response);
    else response.writeHead(reply === undefined ? 404 : 200).end(reply);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { asked, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

const fetchInto = (dir: string, url: string, ...flags: string[]) =>
  startRayfan(['iri-data', '--from', url, '--dir', dir, ...flags]).ended;

test("it fills the user's cache with files that IRI then reads", async () => {
  const [cache, { url }] = [scratchDir(), await serve(siteFiles())];
  const { status, stdout } = await startRayfan(['iri-data', '--from', url], { env: { XDG_CACHE_HOME: cache } }).ended;
  const iriCacheDir = join(cache, 'rayfan', 'iri');
  expect([status, stdout]).toEqual([0, `${iriCacheDir}\n`]);
  expect(readdirSync(iriCacheDir)).toHaveLength(25);
  const peaks = await iriPeaks({}, { ...nodeHost('.'), iriCacheDir }, Date.UTC(2000, 5), { latDeg: 0, lonDeg: 0 });
  expect(peaks.foF2MHz).toBeCloseTo(6, 9);
});

test('it fetches only what is missing or damaged, and the indices on request', async () => {
  const files = siteFiles();
  const [dir, { url, asked }] = [scratchDir(), await serve(files)];
  await fetchInto(dir, url);
  rmSync(join(dir, 'ccir13.asc'));
  writeFileSync(join(dir, 'ursi20.asc'), ursiText(6).slice(0, 999));
  files['/indices/ig_rz.dat'] = indicesText(2001);
  asked.length = 0;
  expect((await fetchInto(dir, url)).stderr).toContain('2 fetched, 23 already there');
  expect(await fetchInto(dir, url, '--refresh', '--quiet')).toMatchObject({ status: 0, stderr: '' });
  expect(asked).toEqual(['/COMMON_FILES/ccir13.asc', '/COMMON_FILES/ursi20.asc', '/indices/ig_rz.dat']);
  expect(readFileSync(join(dir, 'ig_rz.dat'), 'utf8')).toBe(indicesText(2001));
});

test('a plain web folder serves too', async () => {
  const [dir, { url }] = [scratchDir(), await serve(siteFiles('/copy', '/copy'))];
  expect((await fetchInto(dir, `${url}/copy`)).status).toBe(0);
  expect(readdirSync(dir)).toHaveLength(25);
});

test.each<[string, Reply, RegExp]>([
  ['a web page', '<html>Sign in</html>', /is a web page/],
  ['half a file', indicesText(2001).slice(0, 99), /cut short/],
  ['too much', '1 '.repeat(2 ** 20), /limit of 1 MiB/],
  ['an error', (response) => response.writeHead(503).end(), /answered 503/],
  ['nothing', (response) => response.writeHead(404).end(), /has neither/],
  ['a dropped line', (response) => response.write('11,4', () => response.destroy()), /cannot fetch/],
])('a server that sends %s leaves the old file as it was', async (_, reply, message) => {
  const dir = scratchDir({ 'ig_rz.dat': indicesText(2000) });
  const { url } = await serve({ '/indices/ig_rz.dat': reply });
  const { status, stderr } = await fetchInto(dir, url, '--refresh');
  expect(status).toBe(1);
  expect(stderr).toMatch(message);
  expect(readdirSync(dir)).toEqual(['ig_rz.dat']);
  expect(readFileSync(join(dir, 'ig_rz.dat'), 'utf8')).toBe(indicesText(2000));
});

test('a bad address or folder is bad input, and nothing is fetched', async () => {
  const [dir, { url, asked }] = [scratchDir({ file: '' }), await serve(siteFiles())];
  expect(await fetchInto(dir, 'some/folder')).toMatchObject({ status: 2, stderr: expect.stringContaining('dataDir') });
  expect((await fetchInto(join(dir, 'file'), url)).status).toBe(2);
  expect(asked).toEqual([]);
});

test('a transfer that stalls is given up', async () => {
  const { url } = await serve({ '/slow': (response) => response.write('1') });
  await expect(download(new URL('/slow', url), { maxBytes: 99, timeoutS: 0.2 })).rejects.toThrow(
    'not done after 0.2 s',
  );
});
