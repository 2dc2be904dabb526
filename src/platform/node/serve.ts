import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { extname, join } from 'node:path';

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.md': 'text/plain; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/** Each part of the path has to be listed in its folder, and be no link, so nothing outside the root has an address. */
async function findFile(root: string, url: string): Promise<string | undefined> {
  const parts = url.replace(/\?.*/s, '').replace(/\/$/, '/index.html').split('/').slice(1).map(decodeURIComponent);
  let path = root;
  for (const [i, part] of parts.entries()) {
    const entry = (await readdir(path, { withFileTypes: true })).find(({ name }) => name === part);
    if (!(i === parts.length - 1 ? entry?.isFile() : entry?.isDirectory())) return undefined;
    path = join(path, part);
  }
  return path;
}

async function respond(root: string, { method, url = '/' }: IncomingMessage, response: ServerResponse): Promise<void> {
  if (method !== 'GET' && method !== 'HEAD') return void response.writeHead(405, { allow: 'GET, HEAD' }).end();
  const path = await findFile(root, url).catch(() => undefined);
  const body = path && (await readFile(path).catch(() => undefined));
  if (!path || !body) return void response.writeHead(404, { 'content-type': 'text/plain' }).end('Not found\n');
  response.writeHead(200, {
    'content-type': TYPES[extname(path)] ?? 'application/octet-stream',
    'content-length': body.length,
    'cache-control': 'no-cache',
    'x-content-type-options': 'nosniff',
  });
  response.end(body);
}

/** Serves a folder's files on the loopback address. Port 0 takes any free one. */
export async function serveFolder(root: string, port: number): Promise<{ server: Server; url: string }> {
  const server = createServer((request, response) => void respond(root, request, response));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return { server, url: `http://127.0.0.1:${(server.address() as { port: number }).port}/` };
}
