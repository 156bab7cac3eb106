import { Random } from '@x/testkit';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { MatroskaMuxer, urlSource } from '../src';
import { demux, fakePackets, mux } from './files';

const content = Buffer.from(new Random(1).bytes(1000));

/** `answer` gets the number of the request and a function that answers it rightly, but for what it is told. */
async function serve(answer, bytes = content) {
  let count = 0;
  const server = createServer((request, response) => {
    const [first, asked] = request.headers.range.match(/\d+/g).map(Number);
    function range({ cap = Infinity, total = bytes.length, headers = {} } = {}) {
      const last = Math.min(asked, first + cap - 1, bytes.length - 1);
      if (first > last) return response.writeHead(416).end();
      response.writeHead(206, { ...(total && { 'Content-Range': `bytes ${first}-${last}/${total}` }), ...headers });
      response.end(bytes.subarray(first, last + 1));
    }
    answer(count++, range, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

test.each([
  ['a 503', (n, range, response) => (n === 1 ? response.writeHead(503).end() : range())],
  ['a dropped connection', (n, range, response) => (n === 1 ? response.destroy() : range())],
  [
    'a body that breaks off',
    (n, range, response) =>
      n === 1 ? response.writeHead(206, { 'Content-Length': 900 }).write('x', () => response.destroy()) : range(),
  ],
  ['capped ranges', (_, range) => range({ cap: 300 })],
  ['a late 200', (n, range, response) => (n ? response.end(content) : range())],
  ['an unknown total', (_, range) => range({ total: '*' })],
  ['no Content-Range, as across origins', (_, range) => range({ total: 0 })],
])('a download gets past %s', async (_, answer) => {
  const source = await urlSource(await serve(answer));
  expect([source.size, Buffer.from(await source.read(100, 2000))]).toEqual([1000, content.subarray(100)]);
});

test.each([
  ['entity tag', (n) => ({ headers: { ETag: `"${n}"` } })],
  ['date', (n) => ({ headers: { 'Last-Modified': new Date(1000 * n).toUTCString() } })],
  ['size', (n) => ({ total: 1000 + n })],
])('a file that is replaced midway is noticed by its %s', async (_, change) => {
  const source = await urlSource(await serve((n, range) => range(change(n))));
  await expect(source.read(0, 10)).rejects.toMatchObject({
    code: 'network',
    message: expect.stringContaining('has changed'),
  });
});

test('a lasting fault is thrown, and is never called damage', async () => {
  const file = await mux(MatroskaMuxer, fakePackets(3000));
  const url = await serve((n, range, response) => (n < 3 ? range() : response.writeHead(404).end()), file);
  await expect(demux(url)).rejects.toMatchObject({ code: 'network', message: expect.stringContaining('404') });
});

test('tries are bounded, and an abort ends them', async () => {
  let tries = 0;
  const url = await serve((n, _, response) => ((tries = n + 1), response.writeHead(503).end()));
  await expect(urlSource(url)).rejects.toMatchObject({ code: 'network' });
  expect(tries).toBe(5);
  await expect(urlSource(url, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({ name: 'TimeoutError' });
});
