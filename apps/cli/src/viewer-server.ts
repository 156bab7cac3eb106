import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { extname, join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';

/** Where the user's file is served, whatever its name. */
export const FILE_PATH = 'file';

const TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.md': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
};

interface Route {
  path: string;
  type?: string;
}

/** The first and last byte that a Range header asks for; undefined for a header that is to be ignored. */
function parseRange(header: string | undefined, size: number): [number, number] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (first) return [+first, last ? Math.min(+last, size - 1) : size - 1];
  return last ? [Math.max(0, size - +last), size - 1] : undefined;
}

async function send(request: IncomingMessage, response: ServerResponse, { path, type }: Route): Promise<unknown> {
  const { size } = await stat(path);
  const range = parseRange(request.headers.range, size);
  const [start, end] = range ?? [0, size - 1];
  if (range && start > end) return response.writeHead(416, { 'Content-Range': `bytes */${size}` }).end();
  response.writeHead(range ? 206 : 200, {
    'Content-Type': type ?? 'application/octet-stream',
    'Content-Length': end - start + 1,
    'Accept-Ranges': 'bytes',
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
    'Cross-Origin-Resource-Policy': 'same-origin',
    ...(range && { 'Content-Range': `bytes ${start}-${end}/${size}` }),
  });
  return request.method === 'HEAD' || size === 0
    ? response.end()
    : pipeline(createReadStream(path, { start, end }), response);
}

/** A server for the viewer's files and one other. Requests pick from a fixed list and never name a path on disk. */
export async function createViewerServer(pageFolder: string, file?: string): Promise<Server> {
  const routes = new Map<string, Route>();
  for (const name of await readdir(pageFolder, { recursive: true })) {
    const route = { path: join(pageFolder, name), type: TYPES[extname(name)] };
    if (extname(name)) routes.set(`/${name.replaceAll(sep, '/')}`, route);
    if (name === 'index.html') routes.set('/', route);
  }
  if (file !== undefined) routes.set(`/${FILE_PATH}`, { path: file });

  return createServer((request, response) => {
    const route = routes.get((request.url ?? '').split('?')[0]);
    // Another site can point its own name at this address; the Host header gives it away.
    const ours = /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(request.headers.host ?? '');
    if (!ours) response.writeHead(403).end();
    else if (request.method !== 'GET' && request.method !== 'HEAD')
      response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    else if (!route) response.writeHead(404).end();
    else
      send(request, response, route).catch(() =>
        response.headersSent ? response.destroy() : response.writeHead(404).end(),
      );
  });
}
