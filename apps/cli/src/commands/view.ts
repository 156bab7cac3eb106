import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { about, Failure } from '../failure';
import { print, say } from '../terminal';
import { createViewerServer, FILE_PATH } from '../viewer-server';

export interface ViewFlags {
  port?: number;
  open?: boolean;
}

function openBrowser(address: string): void {
  const openers: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ['open'],
    win32: ['rundll32', 'url.dll,FileProtocolHandler'],
  };
  const [program, ...args] = openers[process.platform] ?? ['xdg-open'];
  spawn(program, [...args, address], { stdio: 'ignore', detached: true })
    .on('error', () => say('no browser could be started; open the address yourself'))
    .unref();
}

export async function view(file: string | undefined, { port = 0, open }: ViewFlags): Promise<void> {
  if (file !== undefined && !(await about(file, () => stat(file))).isFile()) throw new Failure(`${file} is not a file`);
  const page = fileURLToPath(new URL('viewer', import.meta.url));
  const server = await createViewerServer(page, file);
  await about(`cannot listen on port ${port}`, () => once(server.listen(port, '127.0.0.1'), 'listening'));
  const address = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  if (file !== undefined) address.search = new URLSearchParams({ file: FILE_PATH, name: basename(file) }).toString();
  print(address.href);
  say('serving the viewer; Ctrl-C stops it');
  if (open) openBrowser(address.href);
}
