import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { serveFolder } from '../../src/platform/node/serve.ts';

const dir = mkdtempSync(join(tmpdir(), 'rayfan-test-'));
const root = join(dir, 'site');
mkdirSync(join(root, 'assets'), { recursive: true });
writeFileSync(join(root, 'index.html'), 'page');
writeFileSync(join(root, 'assets', 'a b.js'), 'script');
writeFileSync(join(dir, 'outside.txt'), 'outside');
symlinkSync(dir, join(root, 'link'), 'junction');
const { server, url } = await serveFolder(root, 0);
afterAll(() => {
  server.close();
  rmSync(dir, { recursive: true });
});

/** Sends the path as it is written, which `fetch` would tidy. */
async function get(path: string, method = 'GET') {
  const [response] = await once(request(url, { path, method, agent: false }).end(), 'response');
  return { status: response.statusCode, type: response.headers['content-type'], body: await text(response) };
}

test('it serves the folder, on loopback only', async () => {
  expect(server.address()).toMatchObject({ address: '127.0.0.1' });
  expect(await get('/?from=mail')).toEqual({ status: 200, type: 'text/html; charset=utf-8', body: 'page' });
  expect(await get('/assets/a%20b.js')).toEqual({
    status: 200,
    type: 'text/javascript; charset=utf-8',
    body: 'script',
  });
  expect(await get('/', 'HEAD')).toMatchObject({ status: 200, body: '' });
  expect((await get('/', 'PUT')).status).toBe(405);
});

test.each([
  '/../outside.txt',
  '/%2e%2e/outside.txt',
  '/..%2foutside.txt',
  '/..%5coutside.txt',
  '/assets/../../outside.txt',
  '/link/outside.txt',
  '/assets',
  '/%',
  '/%00',
  '/none.js',
])('%s is not found', async (path) => expect((await get(path)).status).toBe(404));
