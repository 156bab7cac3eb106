import { scratchFolder } from '@x/testkit';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { env, MAIN } from './xcodec';

const scratch = scratchFolder(afterAll);
let server, address;

beforeAll(async () => {
  writeFileSync(scratch('<b>&.avi'), '0123456789');
  writeFileSync(scratch('other.avi'), 'not served');
  server = spawn(process.execPath, [MAIN, 'view', '<b>&.avi', '--no-open'], { cwd: scratch(), env });
  address = new URL(`${await once(server.stdout, 'data')}`);
});
afterAll(() => server.kill());

async function get(path, headers = {}, method = 'GET') {
  const [response] = await once(
    request({ host: '127.0.0.1', port: address.port, path, headers, method }).end(),
    'response',
  );
  return [response.statusCode, await text(response)];
}

test('it serves the page on loopback, and tells it the name of the file', async () => {
  expect([address.hostname, address.searchParams.get('name')]).toEqual(['127.0.0.1', '<b>&.avi']);
  expect(await get('/')).toEqual([200, expect.stringContaining('<script')]);
});

test.each([
  [undefined, 200, '0123456789'],
  ['bytes=2-4', 206, '234'],
  ['bytes=8-99', 206, '89'],
  ['bytes=-3', 206, '789'],
  ['bytes=10-', 416, ''],
])('the range %s', async (range, status, body) =>
  expect(await get('/file', range ? { range } : {})).toEqual([status, body]),
);

test('it serves nothing else, and to no other host name', async () => {
  for (const path of ['/other.avi', '/../package.json', '/assets']) expect(await get(path)).toEqual([404, '']);
  expect(await get('/file', { host: 'elsewhere.example' })).toEqual([403, '']);
  expect(await get('/file', {}, 'PUT')).toEqual([405, '']);
});
