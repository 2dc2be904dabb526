import { execSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, get, type Server, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { type AddressInfo, connect } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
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

// The machine's own proxy must not get the requests that are meant for these servers.
for (const name of Object.keys(process.env)) if (/^(https?|no)_proxy$/i.test(name)) delete process.env[name];

/** Gives the server's host and port. */
async function listen(server: Server) {
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

async function serve(files: Record<string, Reply>, tls?: { key: Buffer; cert: Buffer }) {
  const asked: string[] = [];
  const answer = ({ url = '' }, response) => {
    asked.push(url);
    const reply = files[url];
    if (typeof reply === 'function') reply(response);
    else response.writeHead(reply === undefined ? 404 : 200).end(reply);
  };
  const host = await listen(tls ? createTlsServer(tls, answer) : createServer(answer));
  return { asked, url: `${tls ? 'https' : 'http'}://${host}` };
}

/** A proxy that wants a password. It passes plain requests on, and makes tunnels. */
async function serveProxy() {
  const passed: string[] = [];
  const admits = ({ method, headers }) =>
    headers['proxy-authorization'] === `Basic ${btoa('me:p@ss')}` && passed.push(method);
  const server = createServer((request, response) => {
    if (!admits(request)) response.writeHead(407).end();
    else get(request.url, (reply) => reply.pipe(response.writeHead(reply.statusCode)));
  }).on('connect', (request, client) => {
    if (!admits(request)) return client.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    pipeline(client, connect(Number(request.url.split(':')[1]), '127.0.0.1'), client, () => {});
  });
  return { passed, host: await listen(server) };
}

/** A site with a certificate of its own making, and the variable that has Node trust it. */
async function serveSecurely() {
  const cwd = scratchDir();
  const subject = '-subj /CN=site -addext subjectAltName=IP:127.0.0.1';
  execSync(`openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out cert ${subject}`, { cwd, stdio: 'pipe' });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(cwd, name)));
  return { ...(await serve(siteFiles(), { key, cert })), trust: { NODE_EXTRA_CA_CERTS: join(cwd, 'cert') } };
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

async function fetchBehindProxy(scheme: string, variables: Record<string, string>) {
  const [dir, { passed, host }] = [scratchDir(), await serveProxy()];
  const { url, trust } = await (scheme === 'https' ? serveSecurely() : serve(siteFiles()));
  const env = { ...trust, ...JSON.parse(JSON.stringify(variables).replaceAll('HOST', host)) };
  const ended = await startRayfan(['iri-data', '--from', url, '--dir', dir], { env }).ended;
  return { ...ended, files: readdirSync(dir).length, methods: [...new Set(passed)] };
}

const PROXY = 'http://me:p%40ss@HOST';

test.each([
  ['http', { HTTP_PROXY: PROXY }, ['GET']],
  ['http', { http_proxy: 'me:p%40ss@HOST', HTTP_PROXY: 'http://HOST' }, ['GET']],
  ['http', { HTTPS_PROXY: PROXY }, []],
  ['http', { HTTP_PROXY: PROXY, no_proxy: '*' }, []],
  ['https', { HTTPS_PROXY: PROXY }, ['CONNECT']],
  ['https', { https_proxy: PROXY, NO_PROXY: 'localhost,.example.org' }, ['CONNECT']],
  ['https', { HTTPS_PROXY: PROXY, NO_PROXY: 'localhost, 127.0.0.1' }, []],
])('over %s with %j, the proxy sees %j', async (scheme, variables, methods) => {
  expect(await fetchBehindProxy(scheme, variables)).toMatchObject({ status: 0, files: 25, methods });
});

test.each([
  ['https', { HTTPS_PROXY: 'http://me:secret@HOST' }, /Proxy.*407/],
  ['http', { HTTP_PROXY: 'http://me:secret@HOST' }, /Proxy.*407/],
  ['https', { https_proxy: 'ftp://me:secret@HOST' }, /https_proxy is not the address of an HTTP proxy/],
])('over %s with %j, it says what is wrong and shows no password', async (scheme, variables, message) => {
  const { status, stderr, files } = await fetchBehindProxy(scheme, variables);
  expect([status, files]).toEqual([1, 0]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toContain('secret');
});
