// Runs a module's functions in Chromium or in Firefox, for which there is no driver here: the page asks a server for work.
import { EventEmitter, once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { launchChromium } from './browser';
import { launchFirefox } from './firefox';

const TYPES: Record<string, string> = { js: 'text/javascript', html: 'text/html' };
const PAGE = `<!doctype html><body><script type="module">
  const scenes = await import('/' + location.search.slice(1));
  for (let outcome = {}; ; ) {
    const [name, ...args] = await (await fetch('/work', { method: 'POST', body: JSON.stringify(outcome) })).json();
    outcome = await scenes[name](...args).then((result) => ({ result }), (error) => ({ error: error + '\\n' + error?.stack }));
  }
</script>`;

/** A static server on loopback, with ranges, that any origin may read. */
export interface Site {
  address: string;
  /** The name and length of each body that was sent. */
  sent: [name: string, bytes: number][];
  /** Says `work` with a page's request and its response. */
  events: EventEmitter;
  close(): void;
}

function sendFile(request: IncomingMessage, response: ServerResponse, bytes: Buffer, type: string): number {
  const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? '') ?? [];
  const body = first ? bytes.subarray(+first, +last + 1) : bytes;
  response.writeHead(!first ? 200 : body.length ? 206 : 416, {
    'Content-Type': type,
    'Cache-Control': 'no-store',
    'Access-Control-Allow-Origin': '*',
    'Access-Control-Expose-Headers': 'Content-Range',
    ...(first && {
      'Content-Range': `bytes ${body.length ? `${first}-${+first + body.length - 1}` : '*'}/${bytes.length}`,
    }),
  });
  response.end(body);
  return body.length;
}

/** Serves the files of some folders, each under its bare name. */
export async function serveFolders(...folders: string[]): Promise<Site> {
  const [sent, events]: [Site['sent'], EventEmitter] = [[], new EventEmitter()];
  const server = createServer((request, response) => {
    const [, name] = /^\/([\w.-]*)(\?|$)/.exec(request.url ?? '') ?? [];
    const path = name && folders.map((folder) => join(folder, name)).find((each) => existsSync(each));
    if (name === 'work') events.emit('work', request, response);
    else if (path)
      sent.push([
        name,
        sendFile(request, response, readFileSync(path), TYPES[name.replace(/.*\./, '')] ?? 'application/octet-stream'),
      ]);
    else if (name === '') sendFile(request, response, Buffer.from(PAGE), TYPES.html);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  return { address, sent, events, close: () => server.close().closeAllConnections() };
}

/** A page that has imported a module of asynchronous functions. */
export interface Stage {
  /** Calls one of them. Arguments and results are JSON. */
  run<Result>(name: string, ...args: unknown[]): Promise<Result>;
  close(): Promise<void>;
}

/** Opens a page of the site with the module of this name. It may play sound without a gesture, unless `isStrict`. */
export async function openStage(browser: string, site: Site, module: string, isStrict = false): Promise<Stage> {
  const address = `${site.address}?${module}`;
  const nextRequest = (): Promise<unknown[]> => once(site.events, 'work');
  const first = nextRequest();
  let close: () => Promise<void>;
  if (browser === 'chromium') {
    const policy = isStrict ? 'document-user-activation-required' : 'no-user-gesture-required';
    const chromium = await launchChromium(`--autoplay-policy=${policy}`);
    close = () => chromium.close();
    await (await chromium.newPage()).goto(address);
  } else close = launchFirefox(address, { 'media.autoplay.default': Number(isStrict) });
  let [request, response] = (await first) as [IncomingMessage, ServerResponse];
  return {
    close,
    async run<Result>(...call: unknown[]) {
      response.end(JSON.stringify(call));
      [request, response] = (await nextRequest()) as [IncomingMessage, ServerResponse];
      const { result, error } = JSON.parse(await text(request)) as { result: Result; error?: string };
      if (error) throw new Error(error);
      return result;
    },
  };
}
