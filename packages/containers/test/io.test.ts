import { Random, scratchFolder } from '@x/testkit';
import { once } from 'node:events';
import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import {
  AviMuxer,
  blobSource,
  bytesSource,
  MemorySink,
  openDemuxer,
  streamSink,
  streamSource,
  urlSource,
} from '../src';
import * as lazy from '../src/lazy';
import { fileSink, fileSource, openFile } from '../src/node';
import { demux, fakePackets, inPieces, mux } from './files';

const scratch = scratchFolder(afterAll);
const content = new Random(1).bytes(1000);

async function served(ranges) {
  const server = createServer((request, response) => {
    const [first, last] = request.headers.range.match(/\d+/g).map(Number);
    if (!ranges) return response.end(content);
    response.writeHead(206, { 'Content-Range': `bytes ${first}-${last}/1000` }).end(content.subarray(first, last + 1));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return urlSource(`http://127.0.0.1:${server.address().port}/`);
}

async function written(options) {
  const sink = await fileSink(scratch('file'));
  await sink.write(new Uint8Array(10));
  await sink.patch(0, content.subarray(0, 10));
  await sink.write(content.subarray(10));
  await sink.close();
  const source = await fileSource(scratch('file'), options);
  onTestFinished(source.close);
  return source;
}

test.each([
  ['bytes', () => bytesSource(content)],
  ['a Blob', () => blobSource(new Blob([content]))],
  ['a pipe', () => streamSource(inPieces(content))],
  ['a file', written],
  ['a file that is read blocking', () => written({ blocking: true })],
  ['a server with ranges', () => served(true)],
  ['a server without', () => served(false)],
])('a source over %s gives ranges, short only at the end', async (_, open) => {
  const source = await open();
  for (const [offset, length] of [
    [0, 64],
    [3, 5],
    [500, 0],
    [990, 50],
    [2000, 4],
  ]) {
    expect([...(await source.read(offset, length))]).toEqual([...content.subarray(offset, offset + length)]);
  }
});

test('a pipe forgets what lies far behind', async () => {
  const source = streamSource(inPieces(new Uint8Array(2 ** 22), 2 ** 16));
  await source.read(2 ** 22 - 1, 1);
  await expect(source.read(0, 1)).rejects.toMatchObject({ code: 'unsupported' });
});

test('a stream sink writes in order', async () => {
  const chunks = [];
  await streamSink(new WritableStream({ write: (chunk) => void chunks.push(chunk) }).getWriter()).write(content);
  expect(chunks).toEqual([content]);
});

test('an empty or unknown file is refused', async () => {
  await expect(openDemuxer(new Uint8Array())).rejects.toMatchObject({ code: 'invalid-data' });
  await expect(openDemuxer(content)).rejects.toMatchObject({ code: 'unsupported' });
});

test('a file is opened from whatever holds it, and otherwise the error says what would do', async () => {
  const packets = fakePackets();
  const file = new Uint8Array(await mux(AviMuxer, packets));
  writeFileSync(scratch('a.avi'), file);
  const likeSafari = Object.assign(new Blob([file]).stream(), { [Symbol.asyncIterator]: undefined });
  const url = `data:;base64,${Buffer.from(file).toString('base64')}`;
  for (const input of [
    file.buffer,
    new DataView(file.buffer),
    new File([file], 'a'),
    likeSafari,
    createReadStream(scratch('a.avi')),
    url,
  ]) {
    expect((await demux(input)).packets).toEqual(packets);
  }
  const opened = await openFile(scratch('a.avi'));
  onTestFinished(opened.close);
  expect([opened.video.frameCount, (await lazy.openDemuxer(file)).video.frameCount]).toEqual([12, 12]);
  await expect(openDemuxer(scratch('a.avi'))).rejects.toThrow('openFile');
  for (const input of [undefined, 7, Promise.resolve(file)])
    await expect(openDemuxer(input)).rejects.toThrow('must be bytes, a Blob');
});

test('sinks insert bytes into a long file, and then go on at its end', async () => {
  const long = Buffer.alloc(9e6, content);
  const [file, memory] = [await fileSink(scratch('long')), new MemorySink()];
  for (const sink of [file, memory]) {
    await sink.write(long);
    await sink.insert(5, content);
    await sink.write(content);
  }
  await file.close();
  const expected = Buffer.concat([long.subarray(0, 5), content, long.subarray(5), content]);
  expect([expected.equals(readFileSync(scratch('long'))), expected.equals(memory.bytes)]).toEqual([true, true]);
});
